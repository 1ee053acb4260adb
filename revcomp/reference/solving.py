"""The fiber of one syndrome, by solving Hy = s on every support."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations, islice
from typing import Any

import numpy as np

from revcomp.errors import InputError, TooLargeError
from revcomp.params import Params, whole_number
from revcomp.reference.code import field, in_shell

MAX_STEPS = 10**8
_BATCH_SYMBOLS = 1 << 18


def fiber(params: Params, syndrome: Sequence[int]) -> list[list[int]]:
    """The errors of the shell that have this syndrome, in lexicographic order.

    A symbol of p or more gives the empty list. Inside the Johnson radius ell <= n, so any ell
    columns of H are independent and each set of ell positions holds at most one solution.
    """
    symbols = [whole_number("each symbol of a syndrome", symbol) for symbol in syndrome]
    if len(symbols) != params.n:
        raise InputError(f"a syndrome must have n={params.n} symbols; got {len(symbols)}")
    if min(symbols) < 0:
        raise InputError(f"each symbol of a syndrome must be at least 0; got {min(symbols)}")
    if max(symbols) >= params.p:
        return []
    if not any(symbols):  # any other solution has weight above n
        return [[0] * params.m] if 0 in params.shell else []
    if params.ell == 0:
        return []
    _check_size(params)

    gf = field(params.p)
    points, target = gf(list(params.points)), gf(symbols)
    supports = combinations(range(params.m), params.ell)
    found = set()
    while batch := list(islice(supports, max(1, _BATCH_SYMBOLS // params.n))):
        positions = np.array(batch)
        residues = _eliminate(target, points[positions])
        positions = positions[~np.asarray(residues != 0).any(axis=1)]
        if not len(positions):
            continue
        values = _solve(target, points[positions])
        for support, solution in zip(positions.tolist(), values.tolist(), strict=True):
            found.add(tuple((i, y) for i, y in zip(support, solution, strict=True) if y))
    errors = [[entry.get(i, 0) for i in range(params.m)] for entry in map(dict, found)]
    return sorted(error for error in errors if in_shell(params, error))


def _eliminate(syndrome: Any, points: Any) -> Any:
    """For each row of `points`, the right-hand sides left once those unknowns are eliminated.

    Equation j+1 minus alpha times equation j has lost the unknown at alpha, and has every other
    unknown y_i multiplied by alpha_i - alpha.
    """
    sides = syndrome[None, :]
    for k in range(points.shape[1]):
        sides = sides[:, 1:] - points[:, k, None] * sides[:, :-1]
    return sides


def _solve(syndrome: Any, points: Any) -> Any:
    """For each row of `points`, the values there that satisfy the first equations."""
    values, weight = points.copy(), points.shape[1]
    for i in range(weight):
        others = points[:, [k for k in range(weight) if k != i]]
        values[:, i] = _eliminate(syndrome[:weight], others)[:, 0]
        for k in range(weight - 1):
            values[:, i] /= points[:, i] - others[:, k]
    return values


def _check_size(params: Params) -> None:
    m, ell = params.m, params.ell
    digits = (math.lgamma(m + 1) - math.lgamma(ell + 1) - math.lgamma(m - ell + 1)) / math.log(10)
    steps = digits + math.log10(ell * params.n)
    if steps > math.log10(MAX_STEPS):
        raise TooLargeError(
            f"the reference would solve on C({m},{ell}) supports, about 10^{steps:.1f} steps; "
            f"the limit is 10^{math.log10(MAX_STEPS):.0f}"
        )
