"""Roots of Q(X, Y) as power series, in a number of steps polynomial in log p.

No deterministic method is known that finds the roots of Q(x0, Y) in that time. As Chatterjee,
Harsha and Kumar observed, none is needed: the received word tells the wanted roots apart. So
all roots are lifted at once, each in its lane, and the decoder's own tests separate the lanes.

1. Among more points than a resultant's degree, pick the x0 where Q(x0, Y) has the most distinct
   roots.
2. Work in F_p[Y]/(Q(x0, Y)), with one lane for each root. There u^(p-1) tests each lane for zero.
3. In each lane select the Hasse derivative of which the root is simple, and lift it by Newton's
   method.
4. Test each lane at every point: for agreement with the received word in `gs`, and for a root of
   the locator in `wu`. Peel off the lanes by these patterns, and read each one's series.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from revcomp import ir
from revcomp.decoders.massey import berlekamp_massey
from revcomp.decoders.polynomials import divide_out_x, taylor_shift
from revcomp.decoders.roots.lanes import Lanes

# (lanes, series, origin, *shared) -> elements of A. A wanted root's lane must differ from every
# other lane in which of them are zero.
Tests = Callable[..., ir.Value]


def points_needed(degree: int, weight: int, y_degree: int) -> int:
    """More points than those at which roots of Q meet or its degree in Y drops.

    Q has (1, weight)-weighted degree `degree`. If its degree in Y is d, such points are zeros
    of a resultant of degree (2d - 1) degree - d^2 weight, or of the coefficient that keeps the
    roots away from the root 0 that padding to `y_degree` adds.
    """
    return 1 + max(
        (2 * d - 1) * degree - d * d * weight + (degree if d < y_degree else 0)
        for d in range(1, y_degree + 1)
    )


@ir.function
def distinct_roots(polynomial: ir.Value) -> ir.Value:
    """How many distinct roots it has in the algebraic closure, and 0 if its top coefficient is 0.

    That is the length of the shortest recurrence of the roots' power sums.
    """
    degree = len(polynomial) - 1
    reverse = polynomial[-2::-1] / polynomial[-1]
    sums = ir.shift(ir.constant([degree], polynomial.scalar), 0, 2 * degree)
    sums[1 : degree + 1] = reverse * range(degree - 1, -1, -1)
    for power in range(1, 2 * degree):
        sums[power] = sums[power] - ir.dot(reverse, ir.shift(sums[power - 1 :: -1], 0, degree))
    return ir.select(polynomial[-1] != 0, berlekamp_massey(sums, degree).shortest.length, 0)


@ir.function
def roots_above(q: ir.Value, x: ir.Value) -> ir.Value:
    return distinct_roots(taylor_shift(q.T, x, 1)[0])


class _Best(NamedTuple):
    x: ir.Value
    origin: ir.Value
    roots: ir.Value


def try_origin(best: _Best, q: ir.Value) -> _Best:
    roots = roots_above(q, best.x)
    origin, roots = ir.select(best.roots < roots, (best.x, roots), (best.origin, best.roots))
    return _Best(best.x + 1, origin, roots)


@ir.function
def separating_origin(q: ir.Value, points: int) -> ir.Value:
    """The x0 among the first field elements at which Q(x0, Y) has the most distinct roots."""
    zero = ir.zeros(q.scalar)
    start = _Best(zero + 1, zero, roots_above(q, zero))
    return ir.repeat(points - 1, try_origin, start, q).origin


@ir.function
def simple_equation(lanes: Lanes, q: ir.Value, root: ir.Value) -> ir.Value:
    """In each lane, the Hasse derivative of Q(X, root + Y) that has a simple root Y = 0.

    A root of multiplicity e is a simple root of the derivative of order e - 1.
    """
    shifted = lanes.lift(q)
    degree = len(q) - 1
    for settled in range(degree):
        for power in reversed(range(settled, degree)):
            shifted[power] = shifted[power] + lanes.times(shifted[power + 1], root)
    equation, undecided = ir.zeros(shifted.type), lanes.one
    for order in range(degree):
        chosen = lanes.times(undecided, lanes.nonzero(shifted[order + 1, 0]))
        undecided = undecided - chosen
        for power in range(degree + 1 - order):
            term = lanes.times(shifted[power + order], chosen)
            equation[power] = equation[power] + term * math.comb(power + order, order)
    return equation


@ir.function
def lifted_root(lanes: Lanes, equation: ir.Value) -> ir.Value:
    """The series g with g(0) = 0 and equation(X, g) = 0, term by term, by Newton's method."""
    step = -lanes.inverse(equation[1, 0])
    powers = ir.zeros(equation.type)  # powers[j] is g^j, for j from 1
    for term in range(1, equation.shape[1]):
        residual = equation[0, term]
        for power in range(1, min(term + 1, len(equation))):
            for part in range(1, term if power > 1 else 0):
                product = lanes.times(powers[power - 1, term - part], powers[1, part])
                powers[power, term] = powers[power, term] + product
            for part in range(power, term + 1):
                residual = residual + lanes.times(powers[power, part], equation[power, term - part])
        powers[1, term] = lanes.times(residual, step)
    return powers[1]


@ir.function
def narrowed(lanes: Lanes, chosen: ir.Value, flag: ir.Value) -> ir.Value:
    """The chosen lanes in which the flag is 1, unless there are none."""
    both = lanes.times(chosen, flag)
    return ir.select(both.any(), both, chosen)


@ir.function
def lane_value(lanes: Lanes, elements: ir.Value, chosen: ir.Value) -> ir.Value:
    """The field elements that some elements of A have in the one chosen lane."""
    scaled = lanes.times(elements, chosen)
    numerators, denominator = scaled[:, 0], chosen[0]
    for place in range(1, len(chosen)):
        pair = scaled[:, place], chosen[place]
        numerators, denominator = ir.select(chosen[place] != 0, pair, (numerators, denominator))
    return numerators / denominator


@ir.function
def algebraic_roots(
    q: ir.Value, terms: int, points: int, tests: Tests, *shared: Any
) -> tuple[ir.Value, list[ir.Value]]:
    """A point x0, and Ly series in X - x0 among which is the start of each wanted root of Q."""
    degree = len(q) - 1
    # A power of Y brings Q to full degree, and adds only the root 0.
    q = divide_out_x(q[::-1].T, degree, degree + 1).T[::-1]
    origin = separating_origin(q, points)
    q = taylor_shift(q.T, origin, terms).T
    lanes = Lanes(q[:-1, 0] / q[-1, 0])
    remaining, root = lanes.roots()
    series = lifted_root(lanes, simple_equation(lanes, q, root))
    series[0] = root
    flags = [lanes.nonzero(test) for test in tests(lanes, series, origin, *shared)]
    found = []
    for _ in range(degree):
        chosen = remaining
        for flag in flags:
            chosen = narrowed(lanes, chosen, flag)
        found.append(lane_value(lanes, series, chosen))
        remaining = remaining - chosen
    return origin, found
