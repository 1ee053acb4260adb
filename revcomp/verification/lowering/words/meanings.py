"""The contracts whose results are polynomials mod p, written as such."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from revcomp.ir.fields import is_prime
from revcomp.netlist.source import Purpose
from revcomp.verification.lowering.contracts.kernels import passed_columns
from revcomp.verification.lowering.words.polynomials import (
    Polynomial,
    combination,
    constant,
    product,
)

Polynomials = Sequence[Polynomial]


def _dot(p: int, x: Polynomials) -> Polynomial:
    pairs = zip(x[: len(x) // 2], x[len(x) // 2 :], strict=True)
    return combination(p, ((1, product(p, *pair)) for pair in pairs))


def _rows(p: int, x: Polynomials, rows: Sequence[Sequence[int]]) -> Polynomials:
    return [combination(p, zip(row, x, strict=True)) for row in rows]


_KERNELS: dict[str, Callable[[int, Polynomials, Any], Polynomials]] = {
    **dict.fromkeys(("mul", "rescale", "dot"), lambda p, x, attr: [_dot(p, x)]),
    "sub": lambda p, x, attr: _rows(p, x, [(1, -1)]),
    "mul_add": lambda p, x, attr: _rows(p, [x[0], _dot(p, x[1:])], [(1, 1)]),
    "mul_sub": lambda p, x, attr: _rows(p, [x[0], _dot(p, x[1:])], [(1, -1)]),
    "linear": lambda p, x, attr: _rows(p, x, attr.numbers.tolist()),
}


def prime_of(purpose: Purpose) -> int:
    """The p of a purpose that has `results` or is an inverse, and else 0."""
    if purpose.operation == "add_products":
        p = purpose.arguments[0]
    elif purpose.operation in (*_KERNELS, "inverse"):
        field, *others = set(purpose.arguments[0])
        plain = not others and not field.modulus and field.width == (field.p - 1).bit_length()
        p = field.p if plain else 0
    else:
        p = 0
    return p if is_prime(p) else 0


def products(p: int, squares: Sequence[bool], operands: Polynomials) -> Polynomial:
    """What `add_products` adds. Its operands come in pairs, but a square has only one."""
    remaining, terms = iter(operands), []
    for square in squares:
        x = next(remaining)
        terms.append((1, product(p, x, x if square else next(remaining))))
    return combination(p, terms)


def results(p: int, purpose: Purpose, operands: Polynomials) -> Polynomials:
    """Those of its contract, from the values of the contract's operands."""
    if purpose.operation == "add_products":
        return _rows(p, [operands[-1], products(p, purpose.arguments[1], operands)], [(1, 1)])
    _, attr, pattern, _ = purpose.arguments
    passed = dict(zip(passed_columns(pattern), operands, strict=True))
    spread = [passed[entry // 2] if entry >= 0 else constant(p, ~entry) for entry in pattern]
    return _KERNELS[purpose.operation](p, spread, attr)
