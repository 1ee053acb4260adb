"""The gates of each primitive IR operation.

A kernel is specialised to which operands are constants, which are the same value, and which
it owns. It may overwrite an operand that it owns, as nothing reads that value afterwards.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from revcomp.arithmetic.logic import constant_bits
from revcomp.arithmetic.purposes import recorded
from revcomp.arithmetic.styles import WIDE, Style
from revcomp.compiler.kernels import binary, bits, prime
from revcomp.compiler.kernels.operands import Build, Operand, Sum
from revcomp.compiler.routine import Routine
from revcomp.ir.core.cells import constant_of
from revcomp.ir.types import Scalar
from revcomp.netlist import Builder, Module
from revcomp.netlist.kinds import without_cliffords
from revcomp.passes import simplify


@dataclass(frozen=True)
class Kernel:
    """How an operation treats its operands, in any field.

    `updates` lists those that it can overwrite. Unless it takes `repeats`, an operand that occurs
    twice is copied first.
    """

    updates: tuple[int, ...] = ()
    repeats: bool = False


KERNELS: dict[str, Kernel] = {
    **dict.fromkeys(("inverse", "equal", "less", "count", "select", "lookup"), Kernel()),
    **dict.fromkeys(("mul", "dot", "linear", "and", "any", "join"), Kernel(repeats=True)),
    **dict.fromkeys(("sub", "rescale", "split", "integer", "residue"), Kernel((0,))),
    **dict.fromkeys(("add", "xor"), Kernel((0, 1))),
    **dict.fromkeys(("mul_add", "mul_sub"), Kernel((0,), repeats=True)),
    "cswap": Kernel((1, 2)),
    # Only these three see classical wires. They never scramble an operand, even for a moment.
    "load": Kernel(),
    "parity": Kernel(repeats=True),
    "parity_onto": Kernel((0,), repeats=True),
    "square": Kernel((0,)),
    "convolve": Kernel(repeats=True),
    "inverse_if": Kernel(),
}


def _build(name: str, scalar: Scalar) -> Build:
    """The one place that chooses a field's arithmetic."""
    of_field = binary.BUILDS if scalar.modulus else prime.BUILDS if scalar.p else {}
    return of_field.get(name) or bits.BUILDS[name]


def _erasable(module: Module, wires: range) -> Module:
    """`module`, with the claim that these are its sums if that saves a Toffoli."""
    if not module.counts.unmarked:
        return module
    claimed = replace(module, sums=wires)
    return claimed if claimed.counts != module.counts else module


@lru_cache(maxsize=1 << 14)
def kernel(
    name: str, types: tuple[Scalar, ...], attr: Any, pattern: tuple[int, ...], style: Style = WIDE
) -> Routine:
    """The routine for one lane of an operation.

    An entry of `pattern` is a constant's cell, or else twice the first column that holds the
    same value, plus 1 if the kernel owns it.
    """
    recipe = KERNELS[name]
    passed = [entry >= 0 and entry // 2 == column for column, entry in enumerate(pattern)]
    widths = np.array([scalar.width for scalar in types]) * passed
    b = Builder(f"{name}_{types[-1]}", int(widths.sum()))
    operands: list[Operand] = []
    for scalar, entry, end, width in zip(
        types, pattern, np.cumsum(widths).tolist(), widths.tolist(), strict=True
    ):
        if entry < 0:
            number = constant_of(entry)
            operands.append(Operand(scalar, constant_bits(number, scalar.width), constant=number))
        elif width:
            operands.append(Operand(scalar, range(end - width, end), owned=entry % 2 == 1))
        elif recipe.repeats:
            operands.append(Operand(scalar, operands[entry // 2].bits))
        else:
            operands.append(Operand(scalar, b.copy(operands[entry // 2].bits), owned=True))
    scalar = attr if name == "residue" else types[-1] if name == "inverse_if" else types[0]
    results = _build(name, scalar)(b, operands, attr, style)
    module = simplify(b.finish(), range(int(widths.sum()), b.top))
    if isinstance(results[0], Sum):
        module = _erasable(module, range(results[0][0], results[-1][-1] + 1))
    starts = [bits[0] for bits in results]
    plain = tuple(entry if entry >= 0 else ~constant_of(entry) for entry in pattern)
    recorded(module, name, types, attr, plain, tuple(starts))
    routine = Routine.of(module, widths, np.array(starts))
    if name in ("parity", "parity_onto") and attr:
        classical, sign = np.zeros((2, module.width), bool)
        classical[: widths.sum()] = np.repeat(attr, widths)
        return replace(routine, counts=without_cliffords(module, classical, sign).counts)
    return routine
