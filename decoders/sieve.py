"""For t <= 2 the ratios of the errors lie on a line: try the lines through a few sets of them."""

from __future__ import annotations

import numpy as np

from revcomp import ir
from revcomp.decoders.basis import Curve
from revcomp.decoders.blocks import Block, most_dense
from revcomp.decoders.shortlist import Entry, distinct
from revcomp.decoders.turan import covering_sets


def _lines(ratios: ir.Value, points: tuple[int, ...], sets: list[tuple[int, ...]]) -> ir.Value:
    """The polynomial through each set of one or two ratios."""
    x, y = ir.constant(points, ratios.scalar)[np.array(sets).T], ratios[np.array(sets).T]
    if len(y) == 1:
        return y.T
    slope = (y[1] - y[0]) / (x[1] - x[0])
    return ir.stack([y[0] - slope * x[0], slope], axis=1)


@ir.function
def is_dense(line: ir.Value, ratios: ir.Value, points: tuple[int, ...], agreement: int) -> ir.Value:
    return (ir.evaluate(line, points) == ratios).count() >= agreement


@ir.function
def sieve(
    ratios: ir.Value, points: tuple[int, ...], agreement: int, terms: int, *, thin: bool
) -> list[Curve]:
    """Polynomials of `terms` coefficients, among which is each that meets `agreement` ratios.

    With `thin`, only as many are given as can do so.
    """
    lines = _lines(ratios, points, covering_sets(len(points), agreement, terms))
    most = most_dense(Block(len(points), agreement), terms)
    if not thin or most == len(lines):
        return [Curve.polynomial(line) for line in lines]
    entries = [Entry(Curve.polynomial(a), is_dense(a, ratios, points, agreement)) for a in lines]
    return [entry.curve for entry in distinct(entries, most)]
