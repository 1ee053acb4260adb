"""Plant faults in the Clifford+T form of a Toffoli circuit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from revcomp.netlist.ports import declared_ports
from revcomp.quantum import Block, Gate, Gates, QuantumNetlist
from revcomp.quantum.gates import matrix


def effective_t_gates(circuit: QuantumNetlist, rows, kind: Gate) -> list[int]:
    """The T gates that are no global phase, as one on a constant wire is.

    In these circuits every control is in a basis state, so each wire is simulated apart.
    """
    inputs = declared_ports(circuit.registers, circuit.metadata).inputs
    bits = np.zeros((circuit.qubits, 256))
    bits[inputs] = np.random.default_rng(0).integers(0, 2, (len(inputs), 256))
    wires, found = np.stack([1 - bits, bits], axis=1).astype(complex), []
    for place, (gate, control, _, target) in enumerate(rows.tolist()):
        odds = abs(wires[target if control < 0 else control, 1]) ** 2
        if gate == kind and 1e-6 < odds.mean() < 1 - 1e-6:
            found.append(place)
        if control < 0:
            wires[target] = matrix(gate) @ wires[target]
        else:
            assert abs(odds - odds.round()).max() < 1e-6
            wires[target] = np.where(odds > 0.5, wires[target, ::-1], wires[target])
    return found


def without_a_t_gate(circuit: QuantumNetlist, count: int, kind=Gate.T) -> Iterator[QuantumNetlist]:
    rows = np.concatenate([gates.rows for gates in circuit.flat_gates()])
    for place in np.random.default_rng(0).choice(effective_t_gates(circuit, rows, kind), count):
        top = Block("faulty", circuit.qubits, (Gates.of(np.delete(rows, place, 0)),))
        yield replace(circuit, top=top)
