"""Schoolbook arithmetic in GF(2^b) on columns of numbers. It shares no code with the gates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]

_ONE = np.uint64(1)


def words(numbers: Any) -> Words:
    # Left to itself, numpy makes floats of a list with numbers on both sides of 2^63.
    return np.array(numbers, np.uint64)


def _bit(x: Words, place: int) -> Words:
    return x >> np.uint64(place) & _ONE


def shifts(modulus: int, x: Words) -> Iterator[Words]:
    """x, x t, x t^2 and so on, below the degree of the modulus."""
    width = modulus.bit_length() - 1
    # At 64 bits, the shift itself drops the top one.
    reducer = np.uint64(modulus % 2**64)
    for _ in range(width):
        yield x
        x = x << _ONE ^ _bit(x, width - 1) * reducer


def product(modulus: int, x: Words, y: Words) -> Words:
    total = np.zeros(np.broadcast_shapes(x.shape, y.shape), np.uint64)
    for place, shifted in enumerate(shifts(modulus, x)):
        total ^= shifted * _bit(y, place)
    return total


def dot(modulus: int, x: Words) -> Words:
    """Of the first half of the rows with the second."""
    return words(np.bitwise_xor.reduce(product(modulus, *np.split(x, 2))))


def convolution(modulus: int, x: Words, split: int, powers: range) -> Words:
    """Some coefficients of the product of the first `split` rows with the rest."""
    totals = np.zeros((max(len(x), powers.stop), x.shape[1]), np.uint64)
    for power, coefficient in enumerate(x[:split]):
        totals[power : power + len(x) - split] ^= product(modulus, coefficient, x[split:])
    return totals[powers.start : powers.stop]


def matrix_product(modulus: int, matrix: Words, x: Words) -> Words:
    totals = np.zeros((len(matrix), x.shape[1]), np.uint64)
    for place, shifted in enumerate(shifts(modulus, x)):
        for total, chosen in zip(totals, _bit(matrix, place) == 1, strict=True):
            total ^= np.bitwise_xor.reduce(shifted[chosen])
    return totals


def combination(elements: Sequence[int], x: Words) -> Words:
    """The sum of the elements that the bits of x choose."""
    total = np.zeros_like(x)
    for place, element in enumerate(elements):
        total ^= _bit(x, place) * np.uint64(element)
    return total


def coordinates(basis: Sequence[int], x: Words) -> Words:
    """The inverse of `combination`, by elimination."""
    rows, found = [(element, 1 << i) for i, element in enumerate(basis)], np.zeros_like(x)
    while rows:
        element, choice = rows.pop()
        lead = element.bit_length() - 1
        rows = [(e ^ element, c ^ choice) if e >> lead & 1 else (e, c) for e, c in rows]
        used = _bit(x, lead)
        x, found = x ^ used * np.uint64(element), found ^ used * np.uint64(choice)
    return found
