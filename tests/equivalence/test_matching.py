"""How wires are paired, what the flags declare, and what a verdict says of both."""

import math
from dataclasses import replace
from pathlib import Path

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import AncillaRegister, ClassicalRegister, QuantumRegister
from qiskit.transpiler import CouplingMap

import revcomp
from revcomp import InputError, check_equivalence
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.netlist import Builder, Netlist
from revcomp.quantum import Block, Gate, Gates, QuantumNetlist

SWAP = [(0, 1), (1, 0), (0, 1)]


def circuit(gates, readout=None, metadata=None, **registers):
    b = Builder("test", sum(registers.values()))
    for gate in gates:
        (b.x, b.cx, b.ccx)[len(gate) - 1](*gate)
    return QuantumNetlist(b.finish(), registers, metadata or {}, readout=readout or {})


def labelled(gates, inputs, outputs):
    labels = {"inputs": list(inputs), "outputs": list(outputs)}
    return circuit(gates, metadata={"labels": labels}, q=len(inputs))


def outcome(a, b, **options):
    result = check_equivalence(a, b, **options)
    return result.verdict, result.matching


def test_the_same_distinct_labels_pair_the_wires():
    a = labelled([(0, 1, 2)], "xyz", "uvw")
    assert outcome(a, labelled([(2, 1, 0)], "zyx", "wvu")) == ("equivalent", "label")
    assert outcome(a, labelled([(0, 1, 2)], "xyz", "vuw")) == ("different", "label")
    assert outcome(a, labelled([(0, 1, 2)], "klm", "vuw")) == ("different", "label")
    assert outcome(a, labelled([(0, 1, 2)], "zyx", "wvu"), all_wires=True)[0] == "equivalent"
    repeated = labelled([(0, 1)], "xxy", "uuv"), labelled([(0, 1)], "yxx", "vuu")
    assert outcome(*repeated) == ("equivalent", "name")


@pytest.mark.parametrize(
    ("gates", "readout", "verdict"),
    [
        ([], {"c": (0,), "d": (1,)}, "equivalent"),
        ([], {"d": (1,), "c": (0,)}, "equivalent"),
        ([], {"c": (1,), "d": (0,)}, "different"),
        (SWAP, {"c": (1,), "d": (0,)}, "equivalent"),
        (SWAP, {"m": (1, 0)}, "equivalent"),
        (SWAP, {"m": (1, -1, 0)}, "equivalent"),
        (SWAP, {"m": (0, 1)}, "different"),
        (SWAP, {"c": (1,)}, "equivalent"),
    ],
)
def test_classical_bits_pair_the_outputs(gates, readout, verdict):
    a, b = circuit([(0,)], {"c": (0,), "d": (1,)}, q=2), circuit([(0,), *gates], readout, q=2)
    assert outcome(a, b) == outcome(b, a) == (verdict, "measurement")


def test_the_measurements_of_one_circuit_alone_order_its_outputs():
    routed = circuit([(0,), *SWAP], {"c": (1, 0)}, q=2)
    result = check_equivalence(circuit([(0,)], q=2), routed)
    assert result.verdict == "equivalent" and "only B makes" in " ".join(result.assumptions)
    assert outcome(circuit([(0,), *SWAP], q=2), routed)[0] == "different"


def test_bits_that_cannot_be_paired_are_refused():
    for ours, theirs, cause in [
        ((0, -1), (-1, 0), r"only A writes bit c\[0\], and only B c\[1\]"),
        ((0, 0), (0, 1), "measures a qubit into two bits"),
    ]:
        with pytest.raises(InputError, match=cause):
            check_equivalence(circuit([], {"c": ours}, q=2), circuit([], {"c": theirs}, q=2))


def test_a_measured_ancilla_is_an_output():
    def parity(*gates):
        return circuit(gates, {"c": (2,)}, q=2, anc=1)

    assert outcome(parity((0, 2), (1, 2)), parity((1, 2), (0, 2)))[0] == "equivalent"
    assert outcome(parity((0, 2), (1, 2)), parity((0, 2)))[0] == "different"


def test_partial_keeps_the_measured_qubits_alone():
    a = circuit([(0, 1)], {"c": (1,)}, q=2)
    b = circuit([(0, 2), (1, 2), (2, 0)], {"c": (2,)}, q=3)
    assert outcome(a, circuit([(1, 0)], {"c": (0,)}, q=2))[0] == "different"
    result = check_equivalence(a, b, partial=True, ancillas_b="q[2]")
    assert result.verdict == "equivalent" and "B has garbage: q[0..1]" in result.assumptions
    assert outcome(a, circuit([], {"c": (1,)}, q=2), partial=True)[0] == "different"
    with pytest.raises(InputError, match="neither circuit measures"):
        check_equivalence(circuit([], q=1), circuit([], q=1), partial=True)


def test_declared_ancillas_start_and_must_end_at_zero():
    a, gates = circuit([(0, 1)], q=2), [(0, 1), (1, 4), (4, 3), (1, 4), (0, 1)]
    b = circuit(gates, q=4, work=2)
    result = check_equivalence(a, b, ancillas_b="work, q[1..2]")
    assert result.verdict == "equivalent"
    assert "B has clean ancillas, which start and must end at 0: q[1..2],work" in result.assumptions
    found = check_equivalence(circuit(gates[:-1], q=6), a, ancillas_a="q[1],q[2],q[4..5]")
    assert found.counterexample.reason == "dirty ancilla in A"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, r"--ancillas-b 'q\[2..3\]' declares the idle wires .*--partial"),
        ({"ancillas_b": "w"}, "--ancillas-b: no register 'w'; there are q"),
        *(({"ancillas_b": text}, r"must lie in 0\.\.3") for text in ("q[4]", "q[3..2]")),
        *(({"ancillas_a": bad}, "must list") for bad in ("", "q[", "q[-1]", "q[0],", [1])),
        ({"all_wires": True, "partial": True}, "takes no --partial"),
        *(({"tolerance": bad}, "--tolerance must") for bad in (0, 1, math.nan, "1e-6")),
    ],
)
def test_bad_declarations_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        check_equivalence(circuit([], q=2), circuit([(0, 1)], q=4), **options)


def test_a_layout_carries_names_and_ancillas_onto_a_wider_device():
    x, y, work = QuantumRegister(1, "x"), QuantumRegister(1, "y"), AncillaRegister(1, "work")
    plain = circuit([(1, 0)], y=1, x=1)

    def device(work):
        source = QuantumCircuit(x, work, y, ClassicalRegister(1))
        source.cx(x, work), source.cx(work, y), source.cx(x, work)
        line = CouplingMap.from_line(6)
        routed = transpile(source, coupling_map=line, initial_layout=[5, 0, 2], seed_transpiler=0)
        assert routed.layout.final_index_layout()[1] != 0
        return from_qiskit(routed, "device")

    result = check_equivalence(plain, device(work))
    assert (result.verdict, result.matching) == ("equivalent", "name")
    assert "B is read with an AncillaRegister, Qiskit's layout" in result.assumptions
    undeclared = device(QuantumRegister(1, "work"))
    assert outcome(plain, undeclared, ancillas_b="q[0]") == ("equivalent", "name")


@pytest.mark.parametrize("quantum", [False, True])
def test_a_measured_and_must_clear_its_target(quantum):
    def twice(first, declared):
        rows = [(first, 0, 1, 2), (Gate.UNAND, 0, 1, 2)] * 2 + [(Gate.CX, 0, -1, 1)]
        made = Netlist(replace(circuit([], q=3).top, ops=Gates.of(rows).rows), {"q": 2, "anc": 1})
        made = replace(QuantumNetlist.of(made), metadata={"declared_by": declared})
        return replace(made, top=Block("test", 3, (Gates.of(rows),))) if quantum else made

    plain = circuit([(0, 1)], q=2)
    assert outcome(plain, twice(Gate.AND, ["measured ANDs"]))[0] == "equivalent"
    assert outcome(plain, twice(Gate.UNAND, []))[0] == "equivalent"
    found = check_equivalence(plain, twice(Gate.UNAND, ["measured ANDs"])).counterexample
    assert (found.reason, found.input_b) == ("wrong measured AND in B", {"q": 3, "anc": 0})


def test_the_command_gives_the_gap_and_every_assumption(cli):
    head = 'OPENQASM 2.0; include "qelib1.inc";'
    Path("a.qasm").write_text(f"{head} qreg q[1]; ry(0.5) q[0];")
    Path("b.qasm").write_text(f"{head} qreg q[2]; ry(0.50002) q[1];")
    line = "equiv a.qasm b.qasm --ancillas-b q[0]"
    report, text = cli(f"{line} --json").json, cli(line).out
    assert report["verdict"] == "different"
    assert report["gap"] == pytest.approx(1e-5 * math.cos(0.25), rel=1e-3)
    assert "The gap is 9.69e-06" in text
    for words in ("inputs are matched", "clean ancillas", "global phase", "1e-09", "--ancillas-b"):
        assert any(words in each for each in report["assumptions"])
    assert all(each in text for each in report["assumptions"])
    loose = cli(f"{line} --tolerance 1e-5")
    assert loose.status == 0 and "within 1e-05" in loose.out
    for name, gates in ("c", [(0, 1)]), ("d", [(0, 1), (1, 0)]):
        revcomp.save(circuit(gates, {"c": (1,)}, q=2), f"{name}.real")
    assert [cli(f"equiv c.real d.real {flag}").status for flag in ("", "--partial")] == [1, 0]
