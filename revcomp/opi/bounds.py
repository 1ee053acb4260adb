"""The paper's asymptotics for balanced instances, as m grows and n/m tends to a rate.

Radii are shares of m. With mu = rate/2, the sampler at radius mu + delta scores
`semicircle(mu + delta)` if E(mu, delta) + G(mu, lambda) < 0 for some lambda (Sun and Wootters)
and the radius is inside the Johnson radius, where list decoding is complete.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cache
from typing import Any, Literal

from revcomp.errors import InputError
from revcomp.opi.instances import Instance

Number = float | Fraction | str
Limit = Literal["unique", "exponent", "johnson", "half"]

_KAPPA = 2 / math.pi
# Above the rounding error of every formula here, and below every printed digit.
_SLACK = 1e-13


@dataclass(frozen=True)
class Asymptotics:
    """The exponents at one point (rate, delta, lambda), and the best radius for that rate.

    `lambda_`, `G` and `exponent` are None below rate 1/2, where the domain of G is empty.
    docs/bounds.md describes each field.
    """

    rate: float
    delta: float
    lambda_: float | None
    E: float
    G: float | None
    exponent: float | None
    feasible: bool
    radius: float
    score: float
    unique_radius: float
    unique_score: float
    johnson_radius: float
    johnson_score: float
    exponent_radius: float
    exponent_score: float
    best_radius: float
    best_score: float
    limited_by: Limit
    improvement_rate: float
    perfect_rate: float

    def to_dict(self) -> dict[str, Any]:
        return {name.rstrip("_"): value for name, value in asdict(self).items()}


def asymptotics(
    rate: Number, delta: Number | None = None, lambda_: Number | None = None
) -> Asymptotics:
    """Evaluate the bounds. A number may be text, such as "249/400".

    `delta` defaults to that of the best feasible radius, and `lambda_` to the minimiser of G.
    """
    rate = _number("--rate", rate)
    if not 0 < rate < 1:
        raise InputError(f"--rate must lie strictly between 0 and 1; got {rate:.15g}")
    unique, johnson, allowed = rate / 2, 1 - math.sqrt(1 - rate), _exponent_radius(rate)
    limit: Limit
    if allowed == unique:
        best, limit = unique, "unique"
    elif johnson < allowed:
        best, limit = johnson, "johnson"
    else:
        best, limit = allowed, "half" if allowed == 0.5 else "exponent"

    if delta is None:
        delta = best - unique
    delta = _within("--delta", delta, 0, 0.5 - unique, f"0..(1-rate)/2 at rate {rate:.15g}")
    lambda_ = _chosen_lambda(rate, lambda_)
    e, g = _e(rate, delta), None if lambda_ is None else _g(rate, lambda_)
    radius = min(unique + delta, 0.5)
    improvement_rate, perfect_rate = threshold_rates()
    return Asymptotics(
        rate=rate,
        delta=delta,
        lambda_=lambda_,
        E=e,
        G=g,
        exponent=None if g is None else e + g,
        feasible=g is not None and e + g < 0 and radius <= johnson + _SLACK,
        radius=radius,
        score=semicircle(radius),
        unique_radius=unique,
        unique_score=semicircle(unique),
        johnson_radius=johnson,
        johnson_score=semicircle(johnson),
        exponent_radius=allowed,
        exponent_score=semicircle(allowed),
        best_radius=best,
        best_score=semicircle(best),
        limited_by=limit,
        improvement_rate=improvement_rate,
        perfect_rate=perfect_rate,
    )


def semicircle(radius: float, density: float = 0.5) -> float:
    """The limiting score at radius t = ell/m, for sets of density rho. From t = 1 - rho on it is 1.

    It is (sqrt(t(1-rho)) + sqrt(rho(1-t)))^2, or 1/2 + sqrt(t(1-t)) for balanced sets.
    """
    if not 0 <= radius <= 1:
        raise InputError(f"the radius ell/m must lie in 0..1; got {radius}")
    if radius >= 1 - density:
        return 1.0
    cross = 2 * math.sqrt(density * (1 - density)) * math.sqrt(radius * (1 - radius))
    return density + radius * (1 - 2 * density) + cross


def guaranteed(instance: Instance, ell: int) -> bool:
    """Whether the paper's worst-case condition holds at the rate n/m and the radius ell/m.

    Its theorem is for balanced sets over a prime field, and for radii up to 1/2. E grows with
    the radius, so one inside the unique radius is judged as that one.
    """
    p, m, n = instance.p, instance.m, instance.n
    balanced = all(abs(2 * len(members) - p) <= 1 for members in instance.sets)
    if instance.modulus is not None or not balanced or 2 * ell > m:
        return False
    return asymptotics(n / m, max(0, 2 * ell - n) / (2 * m)).feasible


@cache
def threshold_rates() -> tuple[float, float]:
    """The rates from which E + G < 0 holds at some delta > 0, and at radius 1/2."""
    return (
        _root(lambda rate: _least_exponent(rate, 0), 0.5, 1),
        _root(lambda rate: _least_exponent(rate, (1 - rate) / 2), 0.5, 1),
    )


def _number(flag: str, value: Number) -> float:
    try:
        # Fraction would expand an exponent such as 1e999999999 digit by digit.
        number = float(Fraction(value) if isinstance(value, str) and "/" in value else value)
    except (TypeError, ValueError, ZeroDivisionError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{flag} must be a finite number, such as 0.75 or 3/4; got {value!r}")
    return number


def _within(flag: str, value: Number, low: float, high: float, rule: str) -> float:
    number = _number(flag, value)
    if not low - _SLACK <= number <= high + _SLACK:
        raise InputError(
            f"{flag} must lie in {rule}, which is {low:.12g}..{high:.12g}; got {number:.15g}"
        )
    return min(max(number, float(low)), high)


def _chosen_lambda(rate: float, value: Number | None) -> float | None:
    if value is None:
        return _best_lambda(rate) if rate >= 0.5 else None
    if rate < 0.5:
        raise InputError(
            f"--lambda needs a rate of at least 1/2, below which the domain of G is empty; "
            f"got rate {rate:.15g}"
        )
    rule = f"the domain of G at rate {rate:.15g}"
    return _within("--lambda", value, max(0, 3 * rate - 2), 2 * rate - 1, rule)


def _entropy(whole: float, part: float) -> float:
    """whole * h(part / whole) in nats, continued to the edges of its domain."""
    return sum(-x * math.log(x / whole) for x in (part, whole - part) if 0 < x < whole)


def _e(rate: float, delta: float) -> float:
    mu = rate / 2
    return _entropy(mu + delta, mu) + _entropy(1 - mu - delta, mu) - _entropy(1, rate)


def _g(rate: float, lambda_: float) -> float:
    return (
        (1 - rate) * math.log(2)
        + _entropy(1, rate)
        - _entropy(2 * rate - 1, lambda_)
        - _entropy(2 - 2 * rate, rate - lambda_)
        + lambda_ * math.log(_KAPPA)
    )


def _best_lambda(rate: float) -> float:
    """G is convex, and stationary where kappa x (2 - 3 rate + x) = (2 rate - 1 - x)(rate - x).

    The smaller root of that quadratic lies in the domain; this form of it does not cancel.
    """
    linear, constant = 3 * rate - 1 + _KAPPA * (2 - 3 * rate), (2 * rate - 1) * rate
    return 2 * constant / (linear + math.sqrt(linear**2 - 4 * (1 - _KAPPA) * constant))


def _least_exponent(rate: float, delta: float) -> float:
    return _e(rate, delta) + _g(rate, _best_lambda(rate))


def _exponent_radius(rate: float) -> float:
    """The largest radius up to 1/2 with E + G < 0, or else the unique radius. E grows in delta."""

    def excess(delta: float) -> float:
        # The slack keeps the root on the side where the strict inequality holds.
        return _least_exponent(rate, delta) + _SLACK

    if rate < 0.5 or excess(0) >= 0:
        return rate / 2
    widest = (1 - rate) / 2
    return 0.5 if excess(widest) <= 0 else rate / 2 + _root(excess, 0, widest)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-16))
