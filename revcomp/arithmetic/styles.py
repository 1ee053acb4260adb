"""The ways to build the same operation, which trade Toffolis for scratch wires."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

# A module for one constant has about 4 b^2 gates. All of them together may have this many.
_MOST_CONSTANT_GATES = 20_000_000
# The widest elements whose products are worth holding whole when wires are short, and the
# narrowest for which a serial product saves much.
_WIDEST_LEAN, _NARROWEST_SERIAL = 24, 6


@dataclass(frozen=True)
class Style:
    """How kernels are built. The default has the fewest Toffolis.

    `method` makes products: with b^2 ANDs held at once, or as in the module of that name.
    Up to `products` terms of a dot product, or `multiples` of a linear map, are held at once.
    A comparison or count of more than `chain` bits, and more than one element, goes in blocks.
    Up to p = `table`, an inverse is looked up: fewer Toffolis than Euclid's, but p log p CNOTs.
    `shared` loads constant factors onto scratch for one multiplier, in place of a module each.
    """

    name: str = "wide"
    method: Literal["parallel", "serial", "horner"] = "parallel"
    products: int = 4
    multiples: int = 5
    chain: float = math.inf
    table: int = 1 << 16
    shared: bool = False

    def method_in(self, p: int) -> str:
        """A product in F_2 is one AND, and the other methods need to halve."""
        return "parallel" if p == 2 else self.method


WIDE = Style()
LEAN = Style("lean", "parallel", 1, 4, 192, 1 << 13)
NARROW = Style("narrow", "serial", 1, 3, 48, 1 << 13)
NARROWEST = Style("narrowest", "horner", 1, 3, 16, 1 << 11)


def styles(p: int) -> list[Style]:
    """The styles worth trying in F_p, or for integers if p is 0, from fewest Toffolis on."""
    width = (p - 1).bit_length()
    lean, narrow = width <= _WIDEST_LEAN, width >= _NARROWEST_SERIAL
    return [WIDE, *[LEAN] * lean, *[NARROW] * narrow, NARROWEST]


def for_constants(style: Style, p: int, constants: int) -> Style:
    """`style`, for a program that multiplies by this many distinct constants of F_p."""
    width = (p - 1).bit_length()
    too_many = constants > 64 and constants * 4 * width**2 > _MOST_CONSTANT_GATES
    return replace(style, shared=True) if too_many else style
