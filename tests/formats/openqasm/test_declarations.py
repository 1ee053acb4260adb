"""What a file says about its wires: measurements, layouts and resets."""

from dataclasses import replace

import pytest
from mqt.core.ir import QuantumComputation
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.transpiler import CouplingMap
from samples import gate_list

from revcomp import InputError, Netlist, load, save
from revcomp.netlist.ports import declared_ports

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4];\n'
LOADERS = {"b.qasm": lambda path: qasm2.load(path, strict=True), "b.qasm3": qasm3.load}


def ports(circuit):
    return declared_ports(circuit.registers, circuit.metadata).to_json()


def measured_pairs(circuit):
    return sorted(
        (circuit.find_bit(item.qubits[0]).index, circuit.find_bit(item.clbits[0]).index)
        for item in circuit.data
        if item.name == "measure"
    )


@pytest.mark.parametrize("name", LOADERS)
def test_each_outcome_keeps_its_bit_in_both_writers(opened, tmp_path, name):
    text = f"""{HEAD}qreg r[2]; creg late[3]; creg none[0]; creg pair[2]; creg crossed[2];
    cx q[0], r[1]; measure r -> pair; measure q[3] -> late[0]; measure q[0] -> late[2];
    measure q[1] -> crossed[1]; measure q[2] -> crossed[0];"""
    circuit = opened(text)
    assert list(circuit.readout.items()) == [
        ("late", (3, -1, 0)),
        ("pair", (4, 5)),
        ("crossed", (2, 1)),
    ]
    save(circuit, tmp_path / name)
    assert list(load(tmp_path / name).readout.items()) == list(circuit.readout.items())
    assert measured_pairs(LOADERS[name](str(tmp_path / name))) == measured_pairs(qasm2.loads(text))


@pytest.mark.parametrize("name", LOADERS)
def test_a_classical_register_that_other_tools_refuse_is_respelled(opened, tmp_path, name):
    readout = {"q": (1,), "x": (0,), "Two words": (3, 2)}
    save(replace(opened(f"{HEAD}measure q;"), readout=readout), tmp_path / name)
    assert load(tmp_path / name).readout == readout
    assert measured_pairs(LOADERS[name](str(tmp_path / name))) == [(0, 1), (1, 0), (2, 3), (3, 2)]


def test_slices_are_measured_in_their_order(opened):
    circuit = opened("qubit[4] q; bit[4] c; c[0:2] = measure q[3:-1:1]; bit d = measure q[0];")
    assert circuit.readout == {"c": (3, 2, 1, -1), "d": (0,)}


def test_physical_qubits_are_those_of_qiskit(opened):
    source = QuantumCircuit(3)
    source.cx(0, 1)
    source.cx(0, 2)
    source.measure_all()
    line = CouplingMap.from_line(6)
    routed = transpile(source, coupling_map=line, initial_layout=[1, 2, 4], seed_transpiler=1)
    assert "$4" in (text := qasm3.dumps(routed))
    assert opened(text).readout == {"meas": tuple(routed.layout.final_index_layout())}
    assert opened(text).qubits == qasm3.loads(text).num_qubits
    assert ports(opened("// i 3 0\n// o 0 3\nx $0;"))["clean"] == [1, 2]


@pytest.mark.parametrize(
    "comments",
    [
        "// i 1 3 0 2\n// o 2 0 3 1\n",
        "// i 1 3 0 2\n",
        "// o 1 3 0 2\n",
        "// i 1 3 0 2\n// o 2 0\n",
        "// i 3 1\n// o 0 3\n",
    ],
)
@pytest.mark.parametrize("name", LOADERS)
def test_layout_comments_mean_what_they_do_in_mqt(opened, tmp_path, comments, name):
    text = f"{comments}{HEAD}ccx q[0],q[1],q[2]; x q[3];"
    circuit, theirs = opened(text), QuantumComputation.from_qasm_str(text)
    for side, placed in (("inputs", theirs.initial_layout), ("outputs", theirs.output_permutation)):
        assert ports(circuit)[side] == [w for w, _ in sorted(placed.items(), key=lambda p: p[1])]
    assert circuit.metadata["declared_by"] == ["MQT's layout"]
    labels = {"inputs": [f"x{wire}" for wire in ports(circuit)["inputs"]]}
    labelled = replace(circuit, metadata={**circuit.metadata, "labels": labels})
    save(labelled, tmp_path / name)
    assert load(tmp_path / name).metadata == labelled.metadata


def test_a_plain_layout_and_other_comments_declare_nothing(opened):
    text = f"// i 0 1 2 3\n// o 0 1 2 3\n// i think 2\n{HEAD}x q[0]; // i 3\n"
    assert opened(text).metadata == {}


def test_a_layout_moves_the_ancillas(opened):
    declared = ports(opened(f"// o 0 4 2 3 1\n{HEAD}qreg anc[1]; swap q[1], anc[0];"))
    assert (declared["outputs"], declared["clean"]) == ([0, 4, 2, 3], [1])


def test_a_leading_reset_declares_a_zero(opened):
    circuit = opened(f"{HEAD}qreg r[2]; reset r; x q[0]; reset q[2]; ccx q[0],q[1],q[2];")
    assert isinstance(circuit, Netlist)
    assert (ports(circuit)["inputs"], ports(circuit)["outputs"]) == ([0, 1, 3], [*range(6)])
    assert circuit.metadata["declared_by"] == ["a leading reset"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("reset q[0];\ncx q[1],q[2];\nreset q[1];", "read only before a qubit is used"),
        ("gate g a { h a; } g q[1]; reset q;", "read only before a qubit is used"),
        ("measure q[1]; reset q[1];", "acts on a measured qubit"),
        ("qreg r[9999999]; reset r[0];", "qubits in a file with resets"),
        ("creg c[1]; measure q[0] -> c[0]; measure q[1] -> c[0];", "already holds"),
        ("measure q[0] -> $0;", "expected a bit"),
        ("// i 0 1 2 4", "distinct qubits in 0..3"),
        ("// o 0 0", "distinct qubits in 0..3"),
        ("// i 1 0", "needs // o"),
        ("// o 1 0\n// o 0 1", "disagree"),
        ('// o 1 0\n// @revcomp {"labels": {}}', "and the metadata declare the ports"),
    ],
)
def test_what_cannot_be_applied_is_refused(opened, text, message):
    with pytest.raises(InputError, match=message):
        opened(HEAD + text)


CLEARED = "h q[2];\nmeasure q[2] -> c[0];\nif(c==1) cz q[0],q[1];\nreset q[2];\n"


def test_a_measured_and_is_read_in_each_spelling(opened):
    text = f"{HEAD}creg c[1];\n{CLEARED * 2}"
    for spelling in (text, qasm3.dumps(qasm2.loads(text))):
        assert gate_list(opened(spelling).top) == [[4, 0, 1, 2]] * 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("h q[2]", "h q[3]"),
        ("c==1", "c==0"),
        ("c==1", "d==1"),
        ("c[1];", "c[2];"),
        ("cz q[0]", "cx q[0]"),
        ("cz q[0]", "cz q[2]"),
        ("reset q[2]", "reset q[3]"),
        ("reset q[2];", ""),
        ("reset", "x q[3];\nreset"),
        ("if", "x q[3];\nif"),
        ("cz q[0],q[1];", "{ cz q[0],q[1]; } else { x q[3]; }"),
        ("cz q[0],q[1];\nreset q[2];", "{ cz q[0],q[1]; reset q[2]; }"),
        ("h q[2]", "gate cz a, b { cx a, b; } h q[2]"),
        ("h q[2]", "measure q[3] -> c[0]; h q[2]"),
        ("h q[2]", "measure q[0] -> d[0]; h q[2]"),
    ],
)
def test_anything_else_is_no_measured_and(opened, old, new):
    text = f"{HEAD}creg c[1]; creg d[1];\nx q[3];\n{CLEARED}"
    assert old in text
    with pytest.raises(InputError, match=r"classical control|measured|already holds"):
        opened(text.replace(old, new))
