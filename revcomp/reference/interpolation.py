"""List decoding by Guruswami and Sudan's algorithm.

The words of syndrome zero are nu_i f(alpha_i) with deg f < k = m - n, where nu holds the
barycentric weights of the points. A polynomial Q(X, Y) is an array [power of Y, power of X].
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from revcomp.params import Params
from revcomp.reference.code import error_on
from revcomp.reference.fields import Elements, Field, field_of
from revcomp.reference.roots import roots
from revcomp.reference.vandermonde import barycentric_weights

_MAX_MULTIPLICITY = 64


class _Shape(NamedTuple):
    """Q has zeros of this multiplicity, `rows` powers of Y and weighted degree below `width`."""

    multiplicity: int
    rows: int
    width: int


def log_steps(params: Params) -> float:
    """log10 of the estimated work."""
    shape = _shape(params)
    if shape is None:
        return math.inf
    constraints = params.m * math.comb(shape.multiplicity + 1, 2)
    return math.log10(constraints * (6000 + shape.rows**2 * shape.width * field_of(params).step))


def candidates(params: Params, syndrome: list[int]) -> Iterator[list[int]]:
    """Errors among which is every one of weight at most ell with this syndrome."""
    field, k, shape = field_of(params), params.m - params.n, _shape(params)
    assert shape is not None, "its work is infinite, so it is never chosen"
    word = error_on(params, range(params.n), syndrome)
    nu = barycentric_weights(params.points, field)
    values = [field.mul(y, field.inverse(w)) for y, w in zip(word, nu.tolist(), strict=True)]
    table = field.powers(params.points, k)
    for f in _factors(_interpolate(params, values, shape), k, field):
        codeword = field.mul(nu, field.matmul(field.array(f), table))
        yield field.sub(field.array(word), codeword).tolist()


def _shape(params: Params) -> _Shape | None:
    """The least multiplicity, and then the fewest rows, with more monomials than constraints."""
    slope = params.m - params.n - 1
    for multiplicity in range(1, _MAX_MULTIPLICITY + 1):
        width = multiplicity * (params.m - params.ell)
        missing = params.m * math.comb(multiplicity + 1, 2) + 1
        rows = 0
        while missing > 0 and rows * slope < width:
            missing -= width - rows * slope
            rows += 1
        if missing <= 0:
            return _Shape(multiplicity, rows, width)
    return None


def _binomials(size: int, orders: int, field: Field) -> Elements:
    p = field.characteristic
    return field.array([[math.comb(d, a) % p for d in range(size)] for a in range(orders)])


def _taylor(binomials: Elements, point: int, field: Field) -> Elements:
    """The matrix from the coefficients of f(X) to the first ones of f(X + point)."""
    orders, size = binomials.shape
    exponents = np.maximum(np.arange(size) - np.arange(orders)[:, None], 0)
    matrix: Elements = field.mul(binomials, field.powers([point], size)[exponents, 0])
    return matrix


def _interpolate(params: Params, values: list[int], shape: _Shape) -> Elements:
    """Koetter's algorithm. A polynomial that outgrows the width is never needed again."""
    field, (orders, rows, width) = field_of(params), shape
    basis = field.zeros((rows, rows, width))
    basis[range(rows), range(rows), 0] = 1
    degrees = np.arange(rows) * (params.m - params.n - 1)
    in_x, in_y = _binomials(width, orders, field), _binomials(rows, orders, field)
    constraints = [(b, a) for b in range(orders) for a in range(orders - b)]
    for x, y in zip(params.points, values, strict=True):
        # The low coefficients of each Q(X + x, Y + y), which the steps keep up to date.
        shifted = field.matmul(basis, _taylor(in_x, x, field).T)
        local = field.matmul(_taylor(in_y, y, field), shifted)
        for b, a in constraints:
            failing = np.flatnonzero((local[:, b, a] != 0) & (degrees < width))
            if not len(failing):
                continue
            pivot = failing[degrees[failing].argmin()]
            others = failing[failing != pivot]
            factors = field.mul(local[others, b, a], field.inverse(local[pivot, b, a]))
            for array, root in ((basis, x), (local, 0)):
                row = array[pivot]
                array[others] = field.sub_product(array[others], factors[:, None, None], row)
                raised = np.zeros_like(row)
                raised[:, 1:] = row[:, :-1]
                array[pivot] = field.sub_product(raised, root, row)
            degrees[pivot] += 1
    least: Elements = basis[degrees.argmin()]
    return least


def _factors(polynomial: Elements, terms: int, field: Field) -> Iterator[list[int]]:
    """Roth and Ruckenstein's search: the first `terms` coefficients of each f with Q(X, f) = 0."""
    rows = len(polynomial)
    binomials = _binomials(rows, rows, field)
    pending: list[tuple[Elements, list[int]]] = [(polynomial, [])]
    while pending:
        q, prefix = pending.pop()
        if len(prefix) == terms:
            yield prefix
            continue
        used = np.flatnonzero((q != 0).any(axis=0))
        q = q[:, used[0] : used[-1] + 1]
        for root in roots(q[:, 0].tolist(), field):
            substituted = field.zeros((rows, q.shape[1] + rows))  # Q(X, XY + root)
            for j, row in enumerate(field.matmul(_taylor(binomials, root, field), q)):
                substituted[j, j : j + len(row)] = row
            pending.append((substituted, [*prefix, root]))
