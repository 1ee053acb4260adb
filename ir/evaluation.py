"""Evaluate polynomials at constant points, sharing work between points by one Fourier step.

Points with the same d-th power are x, x w, x w^2, ... for a d-th root of unity w. The d sums of
the terms c_j x^j with j = r mod d serve them all, and each value is a short combination of those.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from revcomp.ir.algebra import linear
from revcomp.ir.arrays import stack, zeros
from revcomp.ir.errors import misuse
from revcomp.ir.functions import function
from revcomp.ir.types import whole_numbers
from revcomp.ir.value import Value

_LARGEST_ORDER = 64
# Reducing a sum mod p costs about as much as this many of its terms.
_REDUCTION = 2


def _grouped(p: int, points: Sequence[int], order: int) -> list[list[int]]:
    groups: dict[int, list[int]] = {}
    for index, point in enumerate(points):
        groups.setdefault(pow(point, order, p), []).append(index)
    return list(groups.values())


def _terms(length: int, order: int, members: int) -> int:
    """The constant multiplications for one group, with the sums shared if that is cheaper."""
    shared = length + _REDUCTION * order + (members - 1) * (order - 1)
    return min(shared, members * length)


def _best_order(p: int, points: Sequence[int], length: int) -> int:
    orders = [d for d in range(1, min(length, _LARGEST_ORDER) + 1) if (p - 1) % d == 0] or [1]
    return min(orders, key=lambda d: sum(_terms(length, d, len(g)) for g in _grouped(p, points, d)))


def point_groups(p: int, points: Sequence[int], length: int) -> list[list[int]]:
    """The indices of the points that share work when `length` coefficients are evaluated."""
    return _grouped(p, points, _best_order(p, points, length))


def _powers(p: int, point: int, count: int) -> Any:
    return np.array([pow(point, exponent, p) for exponent in range(count)], object)


@function
def evaluate_group(
    coefficients: Value, points: tuple[int, ...], order: int, weights: tuple[int, ...]
) -> Value:
    p, length = coefficients.scalar.p, coefficients.shape[-1]
    if not points[0] or _terms(length, order, len(points)) == len(points) * length:
        return linear([_powers(p, x, length) * weights for x in points], coefficients)
    first = _powers(p, points[0], length) * weights
    sums = [
        linear(first[None, r::order], coefficients[..., r::order])[..., 0] for r in range(order)
    ]
    turns = [_powers(p, x * pow(points[0], -1, p), order) for x in points]
    return linear(turns, stack(sums, axis=-1))


def evaluate(
    coefficients: Value, points: Sequence[int], weights: Sequence[int] | None = None
) -> Value:
    """sum_j coefficients[j] x^j at each point x, along the last axis, with 0^0 = 1.

    Constant `weights`, if given, multiply the coefficients at no cost.
    """
    p, length = coefficients.scalar.p, coefficients.shape[-1]
    if not p:
        raise misuse(f"evaluate takes coefficients in a field; got {coefficients.type}")
    residues = [int(point) % p for point in whole_numbers(points)]
    factors = (1,) * length if weights is None else tuple(map(int, weights))
    order = _best_order(p, residues, length)
    values = zeros(coefficients.scalar[(*coefficients.shape[:-1], len(residues))])
    for group in _grouped(p, residues, order):
        members = tuple(residues[index] for index in group)
        values[..., group] = evaluate_group(coefficients, members, order, factors)
    return values
