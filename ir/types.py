"""The types of values: bits, unsigned integers, field elements, and arrays of them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from revcomp.ir.errors import misuse


@dataclass(frozen=True)
class Scalar:
    """`width` bits, holding a residue mod `p`, or any number if `p` is 0."""

    width: int
    p: int = 0

    @property
    def size(self) -> int:
        """The number of values."""
        return self.p or 1 << self.width

    def __getitem__(self, shape: int | tuple[int, ...]) -> Array:
        return Array(self, shape if isinstance(shape, tuple) else (shape,))

    def __repr__(self) -> str:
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


def is_prime(number: int) -> bool:
    if number < 1 << 32:
        # Trial division is quicker than importing galois.
        return number > 1 and all(number % factor for factor in range(2, math.isqrt(number) + 1))
    import galois

    return bool(galois.is_prime(number))


def Field(p: int) -> Scalar:
    """The elements of F_p, for a prime p."""
    if not is_prime(p):
        raise misuse(f"Field needs a prime; got {p}")
    return Scalar((p - 1).bit_length(), p)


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
# In an annotation: the field that `--p` gives.
F = Scalar(0, -1)


def whole_numbers(given: Any) -> Any:
    """`given` as an array of Python or numpy integers."""
    numbers = np.asarray(given) if isinstance(given, np.ndarray) else np.array(given, object)
    if numbers.dtype.kind in "bi":
        return numbers.astype(np.int64)
    if not all(isinstance(number, int | np.integer | np.bool_) for number in numbers.flat):
        raise misuse("a constant must hold whole numbers only; use ir.stack to gather values")
    return np.array([int(number) for number in numbers.flat], object).reshape(numbers.shape)
