"""List decoding by guessing t = 2*ell - n positions of the error and decoding the rest uniquely.

Erasing t positions of an error of weight ell leaves ell - t unknown ones and n - t = 2(ell - t)
equations. Inside the unique radius nothing is erased.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain, combinations, islice

import numpy as np

from revcomp.params import Params
from revcomp.reference.code import error_on, log_binomial
from revcomp.reference.fields import Elements, Field, field_of
from revcomp.reference.vandermonde import eliminate

_BATCH_SYMBOLS, _BATCH_VALUES = 1 << 14, 1 << 20


def log_steps(params: Params) -> float:
    """log10 of the estimated work."""
    groups, size = _groups(params), _erased(params)
    guesses = math.log10(len(groups)) + log_binomial(len(groups[0]), size)
    products = (3 * params.n + params.m) * params.ell
    return guesses + math.log10(1000 + products * field_of(params).step)


def candidates(params: Params, syndrome: list[int]) -> Iterator[list[int]]:
    """Errors among which is every one of weight at most ell with this syndrome."""
    field, size = field_of(params), _erased(params)
    points, radius = field.array(params.points), params.ell - size
    table = field.powers(params.points, radius + 1)
    guesses = chain.from_iterable(combinations(group, size) for group in _groups(params))
    while batch := list(
        islice(guesses, max(1, min(_BATCH_SYMBOLS // params.n, _BATCH_VALUES // params.m)))
    ):
        sums = field.array([syndrome] * len(batch))
        for column in np.array(batch, np.int64).T:
            sums = eliminate(sums, points[column, None], field)
        locators, degrees = _shortest_recurrences(sums, radius, field)
        located = field.matmul(locators, table) == 0
        for k in np.flatnonzero((degrees <= radius) & (located.sum(axis=1) == degrees)):
            support = {*batch[k], *np.flatnonzero(located[k]).tolist()}
            yield error_on(params, sorted(support), syndrome)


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


def _shortest_recurrences(sums: Elements, most: int, field: Field) -> tuple[Elements, Elements]:
    """Berlekamp-Massey on each row: its characteristic polynomial, and the degree of that.

    The constant term comes first, and a polynomial is right only if its degree is at most `most`.
    Its roots are the points of the error, and 0 is no special case.
    """
    rows = len(sums)
    current = field.zeros((rows, most + 1))
    current[:, 0] = 1
    previous, last, lengths = current, current[:, :1], np.zeros((rows, 1), np.int64)
    for j in range(sums.shape[1]):
        previous = np.hstack([field.zeros((rows, 1)), previous[:, :-1]])
        window = sums[:, j::-1][:, : most + 1]
        discrepancy = field.sum(field.mul(current[:, : j + 1], window))[:, None]
        updated = field.sub_product(field.mul(last, current), discrepancy, previous)
        grows = (discrepancy != 0) & (2 * lengths <= j)
        previous, last = np.where(grows, current, previous), np.where(grows, discrepancy, last)
        current, lengths = updated, np.where(grows, j + 1 - lengths, lengths)
    # Past its degree a polynomial has zeros, and these wrap round to the top.
    reversal = (lengths - np.arange(most + 1)) % (most + 1)
    return np.take_along_axis(current, reversal, 1), lengths[:, 0]
