"""Turn deferred measurements into measurements, and the gates that depend on them.

The rows are on the qubits alone. A row that involves classical bit k has at most one control, and
`BIT_ZERO - k` in place of the second.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist.erasure import Step
from revcomp.netlist.kinds import CLASSICAL, SIGN
from revcomp.quantum.block import Gates, gate_stream
from revcomp.quantum.gates import Gate
from revcomp.quantum.netlist import QuantumNetlist

FEEDBACK = "measurements on the way and the gates that depend on them"

BIT_ZERO = -2
# The kind of row that measures its target into its bit. Any other acts if its bit is 1.
READ = max(Step) + 1

# What each kind of row is without one of its controls.
_LOWERED = np.arange(READ, dtype=np.int32)
_LOWERED[[Gate.CX, Gate.CCX, Gate.AND, Gate.UNAND]] = Gate.X, Gate.CX, Gate.CX, Gate.CX
_LOWERED[[Step.Z, Step.CZ]] = Gate.Z, Step.Z


def bit_registers(circuit: QuantumNetlist) -> dict[str, int]:
    """The registers of the bits that are measured on the way."""
    kinds = circuit.kinds if circuit.feedback else {}
    return {name: n for name, n in circuit.registers.items() if kinds.get(name) == CLASSICAL}


def fed_forward(circuit: QuantumNetlist) -> Iterator[Gates]:
    """The gates of a circuit with feedback. A flip of the sign is a phase on its controls."""
    # The last entry of each table is for an absent control, wire -1.
    kinds = [circuit.kinds.get(name, "") for name in circuit.registers]
    of_wire = np.repeat([*kinds, ""], [*circuit.registers.values(), 1])
    classical, sign = of_wire == CLASSICAL, of_wire == SIGN
    bit, qubit = BIT_ZERO + 1 - np.cumsum(classical), np.cumsum(of_wire == "") - 1
    qubit[-1] = -1
    for gates in gate_stream(circuit.whole(), measure_sums=circuit.measure_ands):
        kind, first, second, target = gates.rows.T
        # With no qubit among its controls, a gate on the sign is only a global phase.
        constant = ((first < 0) | classical[first]) & ((second < 0) | classical[second])
        needed = gates[~(sign[target] & constant)]
        rows = needed.rows.copy()
        kind, first, second, target = rows.T
        if (classical[first] & classical[second]).any():
            raise InputError("a gate has two classical controls, and an export tests only one")
        swapped = classical[first]
        first[swapped], second[swapped] = second[swapped], first[swapped]
        tested, read, flips = classical[second], classical[target], sign[target]
        bits = np.where(read, bit[target], bit[second])
        kind[tested], second[tested] = _LOWERED[kind[tested]], -1
        kind[flips] = np.where(second[flips] < 0, Gate.Z, Step.Z)
        kind[read] = READ
        moved = read | flips
        target[moved], first[moved], second[moved] = first[moved], second[moved], -1
        rows[:, 1:] = qubit[rows[:, 1:]]
        second[tested | read] = bits[tested | read]
        yield Gates(rows, needed.angles)
