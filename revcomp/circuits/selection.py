"""Which decoders are worth building, and why a request is hopeless when none is."""

from __future__ import annotations

from bisect import bisect_left

from revcomp.decoders.catalogue import Choice, choices
from revcomp.errors import InputError, TooLargeError
from revcomp.params import Params, johnson_radius

# Some minutes and gigabytes of compiling.
MAX_WORK = 6 * 10**7

# Estimates are good to about this factor, so the real gates decide between closer ones.
_MARGIN = 4
_AFFORDABLE = 3 * 10**5


def _allowed(
    p: int, m: int, n: int, ell: int, decoder: str, roots: str, streamed: bool = False
) -> list[Choice]:
    """The choices that the flags allow, cheapest first. Twins of one function count once."""
    complete = choices(p, m, n, ell, streamed=streamed)
    fitting = [choice for choice in complete if decoder in ("auto", choice.name)]
    algebraic = {choice.name for choice in fitting if choice.roots == "algebraic"}
    allowed = {
        choice.decode: choice
        for choice in reversed(fitting)
        if roots == "auto"
        or choice.roots in (None, roots)
        or (roots == "algebraic" and choice.name not in algebraic)
    }
    return sorted(allowed.values(), key=lambda choice: choice.size.toffolis)


def _what_fits(params: Params, decoder: str, roots: str) -> str:
    p, m, n = params.p, params.m, params.n

    def too_large(m: int, n: int, ell: int) -> bool:
        return all(choice.size.work > MAX_WORK for choice in _allowed(p, m, n, ell, decoder, roots))

    def scaled(points: int) -> tuple[int, int, int]:
        symbols = min(points - 1, max(1, n * points // m))
        excess = -(-(params.ell - n // 2) * points // m)
        return points, symbols, max(0, min(symbols // 2 + excess, johnson_radius(points, symbols)))

    # Within the unique radius the size hardly depends on the radius, so there m has to give.
    least = min(params.ell, n // 2)
    if not too_large(m, n, least):
        radii = range(least, params.ell)
        radius = radii[bisect_left(radii, True, key=lambda ell: too_large(m, n, ell)) - 1]
        return f"the largest radius that fits is --ell {radius}"
    sizes = range(2, m)
    fitting = bisect_left(sizes, True, key=lambda points: too_large(*scaled(points)))
    if not fitting:
        return "no size fits with these options; try --decoder auto --roots auto"
    return "at this rate the largest size that fits is --m {} --n {} --ell {}".format(
        *scaled(sizes[fitting - 1])
    )


def contenders(params: Params, decoder: str, roots: str, *, streamed: bool = False) -> list[Choice]:
    """The choice that looks cheapest, and any that come close and are quick to build."""
    if params.modulus and roots == "algebraic":
        raise InputError(
            f"--roots algebraic is for prime fields; over GF(2^{params.bits}) use --roots scan, "
            "or leave it out"
        )
    allowed = _allowed(params.p, params.m, params.n, params.ell, decoder, roots, streamed)
    if not allowed:
        raise InputError(
            f"--decoder {decoder} decodes only up to n/2 = {params.n // 2} errors; "
            f"got --ell {params.ell}"
        )
    fitting = [choice for choice in allowed if choice.size.work <= MAX_WORK]
    if not fitting:
        best = min(allowed, key=lambda choice: choice.size.work)
        raise TooLargeError(
            f"too large to compile: the smallest decoder, {best.name}, would have about "
            f"{2 * best.size.toffolis:.0e} Toffolis in a hierarchy of {best.size.work:.0e} rows, "
            f"past the limit of {MAX_WORK:.0e} rows; {_what_fits(params, decoder, roots)}"
        )
    best, *others = fitting
    close = (c for c in others if c.size.toffolis <= _MARGIN * best.size.toffolis)
    return [
        best,
        *(choice for choice in close if choice.size.work <= max(_AFFORDABLE, best.size.work)),
    ]
