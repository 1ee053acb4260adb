"""Multiples by constants of GF(2^b), which take only CNOTs."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from revcomp.arithmetic.binary import networks
from revcomp.arithmetic.binary.algebra import BinaryField
from revcomp.arithmetic.purposes import recorded
from revcomp.ir.fields import Numbers
from revcomp.netlist import Module
from revcomp.netlist.builder import Bits, Builder

# A wider field has too many constants for a module each, so its constants are cut into digits.
_WIDEST_WHOLE, _DIGIT = 12, 8


@lru_cache(maxsize=1 << 14)
def _adder(field: BinaryField, factor: int) -> Module:
    """(x, z) -> (x, z + factor x)."""
    b = Builder(f"xor_times_{factor}_GF{1 << field.width}", 2 * field.width)
    networks.add_image(b, field.times(factor))
    return recorded(b.finish(), "xor_multiple", field.modulus, factor)


def _add_each(
    b: Builder, field: BinaryField, factors: Numbers, starts: Numbers, targets: Numbers, turn: int
) -> None:
    """One call for each factor but 0. The lowest bit of a target is on its wire `turn`."""
    width, starts, targets = field.width, starts[factors != 0], targets[factors != 0]
    distinct, which = np.unique(factors[factors != 0].astype(np.int64), return_inverse=True)
    runs = np.empty((2, len(which), 3), np.int64)
    runs[0].T[:], runs[1] = (starts, targets + turn, targets), (width, width - turn, turn)
    b.calls([_adder(field, factor) for factor in distinct.tolist()], which, *runs)


def _shift(b: Builder, field: BinaryField, targets: Numbers, turn: int) -> None:
    """Divide by t, so that the lowest bit moves from wire `turn` to the next. Or undo that."""
    width = field.width
    for target in np.unique(targets).tolist():
        for place in range(1, width):
            if field.modulus >> place & 1:
                b.cx(target + turn, target + (turn + place) % width)


def add_multiples(
    b: Builder, field: BinaryField, factors: Numbers, starts: Numbers, target: int | Numbers
) -> None:
    """Add each factor times its element to one target, or each to its own, all by first wires.

    The digits of wide factors go by Horner's rule, from the lowest, on a target that is divided
    by t in between and multiplied back. Such a shift renames the wires, and costs a few CNOTs.
    """
    digit = field.width if field.width <= _WIDEST_WHOLE else _DIGIT
    length, turn = int(factors.max(initial=0)).bit_length(), 0
    targets = np.full(len(factors), target)
    changed = targets[factors != 0]
    for place in range(0, length, digit):
        for lowest in range(turn, place):
            _shift(b, field, changed, lowest)
        turn = place
        _add_each(b, field, factors >> place & (1 << digit) - 1, starts, targets, turn)
    for lowest in reversed(range(turn)):
        _shift(b, field, changed, lowest)


def add_multiple(b: Builder, field: BinaryField, factor: int, x: Bits, target: Bits) -> None:
    add_multiples(b, field, np.array([factor], object), np.array(x[:1]), target[0])


def rescale(b: Builder, field: BinaryField, x: Bits, factor: int) -> None:
    """x *= factor, which is not 0. A wide field uses scratch, and its digits' modules."""
    if field.width <= _WIDEST_WHOLE:
        networks.apply(b, field.times(factor), x)
        return
    scaled = b.alloc(field.width)
    add_multiple(b, field, factor, x, scaled)
    add_multiple(b, field, field.inverse(factor), scaled, x)
    b.xor(scaled, x)
    b.xor(x, scaled)
    b.top -= field.width
