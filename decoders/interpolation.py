"""Interpolation of a polynomial Q(X, Y) through points with multiplicity."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.koetter import Constraints, least_solution
from revcomp.decoders.polynomials import counts


class Design(NamedTuple):
    """The multiplicity s, the degree Ly of Q in Y, and how many of the points are needed."""

    multiplicity: int
    y_degree: int
    points: int

    @property
    def constraints(self) -> int:
        return self.points * math.comb(self.multiplicity + 1, 2)


def least_design(points: int, agreement: int, weight: int, *, slack: int = 1) -> Design:
    """The least (s, Ly) at which every curve of degree `weight` with enough agreement divides Q.

    That holds when (Ly + 1)(2 s agreement - Ly weight) > points s (s + 1), which some s
    satisfies if agreement^2 > points * weight. Ly is at least s - `slack`, which keeps the
    constraints independent. Past s = 1000 the result is only near the least.

    What the inequality has to spare leaves points out, each at the price of one agreement.
    """

    def excess(s: int, y_degree: int) -> int:
        return (y_degree + 1) * (2 * s * agreement - y_degree * weight) - points * s * (s + 1)

    s = 1
    while excess(s, best := max(s, s * agreement // weight if weight else points * (s + 1))) <= 0:
        s += 1 if s < 1000 else s // 8
    degrees = range(max(1, s - slack), best + 1)
    y_degree = degrees[bisect_left(degrees, 1, key=partial(excess, s))]
    left_out = (excess(s, y_degree) - 1) // max(1, s * (2 * y_degree + 1 - s))
    return Design(s, y_degree, points - min(left_out, agreement - 1))


@ir.function
def power_derivatives(values: ir.Value, plan: Design) -> ir.Value:
    """Entry [j, i, b] is the b-th Hasse derivative of Y^j at values[i]."""
    rising = [values**0]
    for _ in range(plan.y_degree):
        rising.append(rising[-1] * values)
    orders = range(plan.multiplicity)
    return ir.stack(
        [
            ir.stack([rising[max(j - order, 0)] for order in orders], axis=1)
            * counts(values.scalar, (math.comb(j, order) for order in orders))
            for j in range(len(rising))
        ]
    )


def interpolate(
    abscissae: Sequence[int], derivatives: ir.Value, degrees: ir.Value, terms: int
) -> ir.Value:
    """Q of least weighted degree through the points, as coefficients [power of Y, power of X].

    `derivatives[j, i, b]` is the b-th Hasse derivative of Y^j at point i, for b below the
    multiplicity, and `degrees[j]` the weight of Y^j, in a type that holds the final degrees.
    Q is not divisible by X, or by X^(s+1) if 0 is among the abscissae.
    """
    _, points, s = derivatives.shape
    orders = [(i, b, a) for i in range(points) for b in range(s) for a in range(s - b)]
    point, y_order, x_order = np.array(orders).T
    rows = derivatives[:, point, y_order]
    rows[:, x_order > 0] = 0
    constraints = Constraints(np.array(abscissae, object)[point], x_order)
    return least_solution(rows, degrees, constraints, terms)[0]
