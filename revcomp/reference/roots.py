"""Roots in F_p of a polynomial of low degree, by Cantor and Zassenhaus's random splitting.

A polynomial is the list of its coefficients, constant term first, with no zero at the end.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

_SCANNED_PRIMES = 128  # trying every element is quicker below this, and splitting needs an odd p


def roots(coefficients: Sequence[int], p: int) -> list[int]:
    """The distinct roots, in increasing order, of a polynomial that is not zero."""
    f = _reduced(coefficients, p)
    if len(f) <= 2:
        return _split(f, p, random.Random(0))
    if p < _SCANNED_PRIMES:
        return [x for x in range(p) if not _remainder(f, [-x, 1], p)]
    frobenius = [*_power([0, 1], p, f, p), 0, 0]
    frobenius[1] -= 1
    # The draws change the running time only, never the result.
    return sorted(_split(_gcd(f, _reduced(frobenius, p), p), p, random.Random(0)))


def _split(f: list[int], p: int, rng: random.Random) -> list[int]:
    """The roots of a product of distinct linear factors."""
    if len(f) <= 2:
        return [-f[0] * pow(f[1], -1, p) % p] if len(f) == 2 else []
    while True:
        shift = rng.randrange(p)
        constant, *rest = _power([shift, 1], (p - 1) // 2, f, p)
        squares, others = (_gcd(f, _reduced([constant - sign, *rest], p), p) for sign in (1, -1))
        # If -shift is a root, neither factor holds it.
        if max(len(squares), len(others)) < len(f):
            missed = [] if _remainder(f, [shift, 1], p) else [-shift % p]
            return _split(squares, p, rng) + _split(others, p, rng) + missed


def _reduced(coefficients: Sequence[int], p: int) -> list[int]:
    f = [c % p for c in coefficients]
    while f and not f[-1]:
        f.pop()
    return f


def _remainder(f: list[int], modulus: list[int], p: int) -> list[int]:
    rest, inverse = list(f), pow(modulus[-1], -1, p)
    while len(rest) >= len(modulus):
        factor = rest.pop() * inverse % p
        for i, c in enumerate(modulus[:-1], len(rest) - len(modulus) + 1):
            rest[i] -= factor * c
    return _reduced(rest, p)


def _gcd(f: list[int], g: list[int], p: int) -> list[int]:
    while g:
        f, g = g, _remainder(f, g, p)
    return f


def _product(f: list[int], g: list[int]) -> list[int]:
    total = [0] * (len(f) + len(g))
    for i, a in enumerate(f):
        for j, b in enumerate(g):
            total[i + j] += a * b
    return total


def _power(base: list[int], exponent: int, modulus: list[int], p: int) -> list[int]:
    result = [1]
    for bit in f"{exponent:b}":
        result = _product(result, result)
        result = _remainder(_product(result, base) if bit == "1" else result, modulus, p)
    return result
