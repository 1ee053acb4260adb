"""What a call of a leaf does to symbolic words, by the leaf's contract.

A rule takes the bits on the leaf's operands, and gives those after the call. It first shows that
they are a state that the contract allows or, for an inverse call, the image of one. Where a rule
cannot show that, an inverse call can still undo a forward one, which `walk` sees to.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from revcomp.verification.lowering.deduction import require
from revcomp.verification.lowering.words.meanings import products
from revcomp.verification.lowering.words.polynomials import (
    Polynomial,
    combination,
    constant,
    product,
)
from revcomp.verification.lowering.words.values import Total, Values, Word

Words = Sequence[Word]


def _added(values: Values, target: Word, addend: Polynomial, inverse: bool) -> Word:
    """Addition permutes the residues, so each one is an image."""
    terms = [(1, values.residue(target)), (-1 if inverse else 1, addend)]
    return values.word(combination(values.p, terms))


def _add_mod(values: Values, words: Words, inverse: bool) -> Words:
    z, x = words
    return [_added(values, z, values.residue(x), inverse), x]


def _add_mod_if(values: Values, words: Words, inverse: bool) -> Words:
    z, x, control = words
    addend = product(values.p, values.bit(*control), values.residue(x))
    return [_added(values, z, addend, inverse), x, control]


def _double(values: Values, words: Words, inverse: bool) -> Words:
    require(values.p % 2)
    factor = (values.p + 1) // 2 if inverse else 2
    return [values.word(combination(values.p, [(factor, values.residue(*words))]))]


def _add_products(
    values: Values, words: Words, inverse: bool, squares: Sequence[bool], first: bool
) -> Words:
    *factors, z = words
    addend = products(values.p, squares, [values.residue(word) for word in factors])
    after = _added(values, z, addend, inverse)
    require(not first or values.is_zero(after if inverse else z))
    return [*factors, after]


def _add_multiple(
    values: Values, words: Words, inverse: bool, size: int, factor: int, offset: int, largest: int
) -> Words:
    x, before = words
    require(not inverse)
    total = values.total(before)
    require(total.largest + largest < 1 << size)  # it never wraps
    terms = [(1, total.value), (factor, values.residue(x)), (-1, constant(values.p, offset))]
    after = Total(combination(values.p, terms), total.largest + largest)
    return [x, values.new_total(size, after)]


def _divide(values: Values, words: Words, inverse: bool, size: int) -> Words:
    require(not inverse)
    total = values.total(*words)
    require(total.largest < values.p << size - values.width)
    return [values.word(total.value) + values.garbage(size - values.width)]


# The last arguments of a rule are those of the leaf's purpose, after p.
RULES: dict[str, Callable[..., Words]] = {
    "add_mod": _add_mod,
    "add_mod_if": _add_mod_if,
    "double": _double,
    "add_products": _add_products,
    "add_multiple": _add_multiple,
    "divide": _divide,
}
