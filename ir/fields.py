"""Finite fields as arithmetic on known numbers, for the interpreter and for constants.

An element of GF(2^b) is the integer whose bit i is the coefficient of x^i.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[Any]

MAX_BINARY_DEGREE = 64
_LARGEST_LOGARITHMS = 1 << 16


def number_type(width: int) -> Any:
    """A numpy type in which a product of two numbers of this width does not overflow."""
    return np.int64 if width <= 31 else object


def is_prime(number: int) -> bool:
    if number < 1 << 32:
        # Trial division is quicker than importing galois.
        return number > 1 and all(number % factor for factor in range(2, math.isqrt(number) + 1))
    import galois

    return bool(galois.is_prime(number))


@cache
def default_modulus(degree: int) -> int:
    """The modulus that galois gives GF(2^degree): its Conway polynomial."""
    import galois

    return int(galois.conway_poly(2, degree))


@cache
def is_irreducible(modulus: int) -> bool:
    import galois

    return bool(galois.Poly.Int(modulus).is_irreducible())


@dataclass(frozen=True)
class Arithmetic:
    """The integers mod `order`. Arguments are elements or arrays of them, and broadcast."""

    order: int

    @cached_property
    def galois(self) -> Any:
        """The field as a galois array type, which starts at once because it compiles nothing."""
        import galois

        # Finding a generator would factor p - 1, and nothing here takes logarithms.
        p = self.order
        unchecked = {"primitive_element": p - 1, "verify": False} if p >= 1 << 32 else {}
        return galois.GF(p, compile="python-calculate", **unchecked)

    def array(self, numbers: Any) -> Numbers:
        return np.asarray(numbers, number_type((self.order - 1).bit_length()))

    def add(self, x: Any, y: Any) -> Numbers:
        return self.array((self.array(x) + self.array(y)) % self.order)

    def sub(self, x: Any, y: Any) -> Numbers:
        return self.array((self.array(x) - self.array(y)) % self.order)

    def mul(self, x: Any, y: Any) -> Numbers:
        return self.array(self.array(x) * self.array(y) % self.order)

    def sum(self, x: Any) -> Numbers:
        """Along the first axis."""
        return self.array(self.array(x).sum(axis=0) % self.order)

    def power(self, x: Any, exponent: int) -> Numbers:
        """With 0^0 = 1, and 0 for the inverse of 0."""
        p = self.order
        each = np.frompyfunc(lambda a: pow(int(a), exponent, p) if a else int(not exponent), 1, 1)
        return self.array(each(self.array(x)))

    def powers(self, x: Any, count: int) -> Numbers:
        """The powers below `count`, along a new last axis."""
        step = self.array(x)[..., None]
        found = np.ones_like(step)
        while found.shape[-1] < count:
            found, step = np.concatenate([found, self.mul(found, step)], -1), self.mul(step, step)
        return found[..., :count]


@dataclass(frozen=True)
class BinaryArithmetic(Arithmetic):
    """Polynomials over F_2, mod an irreducible one."""

    modulus: int

    @cached_property
    def galois(self) -> Any:
        import galois

        return galois.GF(self.order, irreducible_poly=self.modulus, compile="python-calculate")

    @cached_property
    def _logarithms(self) -> tuple[Numbers, Numbers]:
        """Each element's logarithm, and each logarithm's element. Sums with that of 0 give 0."""
        units, rising = self.order - 1, self.galois([1])
        while len(rising) < units:
            rising = np.concatenate([rising, rising * rising[-1] * self.galois.primitive_element])
        elements = self.array(rising[:units].tolist())
        logarithms = np.full(self.order, 2 * units)
        logarithms[elements] = np.arange(units)
        return logarithms, np.concatenate([elements, elements, np.zeros(2 * units + 1, np.int64)])

    def add(self, x: Any, y: Any) -> Numbers:
        return self.array(self.array(x) ^ self.array(y))

    sub = add

    def mul(self, x: Any, y: Any) -> Numbers:
        x, y = self.array(x), self.array(y)
        if self.order > _LARGEST_LOGARITHMS:
            return self.array((self.galois(x) * self.galois(y)).tolist())
        logarithms, elements = self._logarithms
        return self.array(elements[logarithms[x] + logarithms[y]])

    def sum(self, x: Any) -> Numbers:
        return self.array(np.bitwise_xor.reduce(self.array(x), axis=0))

    def power(self, x: Any, exponent: int) -> Numbers:
        x, reduced = self.array(x), exponent % (self.order - 1)
        if self.order > _LARGEST_LOGARITHMS:
            found = self.array((self.galois(x) ** reduced).tolist())
        else:
            logarithms, elements = self._logarithms
            found = elements[logarithms[x] * reduced % (self.order - 1)]
        return self.array(np.where(x == 0, int(not exponent), found))


@cache
def arithmetic_of(order: int, modulus: int) -> Arithmetic:
    return BinaryArithmetic(order, modulus) if modulus else Arithmetic(order)
