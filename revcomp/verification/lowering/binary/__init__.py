"""Exact proofs of the arithmetic in GF(2^b), and of parities, by the algebra of their gates.

Every wire holds a sum over F_2 of symbols (`affine`). A symbol is an operand's bit or a bit of a
product, and the three methods differ in what they take as one product:

- `bit_products`: a Toffoli. This proves the leaves, by their algebraic normal forms.
- `word_products`: a call of the field's multiplier. This proves sums of products and linear maps.
- `powers`: a stage of an inverse, whose result is known by its exponent.
"""

from __future__ import annotations

from revcomp.netlist import Module
from revcomp.verification.lowering.binary import bit_products, powers, word_products
from revcomp.verification.lowering.binary.affine import MOST_WIRES
from revcomp.verification.lowering.deduction import Deduction, Purposes


def prover(module: Module, purposes: Purposes) -> Deduction | None:
    if module.width > MOST_WIRES:
        return None
    methods = word_products.prover, bit_products.prover, powers.prover
    return next(filter(None, (method(module, purposes) for method in methods)), None)
