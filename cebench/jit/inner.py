"""Compiles a function that only other compiled functions call, without the work that would be thrown away.

numba gives every function a wrapper for Python, optimises it in full and makes machine code of it. It then does the
last two again within each caller, and that copy is the one that runs.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numba
from llvmlite import binding, ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _LinkedOnly(JITCodeLibrary):
    """LLVM code for callers to link in. Only its globals go to the machine, since numba writes to them."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        """The caller does that."""

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        code, shell = self._final_module, self._codegen._create_empty_module(self.name)
        for name in (variable.name for variable in code.global_variables if "NumbaEnv" in variable.name):
            variable = ir.GlobalVariable(shell, ir.IntType(8).as_pointer(), name)
            variable.linkage, variable.initializer = "common", variable.value_type(None)
        self._final_module = binding.parse_assembly(str(shell))
        super()._finalize_final_module()
        self._shell, self._final_module = self._final_module, code


class _Compiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class Inner(CPUDispatcher):
    """A call from Python, as in a test, compiles an ordinary twin."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self._options = options
        own = options | {"nopython": True, "no_cpython_wrapper": True}
        super().__init__(function, targetoptions=own, pipeline_class=_Compiler)

    @cached_property
    def _twin(self) -> Any:
        return numba.njit(**self._options)(self.py_func)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._twin(*arguments, **named)
