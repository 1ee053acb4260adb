"""For t <= 2 the ratios of the errors lie on a line: try the lines through a few sets of them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.basis import Curve
from revcomp.decoders.blocks import Block, most_dense
from revcomp.decoders.turan import covering_sets, group_ranges


def _lines(ratios: ir.Value, points: tuple[int, ...], sets: list[tuple[int, ...]]) -> ir.Value:
    """The polynomial through each set of one or two ratios."""
    x, y = ir.constant(points, ratios.scalar)[np.array(sets).T], ratios[np.array(sets).T]
    if len(y) == 1:
        return y.T
    slope = (y[1] - y[0]) / (x[1] - x[0])
    return ir.stack([y[0] - slope * x[0], slope], axis=1)


@ir.function
def agreements(line: ir.Value, ratios: ir.Value, points: tuple[int, ...]) -> ir.Value:
    """Which ratios the line meets. Its value walks from point to point in place."""
    if len(line) == 1:
        return ratios == line[0]
    value, met = line[0], []
    for ratio, step in zip(
        ratios, ratios.scalar.arithmetic.sub(points, (0, *points[:-1])), strict=True
    ):
        value = value + line[1] * int(step)
        met.append(value == ratio)
    return ir.stack(met)


@ir.function
def is_first_dense(met: ir.Value, chosen: tuple[int, ...], agreement: int) -> ir.Value:
    """Whether the line is dense and goes through no earlier set, so that it is found only once."""
    earlier = [
        group for group in group_ranges(len(met), agreement, len(chosen)) if group[0] <= chosen[0]
    ]
    own = [place for place in range(earlier.pop()[0], chosen[-1]) if place not in chosen]
    inside = [met[group.start : group.stop].count() >= len(chosen) for group in earlier]
    return (met.count() >= agreement) & ~ir.stack([met[own].any(), *inside]).any()


class _Found(NamedTuple):
    lines: ir.Value
    filled: ir.Value


@ir.function
def store(found: _Found, line: ir.Value, keep: ir.Value) -> ir.Value:
    slot = (found.filled == list(range(len(found.lines)))) & keep
    return found.lines + ir.select(slot[:, None], line, 0)


def try_set(
    found: _Found,
    chosen: tuple[int, ...],
    ratios: ir.Value,
    points: tuple[int, ...],
    agreement: int,
) -> _Found:
    [line] = _lines(ratios, points, [chosen])
    keep = is_first_dense(agreements(line, ratios, points), chosen, agreement)
    return _Found(store(found, line, keep), found.filled + keep)


@ir.function
def sieve(
    ratios: ir.Value, points: tuple[int, ...], agreement: int, terms: int, *, thin: bool
) -> tuple[list[Curve], ir.Value | None]:
    """Polynomials of `terms` coefficients, among which is each that meets `agreement` ratios.

    With `thin`, only as many are given as can do so, and the count of those that do. Nothing else
    is then left behind, so a caller that passes the count on is cleaned without sieving again.
    """
    sets = covering_sets(len(points), agreement, terms)
    most = most_dense(Block(len(points), agreement), terms)
    if thin and most < len(sets):
        empty = _Found(ir.zeros(ratios.scalar[most, terms]), ir.zeros(ir.counter(most)))
        lines, filled = ir.fold(try_set, empty, sets, ratios, points, agreement)
    else:
        lines, filled = _lines(ratios, points, sets), None
    return [Curve.polynomial(line) for line in lines], filled
