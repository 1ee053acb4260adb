"""A product of two linear images of some bits, as a sum of few products of their parities."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from revcomp.arithmetic.binary import schemes
from revcomp.arithmetic.binary.algebra import BinaryField, Map, Span, image, transposed

# Up to so many bits, every product of two parities is a candidate.
_MOST_SEARCHED = 7

Pair = tuple[int, int]


class Product(NamedTuple):
    """left(v) * right(v) in `field`, for a vector v of bits, as coordinates in `basis`."""

    field: BinaryField
    left: tuple[int, ...]
    right: tuple[int, ...]
    basis: tuple[int, ...]


class Term(NamedTuple):
    """Add `target` if the forms `first` and `second` are both odd. They may be the same."""

    first: int
    second: int
    target: int


def pairs(field: BinaryField, left: Map, right: Map) -> list[Pair]:
    """Products of parities that span left(v) * right(v)."""
    first, second = transposed(left, field.width), transposed(right, field.width)
    return [(image(first, form), image(second, form)) for form in schemes.forms(field)]


def _monomials(pair: Pair, bits: int) -> int:
    """A pair's product, with bits i * bits + j and j * bits + i for each v_i v_j, i < j."""
    first, second = pair
    return sum(
        ((first >> i & 1) * second ^ (second >> i & 1) * first) << i * bits for i in range(bits)
    )


def _searched(wanted: Sequence[int], bits: int) -> list[Pair]:
    """Grow the span of `wanted` by the coset richest in products, until its products span it."""
    every = [(u, v) for u, v in combinations(range(1, 1 << bits), 2) if v < u ^ v]
    every.sort(key=lambda pair: pair[0].bit_count() + pair[1].bit_count())
    products = [_monomials(pair, bits) for pair in every]
    cosets, pending = products, list(wanted)
    while True:
        while pending:
            if vector := pending.pop():
                pending, cosets = ([min(x, x ^ vector) for x in xs] for xs in (pending, cosets))
        inside = [i for i, coset in enumerate(cosets) if not coset]
        span = Span(products[i] for i in inside)
        if all(vector in span for vector in wanted):
            return [every[i] for i in inside]
        pending = [Counter(filter(None, cosets)).most_common(1)[0][0]]


def terms(product: Product, candidates: Sequence[Pair]) -> list[Term]:
    """One linear solve gives each candidate's target. What then remains is linear."""
    field, left, right, basis = product
    bits, result = len(left), Span(basis)
    table = [[image(times, y) for y in right] for times in map(field.times, left)]
    polar = [table[i][j] ^ table[j][i] for i in range(bits) for j in range(bits)]
    wanted = transposed([result.coordinates(value) for value in polar], len(basis))

    def solved(offered: Sequence[Pair]) -> list[Term]:
        span = Span(_monomials(pair, bits) for pair in offered)
        targets = transposed([span.coordinates(vector) for vector in wanted], len(offered))
        return [Term(*pair, w) for pair, w in zip(offered, targets, strict=True) if w]

    found = solved(candidates)
    if bits <= _MOST_SEARCHED:
        found = min(found, solved(_searched(wanted, bits)), key=len)
    rest = [result.coordinates(table[i][i]) for i in range(bits)]
    for first, second, target in found:
        rest = [w ^ target * ((first & second) >> i & 1) for i, w in enumerate(rest)]
    return found + [Term(u, u, 1 << i) for i, u in enumerate(transposed(rest, len(basis))) if u]
