"""From t terms of a series to the ratio b/a of least weighted degree that starts with them."""

from __future__ import annotations

import numpy as np

from revcomp import ir
from revcomp.decoders.koetter import Constraints, least_solution
from revcomp.decoders.roots.lanes import Lanes


@ir.function
def pade(series: ir.Value, weights: ir.Value) -> tuple[ir.Value, ir.Value]:
    """The coefficients (a, b), and the degree max(deg a + weights[0], deg b + weights[1])."""
    terms = len(series)
    rows = ir.stack([series, ir.shift(ir.constant([-1], series.scalar), 0, terms)])
    constraints = Constraints(np.zeros(terms, object), np.arange(terms))
    return least_solution(rows, weights, constraints, terms)


@ir.function
def _is_negative(lanes: Lanes, gap: ir.Value, reach: int) -> ir.Value:
    """In each lane, whether an integer of at most `reach` in size is below zero."""
    product = lanes.one
    for offset in range(1, reach + 1):
        product = lanes.times(product, gap + lanes.one * offset)
    return lanes.one - lanes.nonzero(product)


@ir.function
def lane_pade(lanes: Lanes, series: ir.Value, gap: ir.Value) -> ir.Value:
    """(a, b) in every lane, where `gap` = weights[1] - weights[0] is less than t in size.

    The steps are Koetter's, but each lane makes its own choices: a flag is an element that is 0
    or 1 in each lane, and rows are scaled so that nothing is divided. p must exceed 4t.
    """
    terms = len(series)
    # Each row is (a * series - b, a, b), from (a, b) = (1, 0) and (0, 1).
    pivot, other = ir.zeros(series.scalar[(2, 3, *series.shape)])
    pivot[0], pivot[1, 0], other[0, 0], other[2, 0] = series, lanes.one, -lanes.one, lanes.one
    gap = lanes.lift(gap)
    for power in range(terms):
        keeps = lanes.times(
            lanes.nonzero(pivot[0, power]), lanes.one - _is_negative(lanes, gap, 2 * terms)
        )
        swaps = lanes.times(lanes.nonzero(other[0, power]), lanes.one - keeps)
        change = lanes.times(other - pivot, swaps)
        pivot, other, gap = pivot + change, other - change, gap - lanes.times(gap, swaps) * 2
        other = lanes.times(other, pivot[0, power]) - lanes.times(pivot, other[0, power])
        pivot[:, 1:] = pivot[:, :-1]
        pivot[:, 0], gap = 0, gap - lanes.one
    return (pivot + lanes.times(other - pivot, _is_negative(lanes, gap, 2 * terms)))[1:]
