"""A unitary Qiskit circuit as one block, through Qiskit's own decomposition."""

from __future__ import annotations

from typing import TYPE_CHECKING

from revcomp.errors import InputError
from revcomp.quantum.block import Block, Gates
from revcomp.quantum.gates import Gate
from revcomp.quantum.sketch import Sketch

if TYPE_CHECKING:
    from qiskit.circuit import QuantumCircuit

_NAMED = {gate.spelling: gate for gate in reversed(Gate)}


def _gates(circuit: QuantumCircuit) -> Gates:
    from qiskit import transpile
    from qiskit.exceptions import QiskitError

    if circuit.num_clbits or circuit.parameters or "reset" in circuit.count_ops():
        raise InputError(f"circuit {circuit.name} must be unitary, with all parameters bound")
    try:
        basis = [*_NAMED, "u"]
        plain = transpile(
            circuit, basis_gates=basis, optimization_level=0, qubits_initially_zero=False
        )
    except QiskitError as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(
            f"circuit {circuit.name} has a gate without a definition: {cause}"
        ) from None
    wire = {qubit: index for index, qubit in enumerate(plain.qubits)}
    rows, angles = [], []
    for step in plain.data:
        if step.name == "barrier":
            continue
        *controls, target = (wire[qubit] for qubit in step.qubits)
        if step.name == "u":
            theta, phi, lam = step.params
            pieces = [(Gate.RZ, lam), (Gate.RY, theta), (Gate.RZ, phi)]
        elif step.name in _NAMED:
            pieces = [(_NAMED[step.name], step.params[0] if step.params else 0.0)]
        else:
            raise InputError(f"circuit {circuit.name} must be unitary; it has {step.name}")
        for gate, angle in pieces:
            rows.append([gate, *[*controls, -1, -1][:2], target])
            angles.append(float(angle))
    return Gates.of(rows, angles)


def block_of(circuit: QuantumCircuit, name: str) -> Block:
    """The circuit as Qiskit decomposes it: on its own wires, with none added."""
    sketch = Sketch(name, circuit.num_qubits)
    sketch.gates(_gates(circuit))
    return sketch.finish()
