"""From an error locator to the error: Chien's search and Forney's formula."""

from __future__ import annotations

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.massey import Recurrence
from revcomp.decoders.polynomials import counts, multiply


@ir.function
def error_evaluator(locator: ir.Value, syndrome: ir.Value) -> ir.Value:
    return multiply(locator, syndrome, len(locator) - 1)


@ir.function
def quotient_if(wanted: ir.Value, numerators: ir.Value, denominators: ir.Value) -> ir.Value:
    return numerators / ir.select(wanted, denominators, 0)


@ir.function
def symbols_at(
    locator: ir.Value, evaluator: ir.Value, places: tuple[int, ...]
) -> tuple[ir.Value, ir.Value]:
    """Whether the locator vanishes at each place z, and there -evaluator(z) / (z locator'(z))."""
    in_error = ir.evaluate(locator, places) == 0
    slope = ir.evaluate(locator, places, counts(locator.scalar, range(0, -len(locator), -1)))
    return in_error, quotient_if(in_error, ir.evaluate(evaluator, places), slope)


@ir.function
def chien_forney(code: Code, syndrome: ir.Value, recurrence: Recurrence) -> Candidate:
    """The error that a recurrence of the syndrome locates, if it has as many roots as its length.

    An error at the point 0 has no root. It shows as a locator of less than full degree, and its
    symbol is what the others leave of s_0.
    """
    locator, length = recurrence
    evaluator = error_evaluator(locator, syndrome)
    in_error, error = ir.zeros(ir.Bit[code.m]), ir.zeros(code.field[code.m])
    located = np.flatnonzero(code.points)
    places = code.field.arithmetic.power([x for x in code.points if x], -1).tolist()
    for group in ir.point_groups(code.field, places, len(locator)):
        found = symbols_at(locator, evaluator, tuple(places[index] for index in group))
        in_error[located[group]], error[located[group]] = found
    if 0 in code.points:
        in_error[code.points.index(0)] = ir.take(locator, length) == 0
        error[code.points.index(0)] = syndrome[0] - ir.total(error)
    return Candidate(error, (in_error.count() == length) & (length <= code.ell))
