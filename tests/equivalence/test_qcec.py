import sys
from dataclasses import replace

import numpy as np
import pytest
from circuit_pairs import Declared, finding, random_gates, random_pair, rewritten, tally, whole
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import CouplingMap

import revcomp
from revcomp.equivalence import qcec
from revcomp.formats.handover.from_qiskit import from_qiskit

ROTATIONS = ["ry", "rz", "cx", "cx", "h", "ccx"]
BASIS = ["ry", "rz", "cx", "h", "t", "tdg"]


def rotations(width, count, seed=0):
    return random_gates(np.random.default_rng(seed), width, count, ROTATIONS[:-1])


def test_verdicts_are_those_of_dense_matrices():
    faults = ["t", "z", "x", "cx", "h", "ry", "rz"]
    pairs = (random_pair(seed, ROTATIONS, BASIS, faults, garbage=False) for seed in range(50))
    counts = tally("qcec", pairs)
    assert counts[True, "right"] > 15 and counts[False, "right"] > 15


def test_a_circuit_routed_on_a_wider_device():
    source = rotations(14, 60)
    routed = transpile(
        source, basis_gates=["u", "cx"], coupling_map=CouplingMap.from_line(16), seed_transpiler=0
    )
    result = revcomp.check_equivalence(from_qiskit(source, "a"), from_qiskit(routed, "b"))
    assert (result.verdict, result.method) == ("equivalent", "qcec")
    assert "MQT QCEC" in result.checked


@pytest.mark.parametrize("gate", ["ry", "rz"])
@pytest.mark.parametrize("width", [2, 5])
def test_a_difference_below_the_default_threshold_of_qcec_counts(gate, width):
    first = rotations(width, 12)
    second = first.copy()
    getattr(second, gate)(1e-7, 1)
    found = finding("qcec", whole(first), whole(second))
    assert found.verdict == "different" and 1e-9 < found.gap < 2e-7
    assert finding("qcec", whole(first), whole(second), tolerance=1e-5).verdict != "different"


def test_ancillas_start_at_zero_and_must_end_there():
    plain, helped, dirty = (QuantumCircuit(2) for _ in range(3))
    plain.rz(0.3, 0)
    helped.cx(0, 1), helped.rz(0.3, 1), helped.cx(0, 1)
    dirty.cx(0, 1), dirty.rz(0.3, 1)
    plain, helped, dirty = (Declared(gates, (0,), (0,), (1,)) for gates in (plain, helped, dirty))
    assert finding("qcec", plain, helped).verdict == "equivalent"
    assert finding("qcec", helped, helped).verdict == "equivalent"
    assert "dirty ancilla" in finding("qcec", dirty, dirty).difference.reason


def test_garbage_and_a_tight_tolerance_are_declined():
    side = whole(rewritten(rotations(3, 10), BASIS))
    partial = replace(side, outputs=(0, 1))
    assert "garbage" in finding("qcec", partial, partial).checked
    assert "tolerance" in finding("qcec", side, side, tolerance=1e-12).checked


@pytest.mark.parametrize(
    "word", ["probably_equivalent", "probably_not_equivalent", "no_information", "not_equivalent"]
)
def test_a_guess_or_an_unconfirmed_difference_is_undecided(monkeypatch, word):
    monkeypatch.setattr(qcec, "_answer", lambda problem: [word])
    side = whole(rotations(3, 10))
    found = finding("qcec", side, side)
    assert found.verdict == "undecided" and word.replace("_", " ") in found.checked


def test_the_time_limit_holds():
    found = finding("qcec", whole(rotations(30, 900)), whole(rotations(30, 900, 1)), seconds=0.2)
    assert found.verdict == "undecided" and "did not finish" in found.checked


def test_without_the_extra_the_verdict_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "mqt.qcec", None)
    side = whole(rotations(3, 10))
    found = finding("qcec", side, side)
    assert found.verdict == "undecided" and "revcomp[qcec]" in found.checked
