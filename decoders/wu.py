"""Wu's decoder: rational interpolation on what Berlekamp-Massey leaves open.

With C and B of lengths d1 and d2, every locator of weight e is a C + b B, where deg a <= e - d1
and deg b <= e - d2. So b/a passes through the point (1/alpha, -C/B) of each error, and has only
t = 2 ell - n unknowns. If d2 > ell, then b = 0 and C is the only locator.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from revcomp import ir
from revcomp.decoders.algebraic import algebraic_roots, points_needed
from revcomp.decoders.code import Code, powers
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.forney import chien_forney, reciprocals
from revcomp.decoders.interpolation import Design, interpolate, least_design, power_derivatives
from revcomp.decoders.lanes import Lanes
from revcomp.decoders.massey import Recurrence, berlekamp_massey
from revcomp.decoders.pade import lane_pade, pade
from revcomp.decoders.polynomials import evaluate, multiply, taylor_shift
from revcomp.decoders.scan import precision, scanned_roots


def design(points: int, n: int, ell: int) -> Design:
    """With Ly >= s, the locators of lower weight are roots of the same Q."""
    return least_design(points, ell, 2 * ell - n - 1, slack=0)


def origins(n: int, ell: int, plan: Design) -> int:
    """How many field elements the algebraic root finder needs."""
    return max(points_needed(plan.multiplicity * ell - 1, 0, plan.y_degree), 4 * (2 * ell - n) + 1)


@ir.function
def basis_values(basis: ir.Value, points: tuple[int, ...]) -> ir.Value:
    """C and B at 1/alpha for each point. For the point 0 that is their top coefficients."""
    values = ir.zeros(basis.scalar[2, len(points)])
    values[:, np.flatnonzero(points)] = evaluate(basis, reciprocals(basis.scalar.p, points))
    if 0 in points:
        values[:, points.index(0)] = basis[:, -1]
    return values


@ir.function
def popular_ratios(values: ir.Value, times: int) -> ir.Value:
    """Some of the ratios -C/B, among which is each that occurs `times` times."""
    return ir.stack(ir.sort(-values[0] / values[1])[times - 1 :: times])


@ir.function
def ratio_interpolant(
    values: ir.Value, length: ir.Value, places: tuple[int, ...], n: int, ell: int, terms: int
) -> ir.Value:
    """Q(z, Y) through the ratios, to at most `terms` powers of z. C has the length `length`."""
    plan, spread = design(len(places), n, ell), 2 * ell - n - 1
    top = plan.y_degree
    derivatives = power_derivatives(-values[0] / values[1], plan)
    # Where B vanishes the ratio is infinite, so 1/Y is 0: there Y^j counts as (1/Y)^(Ly - j).
    low, high = np.arange((top + 1) // 2), top - np.arange((top + 1) // 2)
    infinite = (values[1] == 0)[:, None]
    derivatives[low], derivatives[high] = ir.cswap(infinite, derivatives[low], derivatives[high])
    a_degree = np.clip(ell - np.arange(ell + 1), 0, spread)
    counter = ir.counter(top * spread + plan.constraints(len(places)))
    weights = [(top - j) * a_degree + j * (spread - a_degree) for j in range(top + 1)]
    degrees = ir.stack([ir.lookup(table, length, counter) for table in weights])
    lengths = [min(terms, plan.multiplicity * ell)] * (top + 1)
    return interpolate(places, derivatives, degrees, lengths)


def _locator_values(
    lanes: Lanes,
    series: ir.Value,
    origin: ir.Value,
    gap: ir.Value,
    values: ir.Value,
    places: tuple[int, ...],
) -> ir.Value:
    """a C + b B at each place, in each lane. Its zeros fix b/a."""
    a, b = (
        evaluate(taylor_shift(part, -origin).T, places).T for part in lane_pade(lanes, series, gap)
    )
    return a * values[0, :, None] + b * values[1, :, None]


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


def locators(
    syndrome: ir.Value, points: tuple[int, ...], ell: int, algebraic: bool
) -> list[Recurrence]:
    """Recurrences, among which is the locator of each error of weight at most ell.

    Unless t = 1, no point may be 0.
    """
    field, n = syndrome.scalar, len(syndrome)
    terms, places = 2 * ell - n, reciprocals(field.p, points)
    shortest, spare = berlekamp_massey(syndrome, ell)
    values = basis_values(ir.stack([shortest.locator, spare.locator]), points)
    origin = ir.zeros(field)
    if terms == 1:
        found = list(popular_ratios(values, ell)[:, None])
    elif algebraic:
        plan = design(len(points), n, ell)
        q = ratio_interpolant(values, shortest.length, places, n, ell, plan.multiplicity * ell)
        gap = ir.lookup(n + 1 - 2 * np.arange(ell + 1), shortest.length, field)
        origin, found = algebraic_roots(
            q, terms, origins(n, ell, plan), _locator_values, gap, values, places
        )
    else:
        needed = precision(design(len(points), n, ell).y_degree, terms, 0)
        found = scanned_roots(
            ratio_interpolant(values, shortest.length, places, n, ell, needed), terms, 0
        )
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
