"""Run exports that measure on the way, in Qiskit."""

import numpy as np
from qiskit import QuantumCircuit, qasm2, qasm3, qpy
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator

import revcomp


def loaded(path):
    if path.suffix == ".qpy":
        with path.open("rb") as stream:
            return qpy.load(stream)[0]
    return (qasm2 if path.suffix == ".qasm" else qasm3).load(str(path))


def worst_overlap(circuit, netlist):
    """With the unitary circuit's output on a random superposition, over many runs."""
    rng, size = np.random.default_rng(0), 2 ** (netlist.qubits - netlist.ancillas)
    start = np.zeros(2**netlist.qubits, complex)
    start[:size] = rng.normal(size=size) + 1j * rng.normal(size=size)
    start /= np.linalg.norm(start)
    expected = Statevector(start).evolve(revcomp.to_qiskit(netlist))
    run = QuantumCircuit(*circuit.qregs, *circuit.cregs)
    run.set_statevector(start)
    run.compose(circuit, inplace=True)
    run.save_statevector(pershot=True)
    simulator = AerSimulator(method="statevector", max_parallel_threads=1)
    states = simulator.run(run, shots=32, seed_simulator=1).result().data()["statevector"]
    return min(abs(expected.inner(state)) for state in states)
