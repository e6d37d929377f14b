"""Formulas of whole vectors, written as in numpy and compiled to vector instructions.

Running a formula on a Vector computes nothing: it writes the LLVM instructions that will. `total(z**2 - cos(z))` thus
becomes one loop, with no array in between. A loop takes LANES coordinates at a time on every CPU, and LLVM splits them
to fit the registers. Nothing is reordered or fused, so the results have the same bits whatever the CPU's vector width.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce, wraps
from typing import Any

import numpy as np
from llvmlite import ir

from cebench.support.arrays import Matrix

LANES = 8
_PANEL = 7  # blocks of a matrix product that are summed at once; they fit the 16 registers of AVX2
_DOUBLE, _INDEX, _LANE = ir.DoubleType(), ir.IntType(64), ir.IntType(32)
_BLOCK = ir.VectorType(_DOUBLE, LANES)


def elementwise(function: Callable[..., Any]) -> Callable[..., Any]:
    """Let a function of Numbers take Vectors too."""

    @wraps(function)
    def applied(*operands: Any) -> Any:
        if not (vectors := [operand for operand in operands if isinstance(operand, Vector)]):
            return function(*operands)
        (size,) = set(map(len, vectors))
        return Vector(
            vectors[0].builder,
            size,
            lambda j: function(*(a.block(j) if isinstance(a, Vector) else a for a in operands)),
        )

    return applied


def _alike(*operands: Any) -> tuple[Any, list[Any]]:
    """The builder, and the operands as LLVM values of one type: blocks if any is a block."""
    numbers = [operand for operand in operands if isinstance(operand, Number)]
    builder, wide = numbers[0].builder, any(isinstance(number.value.type, ir.VectorType) for number in numbers)
    values = [operand.value if isinstance(operand, Number) else _DOUBLE(float(operand)) for operand in operands]
    return builder, [_spread(builder, value) for value in values] if wide else values


def _spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    if isinstance(value, ir.Constant):
        return ir.VectorType(value.type, LANES)([value] * LANES)
    first = builder.insert_element(ir.VectorType(value.type, LANES)(ir.Undefined), value, _LANE(0))
    return _shuffled(builder, first, first, [0] * LANES)


def _shuffled(builder: Any, first: Any, second: Any, lanes: Sequence[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_LANE, len(lanes))(list(lanes)))


def _instruction(name: str, *leading: str, swapped: bool = False) -> Callable[..., Any]:
    @elementwise
    def emit(*operands: Any) -> "Number":
        builder, values = _alike(*(operands[::-1] if swapped else operands))
        return Number(builder, getattr(builder, name)(*leading, *values))

    return emit


def intrinsic(name: str) -> Callable[..., Any]:
    """One of LLVM's own functions of one number."""

    @elementwise
    def emit(x: "Number") -> "Number":
        kind, module = x.value.type, x.builder.module
        full = f"llvm.{name}.{f'v{kind.count}' if isinstance(kind, ir.VectorType) else ''}f64"
        function = module.globals.get(full) or ir.Function(module, ir.FunctionType(kind, [kind]), full)
        return Number(x.builder, x.builder.call(function, [x.value]))

    return emit


where = _instruction("select")
sqrt = intrinsic("sqrt")
rounded = intrinsic("round")
"""Halves go away from zero."""


class _Arithmetic:
    __add__, __radd__ = _instruction("fadd"), _instruction("fadd", swapped=True)
    __sub__, __rsub__ = _instruction("fsub"), _instruction("fsub", swapped=True)
    __mul__, __rmul__ = _instruction("fmul"), _instruction("fmul", swapped=True)
    __truediv__, __rtruediv__ = _instruction("fdiv"), _instruction("fdiv", swapped=True)
    __lt__, __gt__ = _instruction("fcmp_ordered", "<"), _instruction("fcmp_ordered", ">")
    __neg__, __abs__ = _instruction("fneg"), intrinsic("fabs")

    @elementwise
    def __pow__(self, power: int) -> Any:
        return reduce(lambda a, b: a * b, [self] * power)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on its variables. Use where(condition, a, b).")


class Number(_Arithmetic):
    """One number, or a block of LANES, in the function that `builder` is writing."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def _integers(self, value: int) -> Any:
        return _spread(self.builder, _INDEX(value)) if self.value.type == _BLOCK else _INDEX(value)

    def shifted_bits(self, places: int) -> "Number":
        """The double whose bits are this one's, moved to the left."""
        amount = self._integers(places)
        moved = self.builder.shl(self.builder.bitcast(self.value, amount.type), amount)
        return Number(self.builder, self.builder.bitcast(moved, self.value.type))

    def bit(self, place: int) -> "Number":
        """Whether that bit is set, as a condition for `where`."""
        mask = self._integers(1 << place)
        masked = self.builder.and_(self.builder.bitcast(self.value, mask.type), mask)
        return Number(self.builder, self.builder.icmp_unsigned("==", masked, mask))

    def unless(self, rare: "Number", otherwise: Callable[[], "Number"]) -> "Number":
        """where(rare, otherwise(), self), which computes `otherwise` only if a lane needs it."""
        builder, before = self.builder, self.builder.block
        with builder.if_then(_any(builder, rare.value), likely=False):
            mended, inside = where(rare, otherwise(), self), builder.block
        result = builder.phi(self.value.type)
        result.add_incoming(self.value, before)
        result.add_incoming(mended.value, inside)
        return Number(builder, result)


def _any(builder: Any, flags: Any) -> Any:
    if not isinstance(flags.type, ir.VectorType):
        return flags
    return builder.icmp_unsigned("!=", builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(LANES)(0))


class Vector(_Arithmetic):
    """`block(j)` writes the instructions for LANES coordinates from j on. Lanes past the end hold anything."""

    def __init__(self, builder: Any, size: int, block: Callable[[Any], Number]) -> None:
        self.builder, self.size, self.block = builder, size, block

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, index: int | slice) -> Any:
        """A coordinate, or a slice with a step of 1 or 2."""
        builder, chosen = self.builder, range(self.size)[index]
        if isinstance(chosen, int):
            return Number(builder, builder.extract_element(self.block(_INDEX(chosen)).value, _LANE(0)))
        start, step = chosen.start, chosen.step

        def block(j: Any) -> Number:
            first = builder.add(builder.mul(j, _INDEX(step)), _INDEX(start))
            blocks = [self.block(builder.add(first, _INDEX(k * LANES))).value for k in range(step)]
            return Number(builder, _shuffled(builder, blocks[0], blocks[-1], range(0, step * LANES, step)))

        return Vector(builder, len(chosen), block)


def _padded(size: int) -> int:
    return -(-size // LANES) * LANES


def _room(size: int) -> int:
    """The doubles that a vector takes in memory. The last block of a slice reaches past its end."""
    return _padded(size) + 2 * LANES


def offset(builder: Any, pointer: Any, j: Any) -> Any:
    """The pointer that lies j doubles further on."""
    return builder.gep(pointer, [_INDEX(j) if isinstance(j, int) else j])


def _at(builder: Any, pointer: Any, j: Any) -> Any:
    return builder.bitcast(offset(builder, pointer, j), _BLOCK.as_pointer())


def _in_memory(builder: Any, pointer: Any, size: int) -> Vector:
    return Vector(builder, size, lambda j: Number(builder, builder.load(_at(builder, pointer, j), align=8)))


def _stored(builder: Any, blocks: list[Number], size: int) -> Vector:
    """The blocks as a vector on the stack."""
    with builder.goto_entry_block():
        builder.position_at_start(builder.block)
        memory = builder.alloca(_BLOCK, _room(size) // LANES)
        pointer = builder.bitcast(memory, _DOUBLE.as_pointer())
    for k in range(_room(size) // LANES):
        builder.store(blocks[k].value if k < len(blocks) else _BLOCK(None), _at(builder, pointer, k * LANES))
    return _in_memory(builder, pointer, size)


def _blocks(vector: Vector) -> list[Number]:
    return [vector.block(_INDEX(j)) for j in range(0, len(vector), LANES)]


def difference(builder: Any, first: Any, second: Any, size: int) -> Vector:
    """first - second, for two pointers. It reads nothing past their ends."""

    def block(pointer: Any, start: int) -> Number:
        if start + LANES <= size:
            return _in_memory(builder, pointer, size).block(start)
        values = _BLOCK(None)
        for j in range(start, size):
            values = builder.insert_element(values, builder.load(offset(builder, pointer, j)), _LANE(j - start))
        return Number(builder, values)

    return _stored(builder, [block(first, j) - block(second, j) for j in range(0, size, LANES)], size)


def _loop(builder: Any, steps: range, state: list[Any], body: Callable[[Any, list[Any]], list[Any]]) -> list[Any]:
    """for j in steps: state = body(j, state). There is at least one step."""
    before, start = builder.block, builder.append_basic_block()
    builder.branch(start)
    builder.position_at_end(start)
    initial = [_INDEX(steps.start), *state]
    j, *current = variables = [builder.phi(value.type) for value in initial]
    following = [builder.add(j, _INDEX(steps.step)), *body(j, current)]
    for variable, first, later in zip(variables, initial, following, strict=True):
        variable.add_incoming(first, before)
        variable.add_incoming(later, builder.block)
    after = builder.append_basic_block()
    builder.cbranch(builder.icmp_signed("<", following[0], _INDEX(steps.stop)), start, after)
    builder.position_at_end(after)
    return following[1:]


def positions(vector: Vector) -> Vector:
    """1, 2, ..., len(vector)"""
    builder = vector.builder
    first = Number(builder, _BLOCK([float(lane + 1) for lane in range(LANES)]))
    return Vector(builder, len(vector), lambda j: first + Number(builder, builder.sitofp(j, _DOUBLE)))


def _folded(vector: Vector, combine: Callable[[Any, Any], Any], neutral: float) -> Number:
    """Each lane combines its own coordinates from the left, and then the lanes are combined in halves."""
    builder, terms = vector.builder, where(positions(vector) > len(vector), neutral, vector)

    def body(j: Any, state: list[Any]) -> list[Any]:
        return [combine(Number(builder, state[0]), terms.block(j)).value]

    (lanes,) = _loop(builder, range(0, len(vector), LANES), [_BLOCK([neutral] * LANES)], body)
    while (half := lanes.type.count // 2) > 1:
        low, high = (_shuffled(builder, lanes, lanes, range(start, start + half)) for start in (0, half))
        lanes = combine(Number(builder, low), Number(builder, high)).value
    return combine(*(Number(builder, builder.extract_element(lanes, _LANE(lane))) for lane in (0, 1)))


def total(vector: Vector) -> Number:
    return _folded(vector, lambda a, b: a + b, 0.0)


def product(vector: Vector) -> Number:
    return _folded(vector, lambda a, b: a * b, 1.0)


def largest(vector: Vector) -> Number:
    return _folded(vector, lambda a, b: where(b > a, b, a), -np.inf)


def running_totals(vector: Vector) -> Vector:
    """numpy's cumsum. A block adds itself moved by 1, 2 and 4 lanes, and then the total so far."""
    builder, blocks = vector.builder, list[Number]()
    for block in _blocks(vector):
        for step in (1, 2, 4):
            moved = _shuffled(builder, _BLOCK(None), block.value, range(LANES - step, 2 * LANES - step))
            block = block + Number(builder, moved)
        if blocks:
            block = block + Number(builder, builder.extract_element(blocks[-1].value, _LANE(LANES - 1)))
        blocks.append(block)
    return _stored(builder, blocks, len(vector))


def matrix_memory(matrix: Matrix) -> np.ndarray:
    """What `multiplied` works in: the last vector, its product, and then the matrix column after column."""
    size = len(matrix)
    return np.concatenate([np.zeros(2 * _room(size)), np.pad(matrix.T, [(0, 0), (0, _padded(size) - size)]).ravel()])


def matrix_room(size: int) -> int:
    """The length of a `matrix_memory`."""
    return 2 * _room(size) + size * _padded(size)


def multiplied(memory: Any, vector: Vector) -> Vector:
    """matrix @ vector, for a pointer to a `matrix_memory`. Each sum runs from the left, as in a plain loop.

    The product is kept until the vector is another, so that f and the constraints share it in either order.
    """
    builder, size = vector.builder, len(vector)
    last, result, columns = (offset(builder, memory, k * _room(size)) for k in range(3))
    starts, blocks = range(0, size, LANES), [block.value for block in _blocks(vector)]
    known = [block.value for block in _blocks(_in_memory(builder, last, size))]
    changes = [builder.fcmp_unordered("!=", new, old) for new, old in zip(blocks, known, strict=True)]

    def add_column(panel: range, j: Any, sums: list[Any]) -> list[Any]:
        column = _in_memory(builder, offset(builder, columns, builder.mul(j, _INDEX(_padded(size)))), size)
        factor = Number(builder, builder.load(offset(builder, last, j)))
        return [(Number(builder, s) + column.block(i) * factor).value for i, s in zip(panel, sums, strict=True)]

    with builder.if_then(_any(builder, reduce(builder.or_, changes))):
        for start, block in zip(starts, blocks, strict=True):
            builder.store(block, _at(builder, last, start), align=8)
        for panel in (starts[k : k + _PANEL] for k in range(0, len(starts), _PANEL)):
            sums = _loop(builder, range(size), [_BLOCK(None)] * len(panel), partial(add_column, panel))
            for start, block in zip(panel, sums, strict=True):
                builder.store(block, _at(builder, result, start), align=8)
    return _in_memory(builder, result, size)


def store(builder: Any, numbers: Sequence[Number], out: Any) -> None:
    """Write the numbers at a pointer."""
    for k, number in enumerate(numbers):
        builder.store(number.value, offset(builder, out, k))
