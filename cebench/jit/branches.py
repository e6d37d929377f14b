"""A hint on branches, with which LLVM keeps the usual path short and its values in registers."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic


def _rarely(context: Any, condition: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = cgutils.get_or_insert_function(builder.module, ir.FunctionType(bit, [bit, bit]), "llvm.expect.i1")
        return builder.call(expect, [arguments[0], bit(0)])

    return numba.boolean(numba.boolean), generate


rarely: Callable[[Any], bool] = intrinsic(_rarely)
"""rarely(condition) is the condition, and tells the compiler that it seldom holds."""
