"""Forney's formula with no division, over GF(2^b), on the promise of at most n/2 errors.

Let C(z) be the locator, whose roots are the inverses of the points in error, and S(z) the syndrome.
If r = z^(-order/2) mod C, then 1 + z r^2 is C H for a polynomial H, which is 1 / (z C') at each
root. So S (1 + z r^2) is the evaluator times H: one polynomial whose value at each root is the
symbol. r comes from the series I = 1/C, which is C I^2, so each step doubles how far it is known.
"""

from __future__ import annotations

from typing import NamedTuple

from revcomp import ir
from revcomp.decoders.code import Code, Group
from revcomp.decoders.massey import berlekamp_massey
from revcomp.decoders.streamed.signs import vanishes

# This many steps are a scope: cleaned, they hold three windows at a time.
_RUN = 4


def _times_square(first: ir.Value, second: ir.Value, start: int, stop: int) -> ir.Value:
    """Coefficients of first * second^2. The square has only even powers."""
    squares, product = second**2, ir.zeros(first.scalar[stop])
    for odd in 0, 1:
        low, high = ((end + 1 - odd) // 2 for end in (start, stop))
        product[2 * low + odd :: 2] = ir.convolve(first[odd::2], squares, low, high)
    return product[start:]


def _advanced(window: ir.Value, locator: ir.Value, steps: range) -> ir.Value:
    """A step takes the ell terms of I that end at N to those that end at 2N + 1. The last gives r.

    Each run of steps is a scope with a name of its own, so that the compiler can pebble them.
    """
    ell = len(window)
    if steps[0] == locator.scalar.width - 1:
        return ir.convolve(locator, window, ell, 2 * ell)
    if len(steps) == 1:
        return _times_square(locator, window, ell, 2 * ell)
    cut = -min(_RUN, len(steps) // 2)
    for run in steps[:cut], steps[cut:]:
        window = ir.function(_advanced, name=f"doubling{run.start}_{run.stop}")(
            window, locator, run
        )
    return window


@ir.function
def symbol_polynomial(locator: ir.Value, syndrome: ir.Value, length: int) -> ir.Value:
    ell = len(locator) - 1
    window = ir.shift(locator[:1].inverse(), ell - 1, ell)
    r = _advanced(window, locator, range(locator.scalar.width))
    return ir.shift(_times_square(syndrome, r, 0, length - 1), 1, length) + syndrome[:length]


@ir.function
def sign_at(symbols: ir.Value, place: int, keys: ir.Value) -> ir.Value:
    [symbol] = ir.linear(symbols.scalar.arithmetic.powers([place], len(symbols)), symbols)
    return ir.parity(keys, ir.stack([symbol] * len(keys)))


class Symbols(NamedTuple):
    """A locator, and a polynomial whose value at each of its roots is the symbol there."""

    locator: ir.Value
    symbols: ir.Value
    total: ir.Value
    groups: tuple[Group, ...]

    def sign(self, code: Code, group: Group, key: ir.Value) -> ir.Value:
        """The point 0 is no root. Its symbol is the total plus the rest: its key joins theirs."""
        field, points = code.field.arithmetic, code.points_at(group)
        places = field.power(points, -1)
        in_error = vanishes(ir.linear(field.powers(places, len(self.locator)), self.locator))
        signs, of_zero = [], list(range(len(group), len(key)))
        for index, place in enumerate(places.tolist()):
            if place:
                signs.append(sign_at(self.symbols, place, key[[index, *of_zero]]))
            else:
                signs.append(ir.parity(key[index], self.total))
                in_error[index] = 1
        return ir.parity(ir.stack(signs), in_error)


def by_doubling(code: Code, syndrome: ir.Value, *, span: int) -> Symbols:
    """The cheapest unique decoder for many points: each costs only its test for a root."""
    syndrome = syndrome[: 2 * code.ell]
    locator = berlekamp_massey(syndrome, code.ell).shortest.locator
    symbols = symbol_polynomial(locator, syndrome, len(syndrome) - (0 not in code.points))
    groups = tuple(tuple(range(i, min(i + span, code.m))) for i in range(0, code.m, span))
    return Symbols(locator, symbols, syndrome[0], groups)
