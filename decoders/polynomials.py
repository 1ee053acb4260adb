"""Polynomials as arrays of coefficients, constant term first."""

from __future__ import annotations

from revcomp import ir


def taylor_shift(coefficients: ir.Value, amount: ir.Value | int) -> ir.Value:
    """f(Y + amount), for coefficients along the first axis, by Horner's rule in place."""
    shifted = coefficients[...]
    degree = len(shifted) - 1
    for settled in range(degree):
        for power in reversed(range(settled, degree)):
            shifted[power] = shifted[power] + shifted[power + 1] * amount
    return shifted
