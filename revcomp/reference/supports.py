"""List decoding by solving Hy = s on every set of ell positions.

Inside the Johnson radius ell <= n, so any ell columns of H are independent and each set holds at
most one solution.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from revcomp.params import Params
from revcomp.reference.code import error_on, log_binomial
from revcomp.reference.fields import field_of
from revcomp.reference.vandermonde import eliminate

_BATCH_SYMBOLS = 1 << 18


def log_steps(params: Params) -> float:
    """log10 of the estimated work."""
    each = 100 + params.ell * params.n * field_of(params).step
    return log_binomial(params.m, params.ell) + math.log10(each)


def candidates(params: Params, syndrome: list[int]) -> Iterator[list[int]]:
    """Every error of weight at most ell with this syndrome, perhaps more than once."""
    field = field_of(params)
    points = field.array(params.points)
    supports = combinations(range(params.m), params.ell)
    while batch := list(islice(supports, max(1, _BATCH_SYMBOLS // params.n))):
        positions, sums = np.array(batch, np.int64), field.array([syndrome])
        for column in positions.T:
            sums = eliminate(sums, points[column, None], field)
        for support in positions[(sums == 0).all(axis=1)].tolist():
            yield error_on(params, support, syndrome)
