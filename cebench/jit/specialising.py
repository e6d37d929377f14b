"""Compiles a function again, with some fields of its arguments as constants.

It starts from the LLVM code that numba made of the function, so there is no second source, and every floating-point
operation stays as it is. A wrapper copies the function's records to the stack, stores the constants there, and has
everything inlined. LLVM can then keep the fields in registers, unroll loops of known length, and inline the C
functions that were reached through pointers.
"""

import ctypes
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from cebench.jit.disk_cache import DiskCache
from cebench.support.source_digest import digest, module_digest

_BYTES, _WORD, _STATUS = ir.IntType(8).as_pointer(), ir.IntType(64), ir.IntType(32)


class Specialised:
    """A @kernel that takes records and returns nothing, with `constants` for some fields of each record.

    A constant is a number; or a kept cfunc or an array of doubles, for a field that holds its address.
    """

    def __init__(self, kernel: Any, dtypes: Sequence[Any], constants: Sequence[Mapping[str, Any]]) -> None:
        self._kernel, self._dtypes, self._constants = kernel, dtypes, constants
        self._values = [value for fields in constants for value in fields.values()]
        described = [v._cache.identity if isinstance(v, CFunc) else np.asarray(v).tolist() for v in self._values]
        self._name = "specialised_" + digest(kernel._cache.identity, dtypes, *map(list, constants), described)
        self._cache = DiskCache(self._name, module_digest(__name__, follow="$^"))
        self._codegen = cpu_target.target_context.codegen()

    @property
    def on_disk(self) -> bool:
        return self._cache.holds((), self._codegen)

    @global_compiler_lock
    def load(self) -> None:
        """Read it from the disk, or else compile it."""
        cpu_target.target_context.refresh()  # which makes numba's own C functions known
        if stored := self._cache.load((), self._codegen):
            self._library = self._codegen.unserialize_library(stored)
        else:
            self._library = self._compiled()
            self._cache.save((), self._codegen, self._library.serialize_using_object_code())
        prototype = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * len(self._dtypes))
        self._function = prototype(self._library.get_pointer_to_function(self._name))

    def __call__(self, *records: np.void) -> bool:
        """Returns whether it ended without an error."""
        return not self._function(*map(_address, records))

    def _compiled(self) -> Any:
        signature = tuple(map(numba.from_dtype, self._dtypes))
        self._kernel.compile(signature)
        generic = self._kernel.overloads[signature]
        module = binding.parse_assembly(str(self._wrapper(generic.fndesc)))
        parts = [value._library for value in self._values if isinstance(value, CFunc)]
        for library in (generic.library, *parts):
            module.link_in(binding.parse_assembly(_with_plain_pow(_loosened(str(library._get_module_for_linking())))))
        for function in module.functions:
            if not function.is_declaration and function.name != self._name:
                function.linkage = "internal"
        library = self._codegen.create_library(self._name)
        library.enable_object_caching()
        library.add_llvm_module(module)
        library.finalize()
        library.get_pointer_to_function(self._name)
        return library

    def _wrapper(self, generic: Any) -> ir.Module:
        context = cpu_target.target_context
        module = context.create_module(self._name)
        wrapper = ir.Function(module, ir.FunctionType(_STATUS, [_BYTES] * len(self._dtypes)), self._name)
        builder = ir.IRBuilder(wrapper.append_basic_block())
        copies = [
            builder.bitcast(builder.alloca(ir.ArrayType(_WORD, -(-t.itemsize // 8))), _BYTES) for t in self._dtypes
        ]
        sizes = [_WORD(dtype.itemsize) for dtype in self._dtypes]
        for copy, record, size in zip(copies, wrapper.args, sizes, strict=True):
            cgutils.raw_memcpy(builder, copy, record, size, 1)
        for copy, dtype, fields in zip(copies, self._dtypes, self._constants, strict=True):
            for name, value in fields.items():
                kind, offset, *_ = dtype.fields[name]
                constant = _constant(builder, name, kind, value)
                builder.store(constant, builder.bitcast(builder.gep(copy, [_WORD(offset)]), constant.type.as_pointer()))

        arguments = [
            builder.bitcast(c, context.get_value_type(t)) for c, t in zip(copies, generic.argtypes, strict=True)
        ]
        callee = context.declare_function(module, generic)
        status, _ = context.call_conv.call_function(builder, callee, generic.restype, generic.argtypes, arguments)
        with builder.if_then(status.is_error):
            builder.ret(_STATUS(1))
        for copy, record, size in zip(copies, wrapper.args, sizes, strict=True):
            cgutils.raw_memcpy(builder, record, copy, size, 1)
        builder.ret(_STATUS(0))
        return module


def _marked(code: str, functions: str, attribute: str) -> str:
    """LLVM code with an attribute on each function whose line starts so. llvmlite 0.44 would put it on the result."""
    return re.sub(rf"(?m)^{functions}.*\)( \w*unnamed_addr)?", rf"\g<0> {attribute}", code)


def _loosened(code: str) -> str:
    """LLVM code in which every function is to be inlined, and every loop may be unrolled again."""
    code = re.sub(r", !llvm\.loop !\d+", "", re.sub(r"\bnoinline\b", "nounwind", code))
    return _marked(code, "define ", "alwaysinline")


def _with_plain_pow(code: str) -> str:
    """The same call as before, marked `nobuiltin`.

    Once an operand is a constant, LLVM would else put exp2, exp10 or a square root in its place, with other last bits.
    """
    if "@llvm.pow.f64(" in code:
        code = re.sub(r"(?m)^declare .*@pow\(.*", "", code)
    return _marked(code.replace("@llvm.pow.f64(", "@pow("), r"declare .*@pow\(", "nobuiltin")


def _address(record: np.void) -> int:
    return np.frombuffer(record.data, np.uint8).ctypes.data


def _constant(builder: ir.IRBuilder, name: str, kind: np.dtype, value: Any) -> ir.Value:
    if isinstance(value, CFunc):
        c_type = ir.FunctionType(_STATUS, [ir.DoubleType().as_pointer()] * 2)
        return builder.ptrtoint(cgutils.get_or_insert_function(builder.module, c_type, value.native_name), _WORD)
    if isinstance(value, np.ndarray):
        doubles = ir.ArrayType(ir.DoubleType(), value.size)(value.ravel().tolist())
        return builder.ptrtoint(cgutils.global_constant(builder, name, doubles), _WORD)
    return ir.DoubleType()(float(value)) if kind.kind == "f" else ir.IntType(8 * kind.itemsize)(int(value))
