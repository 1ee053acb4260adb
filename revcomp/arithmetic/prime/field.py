"""Arithmetic in F_p on plain residues. Every operand is assumed to be below p."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from revcomp.arithmetic import integers
from revcomp.arithmetic.integers import Wide, add_if, add_into, less
from revcomp.arithmetic.logic import constant_bits
from revcomp.arithmetic.prime import reduction
from revcomp.arithmetic.prime.reduction import Term, is_mersenne
from revcomp.arithmetic.purposes import recorded
from revcomp.netlist import Module
from revcomp.netlist.builder import ONE, Bits, Builder

Multiplier = Callable[[Builder, Bits, Bits, int], Wide]

_WINDOWS = (2, 3, 4, 5)
_MULTIPLIERS: tuple[Multiplier, ...] = (integers.masked_product, integers.signed_product)


def element_width(p: int) -> int:
    return (p - 1).bit_length()


def reduce_once(b: Builder, p: int, bits: Bits) -> None:
    """Take a number below 2p, on b+1 wires, to its residue and a top bit: was it below p?"""
    add_into(b, bits, constant_bits(-p, len(bits)))
    _restore(b, p, bits)


def _restore(b: Builder, p: int, difference: Bits) -> None:
    add_into(b, difference[:-1], constant_bits(p, len(difference) - 1, difference[-1]))


def add_mod(b: Builder, p: int, target: Bits, addend: Bits) -> None:
    """target += addend mod p, in 4b - 2 ANDs; 3b - 1 if p = 2^b - 1 or the addend is constant."""
    if p == 2:
        b.xor(addend, target)
        return
    wide = [*target, b.reserve(1)]
    if max(addend) < 0:
        number = sum(1 << place for place, bit in enumerate(addend) if bit == ONE)
        add_into(b, wide, constant_bits(number - p, len(wide)))
    elif is_mersenne(p):
        add_into(b, wide, [*addend, ONE], ONE)
    else:
        add_into(b, wide, addend)
        add_into(b, wide, constant_bits(-p, len(wide)))
    _restore(b, p, wide)
    # The sum wrapped exactly if it ended below the addend.
    with b.computed(lambda: less(b, target, addend)) as wrapped:
        b.cx(wrapped, wide[-1])
    b.x(wide[-1])
    b.top -= 1


@cache
def adder(p: int) -> Module:
    """(z, x) -> (z + x, x). Its inverse subtracts."""
    width = element_width(p)
    b = Builder(f"add_mod_{p}", 2 * width)
    add_mod(b, p, range(width), range(width, 2 * width))
    return recorded(b.finish(), "add_mod", p)


@cache
def controlled_adder(p: int) -> Module:
    """(z, x, c) -> (z + c x, x, c) for a bit c and an odd p, in 5b Toffolis."""
    width = element_width(p)
    b = Builder(f"add_mod_if_{p}", 2 * width + 1)
    target, addend, control = range(width), range(width, 2 * width), 2 * width
    wide = [*target, b.reserve(1)]
    add_if(b, control, wide, addend)
    reduce_once(b, p, wide)
    with b.computed(lambda: less(b, target, addend)) as wrapped:
        b.ccx(control, wrapped, wide[-1])
    b.x(wide[-1])
    b.top -= 1
    return recorded(b.finish(), "add_mod_if", p)


@cache
def divider(p: int, total: int) -> Module:
    """A number below p * 2^(total - b) -> its residue, and above it the quotient's complement."""
    width = element_width(p)
    b = Builder(f"divide_{p}", total)
    for place in reversed(range(total - width)):
        reduce_once(b, p, range(place, place + width + 1))
    return recorded(b.finish(), "divide", p, total)


def accumulate(
    b: Builder, p: int, target: Bits, compute: Callable[[], Bits], subtract: bool = False
) -> None:
    """Add or subtract a residue that `compute` makes, and is then undone."""
    with b.computed(lambda: [bit if bit >= 0 else b.copy([bit])[0] for bit in compute()]) as value:
        b.call(adder(p), [*target, *value], inverse=subtract)


def _ands(p: int, construct: Callable[[Builder, Bits, Bits], object]) -> tuple[int, int]:
    width = element_width(p)
    b = Builder("trial", 2 * width)
    construct(b, range(width), range(width, 2 * width))
    counts = b.finish().counts
    return counts.ands, counts.gates


def _multiplied(b: Builder, p: int, x: Bits, y: Bits, multiplier: Multiplier) -> Wide:
    """A multiplier needs its factors on distinct wires, so a square works on a copy."""
    return multiplier(b, x, b.copy(y) if x[0] == y[0] else y, (p - 1) ** 2)


@cache
def _best_multiplier(p: int) -> Multiplier:
    return min(_MULTIPLIERS, key=lambda f: _ands(p, lambda b, x, y: _multiplied(b, p, x, y, f)))


def wide_product(b: Builder, p: int, x: Bits, y: Bits) -> Wide:
    """x * y as an integer, by the multiplier that has fewest ANDs for this p."""
    return _multiplied(b, p, x, y, _best_multiplier(p))


def _product(
    b: Builder, p: int, x: Bits, y: Bits, style: tuple[Multiplier, int], sign: int, offset: int
) -> list[int]:
    multiplier, window = style
    return reduction.residue(b, p, window, [(_multiplied(b, p, x, y, multiplier), sign)], offset)


@cache
def _best_product(p: int) -> tuple[Multiplier, int]:
    multipliers = _MULTIPLIERS if p < 64 else [_best_multiplier(p)]
    styles = [(multiplier, window) for multiplier in multipliers for window in _WINDOWS]
    return min(
        styles, key=lambda style: _ands(p, lambda b, x, y: _product(b, p, x, y, style, 1, 0))
    )


def product(b: Builder, p: int, x: Bits, y: Bits, sign: int = 1, offset: int = 0) -> list[int]:
    """offset + sign * x * y, built the way that has fewest ANDs for this p. x may be y."""
    return _product(b, p, x, y, _best_product(p), sign, offset)


@cache
def negates_cheaply(p: int) -> bool:
    """Whether -x * y takes fewer ANDs than x * y, so that adding it beats subtracting."""
    minus, plus = (_ands(p, partial(_signed, p, sign)) for sign in (-1, 1))
    return minus < plus


def _signed(p: int, sign: int, b: Builder, x: Bits, y: Bits) -> Bits:
    return product(b, p, x, y, sign)


def reduced(b: Builder, p: int, products: Wide) -> list[int]:
    """The residue of a sum of a few products."""
    return reduction.residue(b, p, _best_product(p)[1], [(products, 1)])


def element(p: int, bits: Bits) -> Wide:
    return Wide(bits, p - 1)


@cache
def best_window(p: int) -> int:
    """The window with the fewest ANDs in multiples by constants without any pattern."""
    samples = [p * 3819660 // 10**7 or 1, p * 2928932 // 10**7 or 1]

    def cost(window: int) -> tuple[int, int]:
        return _ands(
            p,
            lambda b, x, y: [
                reduction.residue(b, p, window, [(element(p, x), c)]) for c in samples
            ],
        )

    return min(_WINDOWS, key=cost)


def combination(b: Builder, p: int, terms: list[Term], offset: int = 0) -> list[int]:
    """offset plus a sum of constant multiples."""
    return reduction.residue(b, p, best_window(p), terms, offset)
