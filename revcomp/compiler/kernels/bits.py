"""The kernels that see their operands as bits or integers, whatever their types."""

from __future__ import annotations

from typing import Any

from revcomp.arithmetic import chains, integers, logic
from revcomp.arithmetic.logic import padded
from revcomp.arithmetic.styles import Style
from revcomp.compiler.kernels.operands import (
    Build,
    Operand,
    Operands,
    Sum,
    copied_out,
    halves,
    own,
    target_first,
    widest,
)
from revcomp.netlist.builder import ZERO, Bits, Builder


def _add(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    first, second = target_first(operands)
    target = own(b, first, widest(operands))
    integers.add_into(b, target, second.bits)
    return [target]


def _sub(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    target = own(b, operands[0], widest(operands))
    integers.subtract_from(b, target, operands[1].bits)
    return [target]


def _xor(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    first, second = target_first(operands)
    target = own(b, first, widest(operands))
    b.xor(second.bits, target)
    return [target]


def _and(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    out = b.alloc(widest(operands))
    for first, second, target in zip(operands[0].bits, operands[1].bits, out, strict=False):
        b.and_(first, second, target)
    return [out]


def _sides(operands: Operands) -> tuple[list[int], list[int]]:
    """Two rows as two numbers, in which the first element is the most significant."""
    left: list[int] = []
    right: list[int] = []
    for pair in reversed(list(zip(*halves(operands), strict=True))):
        left += padded(pair[0].bits, widest(pair))
        right += padded(pair[1].bits, widest(pair))
    return left, right


def _longest(operands: Operands, style: Style) -> float:
    """A chain over one element is no wider than an addition."""
    return max(style.chain, widest(operands))


def _equal(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    out = b.alloc(1)
    chains.equal_onto(b, *_sides(operands), out[0], _longest(operands, style))
    return [out]


def _less(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    return copied_out(b, 1, lambda: [chains.less(b, *_sides(operands), _longest(operands, style))])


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


def _add_parity(b: Builder, operands: Operands, target: int) -> None:
    for mask, value in zip(*halves(operands), strict=True):
        for first, second in zip(mask.bits, value.bits, strict=True):
            b.ccx(first, second, target)


def _parity(b: Builder, operands: Operands, classical: Any, style: Style) -> list[Bits]:
    out = b.alloc(1)
    _add_parity(b, operands, out[0])
    # Under a classical mask the gates are CNOTs, and a measurement would save nothing.
    return [out if classical and all(classical[: len(operands) // 2]) else Sum(out)]


def _parity_onto(b: Builder, operands: Operands, classical: Any, style: Style) -> list[Bits]:
    target = own(b, operands[0])
    _add_parity(b, operands[1:], target[0])
    return [target]


def _select(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    condition, *choices = operands
    out = b.alloc(widest(choices))
    if_set, if_clear = (padded(choice.bits, len(out)) for choice in choices)
    logic.select_onto(b, condition.bits[0], if_set, if_clear, out)
    return [out]


def _cswap(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    condition, first, second = operands
    left, right = own(b, first), own(b, second)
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
        return [Sum(out)]
    high = Operand(index.scalar, index.bits[low:])
    with b.computed(lambda: _any(b, [high], None, style)[0]) as outside:
        logic.xor_table(b, [*index.bits[:low], *outside], values + [0] * len(values), out)
    return [Sum(out)]


def _split(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    return [[wire] for wire in own(b, operands[0])]


def _join(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    return [b.copy([operand.bits[0] for operand in operands])]


BUILDS: dict[str, Build] = {
    "add": _add,
    "sub": _sub,
    "xor": _xor,
    "and": _and,
    "equal": _equal,
    "less": _less,
    "any": _any,
    "count": _count,
    "parity": _parity,
    "parity_onto": _parity_onto,
    "load": lambda b, operands, attr, style: [b.copy(operands[0].bits)],
    "select": _select,
    "cswap": _cswap,
    "lookup": _lookup,
    "split": _split,
    "join": _join,
    "integer": lambda b, operands, attr, style: [own(b, operands[0])],
}
