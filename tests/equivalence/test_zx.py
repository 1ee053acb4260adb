import math

import pytest
from circuit_pairs import CLIFFORD_T, Declared, finding, random_pair, tally, whole
from qiskit import QuantumCircuit


@pytest.mark.slow
def test_verdicts_are_those_of_dense_matrices():
    names, basis = ["x", "cx", "t", "h", "s"], [*CLIFFORD_T, "rz"]
    counts = tally("zx", (random_pair(seed, names, basis, names) for seed in range(60)))
    assert counts[True, "right"] > 5 and counts[False, "undecided"] > 10


def test_equal_circuits_with_a_dirty_ancilla_are_not_proved():
    gates = QuantumCircuit(2)
    gates.h(0), gates.cx(0, 1)
    dirty, with_garbage = Declared(gates, (0,), (0,), (1,)), Declared(gates, (0,), (0,))
    assert finding("zx", dirty, dirty).verdict == "undecided"
    assert finding("zx", with_garbage, with_garbage).verdict == "equivalent"


def test_rounded_angles_add_up_against_the_tolerance():
    exact, near = QuantumCircuit(1), QuantumCircuit(1)
    for _ in range(40):
        exact.t(0), near.rz(math.pi / 4 + 9e-13, 0)
    assert finding("zx", whole(exact), whole(near)).verdict == "equivalent"
    assert finding("zx", whole(exact), whole(near), tolerance=1e-12).verdict == "undecided"
