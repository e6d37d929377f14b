"""The loops over coordinates that a search runs at every trial, as vector instructions.

LLVM's own vectoriser prepares for long arrays; with 2 to 20 coordinates its checks cost more than the work.
These all cut an array into the same blocks, so that the processor can hand each store straight to the next
load. Each docstring gives the numpy expression that the function equals, bit for bit. The arrays are
contiguous, one-dimensional and of one length.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from cebench.jit.decorators import hot
from cebench.support.arrays import Vector

_INDEX = ir.IntType(64)
_VECTOR = (numba.float64, 1, "C")
_intrinsic: Callable[[Any], Callable[..., Any]] = intrinsic


class _Block:
    """Emits the instructions for `width` coordinates from j on."""

    def __init__(self, builder: Any, j: Any, width: int) -> None:
        self.builder, self.j, self.width = builder, j, width

    def spread(self, value: Any) -> Any:
        empty = ir.VectorType(value.type, self.width)(ir.Undefined)
        first = self.builder.insert_element(empty, value, ir.IntType(32)(0))
        return self.builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), self.width)(None))

    def positions(self) -> Any:
        return self.builder.add(self.spread(self.j), ir.VectorType(_INDEX, self.width)(list(range(self.width))))

    def _at(self, array: Any) -> Any:
        doubles = ir.VectorType(ir.DoubleType(), self.width)
        return self.builder.bitcast(self.builder.gep(array.data, [self.j]), doubles.as_pointer())

    def load(self, array: Any) -> Any:
        return self.builder.load(self._at(array), align=8)

    def store(self, array: Any, values: Any) -> None:
        self.builder.store(values, self._at(array), align=8)


def _blocks(builder: Any, array: Any) -> Iterator[_Block]:
    """A loop over blocks of four, then a block of two and a block of one where the length leaves them."""
    size = array.nitems
    with cgutils.for_range_slice(builder, _INDEX(0), builder.and_(size, _INDEX(-4)), _INDEX(4)) as (j, _):
        yield _Block(builder, j, 4)
    for width in (2, 1):
        with builder.if_then(builder.icmp_signed("!=", builder.and_(size, _INDEX(width)), _INDEX(0))):
            yield _Block(builder, builder.and_(size, _INDEX(-2 * width)), width)


def _typed(result: Any, arrays: list[Any], scalars: list[Any], emit: Callable[..., Any]) -> Any:
    """What numba asks of an intrinsic: its signature and its code, or None if the arguments do not fit."""
    if not all(isinstance(a, numba.types.Array) and (a.dtype, a.ndim, a.layout) == _VECTOR for a in arrays):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        opened = [context.make_array(a)(context, builder, v) for a, v in zip(arrays, arguments, strict=False)]
        return emit(builder, *opened, *arguments[len(arrays) :]) or context.get_dummy_value()

    return result(*arrays, *scalars), generate


@_intrinsic
def copy(context: Any, source: Any, target: Any) -> Any:
    """copy(source, target): target[:] = source"""

    def emit(builder: Any, source: Any, target: Any) -> None:
        for block in _blocks(builder, target):
            block.store(target, block.load(source))

    return _typed(numba.void, [source, target], [], emit)


@_intrinsic
def clip(context: Any, x: Any, lower: Any, upper: Any, target: Any) -> Any:
    """clip(x, lower, upper, target): target[:] = fmin(fmax(x, lower), upper). NaN goes to the lower bound."""

    def emit(builder: Any, x: Any, lower: Any, upper: Any, target: Any) -> None:
        for block in _blocks(builder, target):
            values = block.load(x)
            for within, bound in ((">", block.load(lower)), ("<", block.load(upper))):
                values = builder.select(builder.fcmp_ordered(within, values, bound), values, bound)
            block.store(target, values)

    return _typed(numba.void, [x, lower, upper, target], [], emit)


@_intrinsic
def outside(context: Any, x: Any, lower: Any, upper: Any) -> Any:
    """outside(x, lower, upper): any((x < lower) | (x > upper))"""

    def emit(builder: Any, x: Any, lower: Any, upper: Any) -> Any:
        found = cgutils.alloca_once_value(builder, cgutils.false_bit)
        for block in _blocks(builder, lower):
            values = block.load(x)
            below = builder.fcmp_ordered("<", values, block.load(lower))
            above = builder.fcmp_ordered(">", values, block.load(upper))
            flags = builder.bitcast(builder.or_(below, above), ir.IntType(block.width))
            builder.store(builder.or_(builder.load(found), cgutils.is_not_null(builder, flags)), found)
        return builder.load(found)

    return _typed(numba.boolean, [x, lower, upper], [], emit)


@_intrinsic
def mirror(context: Any, x: Any, lower: Any, upper: Any) -> Any:
    """mirror(x, lower, upper): x[:] = fmin(fmax(x, lower + (lower - x)), upper - (x - upper))"""

    def emit(builder: Any, x: Any, lower: Any, upper: Any) -> None:
        for block in _blocks(builder, x):
            values = given = block.load(x)
            for within, bound in ((">", block.load(lower)), ("<", block.load(upper))):
                image = builder.fadd(bound, builder.fsub(bound, given))
                values = builder.select(builder.fcmp_ordered(within, values, image), values, image)
            block.store(x, values)

    return _typed(numba.void, [x, lower, upper], [], emit)


@_intrinsic
def splice(context: Any, trial: Any, x: Any, a: Any, b: Any, c: Any, F: Any, start: Any, length: Any) -> Any:
    """splice(trial, x, a, b, c, F, start, length), which is DE's mutation with exponential crossover:

    trial[:] = where((arange(n) - start) % n < length, a + F * (b - c), x)
    """

    def emit(builder: Any, trial: Any, x: Any, a: Any, b: Any, c: Any, F: Any, start: Any, length: Any) -> None:
        for block in _blocks(builder, trial):
            difference = builder.fsub(block.load(b), block.load(c))
            mutant = builder.fadd(block.load(a), builder.fmul(block.spread(F), difference))
            ahead = builder.sub(block.positions(), block.spread(start))
            wrapped = builder.add(ahead, block.spread(trial.nitems))
            taken = builder.or_(*(builder.icmp_unsigned("<", k, block.spread(length)) for k in (ahead, wrapped)))
            block.store(trial, builder.select(taken, mutant, block.load(x)))

    return _typed(numba.void, [trial, x, a, b, c], [numba.float64, numba.int64, numba.int64], emit)


@_intrinsic
def add_multiple(context: Any, target: Any, source: Any, factor: Any) -> Any:
    """add_multiple(target, source, factor): target += factor * source"""

    def emit(builder: Any, target: Any, source: Any, factor: Any) -> None:
        for block in _blocks(builder, target):
            term = builder.fmul(block.spread(factor), block.load(source))
            block.store(target, builder.fadd(block.load(target), term))

    return _typed(numba.void, [target, source], [numba.float64], emit)


@_intrinsic
def inner(context: Any, a: Any, b: Any) -> Any:
    """inner(a, b): sum(a * b), in an order that depends on the length alone. Each lane of a block keeps its own sum."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        sums = {
            width: cgutils.alloca_once_value(builder, ir.VectorType(ir.DoubleType(), width)(None))
            for width in (4, 2, 1)
        }
        for block in _blocks(builder, a):
            terms = builder.fmul(block.load(a), block.load(b))
            builder.store(builder.fadd(builder.load(sums[block.width]), terms), sums[block.width])
        lanes = [builder.extract_element(builder.load(sums[width]), _INDEX(k)) for width in sums for k in range(width)]
        while len(lanes) > 1:
            lanes = [*lanes[2:], builder.fadd(*lanes[:2])]
        return lanes[0]

    return _typed(numba.float64, [a, b], [], emit)


@hot
def dot(a: Vector, b: Vector) -> float:
    """sum(a * b), added from the left, so it is no vector code."""
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total
