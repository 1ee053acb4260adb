"""What a kernel is given, and where it may put its results."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from revcomp.arithmetic.logic import padded
from revcomp.arithmetic.styles import Style
from revcomp.ir.types import Scalar
from revcomp.netlist.builder import Bits, Builder


@dataclass(frozen=True)
class Operand:
    scalar: Scalar
    bits: Bits
    owned: bool = False
    constant: int | None = None


Operands = Sequence[Operand]


class Sum(list[int]):
    """A result on new wires that a kernel only XORs into. A measurement can erase it.

    If one result is a sum, all are, and they lie end to end.
    """


# It gives each result as consecutive wires.
Build = Callable[[Builder, Operands, Any, Style], Sequence[Bits]]


def own(b: Builder, operand: Operand, width: int = 0) -> Bits:
    """Wires that hold the operand and may be overwritten."""
    width = max(width, operand.scalar.width)
    if operand.owned and operand.scalar.width == width:
        return operand.bits
    return b.copy(padded(operand.bits, width))


def copied_out(b: Builder, width: int, compute: Callable[[], Bits]) -> list[Bits]:
    """Bennett's trick on one operation: compute, copy to new wires, uncompute."""
    out = b.alloc(width)
    with b.computed(compute) as value:
        b.xor(value, out)
    return [out]


def widest(operands: Operands) -> int:
    return max(operand.scalar.width for operand in operands)


def target_first(operands: Operands) -> list[Operand]:
    """Two operands that commute, with the better one to overwrite in front."""
    width = widest(operands)
    return sorted(
        operands, key=lambda x: (not x.owned or len(x.bits) < width, x.constant is not None)
    )


def halves(operands: Operands) -> tuple[Operands, Operands]:
    return operands[: len(operands) // 2], operands[len(operands) // 2 :]
