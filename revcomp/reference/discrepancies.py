"""Errors on whose syndromes Berlekamp-Massey meets zero discrepancies at chosen steps.

Take a monic P of degree l, and let u_j be the sum of y_i P(alpha_i) alpha_i^j. If u_j = 0 for
j < l + r, then P is a recurrence of the first 2l + r symbols, so the r steps from 2l on change
nothing. Step 2l + 1 alone changes nothing if u_j = 0 for j < l and the sum of
y_i P(alpha_i)^2 alpha_i is zero. An error of weight w can be solved for any u_0..u_(w-1).
"""

from __future__ import annotations

import random

from revcomp.params import Params
from revcomp.reference.code import error_on
from revcomp.reference.fields import field_of

_TRIES = 32


def longest_stall(params: Params, weight: int, step: int) -> int:
    """The most zero discrepancies that `stalling_error` can place from `step` on."""
    most = min(weight - 1 - step // 2, params.n - step, 1 if step % 2 else weight)
    return 0 if step == 1 else max(0, most)  # step 1 depends on how the algorithm starts


def stalling_error(
    params: Params, weight: int, step: int, run: int, rng: random.Random
) -> list[int]:
    """An error with `run` zero discrepancies from `step` on, counted from 0.

    Over a tiny field it may be lighter than `weight`, and an odd step may be missed.
    """
    for _ in range(_TRIES):
        error = _attempt(params, weight, step, run, rng)
        if params.m - error.count(0) == weight:
            break
    return error


def _attempt(params: Params, weight: int, step: int, run: int, rng: random.Random) -> list[int]:
    p, field, degree = params.p, field_of(params), step // 2
    lower = [rng.randrange(p) for _ in range(degree)]
    values = field.matmul(
        field.array([*lower, 1]), field.powers(params.points, degree + 1)
    ).tolist()
    usable = [position for position, value in enumerate(values) if value]
    if len(usable) < weight:
        return [0] * params.m
    sums = [0] * (degree if step % 2 else degree + run) + [rng.randrange(1, p)]
    if step % 2:
        sums.append(field.sub(0, field.mul(lower[-1], sums[-1])))
    sums += [rng.randrange(p) for _ in range(weight - len(sums))]
    scaled = error_on(params, rng.sample(usable, weight), sums)
    return [z and field.mul(z, field.inverse(v)) for z, v in zip(scaled, values, strict=True)]
