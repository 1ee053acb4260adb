"""`verify`, `run` and the sampler on circuits that declare things, or have quantum gates."""

from dataclasses import replace
from pathlib import Path

import pytest
from table_circuits import TINY, circuit

import revcomp
from revcomp import InputError, Params
from revcomp.netlist.ports import default_ports
from revcomp.quantum import Gate, QuantumNetlist, Sketch
from revcomp.sampler.oracle import compile_oracle

SMALLEST = Params(3, 3, 1)


def declaring(netlist, change):
    ports = default_ports(netlist.registers).to_json()
    return replace(netlist, metadata={**netlist.metadata, "ports": ports | change(ports)})


def followed_by(netlist, *gates):
    sketch = Sketch("top", netlist.qubits)
    sketch.call(netlist.top, range(netlist.qubits))
    for gate, register, angle in gates:
        sketch.gate(gate, netlist.wires(register)[0], angle=angle)
    return QuantumNetlist(sketch.finish(), netlist.registers, netlist.metadata)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p: {"ones": p["clean"][1:2]}, r"anc\[1\] as the constant 1"),
        (lambda p: {"inputs": p["inputs"][1:]}, r"\[0\] as the constant 0"),
        (lambda p: {"inputs": p["inputs"] + p["clean"]}, r"anc\[0\] as an input"),
        (lambda p: {"outputs": p["outputs"][1:]}, r"\[0\] as no output"),
        (lambda p: {"inputs": p["inputs"][::-1]}, "its inputs in another order"),
        (lambda p: {"outputs": p["outputs"][::-1]}, "its outputs in another order"),
    ],
)
@pytest.mark.slow
def test_other_declarations_are_refused(change, cause):
    instance = revcomp.random_instance(3, 3, 1, seed=0)
    indexer = declaring(revcomp.compile_circuit(SMALLEST), change)
    decoder = declaring(revcomp.compile_circuit(TINY, part="decoder"), change)
    oracle = declaring(compile_oracle(revcomp.random_instance(7, 7, 1, seed=0)), change)
    for use in (
        lambda: revcomp.verify(indexer, SMALLEST),
        lambda: revcomp.run_decoder(decoder, TINY, [0, 0]),
        lambda: revcomp.build_sampler(instance, indexer=indexer),
        lambda: revcomp.build_sampler(revcomp.random_instance(7, 7, 1, seed=0), oracle=oracle),
    ):
        with pytest.raises(InputError, match=cause):
            use()


def test_ancillas_declared_as_garbage_are_still_checked():
    netlist = declaring(circuit(TINY, "indexer"), lambda _: {"clean": []})
    assert revcomp.verify(netlist, TINY).verdict == "verified"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("-0", "-1", "anc[0] as the constant 1"), (".outputs q0 q1", ".outputs q1 q0", "labels")],
)
def test_an_edited_header_is_not_verified(cli, old, new, cause):
    revcomp.save(revcomp.compile_circuit(SMALLEST), "a.real")
    assert cli("verify a.real").status == 0
    Path("a.real").write_text(Path("a.real").read_text().replace(old, new))
    for line in ("verify a.real", "run a.real --state err=1"):
        result = cli(line)
        assert result.status == 2 and cause in result.err.splitlines()[-1]


def test_measurements_must_be_in_order(cli):
    measured = QuantumNetlist.of(revcomp.compile_circuit(SMALLEST))
    for wires, status in (((0, -1, 1), 0), ((1, 0), 2)):
        revcomp.save(replace(measured, readout={"c": wires}), "a.tfc")
        assert cli("verify a.tfc").status == status
    with pytest.raises(InputError, match="must be unitary"):
        instance = revcomp.random_instance(3, 3, 1, seed=0)
        revcomp.build_sampler(instance, indexer=replace(measured, measured=("syn",)))


def test_the_line_names_points_that_are_not_the_default(cli):
    assert "points" not in cli("verify --p 3 --m 3 --n 1").out
    assert cli("compile --p 3 --m 3 --n 1 --points 2,0,1 -o a.rnl").status == 0
    assert "n=1, points=2,0,1, ell" in cli("verify a.rnl").out.splitlines()[0]


@pytest.mark.parametrize(
    ("gate", "reason"),
    [
        ((Gate.H, "hit", 0), "wrong output"),
        ((Gate.RY, "syn", 0.001), "wrong output"),
        ((Gate.H, "anc", 0), "dirty ancilla"),
    ],
)
def test_quantum_gates_fail_with_a_state_that_replays(cli, gate, reason):
    revcomp.save(followed_by(revcomp.compile_circuit(SMALLEST), gate), "a.qasm")
    result = cli("verify a.qasm --json")
    failure = result.json["counterexample"]
    assert (result.status, failure["reason"]) == (1, reason)
    assert failure["actual"] == failure["expected"] | {gate[1]: failure["expected"][gate[1]] ^ 1}
    replay = cli(f"run {result.json['replay'].partition(' run ')[2]} --json")
    assert (replay.status, replay.json["actual"]) == (1, failure["actual"])


def test_quantum_gates_are_never_verified(cli):
    revcomp.save(followed_by(revcomp.compile_circuit(SMALLEST), (Gate.T, "hit", 0)), "a.qasm")
    result = cli("verify a.qasm")
    assert result.status == 3 and "revcomp equiv" in result.out and "None" not in result.out
    assert cli("run a.qasm --state err=1,syn=1").status == 0
    assert "takes no --method" in cli("verify a.qasm --method exhaustive").err


def test_a_wide_superposition_is_refused():
    netlist = revcomp.compile_circuit(TINY)
    sketch = Sketch("top", netlist.qubits)
    sketch.each(Gate.H, range(netlist.qubits))
    with pytest.raises(InputError, match=r"the state grows to .* revcomp equiv"):
        revcomp.verify(QuantumNetlist(sketch.finish(), netlist.registers), TINY)


@pytest.mark.slow
def test_a_clifford_t_file_fails_without_one_t_gate(cli):
    netlist = revcomp.compile_circuit(Params(5, 4, 3))
    revcomp.save(replace(QuantumNetlist.of(netlist), clifford_t=True), "a.qasm")
    assert cli("verify a.qasm").status == 3
    Path("a.qasm").write_text(Path("a.qasm").read_text().replace("\ntdg ", "\nid ", 1))
    assert cli("verify a.qasm").status == 1
