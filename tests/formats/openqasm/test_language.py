"""Arithmetic, operands, loops and libraries, against the same circuits spelled out."""

import random
import re
from math import pi

import numpy as np
import pytest
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator, Pauli
from samples import gate_list
from scipy.linalg import expm

import revcomp
from revcomp import InputError
from revcomp.errors import InputWarning

pytestmark = pytest.mark.filterwarnings("error::revcomp.errors.InputWarning")

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[5] q;\n'


def operator(circuit):
    return Operator(revcomp.to_qiskit(circuit))


def angle(circuit):
    [gates] = circuit.flat_gates()
    return gates.angles.item()


@pytest.mark.parametrize(
    ("text", "value", "note"),
    [
        ("7/2", 3, "7/2 is 3"),
        ("-7/2", -3, "-7/2 is -3"),
        ("5/3*pi", pi, "5/3 is 1"),
        ("6^3", 5, r"6\^3 is 5"),
        ("1+2^1*2", 1, r"3\^2 is 1"),
        ("8/2", 4, None),
        ("7./2", 3.5, None),
        ("pi*5/3", 5 * pi / 3, None),
        ("float(7)/2", 3.5, None),
        ("2**-1", 0.5, None),
        ("-2**2", -4, None),
        ("-7%4", -3, None),
        ("1<<2|0b11&0x6", 6, None),
        ("1_0e-1", 1, None),
    ],
)
def test_arithmetic_of_version_3(opened, text, value, note):
    if note:
        with pytest.warns(InputWarning, match=f"a.qasm:4: .*{note}"):
            circuit = opened(f"{HEAD}ry({text}) q[0];")
    else:
        circuit = opened(f"{HEAD}ry({text}) q[0];")
    assert angle(circuit) == pytest.approx(value)
    assert ("declared_by" in circuit.metadata) == bool(note)


@pytest.mark.parametrize("version", ["OPENQASM 2.0;", ""])
def test_arithmetic_of_version_2_is_real(opened, version):
    text = f'{version}include "qelib1.inc"; qreg q[1]; ry(7/2+2^3/10) q[0];'
    assert angle(opened(text)) == qasm2.loads(text)[0].params[0] == 4.3


def test_without_a_version_line_the_file_is_of_version_3(opened):
    with pytest.warns(InputWarning, match="divides integers"):
        assert angle(opened("qubit a; ry(3/2) a;")) == 1


@pytest.mark.parametrize(
    "text",
    [
        "x q[-1]; cx q[-5], q[-2];",
        "h q[1:3]; cx q[0:1], q[3:4]; t q[0:2:4];",
        "h q[0]; cx q[0:3], q[1:4];",
        "ry(0.3) q[{4, 0}]; cx q[{4,0}], q[{1,2}]; crz(0.4) q[3], q[{0,1}];",
        "h q[:1]; cx q[3:], q[:1];",
        "gate g(k) a { ry(k/2) a; } g(1) q[0];",
    ],
)
def test_operands_are_those_of_qiskit(opened, text):
    assert operator(opened(HEAD + text)).equiv(Operator(qasm3.loads(HEAD + text)))


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x q[3:-2:0]; x q[-2:-1]; x q[:-3:];", "x q[3];x q[1];x q[3];x q[4];x q[4];x q[1];"),
        ("const int n = 2; const uint[8] m = n*2; qubit[m-n] r; cx q[m], r[n-1];", "cx q[4],r[1];"),
        ("for int i in [0:2] { cx q[i], q[(i+1)%3]; }", "cx q[0],q[1];cx q[1],q[2];cx q[2],q[0];"),
        ("for uint i in [4:-3:0] x q[i];", "x q[4]; x q[1];"),
        ("for i in\n{3,\n1}\n{\nx q[i];\n}", "x q[3]; x q[1];"),
        ("for int i in [1:0] x q[9];", ""),
        (
            "for int i in [1:2] for int j in [0:i-1] { cx q[j], q[i]; } x q[0];",
            "cx q[0],q[1]; cx q[0],q[2]; cx q[1],q[2]; x q[0];",
        ),
        ("x q[0];\nfor int i in [0:1] {\nx q[0];\n}\nx q[0];", "x q[0];" * 4),
        ("const int i = 4; x q[i]; for int i in [0:0] x q[i]; x q[i];", "x q[4];x q[0];x q[4];"),
        ("gate g a, b { for int i in [0:2] cx a, b; } g q[0], q[1];", "cx q[0],q[1];" * 3),
        ("@a.b x q[0]; /* {\nx q[1]; @c }\n@d\nctrl\n@x q[0], q[1];", "x q[1]; cx q[0],q[1];"),
        ("bit[0] c; qubit[0] e; x e; delay[10dt] q[0], q[1]; x q[2];", "x q[2];"),
    ],
)
def test_each_form_gives_its_plain_gates(opened, text, plain):
    expected = opened(f"{HEAD}qubit[2] r; {plain}")
    assert gate_list(opened(HEAD + text).top) == gate_list(expected.top)


def test_a_definition_sees_its_own_loops_and_not_those_of_its_caller(opened):
    text = f"""{HEAD}const float k = 1;
    gate g(t) a {{ for int i in [1:2] {{ ry(t * i / 2 + k / 4) a; }} }}
    for float k in {{1, 0.5}} g(k / 2) q[0];"""
    assert operator(opened(text)).equiv(Operator(qasm3.loads(f"{HEAD}ry(2.125) q[0];")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ry(pi^2) q[0];", "a power is **"),
        ("x q[-6];", "must lie in -5..4"),
        ("x q[1.5];", "expected an integer"),
        ("x q[0:5];", "must lie in 0..4"),
        ("x q[3:1];", "is empty"),
        ("x q[0:0:1];", "step cannot be 0"),
        ("cx q[0:2:4], q[4:-2:0];", "must be distinct"),
        ("measure q[2]; x q[4:-2:0];", "acts on a measured qubit"),
        ("const int[4] n = 8;", "8 is not read as a value of int[4]"),
        ("const uint n = -1;", "uint[64]"),
        ("const angle[2] a = 1;", "only an int, uint or float"),
        ("const float pi = 3;", "declared twice"),
        ("for int i in [0:5] x q[i];", "in line 4, with i = 5: an index"),
        ("for int i in [0:1] x q[i]; x q[i];", "no parameter or constant 'i'"),
        ("for int i in [0:1] { break; }", "classical control"),
        ("for int i in [0:1] { qubit a; }", "a declaration inside a loop"),
        ("for int i in [0:1] { x q[i];", "ends before the } of a loop"),
        ("for bit b in c { }", "a loop is read only as"),
        ("const int n = 1; gate g(n) a { for int i in [0:n] x a; }", "no finite real value"),
        ("for int i in [1:10**20] { }", "100,000,000,000,000,000,000 statements in a loop"),
        ("for i in [1:9999] for j in [1:9999] x q[0];", "99,990,000 statements in a loop"),
        ("for i in [1:99999] for j in [1:i] x q[0];", "statements in a loop"),
        ("#pragma braket unitary([[0, 1], [1, 0]]) q[0]\nx q[0];", "a pragma may stand for gates"),
        ("OPENQASM 2.0;", "in the first statement"),
        ('include "hqslib1.inc"; cu3(1,2,3) q[0],q[1];', "the body of cu3 in hqslib1.inc"),
        ("U1q(1,2) q[0];", "no gate 'U1q'"),
    ],
)
def test_a_refusal_names_the_cause(opened, text, message):
    with pytest.raises(InputError, match=f"a.qasm:4: .*{re.escape(message)}"):
        opened(HEAD + text)


@pytest.mark.parametrize(
    ("text", "gain"),
    [
        ("ctrl @ U(1, 2, 3) q[0], q[1];", "0.5"),
        ("negctrl @ inv @ u3(1, 2, 3) q[0], q[1];", "2.5"),
        ("gate f(t) a { u2(t, 0) a; } gate g a { f(1) a; f(2) a; } ctrl @ g q[0], q[1];", "-1.5"),
        ("gate g a { U(1, 2, 3) a; h a; U(-1, 0, 0) a; } ctrl @ g q[0], q[1];", None),
        ("U(1, 2, 3) q[0]; ctrl @ U(0, 2, 3) q[0], q[1]; cu(1, 2, 3, 4) q[0], q[1];", None),
    ],
)
def test_a_phase_under_ctrl_is_qiskits_and_a_note_gives_the_difference(opened, text, gain):
    if gain:
        with pytest.warns(InputWarning, match=f"gain the phase {gain}$"):
            circuit = opened(HEAD + text)
    else:
        circuit = opened(HEAD + text)
    assert circuit.metadata == ({"declared_by": ["Qiskit's phases under ctrl"]} if gain else {})
    assert operator(circuit).equiv(Operator(qasm3.loads(HEAD + text)))


@pytest.mark.parametrize(
    ("statement", "generator"),
    [
        ("U1q(0.7, 0.3) q[0]", {"IX": 0.7 * np.cos(0.3), "IY": 0.7 * np.sin(0.3)}),
        ("Rz(0.7) q[1]", {"ZI": 0.7}),
        ("RZZ(0.7) q[0], q[1]", {"ZZ": 0.7}),
        ("ZZ() q[0], q[1]", {"ZZ": pi / 2}),
        ("Rxxyyzz(0.3, 0.5, 0.9) q[0], q[1]", {"XX": 0.3, "YY": 0.5, "ZZ": 0.9}),
    ],
)
def test_the_native_gates_of_hqslib1(opened, statement, generator):
    circuit = opened(f'OPENQASM 2.0; include "hqslib1.inc"; qreg q[2]; {statement};')
    total = sum(weight * Pauli(word).to_matrix() for word, weight in generator.items())
    assert operator(circuit).equiv(expm(-0.5j * total))


def test_a_body_is_read_whatever_its_name(opened):
    text = "OPENQASM 3; qubit[2] q; gate cx a, b { CX b, a; }\ncx q[0],q[1];\ncx q[0],q[1];"
    assert gate_list(opened(text).top) == [[1, 1, -1, 0]] * 2


@pytest.mark.filterwarnings("ignore::revcomp.errors.InputWarning")
def test_random_damage_gives_a_circuit_or_one_line(opened):
    text = f"""// i 1 0 2 3 4\n{HEAD}const int[8] n = 0x3; bit[2] c; reset q[4];\n@note
    for uint i in [0:n-1] for float j in {{1, 2}} {{ crz(j/(2**i<<1)) q[i], q[-1:]; }}
    h q[4]; c[0] = measure q[4]; if (c[0]) {{ cz q[0], q[1]; }} reset q[4];
    c = measure q[{{2, n}}];"""
    assert opened(text).readout == {"c": (2, 3)}
    rng, refused = random.Random(0), 0
    for _ in range(600):
        at = rng.randrange(len(text))
        piece = rng.choice(["", *"(){}[]@,;:*-=^$09.", "9" * 30, "**99"])
        try:
            opened(text[:at] + piece + text[at + rng.randrange(3) :])
        except InputError as error:
            assert "\n" not in str(error)
            refused += 1
    assert refused > 400
