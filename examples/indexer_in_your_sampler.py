"""Use the compiled indexer as one Qiskit gate inside a sampler of your own.

This one prepares two errors that share a syndrome. The indexer turns each into its position in
the list, and Hadamards on the index then add their amplitudes.
"""

from qiskit import QuantumCircuit, QuantumRegister
from qiskit.quantum_info import Statevector

import revcomp

params = revcomp.Params(p=2, m=2, n=1, ell=1)
indexer = revcomp.compile_circuit(params)
registers = {name: QuantumRegister(width, name) for name, width in indexer.registers.items()}
err, syn, idx, hit = (registers[name] for name in ("err", "syn", "idx", "hit"))

circuit = QuantumCircuit(*registers.values())
circuit.h(err[0])  # the errors (1, 0) and (0, 1)
circuit.x(err[1])
circuit.cx(err[0], err[1])
circuit.x(syn[0])  # both have the syndrome 1
circuit.append(revcomp.to_qiskit_gate(indexer), circuit.qubits)
circuit.h(idx)

read = [circuit.find_bit(qubit).index for qubit in (*err, *idx, *hit)]
probabilities = Statevector(circuit).probabilities(read)
print(f"err = 0, idx = 0, hit = 1 with probability {probabilities[1 << len(read) - 1]:.3f}")
