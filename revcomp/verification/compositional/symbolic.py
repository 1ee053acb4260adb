"""The specification, run on formulas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.params import Part
from revcomp.proving import FALSE, TRUE, Formulas
from revcomp.verification.specification import apply_to_planes

Registers = dict[str, list[int]]  # a literal for each bit


def constant(value: int, width: int) -> list[int]:
    return [TRUE if value >> bit & 1 else FALSE for bit in range(width)]


@dataclass(frozen=True)
class _Bit:
    """A literal with the operators of a word of a bit plane."""

    formulas: Formulas
    literal: int

    def __invert__(self) -> _Bit:
        return _Bit(self.formulas, self.literal ^ 1)

    def __xor__(self, other: _Bit) -> _Bit:
        return _Bit(self.formulas, self.formulas.xor(self.literal, other.literal))

    def __and__(self, other: _Bit) -> _Bit:
        return _Bit(self.formulas, self.formulas.and_(self.literal, other.literal))

    def __or__(self, other: _Bit) -> _Bit:
        return ~(~self & ~other)


def specified(
    formulas: Formulas,
    part: Part,
    inputs: Mapping[str, Sequence[int]],
    entries: Sequence[Sequence[int]],
    valid: Sequence[int],
) -> Registers:
    """What the specification makes of `inputs`, for a list of at least one slot."""

    def planes(literals: Sequence[int]) -> NDArray[Any]:
        return np.array([[_Bit(formulas, literal)] for literal in literals], object)

    state = {name: planes(literals) for name, literals in inputs.items()}
    apply_to_planes(part, state, np.array([planes(entry) for entry in entries]), planes(valid))
    return {name: [bit.literal for bit in bits[:, 0]] for name, bits in state.items()}
