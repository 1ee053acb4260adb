"""Polynomials as arrays of coefficients, constant term first."""

from __future__ import annotations

import numpy as np

from revcomp import ir

# Up to this many coefficients, a factor is cheaper applied row by row than through dot products.
_SHORT = 4


def multiply(first: ir.Value, second: ir.Value, length: int) -> ir.Value:
    """The lowest `length` coefficients of a product."""
    short, long = sorted((first, second), key=len)
    if len(short) <= _SHORT:
        rows = (
            coefficient * ir.shift(long, power, length) for power, coefficient in enumerate(short)
        )
        return sum(rows, ir.zeros(first.scalar[length]))
    terms = [
        np.arange(max(0, total + 1 - len(long)), min(total + 1, len(short)))
        for total in range(length)
    ]
    return ir.stack([ir.dot(short[low], long[total - low]) for total, low in enumerate(terms)])


@ir.function
def eliminate(
    rows: ir.Value, discrepancies: ir.Value, pivot: ir.Value, pivot_discrepancy: ir.Value
) -> ir.Value:
    """Each row less the multiple of `pivot` that cancels its discrepancy."""
    return rows - (discrepancies / pivot_discrepancy)[..., None] * pivot


def taylor_shift(
    coefficients: ir.Value, amount: ir.Value | int, terms: int | None = None
) -> ir.Value:
    """The first terms of f(Y + amount), for coefficients along the first axis, by Horner's rule."""
    shifted = coefficients[...]
    degree = len(shifted) - 1
    for settled in range(degree if terms is None else min(terms, degree)):
        for power in reversed(range(settled, degree)):
            shifted[power] = shifted[power] + shifted[power + 1] * amount
    return shifted if terms is None else ir.shift(shifted.T, 0, terms).T


@ir.function
def divide_out_x(q: ir.Value, most: int, length: int) -> ir.Value:
    """Rows of coefficients over the highest power of X that divides them all, at most X^most."""
    for digit in reversed(range(most.bit_length())):
        places = 1 << digit
        remains = q[:, :places].reshape(-1).any()
        needed = length + places - 1
        q = ir.select(remains, ir.shift(q, 0, needed), ir.shift(q, -places, needed))
    return ir.shift(q, 0, length)
