"""Qiskit circuits in our gate set."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist import Module
from revcomp.quantum.block import Block, Gates, QuantumNetlist, Sketch
from revcomp.quantum.gates import Gate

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
    sketch = Sketch(name, circuit.num_qubits)
    sketch.gates(_gates(circuit))
    return sketch.finish()


def from_qiskit(circuit: QuantumCircuit, name: str) -> QuantumNetlist:
    """The circuit with its registers. One of X, CNOT and Toffoli gates becomes a module."""
    if [qubit for register in circuit.qregs for qubit in register] != list(circuit.qubits):
        raise InputError(f"each qubit of circuit {circuit.name} must lie in exactly one register")
    block = block_of(circuit, name)
    top: Block | Module = block
    if all(gate <= Gate.CCX for gate in block.counts):
        rows = [part.rows for part in block.parts if isinstance(part, Gates)]
        top = Module(name, block.width, 0, np.concatenate([np.empty((0, 4), np.int32), *rows]))
    registers = {register.name: register.size for register in circuit.qregs}
    return QuantumNetlist(top, registers, circuit.metadata or {})
