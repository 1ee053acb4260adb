"""From an error locator to the error: Chien's search and Forney's formula."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.massey import Recurrence
from revcomp.decoders.polynomials import evaluate, multiply


def reciprocals(p: int, points: Sequence[int]) -> tuple[int, ...]:
    """Where a locator vanishes for an error at each point other than 0."""
    return tuple(pow(point, -1, p) for point in points if point)


@ir.function
def error_evaluator(locator: ir.Value, syndrome: ir.Value) -> ir.Value:
    return multiply(locator, syndrome, len(locator) - 1)


@ir.function
def symbols_at(
    locator: ir.Value, slope: ir.Value, evaluator: ir.Value, places: tuple[int, ...]
) -> tuple[ir.Value, ir.Value]:
    """Whether the locator vanishes at each place, and the error's symbol there."""
    in_error = evaluate(locator, places) == 0
    return in_error, evaluate(evaluator, places) / ir.select(in_error, evaluate(slope, places), 0)


@ir.function
def chien_forney(code: Code, syndrome: ir.Value, recurrence: Recurrence) -> Candidate:
    """The error that a recurrence of the syndrome locates, if it has as many roots as its length.

    An error at the point 0 has no root. It shows as a locator of less than full degree, and its
    symbol is what the others leave of s_0.
    """
    locator, length = recurrence
    slope = locator * -np.arange(len(locator))
    evaluator = error_evaluator(locator, syndrome)
    in_error, error = ir.zeros(ir.Bit[code.m]), ir.zeros(code.field[code.m])
    located = np.flatnonzero(code.points)
    places = reciprocals(code.p, code.points)
    in_error[located], error[located] = symbols_at(locator, slope, evaluator, places)
    if 0 in code.points:
        in_error[code.points.index(0)] = ir.take(locator, length) == 0
        error[code.points.index(0)] = syndrome[0] - ir.total(error)
    return Candidate(error, (in_error.count() == length) & (length <= code.ell))
