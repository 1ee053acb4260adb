"""The field that `--p`, or `--field` and `--modulus`, name: its rules, and how it is written."""

from __future__ import annotations

import operator
import re
import reprlib
from typing import TYPE_CHECKING, Any, NamedTuple

from revcomp.errors import InputError, TooLargeError

if TYPE_CHECKING:
    from revcomp.ir import Scalar

MAX_PRIME_BITS = 256

_POWER = re.compile(r"\s*([0-9]+)\s*(?:(?:\^|\*\*)\s*([0-9]+)\s*)?")


class Names(NamedTuple):
    """What a message calls each value."""

    p: str = "--p"
    field: str = "--field"
    modulus: str = "--modulus"
    m: str = "--m"
    n: str = "--n"


FLAGS = Names()


class OverField:
    """Anything over the field of order `p`. Only a binary field has a `modulus`."""

    p: int
    modulus: int | None

    @property
    def field(self) -> Scalar:
        """The field as a type of the IR."""
        from revcomp.ir import Scalar

        return Scalar((self.p - 1).bit_length(), self.p, self.modulus or 0)


def field_keys(field: Scalar) -> dict[str, int]:
    """A field as keyword arguments, and as it stands in files."""
    return {"field": field.p, "modulus": field.modulus} if field.modulus else {"p": field.p}


def field_words(field: Scalar) -> str:
    """A field as it stands in a line of text."""
    return ", ".join(f"{name}={value}" for name, value in field_keys(field).items())


def whole_number(flag: str, value: Any) -> int:
    """`value` as an int, or an error that names `flag`."""
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{flag} must be a whole number; got {value!r}") from None


def field_order(value: Any, name: str = "--field") -> int:
    """The number that 4096 or "2^12" stands for. A huge power is refused unexpanded."""
    from revcomp.ir.fields import MAX_BINARY_DEGREE

    too_large = TooLargeError(
        f"{name} may be a power of two up to 2^{MAX_BINARY_DEGREE}, or a prime of at most "
        f"{MAX_PRIME_BITS} bits; got {reprlib.repr(value) if isinstance(value, str) else 'more'}"
    )
    if isinstance(value, str):
        if not (match := _POWER.fullmatch(value)):
            raise InputError(f"{name} must be written like 4096 or 2^12; got {reprlib.repr(value)}")
        if len(value) > MAX_PRIME_BITS or int(match[2] or 1) > MAX_PRIME_BITS:
            raise too_large
        value = int(match[1]) ** int(match[2] or 1)
    order = whole_number(name, value)
    if order.bit_length() > (MAX_BINARY_DEGREE + 1 if _is_binary(order) else MAX_PRIME_BITS):
        raise too_large
    return order


def check_one_field(p: object, field: object, names: Names = FLAGS) -> None:
    if p is not None and field is not None:
        raise InputError(f"{names.field} stands in place of {names.p}; give only one of them")
    if p is None and field is None:
        raise InputError(f"{names.p} or {names.field} is required")


def checked_field(p: Any, field: Any, modulus: Any, names: Names = FLAGS) -> Scalar:
    """The field of a prime `p`, or that of the order or IR type `field`."""
    from revcomp.ir import Scalar
    from revcomp.ir.fields import MAX_BINARY_DEGREE, is_prime

    check_one_field(p, field, names)
    if isinstance(field, Scalar):
        field, modulus = field.p, (field.modulus or None) if modulus is None else modulus
    order = field_order(field, names.field) if p is None else _checked_prime(p, names)
    width = (order - 1).bit_length()
    if _is_binary(order):
        return Scalar(width, order, _checked_modulus(width, modulus, names.modulus))
    if p is None and not is_prime(order):
        nearest = 1 << min(max(2, width), MAX_BINARY_DEGREE)
        raise InputError(
            f"{names.field} must be a prime or a power of two, such as {nearest}; "
            f"no other prime power is supported; got {order}"
        )
    if modulus is not None:
        raise InputError(
            f"{names.modulus} is for a binary field, such as {names.field} 256; "
            f"leave it out for the prime {order}"
        )
    return Scalar(width, order)


def _is_binary(order: int) -> bool:
    return order > 2 and order.bit_count() == 1


def _checked_prime(value: Any, names: Names) -> int:
    from revcomp.ir.fields import is_prime

    p = whole_number(names.p, value)
    if p.bit_length() > MAX_PRIME_BITS:
        raise TooLargeError(
            f"{names.p} may have at most {MAX_PRIME_BITS} bits; got {p.bit_length()}"
        )
    if not is_prime(p):
        advice = f"; for GF(2^{p.bit_length() - 1}) use {names.field} {p}" if _is_binary(p) else ""
        raise InputError(f"{names.p} must be a prime; got {p}{advice}")
    return p


def _checked_modulus(degree: int, value: Any, name: str) -> int:
    from revcomp.ir.fields import default_modulus, is_irreducible

    if value is None:
        return default_modulus(degree)
    modulus = whole_number(name, value)
    if modulus >> degree != 1:
        rule = f"have degree {degree}, so lie in {1 << degree}..{(2 << degree) - 1}"
        got = modulus if modulus.bit_length() <= MAX_PRIME_BITS else "far more"
    elif not is_irreducible(modulus):
        rule, got = "be irreducible", f"{modulus}, which has factors"
    else:
        return modulus
    raise InputError(
        f"{name} of GF(2^{degree}) must {rule}; got {got}; "
        f"use {default_modulus(degree)}, or leave it out"
    )
