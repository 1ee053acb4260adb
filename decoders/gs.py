"""The Guruswami-Sudan decoder: interpolate through the received word, then find the roots."""

from __future__ import annotations

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.interpolation import Design, interpolate, least_design, power_derivatives
from revcomp.decoders.polynomials import taylor_shift
from revcomp.decoders.roots.algebraic import algebraic_roots, points_needed
from revcomp.decoders.roots.lanes import Lanes
from revcomp.decoders.roots.scan import precision, scanned_roots


def design(m: int, n: int, ell: int) -> Design:
    return least_design(m, m - ell, m - n - 1)


def weighted_degree(m: int, n: int, plan: Design) -> int:
    """A bound, below s (m - ell), on the (1, k-1)-weighted degree of Q: the rows' mean degree."""
    rows = plan.y_degree + 1
    return (rows * plan.y_degree // 2 * (m - n - 1) + plan.constraints) // rows


def origins(m: int, n: int, plan: Design) -> int:
    """How many field elements the algebraic root finder needs."""
    return max(
        points_needed(weighted_degree(m, n, plan), m - n - 1, plan.y_degree), plan.y_degree + 1
    )


@ir.function
def received_word(code: Code, syndrome: ir.Value) -> ir.Value:
    """(R s)_i / nu_i: a Reed-Solomon codeword plus the error divided by the multipliers."""
    scales = ir.constant(code.multipliers, code.field).inverse()
    return ir.linear(scales[:, None] * code.right_inverse, syndrome)


@ir.function
def interpolant(code: Code, received: ir.Value, abscissae: tuple[int, ...], terms: int) -> ir.Value:
    """Q through the received word, to at most `terms` powers of X."""
    plan = design(code.m, code.n, code.ell)
    weights = [power * (code.k - 1) for power in range(plan.y_degree + 1)]
    bound = weighted_degree(code.m, code.n, plan)
    degrees = ir.constant(weights, ir.counter(weights[-1] + plan.constraints))
    derivatives = power_derivatives(received[: plan.points], plan)
    q = interpolate(abscissae, derivatives, degrees, min(terms, bound + 1))
    q[np.add.outer(weights, np.arange(q.shape[1])) > bound] = 0
    return q


@ir.function
def error_of(
    code: Code, received: ir.Value, abscissae: tuple[int, ...], message: ir.Value
) -> Candidate:
    """The received word less a message's codeword. It has the right syndrome for any message."""
    error = (received - ir.evaluate(message, abscissae)) * code.multipliers
    return Candidate(error, ir.constant(1, ir.Bit))


def by_scan(code: Code, syndrome: ir.Value) -> list[Candidate]:
    """Ly candidates, one for each root Y = f(X) that Q can have."""
    plan = design(code.m, code.n, code.ell)
    # X counts from a spare point if there is one: then it does not divide Q.
    x_power = plan.multiplicity if code.spare_point is None else 0
    abscissae = tuple(code.field.arithmetic.sub(code.points, code.spare_point or 0).tolist())
    received = received_word(code, syndrome)
    q = interpolant(code, received, abscissae, precision(plan.y_degree, code.k, x_power))
    roots = scanned_roots(q, code.k, x_power)
    return [error_of(code, received, abscissae, root.series) for root in roots]


def _disagreements(
    lanes: Lanes, series: ir.Value, origin: ir.Value, code: Code, received: ir.Value
) -> ir.Value:
    """Each lane's codeword less the received word. Any k agreements fix the codeword."""
    return ir.evaluate(taylor_shift(series, -origin).T, code.points).T - lanes.lift(received)


def by_algebra(code: Code, syndrome: ir.Value) -> list[Candidate]:
    """The same candidates, without a scan of the field."""
    plan = design(code.m, code.n, code.ell)
    received = received_word(code, syndrome)
    q = interpolant(code, received, code.points, plan.multiplicity * code.m)
    points = origins(code.m, code.n, plan)
    origin, found = algebraic_roots(q, code.k, points, _disagreements, code, received)
    return [error_of(code, received, code.points, taylor_shift(f, -origin)) for f in found]
