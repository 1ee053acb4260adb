"""Build the sampler around an indexer of your own, given as a Qiskit circuit.

For p=3, m=2, n=1 the syndrome is s = y0 + y1, and its errors of weight 1 are (0, s) and (s, 0).
So the position is "y0 is not zero", and the syndrome clears the error.
"""

from qiskit import QuantumCircuit, QuantumRegister

import revcomp

err, syn = QuantumRegister(4, "err"), QuantumRegister(2, "syn")
idx, hit = QuantumRegister(1, "idx"), QuantumRegister(1, "hit")
indexer = QuantumCircuit(err, syn, idx, hit)
indexer.x(hit)
indexer.cx(err[:2], idx)  # 1 and 2 each have one bit set
for bit in range(2):
    indexer.ccx(idx, syn[bit], err[bit])
    indexer.ccx(idx, syn[bit], err[2 + bit], ctrl_state="10")

instance = revcomp.Instance(p=3, n=1, points=(1, 2), sets=((0,), (0, 1)))
sampler = revcomp.build_sampler(instance, ell=1, indexer=indexer)
drawn = revcomp.sample(sampler, shots=3, seed=1)
print(f"within 1e-9 of P_u: {drawn.tv_distance < 1e-9}")
print([shot["coefficients"] for shot in drawn.samples])
