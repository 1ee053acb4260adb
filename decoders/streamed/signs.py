"""Pieces of a point's sign that cost nothing to undo."""

from __future__ import annotations

from revcomp import ir


@ir.function
def vanishes(values: ir.Value) -> ir.Value:
    """Whether each value is zero, by a tree of ANDs that stays: `==` pays again when undone."""
    digits = ~values.bits()
    while (half := digits.shape[-1] // 2) > 0:
        both = digits[..., :half] & digits[..., half : 2 * half]
        digits = ir.concatenate([both, digits[..., 2 * half :]], axis=-1)
    return digits[..., 0]


@ir.function
def weights_of_digits(key: ir.Value, factor: ir.Value) -> ir.Value:
    """In a binary field, the bits w with parity(key & factor * v) = parity(w & v) for every v."""
    weights = []
    for place in range(factor.scalar.width):
        factor = ir.rescale(factor, 2) if place else factor
        weights.append(ir.parity(key, factor))
    return ir.stack(weights)


def sign_of_products(key: ir.Value, first: ir.Value, second: ir.Value) -> ir.Value:
    """parity(key & first * second). Over a binary field that is bilinear, and so free."""
    if not first.scalar.modulus:
        return ir.parity(key, first * second)
    weights = [weights_of_digits(*pair) for pair in zip(key, first, strict=True)]
    return ir.parity(ir.stack(weights), second.bits())
