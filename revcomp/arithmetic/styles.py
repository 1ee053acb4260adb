"""The ways to build the same operation, which trade Toffolis for scratch wires."""

from __future__ import annotations

from dataclasses import dataclass, replace

# Narrower elements than this leave nothing to save by working a row at a time.
_LEAST_SERIAL_WIDTH = 5
# A module for one constant has up to about 8 b^2 gates. All of them together may have this many.
_MOST_CONSTANT_GATES = 40_000_000


@dataclass(frozen=True)
class Style:
    """How kernels are built. The default has the fewest Toffolis.

    `serial` works a row at a time, so that scratch is linear in the width b and not quadratic.
    `frugal`, on top of that, keeps carries in place, at twice the Toffolis of each addition.
    `shared` loads constant factors onto scratch for one multiplier, in place of a module each.
    """

    name: str = "wide"
    serial: bool = False
    frugal: bool = False
    shared: bool = False


WIDE = Style()
NARROW = Style("narrow", serial=True)
NARROWEST = Style("narrowest", serial=True, frugal=True)


def styles(p: int) -> list[Style]:
    """The styles worth trying in F_p, or for integers if p is 0, from fewest Toffolis on."""
    if 0 < (p - 1).bit_length() < _LEAST_SERIAL_WIDTH and p:
        return [WIDE, NARROW]
    return [WIDE, NARROW, NARROWEST]


def for_constants(style: Style, p: int, constants: int) -> Style:
    """`style`, for a program that multiplies by this many distinct constants of F_p."""
    gates = constants * 8 * (p - 1).bit_length() ** 2
    return replace(style, shared=True) if gates > _MOST_CONSTANT_GATES else style
