"""Raw addresses in compiled code. An array made from one carries no reference count, so it costs nothing."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from cebench.jit.decorators import inline
from cebench.support.arrays import Vector

_DOUBLES = ir.DoubleType().as_pointer()
_MOST_ON_STACK = 32


@intrinsic
def _doubles(context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], _DOUBLES)

    return numba.types.CPointer(numba.float64)(numba.int64), generate


@inline
def view(address: int, size: int) -> Vector:
    """The `size` doubles at an address."""
    return numba.carray(_doubles(address), size)  # type: ignore[call-arg]


def _call(context: Any, function: Any, x: Any, out: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(32), [_DOUBLES, _DOUBLES])
        target = builder.inttoptr(arguments[0], kind.as_pointer())
        return builder.call(target, [builder.inttoptr(address, _DOUBLES) for address in arguments[1:]])

    return numba.int32(numba.int64, numba.int64, numba.int64), generate


call = intrinsic(_call)
"""call(function, x, out), all three addresses, calls the C function `int function(double *x, double *out)`."""


def _local(context: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(vector)(context, builder, arguments[0])
        fits = builder.icmp_signed("<=", array.nitems, array.nitems.type(_MOST_ON_STACK))
        array.data = builder.select(fits, cgutils.alloca_once(builder, ir.DoubleType(), _MOST_ON_STACK), array.data)
        array.meminfo = array.meminfo.type(None)
        return array._getvalue()

    return vector(vector), generate


local: Callable[[Vector], Vector] = intrinsic(_local)
"""local(vector) is room for as many doubles, which lasts until the caller returns. Write to it before reading it.

It is on the stack, where LLVM can keep it in registers once its length is a constant. A long vector is its own room.
"""
