"""A reset before a qubit's first gate declares that it starts at zero."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from revcomp.errors import InputError
from revcomp.formats.openqasm.syntax import MAX_PORTS
from revcomp.formats.reading.declarations import with_zeros
from revcomp.netlist.limits import check_limit
from revcomp.quantum import Gates
from revcomp.quantum.definition import Definition


class Resets:
    def __init__(self, top: Definition) -> None:
        self._top = top
        self._zeros: set[int] = set()
        # The wires of the first `_scanned` parts of the circuit.
        self._used: set[int] = set()
        self._scanned = 0

    def add(self, wires: Sequence[int]) -> None:
        check_limit("qubits in a file with resets", len(wires), MAX_PORTS)
        parts = self._top.parts()
        for part in parts[self._scanned :]:
            used = np.unique(part.rows[:, 1:]).tolist() if isinstance(part, Gates) else part.wires
            self._used.update(used)
        self._scanned = len(parts)
        if not self._used.isdisjoint(wires):
            raise InputError("reset is not reversible, and is read only before a qubit is used")
        self._zeros.update(wires)

    def onto(self, registers: Mapping[str, int], metadata: Mapping[str, Any]) -> Mapping[str, Any]:
        if self._zeros:
            check_limit("qubits in a file with resets", sum(registers.values()), MAX_PORTS)
        return with_zeros(registers, metadata, self._zeros, "a leading reset")
