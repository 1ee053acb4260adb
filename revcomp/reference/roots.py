"""Roots of a polynomial of low degree, by Cantor and Zassenhaus's random splitting.

A polynomial is the array of its coefficients, constant term first.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

import numpy as np

from revcomp.reference.fields import Elements, Field

_SCANNED = 4096  # trying every element is quicker up to this order


def roots(coefficients: Sequence[int], field: Field) -> list[int]:
    """The distinct roots, in increasing order, of a polynomial that is not zero."""
    f = _trimmed(field.array(coefficients))
    if len(f) > 2 and field.order <= _SCANNED:
        values = field.matmul(f, field.powers(range(field.order), len(f)))
        return np.flatnonzero(values == 0).tolist()
    if len(f) > 2:
        frobenius = _power(field.array([0, 1]), field.order, f, field)
        frobenius[1] = field.sub(frobenius[1], 1)
        f = _gcd(f, frobenius, field)
    # The draws change the running time only, never the result.
    return sorted(_split(f, field, random.Random(0)))


def _split(f: Elements, field: Field, rng: random.Random) -> list[int]:
    """The roots of a product of distinct linear factors."""
    if len(f) <= 2:
        return [int(field.sub(0, field.mul(f[0], field.inverse(lead)))) for lead in f[1:]]
    while True:
        factor = _gcd(f, _zero_on_half(f, field, rng), field)
        if 1 < len(factor) < len(f):
            return _split(factor, field, rng) + _split(_divide(f, factor, field)[0], field, rng)


def _zero_on_half(f: Elements, field: Field, rng: random.Random) -> Elements:
    """Mod f, the trace of cX in characteristic 2, and else the character of X + c, less 1."""
    c = rng.randrange(field.order)
    if field.characteristic == 2:
        term = total = _power(field.array([0, c]), 1, f, field)
        for _ in range(field.order.bit_length() - 2):
            term = _product(term, term, f, field)
            total = field.add(total, term)
        return total
    character = _power(field.array([c, 1]), field.order // 2, f, field)
    character[0] = field.sub(character[0], 1)
    return character


def _trimmed(f: Elements) -> Elements:
    return f[: np.flatnonzero(f).max(initial=-1) + 1]


def _divide(f: Elements, divisor: Elements, field: Field) -> tuple[Elements, Elements]:
    """The quotient by `divisor` made monic, and a remainder with as many terms as its degree."""
    degree = len(divisor) - 1
    rest = np.concatenate([f, field.zeros(max(0, degree - len(f)))])
    lower = divisor[:-1] if divisor[-1] == 1 else _monic(divisor, field)[:-1]
    for top in reversed(range(degree, len(rest))):
        rest[top - degree : top] = field.sub_product(rest[top - degree : top], lower, rest[top])
    return rest[degree:], rest[:degree]


def _monic(f: Elements, field: Field) -> Elements:
    scaled: Elements = field.mul(f, field.inverse(f[-1]))
    return scaled


def _gcd(f: Elements, g: Elements, field: Field) -> Elements:
    while len(g := _trimmed(g)):
        f, g = g, _divide(f, g, field)[1]
    return _monic(f, field)


def _product(f: Elements, g: Elements, modulus: Elements, field: Field) -> Elements:
    total = field.zeros(len(f) + len(g) - 1)
    for i, row in enumerate(field.mul(f[:, None], g)):
        total[i : i + len(g)] = field.add(total[i : i + len(g)], row)
    return _divide(total, modulus, field)[1]


def _power(base: Elements, exponent: int, modulus: Elements, field: Field) -> Elements:
    result, modulus = field.array([1]), _monic(modulus, field)
    for bit in f"{exponent:b}":
        result = _product(result, result, modulus, field)
        if bit == "1":
            result = _product(base, result, modulus, field)
    return result
