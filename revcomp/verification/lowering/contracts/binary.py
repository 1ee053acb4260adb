"""The contracts of the leaves of the arithmetic in GF(2^b)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from revcomp.verification.lowering import carryless
from revcomp.verification.lowering.contracts.contract import Columns, Contract, Port


def _xor_multiple(modulus: int, factor: int) -> Contract:
    width = modulus.bit_length() - 1
    ports = [
        Port("x", range(width), 1 << width),
        Port("z", range(width, 2 * width), 1 << width, kept=False),
    ]

    def meaning(operands: Columns) -> Columns:
        x, z = operands
        multiple = carryless.product(modulus, carryless.words(x), carryless.words([factor]))
        return [z ^ multiple.astype(z.dtype)]

    return Contract(ports, [ports[1].wires], meaning, 4 * width)


def _xor_product(
    modulus: int, left: Sequence[int], right: Sequence[int], basis: Sequence[int], first: bool
) -> Contract:
    """z grows by the coordinates in `basis` of a product, whose factors are sums of elements.

    Each wire before z chooses its element of `left` for one factor, and of `right` for the other.
    """
    width, bits = modulus.bit_length() - 1, len(left)
    spans = [range(start, min(bits, start + width)) for start in range(0, bits, width)]
    ports = [Port(name, span, 1 << len(span)) for name, span in zip("xy", spans, strict=False)]
    z = Port("z", range(bits, bits + len(basis)), 1 if first else 1 << len(basis), kept=False)

    def factor(elements: Sequence[int], operands: Columns) -> carryless.Words:
        total = carryless.words([0])
        for span, column in zip(spans, operands, strict=False):
            chosen = elements[span.start : span.stop]
            total = total ^ carryless.combination(chosen, carryless.words(column))
        return total

    def meaning(operands: Columns) -> Columns:
        product = carryless.product(modulus, factor(left, operands), factor(right, operands))
        return [operands[-1] ^ carryless.coordinates(basis, product).astype(operands[-1].dtype)]

    return Contract([*ports, z], [z.wires], meaning, 12 * width)


LEAVES: dict[str, Callable[..., Contract]] = {
    "xor_multiple": _xor_multiple,
    "xor_product": partial(_xor_product, first=False),
    "product": partial(_xor_product, first=True),
}
