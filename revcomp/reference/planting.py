"""Errors and syndromes with known answers, for codes of any size."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import NamedTuple

from revcomp.errors import InputError
from revcomp.params import Params, whole_number
from revcomp.reference.code import syndrome_of
from revcomp.reference.fields import field_of
from revcomp.reference.vandermonde import barycentric_weights


class Planted(NamedTuple):
    syndrome: list[int]
    errors: list[list[int]]  # sorted; the fiber holds these and may hold more


def random_error(params: Params, weight: int, rng: random.Random) -> list[int]:
    """A uniform error with exactly `weight` symbols that are not zero."""
    if not 0 <= whole_number("weight", weight) <= params.m:
        raise InputError(f"weight must lie in 0..m; got weight={weight}, m={params.m}")
    return error_at(params, rng.sample(range(params.m), weight), rng)


def error_at(params: Params, positions: Sequence[int], rng: random.Random) -> list[int]:
    """A uniform error among those that are not zero at exactly these positions."""
    error = [0] * params.m
    for position in positions:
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
    distance, ell = params.n + 1, params.ell
    if 2 * ell < distance:
        raise InputError(
            f"two errors share a syndrome only if 2*ell > n; got ell={ell}, n={params.n}"
        )
    if not 2 <= whole_number("size", size) <= most_planted(params):
        raise InputError(
            f"size must lie in 2..{most_planted(params)} for ell={ell}, n={params.n}; got {size}"
        )
    errors = _along_codeword(params, rng.sample(range(params.m), distance), [ell] * size, rng)
    return Planted(syndrome_of(params, errors[0]), sorted(errors))


def uneven_pair(params: Params, lighter: int, rng: random.Random) -> Planted:
    """Two errors of one syndrome, of weights ell and `lighter`, which sum to more than n."""
    support = rng.sample(range(params.m), params.n + 1)
    errors = _along_codeword(params, support, [params.ell, lighter], rng)
    return Planted(syndrome_of(params, errors[0]), sorted(errors))


def close_pair(params: Params, equal: int, rng: random.Random) -> Planted:
    """Two errors of weight ell and one syndrome, whose common positions precede all others.

    They have the same symbols at the first `equal` of these, and differ at the other
    2 ell - n - 1 - 2 `equal`, which must not be negative.
    """
    distance, weight = params.n + 1, params.ell - equal
    positions = sorted(rng.sample(range(params.m), equal + distance))
    common = equal + 2 * weight - distance
    support = rng.sample(positions[common:], len(positions) - common) + positions[equal:common]
    start = error_at(params, positions[:equal], rng)
    errors = [
        [a + b for a, b in zip(start, rest, strict=True)]
        for rest in _along_codeword(params, support, [weight] * 2, rng)
    ]
    return Planted(syndrome_of(params, errors[0]), sorted(errors))


def _along_codeword(
    params: Params, support: list[int], weights: list[int], rng: random.Random
) -> list[list[int]]:
    """Errors of these weights on n + 1 positions. Their zeros take the first of them in turn."""
    field, size = field_of(params), len(weights)
    owners = [owner for owner, weight in enumerate(weights) for _ in range(len(support) - weight)]
    codeword = barycentric_weights([params.points[i] for i in support], field).tolist()
    multiples: list[int] = []

    def fresh() -> int:
        while (value := rng.randrange(params.p)) in multiples:
            pass
        return value

    while len(multiples) < size:
        multiples.append(fresh())
    errors = [[0] * params.m for _ in multiples]
    for k, position in enumerate(support):
        centre = multiples[owners[k]] if k < len(owners) else fresh()
        for error, multiple in zip(errors, multiples, strict=True):
            error[position] = field.mul(field.sub(centre, multiple), codeword[k])
    return errors
