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

# The operations of a binary field that are polynomials of low degree: that, and their results.
_BINARY: dict[str, tuple[int, Callable[[int, carryless.Words, Any], Any]]] = {
    **dict.fromkeys(("add", "sub"), (1, lambda m, x, attr: [x[0] ^ x[1]])),
    **dict.fromkeys(("mul", "rescale", "dot"), (2, lambda m, x, attr: [carryless.dot(m, x)])),
    **dict.fromkeys(
        ("mul_add", "mul_sub"), (2, lambda m, x, attr: [x[0] ^ carryless.dot(m, x[1:])])
    ),
    "square": (1, lambda m, x, attr: [carryless.product(m, x[0], x[0])]),
    "convolve": (2, lambda m, x, attr: carryless.convolution(m, x, *attr)),
    "linear": (1, lambda m, x, attr: carryless.matrix_product(m, carryless.words(attr.numbers), x)),
    "residue": (1, lambda m, x, attr: x),
}

# The operations on plain bits that are polynomials of low degree. They hold on every bit pattern.
_DEGREES = {"load": 1, "parity": 2, "parity_onto": 2}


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
            count = 1 << scalar.width if name in _DEGREES else scalar.size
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
            found = _BINARY[name][1](modulus, carryless.words(columns), attr)
            return [column.astype(dtype) for column in found]
        return list(evaluate(name, np.stack(columns)[None], types, attr)[0])

    def formula(f: Formulas, operands: Sequence[Word]) -> list[Word]:
        columns = zip(spread(operands, schoolbook.constant), types, strict=True)
        return schoolbook.FORMULAS[name](
            f, scalars[0].p, [schoolbook.sized(x, t.width) for x, t in columns]
        )

    results = [range(start, start + t.width) for start, t in zip(starts, scalars, strict=True)]
    steps = len(types) * (len(results) if name in ("linear", "convolve") else 1) + len(results)
    if modulus and name in _BINARY:
        degree, steps = _BINARY[name][0] if ports else 0, steps * scalars[0].width
        return Contract([*ports.values()], results, meaning, steps, degree=degree)
    if name in _DEGREES:
        return Contract([*ports.values()], results, meaning, steps, degree=_DEGREES[name])
    known = name in schoolbook.FORMULAS
    return Contract([*ports.values()], results, meaning, steps, formula if known else None)
