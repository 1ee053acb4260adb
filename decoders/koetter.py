"""Koetter's algorithm: the combination of least degree of some rows that meets linear constraints.

A row is never held as polynomials. The forward pass keeps only its value at each constraint
still to be met, so a discrepancy is read and not computed. The pivots and discrepancies stay
behind, as they must for the steps to be reversible. From that record a backward pass then builds
the one combination that is wanted.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Constants
from revcomp.decoders.polynomials import eliminate


@dataclass(frozen=True, eq=False)
class Constraints:
    """Constraint c asks that a Hasse derivative of order `orders[c]` vanish at `abscissae[c]`.

    One of order above 0 follows that of one order less.
    """

    abscissae: Constants
    orders: Constants


class _Step(NamedTuple):
    """Row 0 was swapped with each other row in turn, under `swaps`, to become the pivot."""

    swaps: list[ir.Value]
    discrepancy: ir.Value


def _slope(field: ir.Scalar, x: int) -> int:
    """A pivot is multiplied by 1 - X/x, or by X if x = 0. This is that factor's derivative."""
    return int(field.arithmetic.sub(0, field.arithmetic.power(x, -1))) if x else 1


@ir.function
def outranks(row: tuple[ir.Value, ir.Value], best: tuple[ir.Value, ir.Value]) -> ir.Value:
    """Of two pairs (discrepancy, degree), a non-zero discrepancy wins, and then a lower degree."""
    return ir.less((row[0] == 0, row[1]), (best[0] == 0, best[1]))


@ir.function
def choose_pivot(discrepancy: ir.Value, degrees: ir.Value) -> tuple[_Step, ir.Value]:
    swaps = []
    for row in range(1, len(degrees)):
        best, other = (discrepancy[0], degrees[0]), (discrepancy[row], degrees[row])
        swaps.append(outranks(other, best))
        (discrepancy[0], degrees[0]), (discrepancy[row], degrees[row]) = ir.cswap(
            swaps[-1], best, other
        )
    degrees[0] = degrees[0] + 1
    return _Step(swaps, discrepancy), degrees


def _times_factor(
    row: ir.Value, discrepancy: ir.Value, constraints: Constraints, met: int
) -> ir.Value:
    """The values of the pivot times its factor, at the constraints after `met`.

    By Leibniz's rule each becomes value * itself + slope * the derivative of one order less.
    """
    field, x = row.scalar.arithmetic, int(constraints.abscissae[met])
    orders, slope = constraints.orders[met + 1 :], _slope(row.scalar, x)
    value = field.mul(field.sub(constraints.abscissae[met + 1 :], x), slope)
    if value.all() and not orders.any():
        return ir.rescale(row, value)
    lower = ir.concatenate([discrepancy[None], row])[:-1]
    lower[orders == 0] = 0
    # Highest order first, so that each derivative is read before it is overwritten.
    chained = np.flatnonzero((orders > 0) & (value != 0))[::-1]
    ratios = field.mul(slope, field.power(value[chained], -1))
    row[chained] = row[chained] + lower[chained] * ir.constant(ratios, row.scalar)
    row[value != 0] = ir.rescale(row[value != 0], value[value != 0])
    row[value == 0] = lower[value == 0] * slope
    return row


@ir.function
def koetter_step(rows: ir.Value, degrees: ir.Value) -> tuple[ir.Value, ir.Value, _Step]:
    """Make every row but the pivot meet one more constraint. The pivot's degree grows by one."""
    step, degrees = choose_pivot(rows[:, 0], degrees)
    rows = rows[:, 1:]
    for row, swap in enumerate(step.swaps, 1):
        rows[0], rows[row] = ir.cswap(swap, rows[0], rows[row])
    rows[1:] = eliminate(rows[1:], step.discrepancy[1:], rows[0], step.discrepancy[0])
    return rows, degrees, step


def _unswapped(combination: ir.Value, swaps: list[ir.Value]) -> ir.Value:
    for row, swap in reversed(list(enumerate(swaps, 1))):
        combination[0], combination[row] = ir.cswap(swap, combination[0], combination[row])
    return combination


@ir.function
def before_elimination(combination: ir.Value, step: _Step) -> ir.Value:
    for row in range(1, len(combination)):
        combination[0] = eliminate(
            combination[0], step.discrepancy[row], combination[row], step.discrepancy[0]
        )
    return _unswapped(combination, step.swaps)


def _back_step(combination: ir.Value, step: _Step, x: int) -> ir.Value:
    """From the polynomials that multiply the rows after a step, those for the rows before it."""
    raised = ir.shift(combination[0], 1)
    if x:
        # Highest power first, so that each coefficient is read before it is overwritten.
        raised = (combination[0, ::-1] + raised[::-1] * _slope(combination.scalar, x))[::-1]
    combination[0] = raised
    return before_elimination(combination, step)


def least_solution(
    rows: ir.Value, degrees: ir.Value, constraints: Constraints, terms: int
) -> tuple[ir.Value, ir.Value]:
    """Polynomials, to `terms` coefficients, that combine the rows so as to meet every constraint.

    `rows` holds each row's value at each constraint. Also gives the degree, the greatest of a
    polynomial's plus its row's. No other solution has less, and it is at most the rows' final mean.
    """
    steps = []
    for met in range(len(constraints.orders)):
        rows, degrees, step = koetter_step(rows, degrees)
        rows[0] = _times_factor(rows[0], step.discrepancy[0], constraints, met)
        steps.append(step)
    lighter = []
    for row in range(1, len(degrees)):
        lighter.append(degrees[row] < degrees[0])
        degrees[0], degrees[row] = ir.cswap(lighter[-1], degrees[0], degrees[row])
    combination = ir.zeros(rows.scalar[len(rows), terms])
    combination[0, 0] = 1
    combination = _unswapped(combination, lighter)
    for step, x in zip(steps[::-1], constraints.abscissae[::-1], strict=True):
        combination = _back_step(combination, step, int(x))
    return combination, degrees[0]
