"""List decoding by guessing t = 2*ell - n positions of the error and decoding the rest uniquely.

Erasing t positions of an error of weight ell leaves ell - t unknown ones and n - t = 2(ell - t)
equations. Inside the unique radius nothing is erased.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations
from operator import mul

import numpy as np

from revcomp.params import Params
from revcomp.reference.code import error_on, log_binomial
from revcomp.reference.residues import eliminate, matmul, powers, residues


def log_steps(params: Params) -> float:
    """log10 of the estimated work."""
    groups, size = _groups(params), _erased(params)
    guesses = math.log10(len(groups)) + log_binomial(len(groups[0]), size)
    return guesses + math.log10(3000 + 5 * params.n**2 + params.m * params.ell)


def candidates(params: Params, syndrome: list[int]) -> Iterator[list[int]]:
    """Errors among which is every one of weight at most ell with this syndrome."""
    p, size = params.p, _erased(params)
    table = powers(params.points, params.ell - size + 1, p)
    for group in _groups(params):
        for erased in combinations(group, size):
            sums = residues(syndrome, p)
            for position in erased:
                sums = eliminate(sums, params.points[position], p)
            locator = _shortest_recurrence(sums.tolist(), p)
            if len(locator) > len(table):
                continue
            values = matmul(residues(locator, p), table[: len(locator)], p)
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


def _shortest_recurrence(sums: list[int], p: int) -> list[int]:
    """Berlekamp-Massey: the characteristic polynomial, constant term first.

    Its roots are the points of the error, and 0 is no special case.
    """
    current, previous = [1], [1]
    gap, inverse = 1, 1
    for j in range(len(sums)):
        length = len(current) - 1
        discrepancy = sum(map(mul, reversed(current), sums[j - length : j + 1])) % p
        if discrepancy:
            factor = discrepancy * inverse % p
            updated = current + [0] * (gap + len(previous) - len(current))
            for i, c in enumerate(previous, gap):
                updated[i] = (updated[i] - factor * c) % p
            if 2 * length <= j:
                previous, gap, inverse = current, 0, pow(discrepancy, -1, p)
            current = updated
        gap += 1
    return current[::-1]
