"""Errors and syndromes with known answers, for codes of any size."""

from __future__ import annotations

import random
from typing import NamedTuple

import numpy as np

from revcomp.errors import InputError
from revcomp.params import Params, whole_number
from revcomp.reference.code import field, syndrome_of


class Planted(NamedTuple):
    syndrome: list[int]
    errors: list[list[int]]  # sorted; the fiber holds these and may hold more


def random_error(params: Params, weight: int, rng: random.Random) -> list[int]:
    """A uniform error with exactly `weight` symbols that are not zero."""
    if not 0 <= whole_number("weight", weight) <= params.m:
        raise InputError(f"weight must lie in 0..m; got weight={weight}, m={params.m}")
    error = [0] * params.m
    for position in rng.sample(range(params.m), weight):
        error[position] = rng.randrange(1, params.p)
    return error


def planted(params: Params, rng: random.Random) -> Planted:
    """A syndrome with two known errors of weight ell, whose difference is a dual codeword.

    The codeword has the least weight, n + 1. Each error is alone on n + 1 - ell of its
    positions, and they share the rest.
    """
    distance, ell = params.n + 1, params.ell
    if 2 * ell < distance:
        raise InputError(
            f"two errors share a syndrome only if 2*ell > n; got ell={ell}, n={params.n}"
        )
    gf = field(params.p)
    support = rng.sample(range(params.m), distance)
    points, scale = gf([params.points[i] for i in support]), gf(rng.randrange(1, params.p))
    first, second = [0] * params.m, [0] * params.m
    alone = distance - ell
    for k, position in enumerate(support):
        symbol = int(scale / np.multiply.reduce(points[k] - points[np.arange(distance) != k]))
        if k < alone:
            first[position] = symbol
        elif k >= 2 * alone:
            while first[position] in (0, symbol):
                first[position] = rng.randrange(1, params.p)
        second[position] = (first[position] - symbol) % params.p
    return Planted(syndrome_of(params, first), sorted([first, second]))
