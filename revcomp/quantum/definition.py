"""Gates as OpenQASM and Qiskit describe them: nested, controlled, inverted and repeated.

Unlike a `Block`, a definition can be controlled as a whole, so it keeps its global phase.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist.limits import MAX_DEPTH, check_limit
from revcomp.quantum.block import Gates
from revcomp.quantum.gates import INVERSE, Gate

ROW = struct.Struct("=4i")
FLIPS = (Gate.X, Gate.CX, Gate.CCX)


class Phase(Enum):
    """The gate on no wires that multiplies by exp(i angle)."""

    PHASE = 0


class Step(NamedTuple):
    """`gate` to a whole `power`, where the first wires have the values in `controls`.

    A `Gate` here is one that acts on a single wire.
    """

    gate: Gate | Phase | Definition
    wires: Sequence[int]
    angle: float = 0.0
    controls: tuple[bool, ...] = ()
    power: int = 1


class Definition:
    """Steps on wires 0..width-1. Runs of gates of our own set are packed into rows.

    `size` counts the gates with every call expanded, and `steps` the calls and the controlled
    gates met on the way. An `inline` definition is no module of the result.
    """

    def __init__(self, name: str, width: int, *, inline: bool = False) -> None:
        self.name, self.width, self.inline = name, width, inline
        self.scratch = self.depth = self.steps = 0
        self.phase = 0.0
        # The latest run. A reader may append rows that are no rotations, and mark Toffolis.
        self.rows = bytearray()
        self._angles: list[float] = []
        self._parts: list[Gates | Step] = []
        self._size = 0

    @property
    def size(self) -> int:
        return self._size + len(self.rows) // ROW.size

    def add(self, step: Step) -> None:
        gate, wires, angle, controls, power = step
        if len(set(wires)) < len(wires):
            raise InputError("a gate's qubits must be distinct")
        if isinstance(gate, Phase) and not angle:
            return
        if gate is Gate.X and len(controls) <= 2 and all(controls):
            if power % 2:
                self.put(FLIPS[len(controls)], wires)
        elif controls or abs(power) != 1:
            self._keep(step)
        elif isinstance(gate, Phase):
            self.phase += power * angle
        elif isinstance(gate, Gate):
            self.put(gate if power > 0 else INVERSE[gate], wires, power * angle)
        elif gate.inline:
            for inner in _placed(gate, wires, (), (), inverse=power < 0):
                self.add(inner)
        else:
            self._keep(step)

    def put(self, gate: int, wires: Sequence[int], angle: float = 0.0) -> None:
        """One gate of our own set, on distinct wires with the target last."""
        if gate >= Gate.RY:
            self._angles.append(angle)
        self.rows += ROW.pack(gate, *(*wires[:-1], -1, -1)[:2], wires[-1])

    def parts(self) -> list[Gates | Step]:
        if self.rows:
            rows = np.frombuffer(self.rows, np.int32).reshape(-1, 4)
            gates = Gates.of(rows)
            if self._angles:
                gates = Gates(rows, np.zeros(len(rows)))
                gates.angles[rows[:, 0] >= Gate.RY] = self._angles
            self._parts.append(gates)
            self._size += len(rows)
            self.rows, self._angles = bytearray(), []
        return self._parts

    def _keep(self, step: Step) -> None:
        size = steps = 1
        if isinstance(gate := step.gate, Definition):
            self.depth = max(self.depth, gate.depth + 1)
            check_limit("levels of gate definitions", self.depth, MAX_DEPTH)
            size = max(gate.size, 1)
            steps += gate.steps + gate.size * bool(step.controls)
        if step.power:
            self.parts().append(step)
            self._size += size * abs(step.power)
            self.steps += steps * abs(step.power)


def _placed(
    definition: Definition,
    wires: Sequence[int],
    control_wires: Sequence[int],
    controls: tuple[bool, ...],
    *,
    inverse: bool,
) -> Iterator[Step]:
    """The steps of a definition on `wires`, under further controls."""
    sign = -1 if inverse else 1
    if definition.phase:
        yield Step(Phase.PHASE, control_wires, definition.phase, controls, sign)
    for part in definition.parts()[::sign]:
        for step in [part] if isinstance(part, Step) else _as_steps(part[::sign]):
            moved = [*control_wires, *(wires[wire] for wire in step.wires)]
            yield Step(step.gate, moved, step.angle, controls + step.controls, sign * step.power)


def _as_steps(gates: Gates) -> Iterator[Step]:
    for (kind, *row), angle in zip(gates.rows.tolist(), gates.angles.tolist(), strict=True):
        wires = [wire for wire in row if wire >= 0]
        gate = Gate.X if kind <= Gate.UNAND else Gate(kind)
        yield Step(gate, wires, angle, (True,) * (len(wires) - 1))


def leaves(step: Step) -> Iterator[Step]:
    """The step without definitions or powers."""
    gate, wires, angle, controls, power = step
    for _ in range(abs(power)):
        if isinstance(gate, Definition):
            count = len(controls)
            for inner in _placed(gate, wires[count:], wires[:count], controls, inverse=power < 0):
                yield from leaves(inner)
        elif power > 0:
            yield Step(gate, wires, angle, controls)
        else:
            opposite = Gate(INVERSE[gate]) if isinstance(gate, Gate) else gate
            yield Step(opposite, wires, -angle, controls)
