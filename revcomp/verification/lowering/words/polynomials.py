"""Polynomials mod p of degree at most 2. Equal polynomials are equal functions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial, reduce

from revcomp.verification.lowering.deduction import require

# A coefficient from 1 to p - 1 for each sorted tuple of variables. None is changed once made.
Polynomial = Mapping[tuple[int, ...], int]


def constant(p: int, number: int) -> Polynomial:
    return {(): number % p} if number % p else {}


def variable(name: int) -> Polynomial:
    return {(name,): 1}


def combination(p: int, terms: Iterable[tuple[int, Polynomial]]) -> Polynomial:
    """The sum of the polynomials, each times its factor."""
    total: dict[tuple[int, ...], int] = {}
    for factor, polynomial in terms:
        if factor == 1 and not total:
            total.update(polynomial)
        elif factor:
            for monomial, coefficient in polynomial.items():
                if rest := (total.pop(monomial, 0) + factor * coefficient) % p:
                    total[monomial] = rest
    return total


def product(p: int, left: Polynomial, right: Polynomial) -> Polynomial:
    require(max(map(len, left), default=0) + max(map(len, right), default=0) <= 2)
    rows = ((c, {tuple(sorted(m + n)): d for n, d in right.items()}) for m, c in left.items())
    return combination(p, rows)


def substituted(p: int, polynomial: Polynomial, values: Mapping[int, Polynomial]) -> Polynomial:
    """With the `values` in place of their variables."""

    def value(monomial: tuple[int, ...]) -> Polynomial:
        factors = (values.get(name, variable(name)) for name in monomial)
        return reduce(partial(product, p), factors, constant(p, 1))

    return combination(p, ((c, value(monomial)) for monomial, c in polynomial.items()))
