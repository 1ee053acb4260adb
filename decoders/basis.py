"""What Berlekamp-Massey leaves open: two polynomials that make every error locator.

With F and S of lengths d1 and d2, the locator of an error of weight e is a F + b S, where
deg a <= e - d1 and deg b <= e - d2. So a/b passes through the point (alpha, -S/F) of each error.
With W = F'S - FS', and F/b = -S/a = c there, the error's symbol is +-1 / (W - c^2 (a'b - ab')).
Four evaluations thus serve every candidate, and a candidate is no longer than a and b.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Code, Group
from revcomp.decoders.massey import Recurrence, berlekamp_massey
from revcomp.decoders.polynomials import counts, derivative, multiply, rotated


class Curve(NamedTuple):
    """The locator a F + b S; or F itself, if `lone` is set and a is zero.

    `twist` is a'b - ab', which only the symbols need. It is None where a/b is a constant.
    """

    a: ir.Value
    b: ir.Value
    lone: ir.Value
    twist: ir.Value | None = None

    @classmethod
    def polynomial(cls, a: ir.Value) -> Curve:
        return cls(a, ir.constant([1], a.scalar), ir.zeros(ir.Bit))


@ir.function
def with_twist(curve: Curve) -> Curve:
    a, b, length = curve.a, curve.b, len(curve.a) - 1
    if not length:
        return curve
    twist = multiply(derivative(a), b, length) - multiply(a, derivative(b), length)
    return curve._replace(twist=twist)


def slope(polynomial: ir.Value, points: tuple[int, ...]) -> ir.Value:
    return ir.evaluate(polynomial[1:], points, counts(polynomial.scalar, range(1, len(polynomial))))


@ir.function
def ratio_of(first: ir.Value, second: ir.Value) -> ir.Value:
    return -(second / first)


@ir.function
def signed_inverse(values: ir.Value, negative: ir.Value) -> ir.Value:
    return ir.select(negative, -values, values).inverse()


class View(NamedTuple):
    """The basis at some points. What no candidate reads of it is never computed."""

    points: tuple[int, ...]
    first: ir.Value
    second: ir.Value
    ratio: ir.Value  # -S/F, or 0 where that is infinite
    infinite: ir.Value
    wronskian: ir.Value
    plain: ir.Value  # the symbols of every candidate whose a/b is constant
    negative: ir.Value

    def at(self, code: Code, group: Group) -> View:
        """A part of the view of all points."""
        points = code.points_at(group)
        return View._make((points, *(part[list(group)] for part in self[1:-1]), self.negative))

    def support(self, curve: Curve) -> ir.Value:
        """Where the curve's locator vanishes."""
        a, b = ir.evaluate(curve.a, self.points), ir.evaluate(curve.b, self.points)
        met = ir.select(self.infinite, b == 0, a == b * self.ratio)
        return ir.select(curve.lone, self.infinite, met)

    def symbols(self, curve: Curve, wanted: ir.Value | int = 1) -> ir.Value:
        """The curve's error at these points if `wanted` is set, and else zeros."""
        values = self.plain
        if curve.twist is not None:
            a, b, twist = (ir.evaluate(f, self.points) for f in (curve.a, curve.b, curve.twist))
            above, below = ir.select(b == 0, (self.second, a), (self.first, b))
            values = signed_inverse(self.wronskian - (above / below) ** 2 * twist, self.negative)
        return ir.select(self.support(curve) & wanted, values, 0)

    def marks(self, curve: Curve) -> ir.Value:
        """What orders errors as their symbols do. Constant curves have no position in common."""
        return self.support(curve) if curve.twist is None else self.symbols(curve)


class Basis(NamedTuple):
    """F and S as coefficients in X, so that a locator's roots are the points themselves.

    S is no shorter than F. If F is shorter than (n + 1)/2, it is the shortest recurrence.
    """

    first: ir.Value
    second: ir.Value
    lengths: ir.Value
    shortest: ir.Value  # the length of the shortest recurrence
    negative: ir.Value  # the sign in the formula for the symbols

    def at(self, code: Code, group: Group) -> View:
        points = code.points_at(group)
        first, second = ir.evaluate(self.first, points), ir.evaluate(self.second, points)
        wronskian = slope(self.first, points) * second
        if 2 * code.ell > code.n:  # or else F is the only locator, and is zero at each error
            wronskian = wronskian - first * slope(self.second, points)
        ratio, plain = ratio_of(first, second), signed_inverse(wronskian, self.negative)
        return View(points, first, second, ratio, first == 0, wronskian, plain, self.negative)


def in_powers_of_x(recurrence: Recurrence, longest: int) -> ir.Value:
    """X^length locator(1/X), for a length of at most `longest`."""
    coefficients = recurrence.locator[-np.arange(len(recurrence.locator))]
    for place, digit in enumerate(recurrence.length.bits()[: longest.bit_length()]):
        coefficients = rotated(coefficients, 1 << place, digit)
    return coefficients


@ir.function
def locator_basis(syndrome: ir.Value, ell: int) -> Basis:
    """The basis, which is right if the shortest recurrence has a length of at most ell."""
    shortest, spare, negative = berlekamp_massey(syndrome, ell)
    first = in_powers_of_x(shortest, ell), shortest.length
    second = in_powers_of_x(spare, len(syndrome) + 1), spare.length
    if 2 * ell > len(syndrome):
        exchanged = shortest.length > len(syndrome) // 2
        first, second = ir.cswap(exchanged, first, second)
        negative = negative ^ exchanged
    return Basis(first[0], second[0], ir.stack([first[1], second[1]]), shortest.length, negative)
