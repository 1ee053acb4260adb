"""Recognise the definitions by which tools write a NOT of many controls in rotations."""

from __future__ import annotations

import cmath
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from revcomp.quantum.definition import Definition, Phase, Step, leaves
from revcomp.quantum.gates import Gate, matrix
from revcomp.quantum.standard import STANDARD, standard_gate

_NAME = re.compile(r"(mcx(_gray)?|c+x|c\d+x|toffoli)(_\d+)*", re.IGNORECASE)
_SIMULATED_WIRES = 14
_SIMULATED_GATES = 10**4
_COMPARED_WIRES = 200
# The constructions without ancillas by which versions of Qiskit define the gate.
_SYNTHESES = ("synth_mcx_noaux_sp22", "synth_mcx_noaux_hp24", "synth_mcx_noaux_v24")
_TOLERANCE = 1e-10
# Qiskit prints a smaller angle as 0, and such a phase gate leaves no step.
_PRINTED = 1e-12


def recognised(definition: Definition) -> Definition:
    """A controlled NOT in place of a definition whose body is one.

    The name only says which bodies are worth the check. Any other body stays as it is.
    """
    width = definition.width
    if not _NAME.fullmatch(definition.name) or definition.size + definition.steps > 10**6:
        return definition
    steps = list(leaves(Step(definition, range(width))))
    if all(step.gate is Gate.X for step in steps):
        return definition
    if width <= _SIMULATED_WIRES and len(steps) <= _SIMULATED_GATES:
        phase = _phase_from_flip(steps, width)
    else:
        phase = _phase_from_qiskit(steps, width)
    if phase is None:
        return definition
    flip = Definition(definition.name, width, inline=True)
    flip.add(Step(Gate.X, range(width), controls=(True,) * (width - 1)))
    flip.phase = phase if abs(phase) > _TOLERANCE else 0.0
    return flip


def _phase_from_qiskit(steps: list[Step], width: int) -> float | None:
    """The global phase by which the steps differ from one of Qiskit's syntheses, if that is all."""
    if not 1 < width <= min(_COMPARED_WIRES, len(steps)):
        return None
    from qiskit import synthesis

    for name in _SYNTHESES:
        if synthesise := getattr(synthesis, name, None):
            phase = _phase_between(steps, _qiskit_steps(synthesise(width - 1), range(width)))
            if phase is not None:
                return phase
    return None


def _qiskit_steps(circuit: Any, wires: Sequence[int]) -> Iterator[Step]:
    yield Step(Phase.PHASE, (), float(circuit.global_phase))
    for item in circuit.data:
        used = [wires[circuit.find_bit(qubit).index] for qubit in item.qubits]
        if item.name in STANDARD:
            gate = standard_gate(item.name, tuple(map(float, item.params)))
            yield from leaves(gate._replace(wires=used))
        else:
            yield from _qiskit_steps(item.operation.definition, used)


def _phase_between(first: Iterable[Step], second: Iterable[Step]) -> float | None:
    """The global phase between circuits that have the same gates, with angles that agree.

    The differences of the angles, added up, bound the distance between the two unitaries.
    """
    (ours, phase, lost), (theirs, other, also_lost) = _layered(first), _layered(second)
    if ours.keys() != theirs.keys():
        return None
    error = lost + also_lost + sum(abs(angle - theirs[gate]) for gate, angle in ours.items())
    return phase - other if error <= _TOLERANCE else None


def _layered(steps: Iterable[Step]) -> tuple[dict[object, float], float, float]:
    """The angle of each gate, the global phase, and the sum of the phase gates left out.

    A gate is known by its depth, so the order of gates on separate wires does not count.
    """
    angles: dict[object, float] = {}
    depths: dict[int, int] = {}
    phase = lost = 0.0
    for gate, wires, angle, controls, _ in steps:
        if not wires:
            phase += angle
        elif gate is Phase.PHASE and abs(angle) < _PRINTED:
            lost += abs(angle)
        else:
            depth = 1 + max(depths.get(wire, 0) for wire in wires)
            depths |= dict.fromkeys(wires, depth)
            angles[depth, gate, tuple(wires), controls] = angle
    return angles, phase, lost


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
    return phase if np.abs(state - cmath.exp(1j * phase) * expected).max() < _TOLERANCE else None
