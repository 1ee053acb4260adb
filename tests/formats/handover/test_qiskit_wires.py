"""Layouts, ancillas, resets and measurements, to and from Qiskit."""

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import AncillaRegister, ClassicalRegister, QuantumRegister
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap
from qiskit_files import decoded, dumped, undumped
from samples import contents, marked_netlist

import revcomp
from revcomp import InputError
from revcomp.errors import InputWarning
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.netlist.ports import declared_ports


def wires(circuit):
    ports = declared_ports(circuit.registers, circuit.metadata)
    return ports.inputs.tolist(), ports.outputs.tolist(), sorted(ports.clean.tolist())


def routed(circuit, layout, width=6):
    return transpile(
        circuit,
        coupling_map=CouplingMap.from_line(width),
        basis_gates=["u", "cx", "x", "swap"],
        initial_layout=layout,
        optimization_level=1,
        seed_transpiler=0,
    )


def with_work(kind=AncillaRegister):
    circuit = QuantumCircuit(QuantumRegister(1, "a"), kind(1, "work"), QuantumRegister(1, "b"))
    for control, target in (0, 1), (1, 2), (0, 1):
        circuit.cx(control, target)
    return circuit


def test_an_ancilla_register_of_any_name_is_clean_in_both_directions(tmp_path):
    circuit = from_qiskit(with_work(), "a")
    assert wires(circuit) == ([0, 2], [0, 2], [1])
    assert wires(from_qiskit(with_work(QuantumRegister), "a"))[2] == []
    assert revcomp.to_qiskit(circuit).ancillas == with_work().ancillas
    handed = revcomp.to_qiskit(marked_netlist())
    assert handed.ancillas == list(handed.qregs[-1])
    assert contents(from_qiskit(handed, "a")) == contents(marked_netlist())
    revcomp.save(circuit, tmp_path / "a.qpy")
    assert wires(decoded(tmp_path / "a.qpy")) == wires(circuit)


def test_a_layout_carries_ancillas_and_names(tmp_path):
    device = routed(with_work(), [5, 0, 2])
    a, _, b = device.layout.final_index_layout()
    circuit = decoded(dumped(device, tmp_path / "a.qpy"))
    assert wires(circuit) == ([5, 2], [a, b], sorted({*range(6)} - {a, b}))
    assert circuit.metadata["labels"] == {"inputs": ["a[0]", "b[0]"], "outputs": ["a[0]", "b[0]"]}
    assert circuit.metadata["declared_by"] == ["an AncillaRegister", "Qiskit's layout"]


def test_an_elided_swap_moves_the_outputs():
    source = QuantumCircuit(3)
    source.swap(0, 1)
    source.swap(1, 2)
    circuit = from_qiskit(transpile(source, optimization_level=2), "a")
    assert (circuit.gate_count, wires(circuit)) == (0, ([0, 1, 2], [1, 2, 0], []))


def test_our_ports_are_composed_with_a_later_layout():
    first = from_qiskit(routed(with_work(), [5, 0, 2]), "a")
    device = routed(revcomp.to_qiskit(first), [6, 4, 2, 0, 1, 3], 7)
    starts, ends = device.layout.initial_index_layout(), device.layout.final_index_layout()
    second, (inputs, outputs, _) = from_qiskit(device, "a"), wires(first)
    assert wires(second)[:2] == ([starts[w] for w in inputs], [ends[w] for w in outputs])
    assert second.metadata["labels"] == first.metadata["labels"]
    with pytest.raises(InputError, match="ports in the metadata are for other registers"):
        from_qiskit(device.decompose(), "a")
    with pytest.warns(UserWarning, match="having a layout"):
        device.add_register(QuantumRegister(1, "more"))
    with pytest.raises(InputError, match="layout does not cover the circuit's 8 qubits"):
        from_qiskit(device, "a")


def test_foreign_metadata_is_not_taken_for_labels():
    assert from_qiskit(QuantumCircuit(1, metadata={"labels": [0, 1]}), "a").metadata == {}


@pytest.mark.parametrize("suffix", [".rnl", ".qasm", ".qasm3", ".qpy", ".real", ".tfc", ".qc"])
def test_a_layout_survives_every_format(suffix, tmp_path):
    circuit, path = from_qiskit(routed(with_work(), [5, 0, 2]), "a"), tmp_path / f"a{suffix}"
    revcomp.save(circuit, path)
    back = decoded(path) if suffix == ".qpy" else revcomp.load(path)
    assert wires(back) == wires(circuit)
    assert back.metadata["labels"] == circuit.metadata["labels"]


def test_qiskit_sees_the_layout_in_our_file(tmp_path):
    source = with_work(QuantumRegister)
    source.cx(2, 0)
    circuit = from_qiskit(routed(source, [2, 0, 1], 3), "a")
    revcomp.save(circuit, tmp_path / "a.qpy")
    assert Operator.from_circuit(undumped(tmp_path / "a.qpy")).equiv(Operator(source))
    assert not Operator(undumped(tmp_path / "a.qpy")).equiv(Operator(source))
    for convert in revcomp.to_pyzx, revcomp.to_qiskit_gate:
        with pytest.warns(InputWarning, match="leaves out the layout"):
            convert(circuit)


def test_measurements_keep_their_bits():
    source = QuantumCircuit(
        QuantumRegister(3), ClassicalRegister(2, "z"), ClassicalRegister(2, "y")
    )
    source.measure([2, 0], [1, 2])
    source.delay(10)
    circuit = from_qiskit(source, "a")
    assert circuit.readout == {"z": (-1, 2), "y": (0, -1)}
    source.data = source.data[:2]
    assert revcomp.to_qiskit(circuit) == source
    with pytest.warns(InputWarning, match="order of the measurements"):
        revcomp.to_qiskit_gate(circuit)


def test_only_a_leading_reset_is_read():
    source = QuantumCircuit(3)
    source.x(0)
    source.barrier()
    source.reset(1)
    source.initialize("1", 2)
    circuit = from_qiskit(source, "a")
    assert (circuit.gate_count, wires(circuit)) == (2, ([0], [0, 1, 2], []))
    source.reset(0)
    with pytest.raises(InputError, match="instruction 4: reset is not reversible"):
        from_qiskit(source, "a")
