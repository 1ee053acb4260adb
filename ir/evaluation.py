"""Evaluate polynomials at constant points, sharing work between points by Fourier transforms.

Points with the same d-th power are x, x w, x w^2, ... for a d-th root of unity w. The d sums of
the terms c_j x^j with j = r mod d serve them all: the values are the transform of those sums.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np

from revcomp.ir.algebra import linear
from revcomp.ir.arrays import concatenate, zeros
from revcomp.ir.errors import misuse
from revcomp.ir.functions import function
from revcomp.ir.types import whole_numbers
from revcomp.ir.value import Value

_LARGEST_ORDER = 64
# Reducing a sum mod p costs about as much as this many of its terms.
_REDUCTION = 1
# Small groups make one module, up to this many points.
_TOGETHER = 24


def _grouped(p: int, points: Sequence[int], order: int) -> list[list[int]]:
    groups: dict[int, list[int]] = {}
    for index, point in enumerate(points):
        groups.setdefault(pow(point, order, p), []).append(index)
    return list(groups.values())


def _radix(order: int) -> int:
    return next(factor for factor in range(2, order + 1) if order % factor == 0)


def _terms(length: int, order: int, members: int) -> int:
    """The constant multiplications for one group, with the sums shared if that is cheaper."""
    shared, parts = length + _REDUCTION * order, 1
    while order > 1:
        radix = _radix(order)
        order, parts = order // radix, min(parts * radix, members)
        shared += parts * order * (radix - 1 + _REDUCTION * (radix > 2))
    return min(shared, members * (length + _REDUCTION))


@lru_cache(maxsize=1 << 12)
def _best_order(p: int, points: tuple[int, ...], length: int, largest: int) -> int:
    orders = [d for d in range(1, min(length, largest) + 1) if (p - 1) % d == 0] or [1]
    return min(orders, key=lambda d: sum(_terms(length, d, len(g)) for g in _grouped(p, points, d)))


def point_groups(
    p: int, points: Sequence[int], length: int, largest: int = _LARGEST_ORDER
) -> list[list[int]]:
    """The indices of the points that share work when `length` coefficients are evaluated.

    No group has more than `largest` points.
    """
    return _grouped(p, points, _best_order(p, tuple(points), length, min(largest, _LARGEST_ORDER)))


def _powers(p: int, point: int, count: int) -> Any:
    rising = accumulate(range(1, count), lambda power, _: power * point % p, initial=1)
    return np.array(list(rising), np.int64 if p < 1 << 31 else object)


def _remainder(coefficients: Value, radix: int, power: int) -> Value:
    """The polynomial modulo X^d - power, where d is its length over the radix."""
    p = coefficients.scalar.p
    parts = coefficients.reshape(*coefficients.shape[:-1], radix, -1)
    if radix == 2:
        # The remainders for `power` and `-power` share this product.
        turned = parts[..., 1, :] * min(power, p - power)
        return parts[..., 0, :] + turned if 2 * power < p else parts[..., 0, :] - turned
    columns = parts.arranged(parts.cells.swapaxes(-1, -2))
    return linear(_powers(p, power, radix)[None], columns)[..., 0]


def _by_remainders(coefficients: Value, points: Sequence[int]) -> Value:
    """Cooley and Tukey's recursion: d coefficients at distinct points of one d-th power."""
    p, order = coefficients.scalar.p, coefficients.shape[-1]
    if order == 1:
        return coefficients
    radix = _radix(order)
    values = zeros(coefficients.scalar[(*coefficients.shape[:-1], len(points))])
    for group in _grouped(p, points, order // radix):
        remainder = _remainder(coefficients, radix, pow(points[group[0]], order // radix, p))
        values[..., group] = _by_remainders(remainder, [points[index] for index in group])
    return values


@function
def transform(sums: Value, turns: tuple[int, ...]) -> Value:
    return _by_remainders(sums, turns)


@function
def evaluate_group(
    coefficients: Value, groups: tuple[tuple[int, ...], ...], order: int, weights: tuple[int, ...]
) -> Value:
    """The values at the points of some groups, in turn."""
    p, length = coefficients.scalar.p, coefficients.shape[-1]
    rows, factors = [], np.array(weights, np.int64 if p < 1 << 31 else object)
    turns: list[tuple[int, ...]] = []
    for points in groups:
        direct = len(points) * (length + _REDUCTION)
        if not points[0] or _terms(length, order, len(points)) == direct:
            rows += [_powers(p, x, length) * factors for x in points]
            turns += [(1,)] * len(points)
            continue
        classes = np.arange(length) % order == np.arange(order)[:, None]
        rows += list(_powers(p, points[0], length) * factors * classes)
        turns.append(tuple(x * pow(points[0], -1, p) % p for x in points))
    sums, values = linear(np.array(rows), coefficients), []
    for own in turns:
        # In sorted order, the turns of every whole group are the same, and so is their module.
        ordered, used = sorted(set(own)), order if len(own) > 1 else 1
        found = transform(sums[..., :used], tuple(ordered)) if used > 1 else sums
        values.append(found[..., list(map(ordered.index, own))])
        sums = sums[..., used:]
    return concatenate(values, axis=-1)


def evaluate(
    coefficients: Value, points: Sequence[int], weights: Sequence[int] | None = None
) -> Value:
    """sum_j coefficients[j] x^j at each point x, along the last axis, with 0^0 = 1.

    Constant `weights`, if given, multiply the coefficients at no cost.
    """
    p, length = coefficients.scalar.p, coefficients.shape[-1]
    if not p:
        raise misuse(f"evaluate takes coefficients in a field; got {coefficients.type}")
    residues = tuple(int(point) % p for point in whole_numbers(points))
    factors = (1,) * length if weights is None else tuple(int(weight) % p for weight in weights)
    values = zeros(coefficients.scalar[(*coefficients.shape[:-1], len(residues))])
    if factors in ((), (1,)):
        return values + coefficients if factors else values
    order = _best_order(p, residues, length, _LARGEST_ORDER)
    groups, together = _grouped(p, residues, order), max(1, _TOGETHER // order)
    for start in range(0, len(groups), together):
        chosen = groups[start : start + together]
        members = tuple(tuple(residues[index] for index in group) for group in chosen)
        values[..., np.concatenate(chosen)] = evaluate_group(coefficients, members, order, factors)
    return values
