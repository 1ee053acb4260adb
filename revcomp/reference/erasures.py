"""List decoding by guessing t = 2*ell - n positions of the error and decoding the rest uniquely.

Erasing t positions of an error of weight ell leaves ell - t unknown ones and n - t = 2(ell - t)
equations. Inside the unique radius nothing is erased.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from revcomp.params import Params
from revcomp.reference.code import error_on, log_binomial
from revcomp.reference.fields import Elements, Field, field_of
from revcomp.reference.vandermonde import eliminate


def log_steps(params: Params) -> float:
    """log10 of the estimated work."""
    groups, size = _groups(params), _erased(params)
    guesses = math.log10(len(groups)) + log_binomial(len(groups[0]), size)
    products = params.n**2 + params.m * params.ell
    return guesses + math.log10(3000 + 300 * params.n + products * field_of(params).step)


def candidates(params: Params, syndrome: list[int]) -> Iterator[list[int]]:
    """Errors among which is every one of weight at most ell with this syndrome."""
    field, size = field_of(params), _erased(params)
    table = field.powers(params.points, params.ell - size + 1)
    for group in _groups(params):
        for erased in combinations(group, size):
            sums = field.array(syndrome)
            for position in erased:
                sums = eliminate(sums, params.points[position], field)
            locator = _shortest_recurrence(sums, field)
            if len(locator) > len(table):
                continue
            values = field.matmul(locator, table[: len(locator)])
            located = np.flatnonzero(values == 0).tolist()
            if len(located) == len(locator) - 1:
                yield error_on(params, sorted({*erased, *located}), syndrome)


def _erased(params: Params) -> int:
    return max(0, 2 * params.ell - params.n)


def _groups(params: Params) -> list[range]:
    """Disjoint sets, the largest first, such that any ell positions have t in one of them.

    Otherwise the positions number at most t - 1 for each set, plus the `spare` ones in no set.
    """
    size = _erased(params)
    if size <= 1:
        return [range(size * (params.m - params.ell + 1))]
    count, spare = divmod(params.ell - 1, size - 1)
    return [range(first, params.m - spare, count) for first in range(count)]


def _shortest_recurrence(sums: Elements, field: Field) -> Elements:
    """Berlekamp-Massey: the characteristic polynomial, constant term first.

    Its roots are the points of the error, and 0 is no special case.
    """
    current = field.zeros(len(sums) + 1)
    current[0] = 1
    previous, length, gap, inverse = field.array([1]), 0, 1, 1
    for j in range(len(sums)):
        if discrepancy := int(field.matmul(current[length::-1], sums[j - length : j + 1])):
            correction = field.mul(field.mul(discrepancy, inverse), previous)
            changed = current[gap : gap + len(previous)]
            if 2 * length <= j:
                previous, inverse = current[: length + 1].copy(), field.inverse(discrepancy)
                length, gap = j + 1 - length, 0
            changed[:] = field.sub(changed, correction)
        gap += 1
    return current[length::-1]
