"""The Guruswami-Sudan decoder: interpolate through the received word, then find the roots."""

from __future__ import annotations

import math

import numpy as np

from revcomp import ir
from revcomp.decoders import scan
from revcomp.decoders.code import Code, powers
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.interpolation import Design, interpolate, least_design


def design(code: Code) -> Design:
    return least_design(code.m, code.m - code.ell, code.k - 1)


@ir.function
def received_word(code: Code, syndrome: ir.Value) -> ir.Value:
    """(R s)_i / nu_i: a Reed-Solomon codeword plus the error divided by the multipliers."""
    scales = np.array([pow(multiplier, -1, code.p) for multiplier in code.multipliers], object)
    return ir.linear(code.right_inverse * scales[:, None], syndrome)


@ir.function
def power_derivatives(values: ir.Value, plan: Design) -> ir.Value:
    """Entry [j, i, b] is the b-th Hasse derivative of Y^j at values[i]."""
    rising = [values**0]
    for _ in range(plan.y_degree):
        rising.append(rising[-1] * values)
    orders = range(plan.multiplicity)
    return ir.stack(
        [
            ir.stack([rising[max(j - order, 0)] * math.comb(j, order) for order in orders], axis=1)
            for j in range(len(rising))
        ]
    )


@ir.function
def interpolant(code: Code, received: ir.Value, abscissae: tuple[int, ...], terms: int) -> ir.Value:
    """Q to `terms` powers of X. Its (1, k-1)-weighted degree is below s (m - ell)."""
    plan, weight = design(code), code.k - 1
    weights = [power * weight for power in range(plan.y_degree + 1)]
    constraints = plan.constraints(code.m)
    bound = (sum(weights) + constraints) // len(weights)
    lengths = [max(0, min(terms, bound - start + 1)) for start in weights]
    degrees = ir.constant(weights, ir.counter(weights[-1] + constraints))
    return interpolate(abscissae, power_derivatives(received, plan), degrees, lengths)


@ir.function
def error_of(
    code: Code, received: ir.Value, abscissae: tuple[int, ...], message: ir.Value
) -> ir.Value:
    """The received word less a message's codeword. It has the right syndrome for any message."""
    codeword = ir.linear(powers(code.p, abscissae, code.k) * -code.multipliers[:, None], message)
    return codeword + received * code.multipliers


def guruswami_sudan(code: Code, syndrome: ir.Value) -> list[Candidate]:
    """Ly candidates, one for each root Y = f(X) that Q can have."""
    plan = design(code)
    # X counts from a spare point if there is one: then it does not divide Q.
    origin = code.spare_point or 0
    x_power = plan.multiplicity if code.spare_point is None else 0
    abscissae = tuple((point - origin) % code.p for point in code.points)
    received = received_word(code, syndrome)
    q = interpolant(code, received, abscissae, scan.precision(plan.y_degree, code.k, x_power))
    return [
        Candidate(error_of(code, received, abscissae, message), ir.constant(1, ir.Bit))
        for message in scan.series_roots(q, code.k, x_power)
    ]
