"""Quipper's text format, against matrices written from its manual and files that PyZX writes."""

import random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator

import revcomp
from revcomp.errors import InputError, TooLargeError
from revcomp.netlist.ports import declared_origins, declared_ports

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
H, ONE = (X + Z) / 2**0.5, np.eye(2)
# In Qiskit's order, the first wire is the lowest bit.
W = np.eye(4)
W[1:3, 1:3] = (X - Z) / 2**0.5
MATRICES = {
    'QGate["not"]': X, 'QGate["X"]': X, 'QGate["Y"]': Y, 'QGate["Z"]': Z, 'QGate["H"]': H,
    'QGate["S"]': np.diag([1, 1j]), 'QGate["T"]': np.diag([1, 1j**0.5]),
    'QGate["V"]': (1 - 1j) * (ONE + 1j * X) / 2, 'QGate["iX"]': 1j * X,
    'QGate["omega"]': 1j**0.5 * ONE, 'QGate["W"]': W, 'QGate["swap"]': np.eye(4)[[0, 2, 1, 3]],
    'QGate["multinot"]': np.kron(X, X), 'QRot["R(2pi/%)",16.0]': np.diag([1, 1j**0.25]),
    **{
        f'QRot["exp(-i%{name})",-3.0e-1]': np.cos(0.3) * ONE + 1j * np.sin(0.3) * axis
        for name, axis in zip("XYZ", (X, Y, Z), strict=True)
    },
}  # fmt: skip
FILE = """Inputs: 4:Qbit, 2:Qbit, 7:Qbit,
Comment["ENTER: with controls=[+4]"](4:"x", 2:"y")
Subroutine["and", shape "([Q,Q],())"] (4,2) -> (4,2,0)
QGate["not"](7) with controls=[-0] with nocontrol
Subroutine["and", shape "([Q,Q],())"]* (4,2,0) -> (4,2)
Outputs: 4:Qbit, 2:Qbit, 7:Qbit

Subroutine: "and"
Shape: "([Q,Q],())"
Controllable: no
Inputs: 0:Qbit, 1:Qbit
QInit0(2)
QGate["not"](2) with controls=[+0,+1]
Outputs: 0:Qbit, 1:Qbit, 2:Qbit
"""


@pytest.fixture
def read(tmp_path):
    def run(text, name="in.quipper", **options):
        (tmp_path / name).write_text(text)
        return revcomp.load(tmp_path / name, **options)

    return run


def body(width, lines):
    wires = ", ".join(f"{wire}:Qbit" for wire in range(width))
    return "\n".join([f"Inputs: {wires}", *lines, f"Outputs: {wires}", ""])


def subroutine(name, width, lines):
    return f'\nSubroutine: "{name}"\nShape: ""\nControllable: yes\n{body(width, lines)}'


def acts_as(circuit, expected):
    size = 2**expected.num_qubits
    return Operator(Operator(revcomp.to_qiskit(circuit)).data[:size, :size]).equiv(expected)


def ports_of(circuit):
    return declared_ports(circuit.registers, circuit.metadata).to_json()


@pytest.mark.parametrize("name", MATRICES)
def test_gates_inverted_and_controlled(read, name):
    rng, lines, expected = random.Random(name), [], QuantumCircuit(4)
    size = len(MATRICES[name]) // 2
    for count, star in ((0, ""), (1, "*"), (2, "")):
        wires, values = rng.sample(range(4), count + size), rng.choices([0, 1], k=count)
        controls = ",".join(f"{'-+'[v]}{wire}" for v, wire in zip(values, wires, strict=False))
        targets = ",".join(map(str, wires[count:]))
        lines.append(f"{name}{star}({targets})" + f" with controls=[{controls}]" * bool(count))
        active = sum(v << place for place, v in enumerate(values)) + (np.arange(2**size) << count)
        matrix = np.eye(2 ** len(wires), dtype=complex)
        matrix[np.ix_(active, active)] = MATRICES[name].conj().T if star else MATRICES[name]
        expected.append(UnitaryGate(matrix), wires)
    assert acts_as(read(body(4, lines)), expected)


def test_what_pyzx_writes(read):
    import pyzx

    theirs = QuantumCircuit(3)
    theirs.h(0), theirs.ccx(0, 1, 2), theirs.tdg(1), theirs.rz(np.pi / 8, 2), theirs.cz(2, 0)
    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\n'
    text += "h q[0];\nccx q[0],q[1],q[2];\ntdg q[1];\nrz(0.125*pi) q[2];\ncz q[2],q[0];\n"
    assert acts_as(read(pyzx.Circuit.from_qasm(text).to_quipper(), "no_suffix"), theirs)


def test_subroutines_begin_and_end_wires(read):
    circuit, expected = read(FILE), QuantumCircuit(3)
    expected.ccx(0, 1, 2), expected.x(2)
    assert isinstance(circuit, revcomp.Netlist) and acts_as(circuit, expected)
    assert (circuit.registers, circuit.metadata) == ({"q": 3, "anc": 1}, {})


def test_a_control_on_a_call_skips_the_gates_marked_nocontrol(read):
    calls = [
        'Subroutine(x3)["f", shape ""]* (2,0) -> (2,0) with controls=[-1]',
        'Subroutine["f", shape ""] (0,1) -> (1,0)',
    ]
    inner = ['QGate["H"](0) with nocontrol', 'QGate["T"](0)', "GPhase() with t=0.5"]
    inner += ["QInit1(2) with nocontrol", 'QGate["not"](1) with controls=[+0,+2]']
    inner += ["QTerm1(2) with nocontrol"]
    expected = QuantumCircuit(3)
    for _ in range(3):
        expected.x(1), expected.ccx(1, 2, 0), expected.sdg(1), expected.cp(-np.pi / 4, 1, 2)
        expected.x(1), expected.h(2)
    expected.h(0), expected.t(0), expected.cx(0, 1)
    circuit = read(body(3, calls) + subroutine("f", 2, inner))
    assert acts_as(circuit, expected)
    assert ports_of(circuit)["outputs"] == [1, 0, 2]
    assert "QTerm" in declared_origins(circuit.metadata)[0]


def test_constants_garbage_and_measurements(read):
    lines = "QTerm0(0);QInit1(3);QDiscard(1);QInit0(1);QMeas(1);QMeas(3);QMeas(2);CDiscard(2)"
    lines = f"Inputs: 0:Qbit, 1:Qbit, 2:Qbit, 5:Qbit;{lines};QTerm1(5);Outputs: 1:Cbit, 3:Cbit"
    circuit = read(lines.replace(";", "\n"))
    assert ports_of(circuit) == {
        "inputs": [0, 1, 2, 3], "ones": [], "outputs": [4, 0], "clean": [3], "added": [],
    }  # fmt: skip
    assert circuit.final_measurements() == {"c": (4, 0)}
    assert circuit.top.ops[:, 3].tolist() == [0, 3]


def test_a_false_claim_of_zero_is_found(read):
    dirty = read(body(1, ["QInit0(1)", 'QGate["not"](1) with controls=[+0]', "QTerm0(1)"]))
    assert revcomp.check_equivalence(dirty, read(body(1, []))).verdict == "different"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Inputs: 4", "Input: 4", "1: .*read as Quipper's text format"),
        ("7:Qbit,\n", "7:Cbit,\n", "1: classical inputs"),
        ("7:Qbit,\n", "2:Qbit,\n", "1: a wire is listed twice"),
        ('"not"](7)', '"E"](7)', "4: unknown QGate 'E'"),
        ('"not"](7)', '"swap"](7)', "4: swap takes 2"),
        ('"not"](7)', '"not"](8)', "4: wire 8 is no input"),
        ('"not"](7)', '"not"](0)', "4: .*distinct"),
        ('"not"](7)', '"not"](7); [4]', "4: expected a gate"),
        ('QGate["not"](7)', 'QRot["R(2pi/%)",1e999](7)', "4: expected a finite"),
        ('QGate["not"](7)', "CNot(7)", "4: CNot works on classical wires"),
        ('QGate["not"](7)', 'QMeas(0)\nQGate["not"](7)', "5: wire 0 is used after QMeas"),
        ('QGate["not"](7)', "QInit0(9)", "4: QInit0 cannot be controlled"),
        ("(4,2,0)\n", "(4,2,7)\n", "3: wire 7 is already in use"),
        ("(4,2,0)\n", "(4,2)\n", "3: .*takes 2 wires to 3"),
        ("(4,2,0)\n", "(4,2,0) with controls=[+7]\n", "3: .*not controllable"),
        ('"y")\nSubroutine', '"y")\nSubroutine(x2)', "3: a repeated subroutine"),
        (': "and"', ': "or"', "3: no subroutine 'and'"),
        ("Outputs: 4:Qbit, ", "Outputs: ", "6: Outputs: must list .* wire 4"),
        ("QInit0(2)", "QInit0(2)\nQDiscard(1)", "13: QDiscard is not supported inside"),
        ("QInit0(2)", 'Subroutine["and", shape "([Q,Q],())"] (0,1) -> (0,1,2)', "12: 101 levels"),
        ("Outputs: 0:Qbit, 1:Qbit, 2:Qbit\n", "", "13: the file ends before Outputs"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_name_file_and_line(read, old, new, message):
    with pytest.raises(InputError, match=rf"in\.quipper:{message}"):
        read(FILE.replace(old, new))


def test_limits(read):
    call = 'Subroutine(x1000000000)["f", shape ""] (0) -> (0)'
    with pytest.raises(TooLargeError, match=":2: the file has more than 100,000,000 gates"):
        read(body(1, [call]) + subroutine("f", 1, ['QGate["T"](0)']))
    with pytest.raises(TooLargeError, match=":4: the file has more than 2 gates"):
        read(body(1, ['QGate["T"](0)'] * 3), max_gates=2)


def test_the_format_is_not_written(read, tmp_path):
    with pytest.raises(InputError, match="must end in one of"):
        revcomp.save(read(FILE), tmp_path / "out.quipper")
