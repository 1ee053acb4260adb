"""The target distribution P_u from its definition, and the baselines beside it. No gates here."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.opi.instances import Instance

Reals = NDArray[np.float64]

MAX_POLYNOMIALS = 25 * 10**6
MAX_STEPS = 3 * 10**9
_CHUNK = 1 << 16


def shell_weights(instance: Instance, shell: range, weighting: str) -> Reals:
    """The unit vector w with u_k = w_k / sqrt(C(m, k)), so that Z_0 = 1.

    The optimal one is the principal eigenvector of DQI's tridiagonal matrix, cut to the shell
    and taken at the mean density.
    """
    weights = np.zeros(shell.stop)
    if weighting == "paper":
        weights[shell.start :] = len(shell) ** -0.5
        return weights
    from scipy.linalg import eigh_tridiagonal

    density, k = float(np.mean(instance.densities)), np.array(shell, float)
    skew = (1 - 2 * density) / math.sqrt(density * (1 - density))
    _, vectors = eigh_tridiagonal(skew * k, np.sqrt(k * (instance.m - k + 1))[1:])
    weights[shell.start :] = np.abs(vectors[:, -1])
    return weights


def expected_score(instance: Instance, weights: Reals) -> float:
    """The mean share of points met, from the weights' quadratic form in DQI's tridiagonal matrix.

    It treats the values at the points as independent, which `score_is_exact` says when to trust.
    Every point is alike in the shell state, so sets of different sizes enter by their means.
    """
    densities, k = np.array(instance.densities), np.arange(len(weights))
    density, spread = densities.mean(), np.sqrt(densities * (1 - densities)).mean()
    diagonal = (1 - 2 * density) * (k @ weights**2)
    beside = 2 * spread * (np.sqrt(k * (instance.m - k + 1))[1:] @ (weights[1:] * weights[:-1]))
    return float(density + (diagonal + beside) / instance.m)


def score_is_exact(n: int, ell: int) -> bool:
    """Whether `expected_score` is that of P_u. If not, it leaves out the errors that collide.

    Each of its terms involves at most 2 ell + 1 points, and any n values are independent.
    """
    return 2 * ell + 1 <= n


def membership(instance: Instance) -> NDArray[np.bool_]:
    """Entry [i, a] says whether a is in the set of point i."""
    table = np.zeros((instance.m, instance.p), bool)
    for row, members in zip(table, instance.sets, strict=True):
        row[list(members)] = True
    return table


def discrepancies(instance: Instance) -> Reals:
    """Entry [i, a] is g_i(a). Each set has its own density."""
    density = np.array(instance.densities)[:, None]
    return np.asarray((membership(instance) - density) / np.sqrt(density * (1 - density)))


@dataclass(frozen=True)
class Target:
    """P_u, and the points that each polynomial meets. Polynomial x is number sum_j x_j p^j."""

    probabilities: Reals
    satisfied: NDArray[np.uint16]
    norm_ratio: float  # Z_I / Z_0


def is_computable(instance: Instance, ell: int) -> bool:
    if instance.n * math.log(instance.p) > math.log(MAX_POLYNOMIALS):
        return False
    return bool(instance.p**instance.n * instance.m * (ell + 1) <= MAX_STEPS)


def target(instance: Instance, weights: Reals) -> Target:
    """F(x) = sum_k u_k q_k(x) for every polynomial, where q_k is elementary symmetric in g_i."""
    p, n, m = instance.p, instance.n, instance.m
    g, inside = discrepancies(instance), membership(instance)
    u = np.array([w / math.sqrt(math.comb(m, k)) for k, w in enumerate(weights)])
    field, elements = instance.field.arithmetic, np.arange(p)
    powers = field.powers(instance.points, n)
    low = max(1, min(n, int(math.log(_CHUNK, p))))

    def values(first: int, last: int) -> NDArray[np.int64]:
        """At each point, the value of every polynomial with only the powers first..last-1."""
        found = np.zeros((m, 1), np.int64)
        for j in range(first, last):
            terms = field.mul(powers[:, j, None], elements) if j else elements
            found = field.add(terms[..., None], found[:, None]).reshape(m, -1)
        return found

    lows, highs = values(0, low), values(low, n)
    squares = np.empty((highs.shape[1], lows.shape[1]))
    satisfied = np.zeros(squares.shape, np.uint16)
    for chunk, offsets in enumerate(highs.T):
        q = np.zeros((len(u), lows.shape[1]))
        q[0] = 1
        for point, offset in enumerate(offsets):
            shifted = field.add(elements, offset)
            q[1:] += q[:-1] * g[point, shifted][lows[point]]
            satisfied[chunk] += inside[point, shifted][lows[point]]
        squares[chunk] = (u @ q) ** 2
    norm_ratio = float(squares.mean())
    if norm_ratio < 1e-18:
        raise InputError(
            "Z_I = 0: the amplitudes of every fiber cancel on this instance, so P_u is "
            "undefined; change --ell, --sigma or --weights"
        )
    squares /= squares.sum()
    return Target(squares.ravel(), satisfied.ravel(), norm_ratio)


def norm_ratio(instance: Instance, weights: Reals) -> float | None:
    """Z_I / Z_0, or None if that sum is too large. Inside the unique radius it is 1."""
    ell = len(weights) - 1
    if 2 * ell <= instance.n:
        return 1.0
    return target(instance, weights).norm_ratio if is_computable(instance, ell) else None


def unique_dqi_scores(instance: Instance) -> Reals:
    """The chance of meeting 0..m points for DQI at the unique radius, with optimal weights."""
    dqi = target(instance, shell_weights(instance, range(instance.n // 2 + 1), "optimal"))
    return np.asarray(np.bincount(dqi.satisfied, dqi.probabilities, instance.m + 1), float)


def prange_scores(instance: Instance) -> Reals:
    """The same for Prange's algorithm, in the usual model.

    It meets the n points with the smallest sets, and each other one with its set's density.
    """
    chances = np.zeros(instance.n + 1)
    chances[-1] = 1
    for density in sorted(instance.densities)[instance.n :]:
        chances = np.convolve(chances, [1 - density, density])
    return chances


def prange_score(instance: Instance) -> float:
    """The mean share of points that one trial of Prange's algorithm meets."""
    return (instance.n + math.fsum(sorted(instance.densities)[instance.n :])) / instance.m


def prange_log10_trials(instance: Instance, score: float) -> float:
    """log10 of the mean number of trials until one meets round(m * score) points.

    The chances are kept as logarithms, since the tail may be far below the least double.
    """
    needed = round(instance.m * score) - instance.n
    if needed <= 0:
        return 0.0
    # Entry k is for having missed k of the points so far; more misses than these cannot win.
    chances = np.full(instance.m - instance.n - needed + 1, -np.inf)
    chances[0] = 0
    for density in sorted(instance.densities)[instance.n :]:
        missed = chances[:-1] + math.log1p(-density)
        chances += math.log(density)
        chances[1:] = np.logaddexp(chances[1:], missed)
    return max(0.0, -float(np.logaddexp.reduce(chances)) / math.log(10))
