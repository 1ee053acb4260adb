"""OpenQASM and QPY as other tools write them, against Qiskit's own matrices."""

import math
import random
import re
from dataclasses import replace

import numpy as np
import pytest
import pyzx
from qiskit import QuantumCircuit, qasm2, qasm3, qpy
from qiskit.circuit import Gate as OpaqueGate
from qiskit.circuit.library import PermutationGate, SwapGate, get_standard_gate_name_mapping
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, Statevector, random_statevector
from samples import contents, marked_netlist, random_netlist, tower

import revcomp
from revcomp import InputError, Netlist, TooLargeError, load, save
from revcomp.formats.handover import qpy_file
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.netlist.ports import declared_ports
from revcomp.quantum import QuantumNetlist
from revcomp.quantum.standard import STANDARD

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[5] q;\n'


def acts_as(circuit, expected):
    """Whether it is the Qiskit circuit up to a phase, where the added wires start and end at 0."""
    state = random_statevector(2**expected.num_qubits, seed=0)
    padded = Statevector(np.pad(state.data, (0, 2**circuit.qubits - len(state))))
    found = padded.evolve(revcomp.to_qiskit_gate(circuit)).data[: len(state)]
    return Statevector(found).equiv(state.evolve(expected))


def classical_sample():
    inner = QuantumCircuit(3, name="inner")
    inner.cswap(0, 1, 2)
    inner.cx(2, 0, ctrl_state=0)
    circuit = QuantumCircuit(6)
    circuit.mcx([0, 1, 2], 3)
    circuit.mcx([5, 1, 2, 3], 0, ctrl_state=5)
    circuit.mcx([0, 1, 2, 3, 4], 5)
    circuit.append(inner.to_gate(), [4, 0, 2])
    circuit.append(SwapGate().control(2, annotated=False), [3, 1, 0, 5])
    return circuit


@pytest.mark.filterwarnings("ignore:.*with Qiskit's phases")
@pytest.mark.parametrize("name", sorted(STANDARD))
def test_each_standard_gate_has_the_matrix_and_phase_of_qiskit(opened, name):
    kinds = {n: gate.base_class for n, gate in get_standard_gate_name_mapping().items()}
    kinds |= {entry.name: entry.constructor for entry in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
    kinds |= {"phase": kinds["p"], "cphase": kinds["cp"], "gphase": kinds["global_phase"]}
    angles = [2, 0.4, -1.1, 0.7][: STANDARD[name].angles]
    gate = kinds[name](*angles)
    width, size = gate.num_qubits + 1, 2**gate.num_qubits
    own = Operator(gate).data if gate.num_qubits else np.exp([[1j * angles[0]]])
    expected = QuantumCircuit(width)
    expected.unitary(
        np.kron(own.conj().T, np.diag([1, 0])) + np.kron(np.eye(size), np.diag([0, 1])),
        range(width),
    )
    operands = ",".join(f"q[{wire}]" for wire in range(width))
    statement = f"negctrl @ inv @ {name.upper()}({','.join(map(str, angles))}) {operands};"
    assert acts_as(opened(f"OPENQASM 3; qubit[{width}] q; {statement}"), expected)


@pytest.mark.parametrize("seed", range(4))
def test_random_circuits_keep_their_unitary(opened, seed):
    source = random_circuit(4, 6, 4, seed=seed)
    assert acts_as(opened(qasm2.dumps(source)), source)
    assert acts_as(opened(qasm3.dumps(source), name="a.qasm3"), source)
    assert acts_as(from_qiskit(source, "source"), source)


def test_definitions_modifiers_and_broadcast(opened):
    text = f"""{HEAD}qubit one; qubit[2] r;
    gate turn(lambda, θ) a, b {{ rz(lambda / 2 - π) a; /* x a;
        x b; */ cu(θ, -θ * 2, 0.25, 1e-1) b, a; gphase(θ); }}
    gate twice(t) a, b {{ turn(t, -t) a, b; inv @ turn(0.3, t) b, a; }}
    h q; cx one, r; ry(0.3) r; swap r, q[0];
    ctrl(2) @ pow(-2) @ twice(0.7) q[3], q[0], q[1], one;
    pow(3) @ negctrl @ t q[4], q[2]; U(pi, 0, pi) q[1];
    """
    assert acts_as(opened(text), qasm3.loads(text))


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_many_controls_stay_classical(opened, dumps):
    netlist = opened(dumps(classical_sample()))
    assert isinstance(netlist, Netlist)
    assert acts_as(netlist, classical_sample())
    assert declared_ports(netlist.registers, netlist.metadata).added.tolist() == [6, 7, 8]


def test_a_gate_is_not_taken_for_mcx_by_its_name(opened):
    text = f"{HEAD}gate mcx a,b,c {{ ccx a,b,c; t a; }} mcx q[0],q[1],q[2];"
    assert acts_as(opened(text), qasm3.loads(text))


def test_a_repeated_line_follows_its_scope(opened):
    text = "OPENQASM 3; qubit a; qubit b;\nx b;\ngate g b {\nx b;\n}\ng a;\n/*\nx b;\n*/\nx b;\n"
    assert [gate[-1] for gate in contents(opened(text))[0]] == [1, 0, 1]


def test_final_measurements_are_kept(opened):
    text = f"{HEAD}qubit[2] r; bit[2] c; h r; c[0] = measure r[0]; x q; measure r[1] -> c[1];"
    assert opened(text).measured == ("r",)
    more = opened(text + "measure q[1];")
    assert more.measured == ("r",)
    assert more.readout == {"c": (5, 6), "q_out": (-1, 1, -1, -1, -1)}


def doubling(levels, parameter=""):
    lines = [f"gate g0{parameter} a {{ h a; }}"]
    for level in range(levels):
        call = f"g{level}{parameter} a;"
        lines.append(f"gate g{level + 1}{parameter} a {{ {call} {call} }}")
    return " ".join(lines) + f" g{levels}{parameter and '(1)'} q[0];"


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ("x q[0];\nmeasure q;\nx q[0];", "6: 'x q[0]' acts on a measured qubit"),
        ("x q[0]; reset q[0];", "4: reset is not reversible"),
        ("bit c;\nif (c == 1) { x q[0]; }", "5: classical control"),
        ("opaque magic a;", "4: an opaque gate has no definition; got 'opaque magic a'"),
        ("gate g a { g a; }", "4: no gate 'g' is defined"),
        ("gate g a { x b; }", "4: gate g has no qubit 'b'"),
        ("gate g a, b { cx a, a; }", "4: a gate's qubits must be distinct"),
        ("gate g a {\nx a;", "5: the file ends before the } of gate g"),
        ("pow(0.5) @ x q[0];", "4: pow @ x needs a whole number"),
        ("ctrl(99999999999) @ x q[0];", "4: ctrl(99999999999) does not fit"),
        ("rz(1/0) q[0];", "4: '1/0' has no finite real value"),
        ("rz(9**9**9**9) q[0];", "4: '9**9**9**9' has no finite real value"),
        ("rz q[0];", "4: rz takes 1 parameter(s); got 0"),
        ("pow(1e15) @ h q[0];", "4: the file has more than 100,000,000 gates"),
        pytest.param(f"rz({'(' * 999}1{')' * 999}) q[0];", "4: expected arithmetic", id="nest"),
        pytest.param(doubling(60), "4: the file has more than", id="wide"),
        pytest.param(doubling(24), "4: one statement expands to more than", id="slow"),
        pytest.param(doubling(200), "4: 101 levels of gate definitions", id="deep"),
        pytest.param(doubling(60, "(t)"), "4: 196,606 statements", id="angle"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(opened, added, message):
    with pytest.raises(InputError, match=re.escape(f"a.qasm:{message}")):
        opened(HEAD + added)


def test_random_damage_gives_a_circuit_or_one_line(opened):
    text = f"{HEAD}gate g(t) a,b {{ cp(-t/2) a,b; }}\nctrl @ pow(2) @ g(sin(pi)) q[0],q[1],q[2];"
    rng, refused = random.Random(0), 0
    for _ in range(400):
        at = rng.randrange(len(text))
        try:
            opened(text[:at] + rng.choice(["", *"(){}@,;*=$0é"]) + text[at + rng.randrange(3) :])
        except InputError as error:
            assert "\n" not in str(error)
            refused += 1
    assert refused > 250


def test_our_hierarchy_comes_back(tmp_path):
    def shape(netlist):
        return sorted((m.width, m.scratch, len(m.ops)) for m in netlist.top.hierarchy())

    for netlist in [marked_netlist(), *map(random_netlist, range(10))]:
        save(netlist, tmp_path / "a.qasm3")
        assert contents(load(tmp_path / "a.qasm3")) == contents(netlist)
    for netlist in (marked_netlist(), tower(60)):
        save(netlist, tmp_path / "a.qasm3")
        assert shape(load(tmp_path / "a.qasm3")) == shape(netlist)


@pytest.mark.parametrize("suffix", ["qasm", "qasm3"])
def test_a_file_of_ours_cut_between_statements_is_refused(tmp_path, opened, suffix):
    save(marked_netlist(), tmp_path / f"whole.{suffix}")
    lines = (tmp_path / f"whole.{suffix}").read_text().splitlines(keepends=True)
    for count in range(len(lines)):
        with pytest.raises(InputError, match=r"ends before|declares no qreg"):
            opened("".join(lines[:count]))


def test_ports_names_and_marks_survive_a_chain_of_formats(cli):
    ports = {"inputs": [0, 2], "ones": [1], "outputs": [3, 0], "clean": [4], "added": []}
    netlist = replace(
        marked_netlist(), registers={"x": 3, "In": 1, "anc": 1}, metadata={"ports": ports}
    )
    save(netlist, "a.rnl")
    for source, target in [("rnl", "qasm3"), ("qasm3", "qasm"), ("qasm", "qpy")]:
        assert cli(f"convert a.{source} a.{target} --json").json["toffoli_measured"] == 2
    assert contents(revcomp.convert("a.qpy", "b.rnl")) == contents(netlist)
    assert acts_as(netlist, qasm2.load("a.qasm", strict=True))
    assert acts_as(netlist, qasm3.load("a.qasm3"))


def test_a_sampler_is_costed_and_converted_but_not_run(cli):
    sampler = revcomp.build_sampler(revcomp.Instance(2, 1, (0, 1), ((1,), (1,))), sigma=1)
    for suffix in ("qasm", "qasm3", "qpy"):
        save(sampler, f"a.{suffix}")
        back = qpy_file.decode("a.qpy", 10**6) if suffix == "qpy" else load(f"a.{suffix}")
        assert back.measured == sampler.measured
        assert revcomp.to_qiskit(back) == revcomp.to_qiskit(sampler)
    [row] = cli("cost a.qasm3 --json").json["rows"]
    assert revcomp.sampler_cost(sampler).attempt.items() <= row.items()
    for line in ("verify a.qasm", "run a.qasm --state err=1"):
        assert "not a permutation gate by gate" in cli(line).err
    assert ".rnl cannot hold this circuit's h, " in cli("convert a.qasm a.rnl").err


def test_a_warning_is_one_note(cli, tmp_path):
    (tmp_path / "a.qasm").write_text(f"{HEAD}rx(1/2) q[0];")
    assert re.fullmatch(r"note: a\.qasm:4: .* 1/2 is 0.*\n", cli("cost a.qasm").err)


def dumped(circuit, path):
    with path.open("wb") as stream:
        qpy.dump(circuit, stream)
    return path


def test_a_qpy_file_of_permutations_stays_classical(tmp_path):
    source = classical_sample()
    source.append(PermutationGate([2, 0, 1]), [0, 3, 5])
    source.append(source.data[3].operation.control(2, ctrl_state=1, annotated=True), range(5))
    source.append(source.data[3].operation.control(1, ctrl_state=0, annotated=False), range(4))
    circuit = qpy_file.decode(dumped(source, tmp_path / "a.qpy"), 1000)
    assert circuit.is_classical
    assert acts_as(circuit, source)
    with pytest.raises(TooLargeError, match="more than 5 gates"):
        qpy_file.decode(tmp_path / "a.qpy", 5)


def test_bad_qpy_files_are_refused(tmp_path):
    source = QuantumCircuit(1)
    source.append(OpaqueGate("magic", 1, []), [0])
    path = dumped(source, tmp_path / "a.qpy")
    with pytest.raises(InputError, match=r"instruction 0: .* magic"):
        qpy_file.decode(path, 10)
    path.write_bytes(path.read_bytes()[:60])
    with pytest.raises(InputError, match=r"^[^\n]*a\.qpy: the file is damaged[^\n]*$"):
        load(path)


def test_pyzx_gets_the_same_unitary_and_exact_phases(opened):
    source = random_circuit(3, 5, 3, seed=1)
    matrix = revcomp.to_pyzx(from_qiskit(source, "source")).to_matrix()
    assert Operator(matrix).reverse_qargs().equiv(Operator(source))
    [gate] = revcomp.to_pyzx(opened(f"{HEAD}rz({math.pi / 7}) q[0];")).gates
    assert isinstance(gate, pyzx.gates.ZPhase)
    assert gate.phase.as_integer_ratio() == (1, 7)


def test_every_public_openqasm_file_loads(public_circuits):
    paths = sorted(public_circuits.glob("*.qasm"))
    assert paths
    for path in paths:
        circuit = QuantumNetlist.of(load(path))
        assert circuit.is_classical and circuit.gate_count, path
