"""Wu's decoder: rational interpolation on what Berlekamp-Massey leaves open.

With C and B of lengths d1 and d2, every locator of weight e is a C + b B, where deg a <= e - d1
and deg b <= e - d2. So b/a passes through the point (1/alpha, -C/B) of each error, and has only
t = 2 ell - n unknowns. If d2 > ell, then b = 0 and C is the only locator.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Code, powers
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.forney import chien_forney, reciprocals
from revcomp.decoders.interpolation import Design, interpolate, least_design, power_derivatives
from revcomp.decoders.massey import Recurrence, berlekamp_massey
from revcomp.decoders.polynomials import multiply, taylor_shift
from revcomp.decoders.roots.algebraic import algebraic_roots, points_needed
from revcomp.decoders.roots.lanes import Lanes
from revcomp.decoders.roots.pade import lane_pade, pade
from revcomp.decoders.roots.scan import precision, scanned_roots


def design(points: int, n: int, ell: int) -> Design:
    """With Ly >= s, the locators of lower weight are roots of the same Q."""
    return least_design(points, ell, 2 * ell - n - 1, slack=0)


def origins(n: int, ell: int, plan: Design) -> int:
    """How many field elements the algebraic root finder needs."""
    return max(points_needed(plan.multiplicity * ell - 1, 0, plan.y_degree), 4 * (2 * ell - n) + 1)


class Ratios(NamedTuple):
    """-C/B at each point, or 0 where that is infinite."""

    finite: ir.Value
    infinite: ir.Value


@ir.function
def ratio_of(values: ir.Value) -> Ratios:
    return Ratios(infinite=values[1] == 0, finite=-(values[0] / values[1]))


@ir.function
def ratios_at(basis: ir.Value, places: tuple[int, ...]) -> Ratios:
    return ratio_of(ir.evaluate(basis, places))


@ir.function
def basis_ratios(basis: ir.Value, points: tuple[int, ...]) -> Ratios:
    """The ratio at 1/alpha for each point. For the point 0 it is that of the top coefficients."""
    field, located = basis.scalar, np.flatnonzero(points)
    finite, infinite = ir.zeros(field[len(points)]), ir.zeros(ir.Bit[len(points)])
    places = reciprocals(field.p, points)
    for group in ir.point_groups(field.p, places, basis.shape[1]):
        found = ratios_at(basis, tuple(places[index] for index in group))
        finite[located[group]], infinite[located[group]] = found
    if 0 in points:
        finite[points.index(0)], infinite[points.index(0)] = ratio_of(basis[:, -1])
    return Ratios(finite, infinite)


@ir.function
def popular_ratios(ratios: ir.Value, times: int) -> ir.Value:
    """Some of the ratios, among which is each that occurs `times` times."""
    return ir.stack(ir.sort(ratios)[times - 1 :: times])


@ir.function
def ratio_interpolant(
    ratios: Ratios, length: ir.Value, places: tuple[int, ...], n: int, ell: int, terms: int
) -> ir.Value:
    """Q(z, Y) through the ratios, to at most `terms` powers of z. C has the length `length`."""
    plan, spread = design(len(places), n, ell), 2 * ell - n - 1
    top = plan.y_degree
    derivatives = power_derivatives(ratios.finite[: plan.points], plan)
    # Where B vanishes the ratio is infinite, so 1/Y is 0: there Y^j counts as (1/Y)^(Ly - j).
    low, high = np.arange((top + 1) // 2), top - np.arange((top + 1) // 2)
    infinite = ratios.infinite[: plan.points, None]
    derivatives[low], derivatives[high] = ir.cswap(infinite, derivatives[low], derivatives[high])
    a_degree = np.clip(ell - np.arange(ell + 1), 0, spread)
    counter = ir.counter(top * spread + plan.constraints)
    weights = [(top - j) * a_degree + j * (spread - a_degree) for j in range(top + 1)]
    degrees = ir.stack([ir.lookup(table, length, counter) for table in weights])
    return interpolate(places, derivatives, degrees, min(terms, plan.multiplicity * ell))


def _locator_values(
    lanes: Lanes,
    series: ir.Value,
    origin: ir.Value,
    gap: ir.Value,
    ratios: Ratios,
    places: tuple[int, ...],
) -> ir.Value:
    """A multiple of a C + b B at each place, in each lane. Its zeros fix b/a."""
    a, b = (
        ir.evaluate(taylor_shift(part, -origin).T, places).T
        for part in lane_pade(lanes, series, gap)
    )
    return ir.select(ratios.infinite[:, None], a, b - a * ratios.finite[:, None])


@ir.function
def combined(
    series: ir.Value, origin: ir.Value, shortest: Recurrence, spare: Recurrence
) -> Recurrence:
    """a C + b B, for the ratio b/a that starts with a series in z - origin."""
    ell = len(shortest.locator) - 1
    series = ir.select(spare.length <= ell, series, 0)
    if len(series) == 1:
        return Recurrence(shortest.locator + series[0] * spare.locator, shortest.length)
    pair, length = pade(series, ir.stack([shortest.length, spare.length]))
    a, b = taylor_shift(pair.T, -origin).T
    locator = multiply(a, shortest.locator, ell + 1) + multiply(b, spare.locator, ell + 1)
    return Recurrence(locator, length)


@ir.function
def ratio_series(
    basis: ir.Value, length: ir.Value, points: tuple[int, ...], n: int, algebraic: bool
) -> tuple[ir.Value, list[ir.Value]]:
    """A point z0, and series of t terms in z - z0 among which is the start of each wanted b/a."""
    field, ell = basis.scalar, basis.shape[1] - 1
    terms, places = 2 * ell - n, reciprocals(field.p, points)
    ratios = basis_ratios(basis, points)
    if terms == 1:
        return ir.zeros(field), list(popular_ratios(ratios.finite, ell)[:, None])
    plan = design(len(points), n, ell)
    if not algebraic:
        q = ratio_interpolant(ratios, length, places, n, ell, precision(plan.y_degree, terms, 0))
        return ir.zeros(field), scanned_roots(q, terms, 0)
    q = ratio_interpolant(ratios, length, places, n, ell, plan.multiplicity * ell)
    gap = ir.lookup(n + 1 - 2 * np.arange(ell + 1), length, field)
    return algebraic_roots(q, terms, origins(n, ell, plan), _locator_values, gap, ratios, places)


def locators(
    syndrome: ir.Value, points: tuple[int, ...], ell: int, algebraic: bool
) -> list[Recurrence]:
    """Recurrences, among which is the locator of each error of weight at most ell.

    Unless t = 1, no point may be 0.
    """
    shortest, spare = berlekamp_massey(syndrome, ell)
    basis = ir.stack([shortest.locator, spare.locator])
    origin, found = ratio_series(basis, shortest.length, points, len(syndrome), algebraic)
    return [combined(series, origin, shortest, spare) for series in found]


@ir.function
def translated(syndrome: ir.Value, origin: int) -> ir.Value:
    """The syndrome of the same error on the points alpha - origin."""
    p, n = syndrome.scalar.p, len(syndrome)
    rising = powers(p, [-origin % p], n)[0].tolist()
    rows = [
        [math.comb(j, i) * rising[j - i] % p if i <= j else 0 for i in range(n)] for j in range(n)
    ]
    return ir.linear(rows, syndrome)


def _around_zero(code: Code, syndrome: ir.Value, algebraic: bool) -> Sequence[Recurrence]:
    """Locators when every field element is a point: of errors that miss 0, then that hit it.

    An error at 0 adds to s_0 alone, so the others are ell - 1 errors on the remaining symbols.
    """
    others = tuple(point for point in code.points if point)
    hitting = [
        Recurrence(ir.shift(locator, 0, code.ell + 1), length.resize(length.scalar.width + 1) + 1)
        for locator, length in locators(syndrome[1:], others, code.ell - 1, algebraic)
    ]
    return locators(syndrome, others, code.ell, algebraic) + hitting


def rational(code: Code, syndrome: ir.Value, *, algebraic: bool) -> list[Candidate]:
    """Candidates for a radius past n/2."""
    found: Sequence[Recurrence]
    if 0 not in code.points or 2 * code.ell == code.n + 1:
        found = locators(syndrome, code.points, code.ell, algebraic)
    elif code.spare_point is None:
        found = _around_zero(code, syndrome, algebraic)
    else:
        moved = replace(code, points=tuple((x - code.spare_point) % code.p for x in code.points))
        return rational(moved, translated(syndrome, code.spare_point), algebraic=algebraic)
    return [chien_forney(code, syndrome, recurrence) for recurrence in found]
