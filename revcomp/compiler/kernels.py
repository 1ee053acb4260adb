"""The gates of each primitive IR operation.

A kernel is specialised to which operands are constants, which are the same value, and which
it owns. It may overwrite an operand that it owns, as nothing reads that value afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np

from revcomp.arithmetic import chains, field, integers, inversion, logic, sums
from revcomp.arithmetic.logic import constant_bits, padded
from revcomp.arithmetic.purposes import recorded
from revcomp.arithmetic.styles import WIDE, Style
from revcomp.compiler.routine import Routine
from revcomp.ir.core.cells import constant_of
from revcomp.ir.types import Scalar
from revcomp.netlist.builder import ZERO, Bits, Builder
from revcomp.passes import simplify


@dataclass(frozen=True)
class Operand:
    scalar: Scalar
    bits: Bits
    owned: bool = False
    constant: int | None = None


Operands = Sequence[Operand]


@dataclass(frozen=True)
class Kernel:
    """`build` gives each result as consecutive wires.

    `updates` lists the operands that it can overwrite. Unless it takes `repeats`, an operand
    that occurs twice is copied first.
    """

    build: Callable[[Builder, Operands, Any, Style], Sequence[Bits]]
    updates: tuple[int, ...] = ()
    repeats: bool = False


def _own(b: Builder, operand: Operand, width: int = 0) -> Bits:
    """Wires that hold the operand and may be overwritten."""
    width = max(width, operand.scalar.width)
    if operand.owned and operand.scalar.width == width:
        return operand.bits
    return b.copy(padded(operand.bits, width))


def _result(b: Builder, width: int, compute: Callable[[], Bits]) -> list[Bits]:
    """Bennett's trick on one operation: compute, copy to new wires, uncompute."""
    out = b.alloc(width)
    with b.computed(compute) as value:
        b.xor(value, out)
    return [out]


def _width(operands: Operands) -> int:
    return max(operand.scalar.width for operand in operands)


def _target_first(operands: Operands) -> list[Operand]:
    """Two operands that commute, with the better one to overwrite in front."""
    width = _width(operands)
    return sorted(
        operands, key=lambda x: (not x.owned or len(x.bits) < width, x.constant is not None)
    )


def _add(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    first, second = _target_first(operands)
    target, p = _own(b, first, _width(operands)), first.scalar.p
    if p:
        field.add_mod(b, p, target, second.bits)
    else:
        integers.add_into(b, target, second.bits)
    return [target]


def _sub(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    first, second = operands
    p, width = first.scalar.p, _width(operands)
    if p and first.constant is not None:
        terms = [(field.element(p, second.bits), -1)]
        return _result(b, width, partial(field.combination, b, p, terms, first.constant))
    target = _own(b, first, width)
    if not p:
        integers.subtract_from(b, target, second.bits)
    elif second.constant is not None:
        field.add_mod(b, p, target, constant_bits(-second.constant % p, width))
    else:
        b.call(field.adder(p), [*target, *second.bits], inverse=True)
    return [target]


def _add_product(
    b: Builder, target: Bits, x: Operand, y: Operand, sign: int, first: bool, style: Style
) -> None:
    """target += sign * x * y. If `first`, the target is zero."""
    p = x.scalar.p
    for value, factor in ((x, y.constant), (y, x.constant)):
        if factor is not None:
            sums.add_multiples(b, p, target, [(value.bits, sign * factor)], first, style)
            return
    sums.add_product(b, p, target, x.bits, y.bits, sign, first, style)


def _mul(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    x, y = operands
    out = b.alloc(len(x.bits))
    _add_product(b, out, x, y, 1, True, style)
    return [out]


def _offset_product(b: Builder, x: Operand, y: Operand, sign: int, offset: int) -> Bits:
    p = x.scalar.p
    for value, factor in ((x, y.constant), (y, x.constant)):
        if factor is not None:
            return field.combination(b, p, [(field.element(p, value.bits), sign * factor)], offset)
    return field.product(b, p, x.bits, y.bits, sign, offset)


def _mul_add(sign: int, b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    z, x, y = operands
    if z.constant is not None and style.method == "parallel" and not style.shared:
        return _result(b, len(z.bits), partial(_offset_product, b, x, y, sign, z.constant))
    target = b.copy(z.bits) if z.bits in (x.bits, y.bits) else _own(b, z)
    _add_product(b, target, x, y, sign, z.constant == 0, style)
    return [target]


def _rescale(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    x, factor = operands
    if not x.owned or not factor.constant:
        return _mul(b, operands, attr, style)
    sums.rescale(b, x.scalar.p, x.bits, factor.constant, style)
    return [x.bits]


def _inverse(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    return [inversion.inverse(b, operands[0].scalar.p, operands[0].bits, style)]


def _halves(operands: Operands) -> tuple[Operands, Operands]:
    return operands[: len(operands) // 2], operands[len(operands) // 2 :]


def _dot(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    left, right = ([operand.bits for operand in side] for side in _halves(operands))
    return [sums.dot(b, operands[0].scalar.p, left, right, style)]


def _linear(b: Builder, operands: Operands, matrix: Any, style: Style) -> list[Bits]:
    vector = [operand.bits for operand in operands]
    rows = matrix.numbers.tolist()
    return [sums.linear(b, matrix.scalar.p, row, vector, style) for row in rows]


def _xor(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    first, second = _target_first(operands)
    target = _own(b, first, _width(operands))
    b.xor(second.bits, target)
    return [target]


def _and(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    out = b.alloc(_width(operands))
    for first, second, target in zip(operands[0].bits, operands[1].bits, out, strict=False):
        b.and_(first, second, target)
    return [out]


def _sides(operands: Operands) -> tuple[list[int], list[int]]:
    """Two rows as two numbers, in which the first element is the most significant."""
    left: list[int] = []
    right: list[int] = []
    for pair in reversed(list(zip(*_halves(operands), strict=True))):
        left += padded(pair[0].bits, _width(pair))
        right += padded(pair[1].bits, _width(pair))
    return left, right


def _longest(operands: Operands, style: Style) -> float:
    """A chain over one element is no wider than an addition."""
    return max(style.chain, _width(operands))


def _equal(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    out = b.alloc(1)
    chains.equal_onto(b, *_sides(operands), out[0], _longest(operands, style))
    return [out]


def _less(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    return _result(b, 1, lambda: [chains.less(b, *_sides(operands), _longest(operands, style))])


def _any(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    bits = list(dict.fromkeys(bit for operand in operands for bit in operand.bits))
    out = b.alloc(1)
    chains.equal_onto(b, bits, [ZERO] * len(bits), out[0], _longest(operands, style))
    b.flip(out)
    return [out]


def _count(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    out = b.alloc(len(operands).bit_length())
    chains.count_onto(b, [x.bits[0] for x in operands], out, style.chain)
    return [out]


def _select(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    condition, *choices = operands
    out = b.alloc(_width(choices))
    if_set, if_clear = (padded(choice.bits, len(out)) for choice in choices)
    logic.select_onto(b, condition.bits[0], if_set, if_clear, out)
    return [out]


def _cswap(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    condition, first, second = operands
    left, right = _own(b, first), _own(b, second)
    if first.constant == 0 or second.constant == 0:
        empty, full = (left, right) if first.constant == 0 else (right, left)
        logic.select_onto(b, condition.bits[0], full, [ZERO] * len(full), empty)
        b.xor(empty, full)
    else:
        logic.exchange(b, condition.bits[0], left, right)
    return [left, right]


def _lookup(b: Builder, operands: Operands, table: Any, style: Style) -> list[Bits]:
    (index,) = operands
    values: list[int] = table.numbers.tolist()
    out = b.alloc(table.scalar.width)
    low = (len(values) - 1).bit_length()
    values += [0] * (min(index.scalar.size, 1 << low) - len(values))
    if low == len(index.bits):
        logic.xor_table(b, index.bits, values, out)
        return [out]
    high = Operand(index.scalar, index.bits[low:])
    with b.computed(lambda: _any(b, [high], None, style)[0]) as outside:
        logic.xor_table(b, [*index.bits[:low], *outside], values + [0] * len(values), out)
    return [out]


def _split(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    return [[wire] for wire in _own(b, operands[0])]


def _join(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    return [b.copy([operand.bits[0] for operand in operands])]


def _residue(b: Builder, operands: Operands, scalar: Any, style: Style) -> list[Bits]:
    value, below = _own(b, operands[0], scalar.width), b.alloc(1)
    field.reduce_once(b, scalar.p, [*value, *below])
    return [value, below]


KERNELS: dict[str, Kernel] = {
    "add": Kernel(_add, (0, 1)),
    "sub": Kernel(_sub, (0,)),
    "mul": Kernel(_mul, repeats=True),
    "mul_add": Kernel(partial(_mul_add, 1), (0,), repeats=True),
    "mul_sub": Kernel(partial(_mul_add, -1), (0,), repeats=True),
    "rescale": Kernel(_rescale, (0,)),
    "inverse": Kernel(_inverse),
    "dot": Kernel(_dot, repeats=True),
    "linear": Kernel(_linear, repeats=True),
    "xor": Kernel(_xor, (0, 1)),
    "and": Kernel(_and, repeats=True),
    "equal": Kernel(_equal),
    "less": Kernel(_less),
    "any": Kernel(_any, repeats=True),
    "count": Kernel(_count),
    "select": Kernel(_select),
    "cswap": Kernel(_cswap, (1, 2)),
    "lookup": Kernel(_lookup),
    "split": Kernel(_split, (0,)),
    "join": Kernel(_join, repeats=True),
    "integer": Kernel(lambda b, operands, attr, style: [_own(b, operands[0])], (0,)),
    "residue": Kernel(_residue, (0,)),
}


@lru_cache(maxsize=1 << 14)
def kernel(
    name: str, types: tuple[Scalar, ...], attr: Any, pattern: tuple[int, ...], style: Style = WIDE
) -> Routine:
    """The routine for one lane of an operation.

    An entry of `pattern` is a constant's cell, or else twice the first column that holds the
    same value, plus 1 if the kernel owns it.
    """
    recipe = KERNELS[name]
    passed = [entry >= 0 and entry // 2 == column for column, entry in enumerate(pattern)]
    widths = np.array([scalar.width for scalar in types]) * passed
    b = Builder(f"{name}_{types[-1]}", int(widths.sum()))
    operands: list[Operand] = []
    for scalar, entry, end, width in zip(
        types, pattern, np.cumsum(widths).tolist(), widths.tolist(), strict=True
    ):
        if entry < 0:
            number = constant_of(entry)
            operands.append(Operand(scalar, constant_bits(number, scalar.width), constant=number))
        elif width:
            operands.append(Operand(scalar, range(end - width, end), owned=entry % 2 == 1))
        elif recipe.repeats:
            operands.append(Operand(scalar, operands[entry // 2].bits))
        else:
            operands.append(Operand(scalar, b.copy(operands[entry // 2].bits), owned=True))
    results = recipe.build(b, operands, attr, style)
    module = simplify(b.finish(), range(int(widths.sum()), b.top))
    starts = [bits[0] for bits in results]
    return Routine.of(
        recorded(module, name, types, attr, pattern, starts), widths, np.array(starts)
    )
