"""The gate set. Every name is a gate of the original `qelib1.inc`, and of `stdgates.inc`."""

from __future__ import annotations

import cmath
import math
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Gate(IntEnum):
    """The first five are those of `netlist.Kind`. The others act on one wire, the target."""

    X = 0
    CX = 1
    CCX = 2
    AND = 3
    UNAND = 4
    H = 5
    Z = 6
    S = 7
    SDG = 8
    T = 9
    TDG = 10
    RY = 11
    RZ = 12

    @property
    def spelling(self) -> str:
        return "ccx" if Gate.CCX <= self <= Gate.UNAND else self.name.lower()


_OPPOSITES = ((Gate.AND, Gate.UNAND), (Gate.S, Gate.SDG), (Gate.T, Gate.TDG))
_OPPOSITE = dict(_OPPOSITES) | {second: first for first, second in _OPPOSITES}
# A rotation is its own kind of inverse, with the angle negated.
INVERSE = np.array([_OPPOSITE.get(gate, gate) for gate in Gate], np.int32)

_EIGHTHS = {Gate.Z: 4, Gate.S: 2, Gate.SDG: -2, Gate.T: 1, Gate.TDG: -1}


def matrix(gate: int, angle: float = 0.0) -> NDArray[Any]:
    """What a gate does to its target when its controls are set."""
    if gate <= Gate.UNAND:
        return np.array([[0, 1], [1, 0]], complex)
    if gate == Gate.H:
        return np.asarray(np.array([[1, 1], [1, -1]], complex) / math.sqrt(2))
    if gate == Gate.RY:
        cos, sin = math.cos(angle / 2), math.sin(angle / 2)
        return np.array([[cos, -sin], [sin, cos]], complex)
    if gate == Gate.RZ:
        return np.array([[cmath.exp(-0.5j * angle), 0], [0, cmath.exp(0.5j * angle)]])
    return np.array([[1, 0], [0, cmath.exp(0.25j * math.pi * _EIGHTHS[Gate(gate)])]])


T_PER_TOFFOLI = 7
T_PER_MEASURED_TOFFOLI = 4
