"""The contract of the kernel of an IR operation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from revcomp.ir.core.operations import OPERATIONS, Types, evaluate
from revcomp.ir.fields import number_type
from revcomp.proving import Formulas
from revcomp.verification.lowering import carryless, schoolbook
from revcomp.verification.lowering.contracts.contract import Columns, Contract, Port
from revcomp.verification.lowering.schoolbook import Word

# The results of operations in a binary field, from its modulus and the operands.
_BINARY: dict[str, Callable[[int, carryless.Words, Any], Any]] = {
    **dict.fromkeys(("add", "sub"), lambda m, x, attr: [x[0] ^ x[1]]),
    **dict.fromkeys(("mul", "rescale", "dot"), lambda m, x, attr: [carryless.dot(m, x)]),
    **dict.fromkeys(("mul_add", "mul_sub"), lambda m, x, attr: [x[0] ^ carryless.dot(m, x[1:])]),
    "square": lambda m, x, attr: [carryless.product(m, x[0], x[0])],
    "convolve": lambda m, x, attr: carryless.convolution(m, x, *attr),
    "linear": lambda m, x, attr: carryless.matrix_product(m, carryless.words(attr.numbers), x),
    "residue": lambda m, x, attr: x,
}

# The operations on plain bits, which hold on every bit pattern.
_ON_BITS = ("load", "parity", "parity_onto")


def passed_columns(pattern: Sequence[int]) -> list[int]:
    """The operands that have wires of their own: those of a kernel's contract, in order."""
    return [column for column, entry in enumerate(pattern) if entry // 2 == column]


def kernel_contract(
    name: str, types: Types, attr: Any, pattern: Sequence[int], starts: Sequence[int]
) -> Contract:
    """The arguments are those of its `Purpose`."""
    ports: dict[int, Port] = {}
    end = 0
    for column, (scalar, entry) in enumerate(zip(types, pattern, strict=True)):
        if not (~entry < scalar.size if entry < 0 else types[entry // 2].width == scalar.width):
            raise ValueError("an operand does not fit its type")
        if entry // 2 == column:
            wires = range(end, end := end + scalar.width)
            count = 1 << scalar.width if name in _ON_BITS else scalar.size
            ports[column] = Port(f"x{column}", wires, count, kept=entry % 2 == 0)
    scalars = OPERATIONS[name].infer(types, attr)
    assert scalars is not None
    dtype = number_type(max(scalar.width for scalar in {*types, *scalars}))
    modulus = scalars[0].modulus

    def spread(operands: Sequence[Any], fixed: Callable[[int], Any]) -> list[Any]:
        passed = dict(zip(ports, operands, strict=True))
        return [passed[e // 2] if e >= 0 else fixed(~e) for e in pattern]

    def meaning(operands: Columns) -> Columns:
        columns = np.broadcast_arrays(*spread(operands, lambda c: np.array([c], dtype)))
        if modulus and name in _BINARY:
            found = _BINARY[name](modulus, carryless.words(columns), attr)
            return [column.astype(dtype) for column in found]
        if name == "load":
            return columns
        return list(evaluate(name, np.stack(columns)[None], types, attr)[0])

    def formula(f: Formulas, operands: Sequence[Word]) -> list[Word]:
        columns = zip(spread(operands, schoolbook.constant), types, strict=True)
        return schoolbook.FORMULAS[name](
            f, scalars[0].p, [schoolbook.sized(x, t.width) for x, t in columns]
        )

    results = [range(start, start + t.width) for start, t in zip(starts, scalars, strict=True)]
    steps = len(types) * (len(results) if name in ("linear", "convolve") else 1) + len(results)
    if modulus and name in _BINARY:
        return Contract([*ports.values()], results, meaning, steps * scalars[0].width)
    known = name in schoolbook.FORMULAS
    return Contract([*ports.values()], results, meaning, steps, formula if known else None)
