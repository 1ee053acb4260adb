"""Evaluate polynomials at constant points, sharing work between points by Fourier transforms.

Points with the same d-th power are x, x w, x w^2, ... for a d-th root of unity w. The d sums of
the terms c_j x^j with j = r mod d serve them all: the values are the transform of those sums.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from revcomp.ir.algebra import linear
from revcomp.ir.arrays import concatenate, zeros
from revcomp.ir.core.cells import decode
from revcomp.ir.errors import misuse
from revcomp.ir.functions import function
from revcomp.ir.types import Field, Scalar
from revcomp.ir.value import Value, constant

_LARGEST_ORDER = 64
# Reducing a sum mod p costs about as much as this many of its terms.
_REDUCTION = 1
# Small groups make one module, up to this many points.
_TOGETHER = 24


def _grouped(field: Scalar, points: Sequence[int], order: int) -> list[list[int]]:
    groups: dict[int, list[int]] = {}
    for index, power in enumerate(field.arithmetic.power(points, order).tolist()):
        groups.setdefault(power, []).append(index)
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
def _best_order(field: Scalar, points: tuple[int, ...], length: int, largest: int) -> int:
    def terms(order: int) -> int:
        return sum(_terms(length, order, len(group)) for group in _grouped(field, points, order))

    orders = [d for d in range(1, min(length, largest) + 1) if (field.p - 1) % d == 0]
    return min(orders or [1], key=terms)


def _elements(field: Scalar, numbers: Sequence[int]) -> tuple[int, ...]:
    return tuple(decode(constant(numbers, field).cells).tolist())


def point_groups(
    p: int | Scalar, points: Sequence[int], length: int, largest: int = _LARGEST_ORDER
) -> list[list[int]]:
    """The indices of the points that share work when `length` coefficients are evaluated.

    `p` is a field or its order. No group has more than `largest` points.
    """
    field = p if isinstance(p, Scalar) else Field(p)
    elements = _elements(field, points)
    order = _best_order(field, elements, length, min(largest, _LARGEST_ORDER))
    return _grouped(field, elements, order)


def _remainder(coefficients: Value, radix: int, power: int) -> Value:
    """The polynomial modulo X^d - power, where d is its length over the radix."""
    field = coefficients.scalar
    parts = coefficients.reshape(*coefficients.shape[:-1], radix, -1)
    if radix == 2:
        # The remainders for `power` and `-power` share this product.
        opposite = int(field.arithmetic.sub(0, power))
        turned = parts[..., 1, :] * min(power, opposite)
        return parts[..., 0, :] + turned if power < opposite else parts[..., 0, :] - turned
    columns = parts.arranged(parts.cells.swapaxes(-1, -2))
    return linear(field.arithmetic.powers([power], radix), columns)[..., 0]


def _by_remainders(coefficients: Value, points: Sequence[int]) -> Value:
    """Cooley and Tukey's recursion: d coefficients at distinct points of one d-th power."""
    field, order = coefficients.scalar, coefficients.shape[-1]
    if order == 1:
        return coefficients
    radix = _radix(order)
    values = zeros(field[(*coefficients.shape[:-1], len(points))])
    for group in _grouped(field, points, order // radix):
        power = int(field.arithmetic.power(points[group[0]], order // radix))
        remainder = _remainder(coefficients, radix, power)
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
    field, length = coefficients.scalar.arithmetic, coefficients.shape[-1]
    classes = np.arange(length) % order == np.arange(order)[:, None]
    rows, turns = [], list[tuple[int, ...]]()
    for points in groups:
        direct = len(points) * (length + _REDUCTION)
        if not points[0] or _terms(length, order, len(points)) == direct:
            rows += list(field.mul(field.powers(points, length), weights))
            turns += [(1,)] * len(points)
        else:
            rows += list(field.mul(field.powers(points[0], length), weights) * classes)
            turns.append(tuple(field.mul(points, field.power(points[0], -1)).tolist()))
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
    field, length = coefficients.scalar, coefficients.shape[-1]
    if not field.p:
        raise misuse(f"evaluate takes coefficients in a field; got {coefficients.type}")
    residues = _elements(field, points)
    factors = (1,) * length if weights is None else _elements(field, weights)
    values = zeros(coefficients.scalar[(*coefficients.shape[:-1], len(residues))])
    if factors in ((), (1,)):
        return values + coefficients if factors else values
    order = _best_order(field, residues, length, _LARGEST_ORDER)
    groups, together = _grouped(field, residues, order), max(1, _TOGETHER // order)
    for start in range(0, len(groups), together):
        chosen = groups[start : start + together]
        members = tuple(tuple(residues[index] for index in group) for group in chosen)
        values[..., np.concatenate(chosen)] = evaluate_group(coefficients, members, order, factors)
    return values
