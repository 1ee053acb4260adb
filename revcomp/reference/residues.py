"""Linear algebra mod p on numpy arrays., which are much quicker than those of galois."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Residues = NDArray[Any]

_MACHINE_PRIMES = 2**31  # below this, a sum of two products fits in int64


def residues(values: Any, p: int) -> Residues:
    """An array in which products of residues do not overflow."""
    return np.array(values, np.int64 if p < _MACHINE_PRIMES else object)


def zeros(shape: int | tuple[int, ...], p: int) -> Residues:
    return residues(np.zeros(shape, np.int64), p)


def array_step(p: int) -> int:
    """The time of a product in such an array, relative to one in int64."""
    return 1 if p < _MACHINE_PRIMES else 20


def matmul(left: Residues, right: Residues, p: int) -> Residues:
    if p < _MACHINE_PRIMES and p * p * left.shape[-1] >= 2**63:
        return residues(left.astype(object) @ right.astype(object) % p, p)
    product: Residues = left @ right % p
    return product


def powers(points: Sequence[int], count: int, p: int) -> Residues:
    """Row j holds the j-th powers of the points, with 0^0 = 1."""
    table, base = zeros((count, len(points)), p) + 1, residues(points, p)
    done = 1
    while done < count:
        more = min(done, count - done)
        table[done : done + more] = table[:more] * (table[done - 1] * base % p) % p
        done += more
    return table


def barycentric_weights(points: Sequence[int], p: int) -> Residues:
    """For each point, the inverse of the product of its differences from the others."""
    base, products = residues(points, p), zeros(len(points), p) + 1
    for i, point in enumerate(points):
        differences = base - point
        differences[i] = 1
        products = products * differences % p
    return residues([pow(product, -1, p) for product in products.tolist()], p)


def eliminate(sums: Residues, point: int | Residues, p: int) -> Residues:
    """The power sums sum_i y_i alpha_i^j, along the last axis, without the unknown at `point`.

    Equation j+1 minus `point` times equation j has lost that unknown, and has every other y_i
    multiplied by alpha_i - `point`.
    """
    rest: Residues = (sums[..., 1:] - point * sums[..., :-1]) % p
    return rest


def solve_power_sums(points: Sequence[int], sums: Sequence[int], p: int) -> list[int]:
    """The values y with sum_i y_i points_i^j = sums_j for each j below the number of points.

    y_i is the inner product of the sums with the coefficients of Lagrange's i-th polynomial.
    """
    size, base = len(points), residues(points, p)
    vanishing = zeros(size + 1, p)  # the product of all X - point, highest coefficient first
    vanishing[0] = 1
    for point in points:
        vanishing[1:] = (vanishing[1:] - point * vanishing[:-1]) % p
    quotients, total = zeros(size, p), zeros(size, p)
    for k in range(size):
        quotients = (quotients * base + vanishing[k]) % p
        total = (total + quotients * sums[size - 1 - k]) % p
    values: list[int] = (total * barycentric_weights(points, p) % p).tolist()
    return values
