"""Recognise the definitions by which tools write a NOT of many controls in rotations."""

from __future__ import annotations

import cmath
import re
import warnings

import numpy as np

from revcomp.errors import InputWarning
from revcomp.quantum.definition import Definition, Phase, Step, leaves
from revcomp.quantum.gates import Gate, matrix

_NAME = re.compile(r"(mcx(_gray)?|c+x|c\d+x|toffoli)(_\d+)*", re.IGNORECASE)
_CHECKED_WIRES = 14
_CHECKED_GATES = 10**4


def recognised(definition: Definition, place: str) -> Definition:
    """A controlled NOT in place of a definition that has the name and the action of one."""
    width = definition.width
    if not _NAME.fullmatch(definition.name) or definition.size + definition.steps > 10**6:
        return definition
    steps = list(leaves(Step(definition, range(width))))
    if all(step.gate is Gate.X for step in steps):
        return definition
    phase: float | None = 0.0
    if width <= _CHECKED_WIRES and len(steps) <= _CHECKED_GATES:
        phase = _phase_from_flip(steps, width)
    else:
        warnings.warn(
            f"{place}: taking gate {definition.name} for a NOT with {width - 1} controls; "
            "its definition is too large to check",
            InputWarning,
            stacklevel=2,
        )
    if phase is None:
        return definition
    flip = Definition(definition.name, width, inline=True)
    flip.add(Step(Gate.X, range(width), controls=(True,) * (width - 1)))
    flip.phase = phase if abs(phase) > 1e-9 else 0.0
    return flip


def _phase_from_flip(steps: list[Step], width: int) -> float | None:
    """The global phase by which the steps differ from a controlled NOT, if that is all.

    Two unitaries that agree on a random state are equal, with probability 1.
    """
    state = np.random.default_rng(0).normal(size=(*[2] * width, 2)) @ np.array([1, 1j])
    expected, last = state.copy(), (1,) * (width - 1)
    expected[last] = state[last][::-1]
    for gate, wires, angle, controls, _ in steps:
        index = [slice(None)] * width
        for wire, value in zip(wires, controls, strict=False):
            index[wire] = slice(value, value + 1)
        part = state[tuple(index)]
        if isinstance(gate, Phase):
            part *= cmath.exp(1j * angle)
        elif isinstance(gate, Gate):
            (a, b), (c, d) = matrix(gate, angle)
            pair = part.swapaxes(0, wires[-1])
            pair[0], pair[1] = a * pair[0] + b * pair[1], c * pair[0] + d * pair[1]
    phase = cmath.phase(np.vdot(expected, state))
    return phase if np.abs(state - cmath.exp(1j * phase) * expected).max() < 1e-9 else None
