"""From t terms of a series to the ratio b/a of least weighted degree that starts with them."""

from __future__ import annotations

import numpy as np

from revcomp import ir
from revcomp.decoders.interpolation import Basis, Columns, least_solution
from revcomp.decoders.lanes import Lanes


def _starting_rows(series: ir.Value, one: ir.Value) -> ir.Value:
    """The pairs (a, b) = (1, 0) and (0, 1), as [row, (a * series - b, a, b), power]."""
    rows = ir.zeros(series.scalar[(2, 3, *series.shape)])
    rows[0, 0], rows[0, 1, 0], rows[1, 0, 0], rows[1, 2, 0] = series, one, -one, one
    return rows


@ir.function
def pade(series: ir.Value, weights: ir.Value) -> tuple[ir.Value, ir.Value]:
    """The coefficients (a, b), and the degree max(deg a + weights[0], deg b + weights[1])."""
    terms = len(series)
    rows = _starting_rows(series, ir.constant(1, series.scalar)).reshape(2, 3 * terms)
    columns = Columns(series.scalar.p, np.zeros(3 * terms, object), np.tile(np.arange(terms), 3))
    pair, degree = least_solution(Basis(rows, weights), columns, terms)
    return pair.reshape(2, terms), degree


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
    pivot, other = _starting_rows(series, lanes.one)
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
