"""Build a block, gate by gate and call by call."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.netlist import Module
from revcomp.quantum.block import Block, Call, Gates
from revcomp.quantum.gates import Gate

Wires = Sequence[int] | NDArray[Any]


class Sketch:
    """A block under construction. Wires from `top` upward are zero, and serve as scratch."""

    def __init__(self, name: str, ports: int) -> None:
        self.name = name
        self.top = self.width = ports
        self._parts: list[Gates | Call] = []

    def alloc(self, count: int) -> list[int]:
        self.top += count
        self.width = max(self.width, self.top)
        return list(range(self.top - count, self.top))

    def gate(self, gate: Gate, *wires: int, angle: float = 0.0) -> None:
        """One gate, with its target last."""
        controls = [*wires[:-1], -1, -1]
        self.gates(Gates.of([gate, *controls[:2], wires[-1]], angle))

    def each(self, gate: Gate, wires: Sequence[int]) -> None:
        self.gates(Gates.of([(gate, -1, -1, wire) for wire in wires]))

    def gates(self, gates: Gates) -> None:
        """Append gates, less the rotations by nothing."""
        needed = gates[(gates.rows[:, 0] < Gate.RY) | (np.abs(gates.angles) > 1e-15)]
        if len(needed):
            self._parts.append(needed)

    def call(self, callee: Block | Module, wires: Wires, *, inverse: bool = False) -> None:
        """Call on `wires`; the callee's remaining wires are taken from `top` upward."""
        end = self.top + callee.width - len(wires)
        self.width = max(self.width, end)
        everything = np.concatenate([wires, np.arange(self.top, end)]).astype(np.int32)
        self._parts.append(Call(callee, everything, inverse))

    def finish(self) -> Block:
        parts: list[Gates | Call] = []
        for plain, members in groupby(self._parts, key=lambda part: isinstance(part, Gates)):
            group: list[Any] = list(members)
            if plain:
                rows, angles = zip(*((part.rows, part.angles) for part in group), strict=True)
                group = [Gates(np.concatenate(rows), np.concatenate(angles))]
            parts += group
        return Block(self.name, self.width, tuple(parts))
