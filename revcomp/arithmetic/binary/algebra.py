"""Binary fields and linear algebra over F_2, on Python integers, for generating circuits.

A vector or a linear form is a mask. A linear map is the sequence of its unit vectors' images.
This needs thousands of single products in many small fields, where galois is slow to start.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count

Map = Sequence[int]


def identity(width: int) -> tuple[int, ...]:
    return tuple(1 << place for place in range(width))


def image(linear: Map, vector: int) -> int:
    total = 0
    for column in linear[: vector.bit_length()]:
        if vector & 1:
            total ^= column
        vector >>= 1
    return total


def transposed(linear: Map, height: int) -> list[int]:
    """Its `image` of a form is that form taken after `linear`."""
    return [
        sum((column >> row & 1) << place for place, column in enumerate(linear))
        for row in range(height)
    ]


class Span:
    """The sums of some vectors, which need not be independent."""

    def __init__(self, vectors: Iterable[int]) -> None:
        self._pivots: dict[int, tuple[int, int]] = {}
        for place, vector in enumerate(vectors):
            rest, used = self._reduced(vector)
            if rest:
                self._pivots[rest.bit_length()] = rest, used | 1 << place

    @property
    def rank(self) -> int:
        return len(self._pivots)

    def __contains__(self, vector: int) -> bool:
        return not self._reduced(vector)[0]

    def coordinates(self, vector: int) -> int:
        """The mask of the vectors that sum to this one. It prefers the earlier ones."""
        rest, used = self._reduced(vector)
        assert not rest, "the vector lies outside the span"
        return used

    def _reduced(self, vector: int) -> tuple[int, int]:
        used = 0
        while pivot := self._pivots.get(vector.bit_length()):
            vector, used = vector ^ pivot[0], used ^ pivot[1]
        return vector, used


@dataclass(frozen=True)
class BinaryField:
    """Polynomials in t over F_2, mod an irreducible one."""

    modulus: int

    @property
    def width(self) -> int:
        return self.modulus.bit_length() - 1

    def times(self, factor: int) -> list[int]:
        """The linear map that multiplies by `factor`."""
        width, images = self.width, [factor]
        for _ in range(width - 1):
            factor <<= 1
            if factor >> width:
                factor ^= self.modulus
            images.append(factor)
        return images

    def mul(self, x: int, y: int) -> int:
        return image(self.times(x), y)

    def powers(self, x: int, length: int) -> list[int]:
        step, found = self.times(x), [1]
        while len(found) < length:
            found.append(image(step, found[-1]))
        return found

    def inverse(self, x: int) -> int:
        return Span(self.times(x)).coordinates(1)

    def frobenius(self, squarings: int) -> tuple[int, ...]:
        """The linear map that squares so many times."""
        t = 2
        for _ in range(squarings):
            t = self.mul(t, t)
        return tuple(self.powers(t, self.width))

    def subfield(self, width: int) -> tuple[BinaryField, tuple[int, ...]]:
        """The subfield of this width as a field of its own, and its embedding in this one."""
        conjugate = self.frobenius(width)
        traces = list(identity(self.width))
        for _ in range(self.width // width - 1):
            traces = [1 << place ^ image(conjugate, trace) for place, trace in enumerate(traces)]
        # The traces span the subfield, and most of its elements generate it.
        spanning = [trace for i, trace in enumerate(traces) if trace not in Span(traces[:i])]
        candidates = (self.powers(image(spanning, mask), width + 1) for mask in count(1))
        *basis, last = next(powers for powers in candidates if Span(powers).rank == width)
        return BinaryField(1 << width | Span(basis).coordinates(last)), tuple(basis)


def _divides(divisor: int, polynomial: int) -> bool:
    while (excess := polynomial.bit_length() - divisor.bit_length()) >= 0:
        polynomial ^= divisor << excess
    return not polynomial


@cache
def small_field(width: int) -> BinaryField:
    """The field of this width with the least modulus, by trial division."""
    divisors = range(2, 2 << width // 2)
    moduli = (m for m in count(1 << width | 1) if not any(_divides(d, m) for d in divisors))
    return BinaryField(next(moduli))
