"""Machine code from LLVM instructions, without numba's type inference. It is quick to make, and is not kept on disk."""

import ctypes
import itertools
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

_DOUBLES = ir.DoubleType().as_pointer()
_STATUS = ir.IntType(32)
_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.POINTER(ctypes.c_double)] * 2)
_numbers = itertools.count()


class CFunction(NamedTuple):
    """`int function(double *x, double *out)`, with the attributes of a numba cfunc."""

    address: int
    ctypes: Any


@cache
def _engine() -> tuple[Any, Any]:
    """The CPU that numba compiles for, and what loads code for it. numba's own loader takes more time and memory."""
    triple, name, features = cpu_target.target_context.codegen().magic_tuple()
    target = llvm.Target.from_triple(triple)
    machine, owned = (target.create_target_machine(name, features, jit=True) for _ in range(2))
    return machine, llvm.create_mcjit_compiler(llvm.parse_assembly(""), owned)


def _object_code(function: ir.Function, machine: Any) -> bytes:
    with llvm.create_context() as context, llvm.parse_assembly(str(function.module), context) as parsed:
        parsed.triple, parsed.data_layout = machine.triple, str(machine.target_data)
        parsed.verify()
        if len(function.blocks) > 1:  # a mere call has nothing to gain
            passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
            passes.getFunctionPassManager().run(parsed.get_function(function.name), passes)
        return machine.emit_object(parsed)


def machine_code(arguments: int, emit: Callable[..., None]) -> int:
    """The address of a C function of so many pointers to doubles, which returns 0. emit(builder, *pointers) writes it.

    No two of the pointers may reach the same memory. The code lasts as long as the process.
    """
    with global_compiler_lock:
        name, (machine, engine) = f"cebench_linked_{next(_numbers)}", _engine()
        function = ir.Function(ir.Module(), ir.FunctionType(_STATUS, [_DOUBLES] * arguments), name)
        for argument in function.args:
            argument.add_attribute("noalias")
        builder = ir.IRBuilder(function.append_basic_block())
        emit(builder, *function.args)
        builder.ret(_STATUS(0))
        engine.add_object_file(llvm.ObjectFileRef.from_data(_object_code(function, machine)))
        engine.finalize_object()
        return engine.get_function_address(name)


def bound(function: int, memory: np.ndarray) -> CFunction:
    """The C function (x, out) that calls function(x, out, memory). So one compiled function serves any data."""

    def emit(builder: Any, x: Any, out: Any) -> None:
        kind = ir.FunctionType(_STATUS, [_DOUBLES] * 3).as_pointer()
        data = builder.inttoptr(ir.IntType(64)(memory.ctypes.data), _DOUBLES)
        builder.call(builder.inttoptr(ir.IntType(64)(function), kind), [x, out, data])

    address = machine_code(2, emit)
    callable_ = _PROTOTYPE(address)
    callable_.memory = memory  # type: ignore[attr-defined]  # which must live as long as the function is in use
    return CFunction(address, callable_)
