"""A netlist as a Qiskit or PyZX object. Qubit i is wire i; AND marks become plain Toffolis."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from revcomp.errors import TooLargeError
from revcomp.netlist import Netlist
from revcomp.netlist.flatten import flatten
from revcomp.netlist.limits import MAX_HANDOVER_GATES

if TYPE_CHECKING:
    from pyzx import Circuit
    from qiskit.circuit import Gate, QuantumCircuit


def _gates(netlist: Netlist, max_gates: int) -> Iterator[list[int]]:
    """The wires of each gate, target last."""
    if netlist.counts.gates > max_gates:
        raise TooLargeError(
            f"the netlist has {netlist.counts.gates:,} gates, past the limit of {max_gates:,} "
            "for a flat circuit in memory; raise max_gates"
        )
    return (
        [wire for wire in row if wire >= 0]
        for chunk in flatten(netlist.top)
        for row in chunk[:, 1:].tolist()
    )


def to_qiskit(netlist: Netlist, *, max_gates: int = MAX_HANDOVER_GATES) -> QuantumCircuit:
    """A flat Qiskit circuit of x, cx and ccx, with the netlist's registers and metadata."""
    gates = _gates(netlist, max_gates)
    from qiskit.circuit import QuantumCircuit, QuantumRegister

    registers = [QuantumRegister(width, name) for name, width in netlist.registers.items() if width]
    circuit = QuantumCircuit(*registers, name=netlist.top.name, metadata=dict(netlist.metadata))
    qubits, by_size = circuit.qubits, {1: circuit.x, 2: circuit.cx, 3: circuit.ccx}
    for wires in gates:
        by_size[len(wires)](*(qubits[wire] for wire in wires))
    return circuit


def to_qiskit_gate(netlist: Netlist, *, max_gates: int = MAX_HANDOVER_GATES) -> Gate:
    """One Qiskit gate on all the wires, ancillas included, to append to a larger circuit."""
    return to_qiskit(netlist, max_gates=max_gates).to_gate()


def to_pyzx(netlist: Netlist, *, max_gates: int = MAX_HANDOVER_GATES) -> Circuit:
    """A flat PyZX circuit of NOT, CNOT and Toffoli gates."""
    gates = _gates(netlist, max_gates)
    from pyzx import Circuit
    from pyzx.circuit.gates import CNOT, NOT, Tofolli

    circuit = Circuit(netlist.qubits, name=netlist.top.name)
    by_size = {1: NOT, 2: CNOT, 3: Tofolli}
    for wires in gates:
        circuit.add_gate(by_size[len(wires)](*wires))
    return circuit
