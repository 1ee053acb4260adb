"""Polynomials as arrays of coefficients, constant term first."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from revcomp import ir

# Up to this many coefficients, a factor is cheaper applied row by row than by `ir.convolve`.
_SHORT = 4


def multiply(first: ir.Value, second: ir.Value, length: int) -> ir.Value:
    """The lowest `length` coefficients of a product."""
    short, long = sorted((first, second), key=len)
    if len(short) <= _SHORT:
        rows = (
            coefficient * ir.shift(long, power, length) for power, coefficient in enumerate(short)
        )
        return sum(rows, ir.zeros(first.scalar[length]))
    return ir.convolve(short, long, 0, length)


def counts(field: ir.Scalar, numbers: Iterable[int]) -> list[int]:
    """Numbers of terms as elements. They enter through the prime subfield."""
    return [number % field.characteristic for number in numbers]


def derivative(coefficients: ir.Value) -> ir.Value:
    return coefficients[1:] * counts(coefficients.scalar, range(1, len(coefficients)))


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


def rotated(rows: ir.Value, places: int, condition: ir.Value) -> ir.Value:
    """The last axis moved up by `places`, cyclically, if the bit is set: two reflections."""
    rows, size = rows[...], rows.shape[-1]
    for axis in (0, places) if places % size else ():
        mirror = (axis - np.arange(size)) % size
        low = np.flatnonzero(np.arange(size) < mirror)
        pair = rows[..., low], rows[..., mirror[low]]
        rows[..., low], rows[..., mirror[low]] = ir.cswap(condition, *pair)
    return rows


@ir.function
def divide_out_x(q: ir.Value, most: int, length: int) -> ir.Value:
    """Rows of coefficients over the highest power of X that divides them all, at most X^most."""
    for digit in reversed(range(most.bit_length())):
        places = 1 << digit
        q = q[:, : length + 2 * places - 1]
        q = rotated(q, -places, ~q[:, :places].reshape(-1).any())
    return ir.shift(q, 0, length)
