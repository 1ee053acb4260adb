"""Wu's decoder: find the curves a/b through ell of the ratios that Berlekamp-Massey leaves.

a and b have only t = 2 ell - n unknowns between them. Each block of points proposes a few curves,
by a sieve for t <= 2 and by rational interpolation beyond. Those are then counted on all points.
"""

from __future__ import annotations

from itertools import islice

import numpy as np

from revcomp import ir
from revcomp.decoders.basis import Basis, Curve, View, locator_basis
from revcomp.decoders.blocks import Plan, interpolation_plan, sieve_plan
from revcomp.decoders.code import SPAN, Code, Group
from revcomp.decoders.interpolation import Design, interpolate, power_derivatives
from revcomp.decoders.polynomials import taylor_shift
from revcomp.decoders.roots.algebraic import algebraic_roots, points_needed
from revcomp.decoders.roots.lanes import Lanes
from revcomp.decoders.roots.pade import lane_pade, pade
from revcomp.decoders.roots.scan import Root, precision, scanned_roots
from revcomp.decoders.shortlist import Claim, Shortlist, Source, shortlist
from revcomp.decoders.sieve import sieve

Ratios = tuple[ir.Value, ir.Value]  # each ratio, and whether it is infinite


def block_plan(m: int, n: int, ell: int, algebraic: bool, *, narrow: bool = False) -> Plan:
    """The algebraic root finder takes one block, so that all curves have one scale."""
    terms = 2 * ell - n
    if terms <= 2:
        return sieve_plan(m, ell, terms, narrow=narrow)
    return interpolation_plan(m, ell, terms, single=algebraic)


def origins(n: int, ell: int, plan: Plan) -> int:
    """How many field elements the algebraic root finder needs."""
    return max(points_needed(plan.multiplicity * ell - 1, 0, plan.y_degree), 4 * (2 * ell - n) + 1)


@ir.function
def ratios_at(code: Code, basis: Basis | View, group: Group) -> Ratios:
    view = basis.at(code, group)
    return view.ratio, view.infinite


def _ratios(code: Code, source: Source, block: Group) -> Ratios:
    ratio, infinite = ir.zeros(code.field[code.m]), ir.zeros(ir.Bit[code.m])
    for group in source.groups:
        if part := tuple(sorted(set(group) & set(block))):
            ratio[list(part)], infinite[list(part)] = ratios_at(code, source.basis, part)
    return ratio[list(block)], infinite[list(block)]


@ir.function
def ratio_interpolant(
    code: Code, ratios: Ratios, length: ir.Value, points: tuple[int, ...], plan: Design, terms: int
) -> ir.Value:
    """Q(X, Y) through the ratios, to `terms` powers of X. F has the length `length`."""
    top, spread = plan.y_degree, 2 * code.ell - code.n - 1
    derivatives = power_derivatives(ratios[0], plan)
    # Where F vanishes the ratio is infinite, so 1/Y is 0: there Y^j counts as (1/Y)^(Ly - j).
    low, high = np.arange((top + 1) // 2), top - np.arange((top + 1) // 2)
    infinite = ratios[1][:, None]
    derivatives[low], derivatives[high] = ir.cswap(infinite, derivatives[low], derivatives[high])
    a_degree = np.minimum(code.ell - np.arange((code.n + 3) // 2), spread)
    counter = ir.counter(top * spread + plan.constraints)
    weights = [j * a_degree + (top - j) * (spread - a_degree) for j in range(top + 1)]
    degrees = ir.stack([ir.lookup(table, length, counter) for table in weights])
    return interpolate(points, derivatives, degrees, terms)


def _locator_values(
    lanes: Lanes,
    series: ir.Value,
    origin: ir.Value,
    gap: ir.Value,
    ratios: Ratios,
    points: tuple[int, ...],
) -> ir.Value:
    """A multiple of a F + b S at each point, in each lane. Its zeros fix a/b."""
    b, a = (
        ir.evaluate(taylor_shift(part, -origin).T, points).T
        for part in lane_pade(lanes, series, gap)
    )
    return ir.select(ratios[1][:, None], b, a - b * ratios[0][:, None])


@ir.function
def curve_of(root: Root, origin: ir.Value, lengths: ir.Value) -> tuple[Curve, ir.Value]:
    """The a/b that starts with a series in X - origin, and the length of its locator.

    Its scale is fixed, so that equal curves look equal. If a and b both vanish at the origin they
    become zero, and that locator has too many roots to count.
    """
    lengths = lengths.resize(lengths.scalar.width + 1)
    weights = ir.stack(ir.cswap(root.reciprocal, lengths[1], lengths[0]))
    pair, length = pade(root.series, weights)
    scale = pair[0, 0].inverse()
    b, a = taylor_shift((pair * scale).T, -origin).T
    b, a = ir.cswap(root.reciprocal, b, a)
    return Curve(a, b[: (len(b) + 1) // 2], ir.zeros(ir.Bit)), length


@ir.function
def block_curves(
    code: Code,
    source: Source,
    lengths: ir.Value,
    block: Group,
    agreement: int,
    plan: Plan,
    algebraic: bool,
) -> tuple[list[tuple[Curve, ir.Value]], ir.Value | None]:
    """Curves with their locators' lengths, among them each that meets `agreement` of the block.

    The second result is what a sieve leaves behind.
    """
    points, terms = code.points_at(block), 2 * code.ell - code.n
    ratios = _ratios(code, source, block)
    if not plan.y_degree:
        lines, filled = sieve(ratios[0], points, agreement, terms, thin=len(block) < code.m)
        return [(line, lengths[1]) for line in lines], filled
    design = Design(plan.multiplicity, plan.y_degree, len(block))
    powers, origin = plan.multiplicity * agreement, ir.zeros(code.field)
    if algebraic:
        q = ratio_interpolant(code, ratios, lengths[0], points, design, powers)
        gap = ir.lookup(2 * np.arange((code.n + 3) // 2) - code.n - 1, lengths[0], code.field)
        tests = _locator_values, gap, ratios, points
        origin, found = algebraic_roots(q, terms, origins(code.n, code.ell, plan), *tests)
        roots = [Root(series, ir.zeros(ir.Bit)) for series in found]
    else:
        x_power = plan.multiplicity if 0 in points else 0
        powers = min(powers, precision(plan.y_degree, terms, x_power))
        q = ratio_interpolant(code, ratios, lengths[0], points, design, powers)
        roots = scanned_roots(q, terms, x_power, poles=True)
    return [curve_of(root, origin, lengths) for root in roots], None


def rational(
    code: Code, syndrome: ir.Value, *, algebraic: bool, span: int, plan: Plan | None = None
) -> Shortlist:
    """Candidates for a radius past n/2. It visits up to `span` points at a time."""
    plan = plan or block_plan(code.m, code.n, code.ell, algebraic, narrow=span < SPAN)
    basis = locator_basis(syndrome, code.ell)
    source = Source.of(code, basis, span)
    positions = (position for group in source.groups for position in group)
    heavy, claims = range(max(code.shell.start, code.n // 2 + 1), code.ell + 1), []
    for size, agreement in plan.each():
        block = tuple(sorted(islice(positions, size)))
        if len(block) >= agreement:
            found, _ = block_curves(code, source, basis.lengths, block, agreement, plan, algebraic)
            claims += [Claim(curve, length, heavy) for curve, length in found]
    return shortlist(code, basis, source, claims)
