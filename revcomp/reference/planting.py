"""Errors and syndromes with known answers, for codes of any size."""

from __future__ import annotations

import random
from typing import NamedTuple

from revcomp.errors import InputError
from revcomp.params import Params, whole_number
from revcomp.reference.code import syndrome_of
from revcomp.reference.residues import barycentric_weights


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


def most_planted(params: Params) -> int:
    """The longest list that `planted` can make; 1 inside the unique radius."""
    return (params.n + 1) // (params.n + 1 - params.ell)


def planted(params: Params, rng: random.Random, size: int = 2) -> Planted:
    """A syndrome with `size` known errors of weight ell, which differ by multiples of a codeword.

    The dual codeword has the least weight, n + 1. Each error is zero on n + 1 - ell of its
    positions, where no other is.
    """
    p, distance, ell = params.p, params.n + 1, params.ell
    if 2 * ell < distance:
        raise InputError(
            f"two errors share a syndrome only if 2*ell > n; got ell={ell}, n={params.n}"
        )
    if not 2 <= whole_number("size", size) <= most_planted(params):
        raise InputError(
            f"size must lie in 2..{most_planted(params)} for ell={ell}, n={params.n}; got {size}"
        )
    support = rng.sample(range(params.m), distance)
    codeword = barycentric_weights([params.points[i] for i in support], p).tolist()
    multiples: list[int] = []

    def fresh() -> int:
        while (value := rng.randrange(p)) in multiples:
            pass
        return value

    while len(multiples) < size:
        multiples.append(fresh())
    errors = [[0] * params.m for _ in multiples]
    for k, position in enumerate(support):
        owner = k // (distance - ell)
        centre = multiples[owner] if owner < size else fresh()
        for error, multiple in zip(errors, multiples, strict=True):
            error[position] = (centre - multiple) * codeword[k] % p
    return Planted(syndrome_of(params, errors[0]), sorted(errors))
