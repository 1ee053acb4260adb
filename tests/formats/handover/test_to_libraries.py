import pytest
import pyzx
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Statevector
from samples import marked_netlist, tower

import revcomp


def test_qiskit_and_pyzx_count_an_exported_indexer_as_cost_does(cli):
    path = "indexer.qasm"
    assert cli(f"compile --p 5 --m 4 --n 3 -o {path}").status == 0
    [row] = cli("cost --p 5 --m 4 --n 3 --json").json["rows"]
    counts = [row["x"], row["cnot"], row["toffoli"]]

    circuit = qasm2.load(path, strict=True)
    assert dict(circuit.count_ops()) == dict(zip(["x", "cx", "ccx"], counts, strict=True))
    assert circuit.num_qubits == row["qubits"]
    assert [register.name for register in circuit.qregs] == ["err", "syn", "idx", "hit", "anc"]

    diagram = pyzx.Circuit.load(path)
    names = [gate.name for gate in diagram.gates]
    assert [names.count(name) for name in ("NOT", "CNOT", "Tof")] == counts
    assert (len(names), diagram.qubits) == (sum(counts), row["qubits"])

    netlist = revcomp.load(path)
    assert revcomp.to_qiskit(netlist) == circuit
    assert revcomp.to_pyzx(netlist).to_qasm() == diagram.to_qasm()


def test_the_qiskit_gate_acts_with_the_lowest_bit_first():
    circuit = QuantumCircuit(5)
    circuit.append(revcomp.to_qiskit_gate(marked_netlist()), range(5))
    for state in range(16):
        expected = state ^ 8 * (state & 7 == 7) ^ 1 ^ (state & 2) << 1
        assert Statevector.from_int(state, 32).evolve(circuit) == Statevector.from_int(expected, 32)


@pytest.mark.parametrize("convert", [revcomp.to_qiskit, revcomp.to_qiskit_gate, revcomp.to_pyzx])
def test_a_circuit_too_large_to_hold_flat_is_refused(convert):
    with pytest.raises(revcomp.TooLargeError, match="1,099,511,627,776 gates"):
        convert(tower(40))
    with pytest.raises(revcomp.TooLargeError, match="limit of 3 "):
        convert(tower(2), max_gates=3)
