"""Koetter's interpolation of a polynomial Q(X, Y) through points with multiplicity.

The basis polynomials are never held whole. Each is a row of Hasse derivatives: those at the
constraints still to be met, and those at X = 0, which are its lowest coefficients. So a
discrepancy is read and not computed, and rows get shorter as the constraints are met.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Constants


class Design(NamedTuple):
    """The multiplicity s of each point, and the degree Ly of Q in Y."""

    multiplicity: int
    y_degree: int

    def constraints(self, points: int) -> int:
        return points * math.comb(self.multiplicity + 1, 2)


def least_design(points: int, agreement: int, weight: int, *, slack: int = 1) -> Design:
    """The least (s, Ly) at which every curve of degree `weight` with enough agreement divides Q.

    That holds when (Ly + 1)(2 s agreement - Ly weight) > points s (s + 1), which some s
    satisfies if agreement^2 > points * weight. Ly is at least s - `slack`, which
    keeps the constraints independent. Past s = 1000 the result is only near the least.
    """

    def suffices(s: int, y_degree: int) -> bool:
        return (y_degree + 1) * (2 * s * agreement - y_degree * weight) > points * s * (s + 1)

    s = 1
    while True:
        best = max(s, s * agreement // weight if weight else points * (s + 1))
        if suffices(s, best):
            degrees = range(max(1, s - slack), best + 1)
            return Design(s, degrees[bisect_left(degrees, True, key=partial(suffices, s))])
        s += 1 if s < 1000 else s // 8


@dataclass(frozen=True, eq=False)
class Columns:
    """Column c holds a derivative of order `orders[c]` in X, at X = `abscissae[c]`.

    A column of order above 0 follows the same derivative of one order less.
    """

    p: int
    abscissae: Constants
    orders: Constants


class Basis(NamedTuple):
    rows: ir.Value
    degrees: ir.Value


@ir.function
def pivot_swaps(discrepancy: ir.Value, degrees: ir.Value) -> tuple[list[ir.Value], ir.Value]:
    """Which rows to swap with row 0 in turn, to get there one of least degree that is unmet."""
    met, swaps = discrepancy == 0, []
    best_met = met[0]
    for row in range(1, len(degrees)):
        swaps.append(ir.less((met[row], degrees[row]), (best_met, degrees[0])))
        degrees[0], degrees[row] = ir.cswap(swaps[-1], degrees[0], degrees[row])
        best_met = best_met & met[row]
    return swaps, degrees


@ir.function
def elimination_ratios(discrepancy: ir.Value) -> ir.Value:
    return discrepancy[1:] / discrepancy[0]


def _times_linear_factor(
    row: ir.Value, discrepancy: ir.Value, columns: Columns, met: int
) -> ir.Value:
    """Multiply a row by 1 - X/x, or by X if x = 0, where x is the abscissa of column `met`.

    `row` holds the columns after `met`, and `discrepancy` that column itself. By Leibniz's rule
    each derivative becomes value * itself + slope * the one of lower order.
    """
    p, x = columns.p, int(columns.abscissae[met])
    abscissae, orders = columns.abscissae[met + 1 :], columns.orders[met + 1 :]
    slope = -pow(x, -1, p) % p if x else 1
    value = (abscissae - x) * slope % p
    lower = ir.concatenate([discrepancy[None], row[:-1]])
    lower[orders == 0] = 0
    # Highest order first, so that each derivative is read before it is overwritten.
    chained = np.nonzero((orders > 0) & (value != 0))[0][::-1]
    ratios = [slope * pow(int(factor), -1, p) for factor in value[chained]]
    row[chained] = row[chained] + lower[chained] * ir.constant(ratios, row.scalar)
    row[value != 0] = ir.rescale(row[value != 0], value[value != 0])
    row[value == 0] = lower[value == 0] * slope
    return row


@ir.function
def koetter_step(basis: Basis, columns: Columns, constraint: int) -> Basis:
    """Make every row meet one more constraint. The sum of the degrees grows by one."""
    rows = basis.rows
    swaps, degrees = pivot_swaps(rows[:, 0], basis.degrees)
    for row, swap in enumerate(swaps, 1):
        rows[0], rows[row] = ir.cswap(swap, rows[0], rows[row])
    discrepancy, rows = rows[:, 0], rows[:, 1:]
    rows[1:] = rows[1:] - elimination_ratios(discrepancy)[:, None] * rows[0]
    rows[0] = _times_linear_factor(rows[0], discrepancy[0], columns, constraint)
    degrees[0] = degrees[0] + 1
    return Basis(rows, degrees)


@ir.function
def lightest_row(basis: Basis) -> tuple[ir.Value, ir.Value]:
    rows, degrees = basis
    for row in range(1, len(rows)):
        lighter = degrees[row] < degrees[0]
        first, other = (rows[0], degrees[0]), (rows[row], degrees[row])
        (rows[0], degrees[0]), _ = ir.cswap(lighter, first, other)
    return rows[0], degrees[0]


def least_solution(basis: Basis, columns: Columns, constraints: int) -> tuple[ir.Value, ir.Value]:
    """A combination of least degree whose first columns vanish: its other columns, and degree."""
    for constraint in range(constraints):
        basis = koetter_step(basis, columns, constraint)
    return lightest_row(basis)


@ir.function
def interpolate(
    abscissae: Sequence[int], derivatives: ir.Value, degrees: ir.Value, lengths: Sequence[int]
) -> ir.Value:
    """Q of least weighted degree through the points, as coefficients [power of Y, power of X].

    `derivatives[j, i, b]` is the b-th Hasse derivative of Y^j at point i, for b below the
    multiplicity, and `degrees[j]` the weight of Y^j, in a type that holds the final degrees.
    Only the lowest `lengths[j]` coefficients of Y^j are found; the others are given as zero.
    Q is not divisible by X, or by X^(s+1) if 0 is among the abscissae.
    """
    field, (count, points, multiplicity) = derivatives.scalar, derivatives.shape
    point, y_order, x_order = np.array(
        [
            (i, b, a)
            for i in range(points)
            for b in range(multiplicity)
            for a in range(multiplicity - b)
        ]
    ).T
    power = np.repeat(np.arange(count), lengths)
    exponent = np.concatenate([np.arange(length) for length in lengths])
    unmet = derivatives[:, point, y_order]
    unmet[:, x_order > 0] = 0
    monomials = (power == np.arange(count)[:, None]) & (exponent == 0)
    basis = Basis(ir.concatenate([unmet, ir.constant(monomials, field)], axis=1), degrees)
    at = np.concatenate([np.array(abscissae, object)[point], np.zeros(len(power), object)])
    columns = Columns(field.p, at, np.concatenate([x_order, exponent]))
    q = ir.zeros(field[count, max(lengths)])
    q[power, exponent], _ = least_solution(basis, columns, len(point))
    return q


@ir.function
def power_derivatives(values: ir.Value, plan: Design) -> ir.Value:
    """Entry [j, i, b] is the b-th Hasse derivative of Y^j at values[i]."""
    rising = [values**0]
    for _ in range(plan.y_degree):
        rising.append(rising[-1] * values)
    orders = range(plan.multiplicity)
    return ir.stack(
        [
            ir.stack([rising[max(j - order, 0)] * math.comb(j, order) for order in orders], axis=1)
            for j in range(len(rising))
        ]
    )
