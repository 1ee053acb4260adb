"""The types of values: bits, unsigned integers, field elements, and arrays of them."""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from revcomp.ir.errors import IRError, misuse
from revcomp.ir.fields import (
    MAX_BINARY_DEGREE,
    Arithmetic,
    arithmetic_of,
    default_modulus,
    is_irreducible,
    is_prime,
)


@dataclass(frozen=True)
class Scalar:
    """`width` bits, holding an element of the field of order `p`, or any number if `p` is 0.

    The field is binary if it has a `modulus`, and else prime.
    """

    width: int
    p: int = 0
    modulus: int = 0

    @property
    def size(self) -> int:
        """The number of values."""
        return self.p or 1 << self.width

    @property
    def characteristic(self) -> int:
        """A count enters a field as its residue mod this number."""
        return 2 if self.modulus else self.p

    @property
    def arithmetic(self) -> Arithmetic:
        """The type's arithmetic on known numbers, with which to compute constants."""
        return arithmetic_of(self.size, self.modulus)

    def __getitem__(self, shape: int | tuple[int, ...]) -> Array:
        return Array(self, shape if isinstance(shape, tuple) else (shape,))

    def __repr__(self) -> str:
        if self.modulus:
            return f"GF{self.p}"
        if self.p:
            return f"F{self.p}" if self.p > 0 else "F"
        return "bit" if self.width == 1 else f"u{self.width}"


@dataclass(frozen=True)
class Array:
    """An array type, written `Field(7)[4]` or `Bit[2, 3]`."""

    scalar: Scalar
    shape: tuple[int, ...]

    def __post_init__(self) -> None:
        if any(length < 0 for length in self.shape):
            raise misuse(f"an array's lengths must be at least 0; got {self.shape}")

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    @property
    def width(self) -> int:
        """The bits of a register of this type."""
        return self.count * self.scalar.width

    def __repr__(self) -> str:
        return f"{self.scalar}{list(self.shape) if self.shape else ''}"


def UInt(width: int) -> Scalar:
    """Integers mod 2^width."""
    if width < 1:
        raise misuse(f"UInt needs a width of at least 1; got {width}")
    return Scalar(width)


def Field(p: int, modulus: int | None = None) -> Scalar:
    """The field of order p, a prime or a power of two. `modulus` has bit i for x^i."""
    p = operator.index(p)
    width = (p - 1).bit_length()
    if is_prime(p):
        if modulus is not None:
            raise misuse(f"the prime field of order {p} takes no modulus; got {modulus}")
        return Scalar(width, p)
    if p != 1 << width or not 2 <= width <= MAX_BINARY_DEGREE:
        raise misuse(f"Field needs a prime, or a power of two up to 2^{MAX_BINARY_DEGREE}; got {p}")
    modulus = default_modulus(width) if modulus is None else operator.index(modulus)
    if modulus >> width != 1 or not is_irreducible(modulus):
        raise misuse(
            f"the modulus of GF(2^{width}) must be irreducible and of degree {width}, as "
            f"{default_modulus(width)} is; got {modulus}"
        )
    return Scalar(width, p, modulus)


@lru_cache(maxsize=1 << 10)
def is_type(scalar: Scalar) -> bool:
    """Whether `UInt` or `Field` gives this scalar."""
    if scalar.p > 2 and scalar.p % 2 == 0 and not scalar.modulus:
        return False
    try:
        made = Field(scalar.p, scalar.modulus or None) if scalar.p else UInt(scalar.width)
    except IRError:
        return False
    return made == scalar


def counter(largest: int) -> Scalar:
    """The narrowest integer type that holds 0..largest."""
    return Scalar(max(1, largest.bit_length()))


def as_array(declared: Scalar | Array) -> Array:
    array = declared if isinstance(declared, Array) else Array(declared, ())
    if not isinstance(array.scalar, Scalar):
        raise misuse(f"a type must be like ir.Field(7), ir.UInt(3) or ir.Bit[4]; got {declared!r}")
    if array.scalar == F:
        raise misuse("ir.F is for annotations; here use ir.Field(p), or a value's .scalar")
    return array


Bit = Scalar(1)
# In an annotation: the field that `--p` or `--field` gives.
F = Scalar(0, -1)


CLASSICAL, SIGN = "classical", "sign"


@dataclass(frozen=True)
class Kinded:
    """The type of a register that takes no qubits."""

    array: Array
    kind: str


def Classical(declared: Scalar | Array) -> Kinded:
    """A register of classical bits, which a program can read but not update."""
    if not isinstance(declared, Scalar | Array):
        raise misuse(f"Classical takes a type like ir.UInt(3) or ir.Bit[4]; got {declared!r}")
    return Kinded(declared if isinstance(declared, Array) else declared[()], CLASSICAL)


# The sign of the state, as a bit that a program can update but not read.
Sign = Kinded(Array(Bit, ()), SIGN)


def whole_numbers(given: Any) -> Any:
    """`given` as an array of Python or numpy integers."""
    numbers = np.asarray(given) if isinstance(given, np.ndarray) else np.array(given, object)
    if numbers.dtype.kind in "bi":
        return numbers.astype(np.int64)
    if not all(isinstance(number, int | np.integer | np.bool_) for number in numbers.flat):
        raise misuse("a constant must hold whole numbers only; use ir.stack to gather values")
    return np.array([int(number) for number in numbers.flat], object).reshape(numbers.shape)
