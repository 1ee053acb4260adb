"""Products mod an odd p by Horner's rule, reduced at every step, on about b wires of scratch."""

from __future__ import annotations

from functools import cache, partial
from itertools import pairwise

from revcomp.arithmetic.integers import less, subtract_from
from revcomp.arithmetic.logic import constant_bits
from revcomp.arithmetic.prime import field
from revcomp.arithmetic.prime.field import element_width
from revcomp.arithmetic.purposes import recorded
from revcomp.netlist import Module
from revcomp.netlist.builder import ONE, Bits, Builder


@cache
def doubler(p: int) -> Module:
    """z -> 2z: from (p+1)/2 on, that is 2(z - (p+1)/2) + 1. Its inverse halves."""
    width, half = element_width(p), (p + 1) // 2
    b = Builder(f"double_{p}", width)
    z, odd = range(width), b.copy([ONE])[0]
    with b.computed(lambda: less(b, z, constant_bits(half, width))) as small:
        b.cx(small, odd)
    subtract_from(b, z, constant_bits(half, width, odd))
    for high, low in pairwise(reversed(z)):
        b.cx(low, high)
        b.cx(high, low)
    b.cx(odd, z[0])
    b.cx(z[0], odd)
    b.top -= 1
    return recorded(b.finish(), "double", p)


def _make_room(b: Builder, p: int, target: Bits, doublings: int) -> None:
    for _ in range(doublings):
        b.call(doubler(p), target, inverse=True)


def add_product(b: Builder, p: int, target: Bits, x: Bits, y: Bits, first: bool) -> None:
    """target += x * y. x may be y. If `first`, the target is zero."""
    _make_room(b, p, target, 0 if first else len(x) - 1)
    for done, bit in enumerate(reversed(x)):
        if done:
            b.call(doubler(p), target)
        with b.computed(partial(b.copy, [bit])) as control:
            if first and not done:
                for source, wire in zip(y, target, strict=True):
                    b.and_(control[0], source, wire)
            else:
                b.call(field.controlled_adder(p), [*target, *y, *control])


def _signed_digits(number: int) -> list[int]:
    """The non-adjacent form: digits -1, 0 and 1, lowest first, of which a third are not 0."""
    digits = []
    while number:
        digits.append(2 - number % 4 if number % 2 else 0)
        number = (number - digits[-1]) // 2
    return digits


def add_multiples(
    b: Builder, p: int, target: Bits, terms: list[tuple[Bits, int]], first: bool
) -> None:
    """target += a sum of constant multiples, which share their doublings."""
    digits = [_signed_digits(min(factor % p, factor % p - p, key=abs)) for _, factor in terms]
    places = max(map(len, digits), default=0)
    _make_room(b, p, target, 0 if first else places - 1)
    for place in reversed(range(places)):
        for (bits, _), row in zip(terms, digits, strict=True):
            if place < len(row) and row[place]:
                if first and row[place] > 0:
                    b.xor(bits, target)
                else:
                    b.call(field.adder(p), [*target, *bits], inverse=row[place] < 0)
                first = False
        if place:
            b.call(doubler(p), target)
