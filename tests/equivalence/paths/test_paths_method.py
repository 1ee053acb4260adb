import math

import pytest
from circuit_pairs import CLIFFORD_T, Declared, finding, random_pair, rewritten, tally, whole
from missing_gates import without_a_t_gate
from qiskit import QuantumCircuit

import revcomp
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.quantum import Gate

PERMUTATIONS_WITH_PHASES = ["x", "cx", "ccx", "ccx", "t", "s", "cz", "ccz", "rccx", "cs"]
FAULTS = ["t", "tdg", "z", "x", "cx", "h", "s"]


@pytest.mark.slow
def test_verdicts_are_those_of_dense_matrices():
    pairs = (random_pair(seed, PERMUTATIONS_WITH_PHASES, CLIFFORD_T, FAULTS) for seed in range(100))
    counts = tally("paths", pairs)
    assert counts[True, "right"] > 40 and counts[False, "right"] > 25
    assert counts[True, "undecided"] + counts[False, "undecided"] <= 6


def test_superpositions_give_no_wrong_verdict():
    names = [*PERMUTATIONS_WITH_PHASES, "h", "h"]
    counts = tally("paths", (random_pair(seed, names, CLIFFORD_T, FAULTS) for seed in range(50)))
    assert counts[True, "undecided"] and counts[False, "right"] > 10


@pytest.fixture(scope="module")
def indexer():
    return revcomp.compile_circuit(revcomp.Params(3, 3, 2))


@pytest.mark.parametrize("level", [0, 2, "reduce-t"])
@pytest.mark.slow
def test_an_indexer_against_its_clifford_t_form(indexer, level):
    if level == "reduce-t":
        other = revcomp.reduce_t(indexer, work=10**5)
    else:
        other = from_qiskit(rewritten(revcomp.to_qiskit(indexer), CLIFFORD_T, level), "other")
    result = revcomp.check_equivalence(indexer, other)
    assert (result.verdict, result.method) == ("equivalent", "paths")
    gaps = set()
    for faulty in without_a_t_gate(other, 5, Gate.TDG):
        result = revcomp.check_equivalence(indexer, faulty)
        assert (result.verdict, result.method) == ("different", "paths")
        gaps.add(round(result.gap / math.sin(math.pi / 8), 9))
    # A fault on a Toffoli's target leaks amplitude, and one on a control turns a phase.
    assert 1 in gaps and gaps <= {1, 2}


def conjunction(inputs, middle):
    """Some gates on the AND of all inputs, which is then cleared."""
    ladder = QuantumCircuit(2 * inputs - 1)
    for step in range(inputs - 1):
        ladder.ccx(inputs + step - 1 if step else 0, step + 1, inputs + step)
    gates = ladder.copy()
    for name in middle:
        getattr(gates, name)(2 * inputs - 2)
    gates = rewritten(gates.compose(ladder.inverse()), CLIFFORD_T)
    data = tuple(range(inputs))
    return Declared(gates, data, data, tuple(range(inputs, 2 * inputs - 1)))


@pytest.mark.parametrize("inputs", [20, 70])
def test_a_phase_on_one_input_alone_is_found(inputs):
    found = finding("paths", conjunction(inputs, []), conjunction(inputs, ["t"]))
    assert found.difference.input == {"q": 2**inputs - 1}
    assert found.gap == pytest.approx(2 * math.sin(math.pi / 8))


@pytest.mark.parametrize(("width", "prover"), [(6, "enumeration"), (60, "SAT")])
@pytest.mark.slow
def test_phases_that_are_equal_but_written_differently(width, prover):
    first, second = QuantumCircuit(width), QuantumCircuit(width)
    for wire in range(width - 2):
        first.h(wire), first.ccx(wire + 1, wire + 2, wire), first.h(wire)
        second.ccz(wire, wire + 1, wire + 2)
    found = finding("paths", whole(first), whole(rewritten(second, CLIFFORD_T)))
    assert found.verdict == "equivalent" and prover in found.checked


@pytest.mark.parametrize(("measured", "verdict"), [(1, "different"), (2, "equivalent")])
def test_a_measurement_hides_only_the_phases_between_its_outcomes(measured, verdict):
    gates = QuantumCircuit(3)
    gates.cz(0, 1)
    a, b = whole(QuantumCircuit(3)), whole(rewritten(gates, CLIFFORD_T))
    assert finding("paths", a, b, measured).verdict == verdict


def test_rounded_angles_add_up_against_the_tolerance():
    exact, near = QuantumCircuit(1), QuantumCircuit(1)
    for _ in range(100):
        exact.t(0), near.rz(math.pi / 4 + 1e-10, 0)
    assert finding("paths", whole(exact), whole(near)).verdict == "undecided"
    assert finding("paths", whole(exact), whole(near), tolerance=1e-7).verdict == "equivalent"


@pytest.mark.parametrize("eighths", range(-8, 9))
def test_rotations_about_y_by_multiples_of_an_eighth_turn(eighths):
    turned, flipped = QuantumCircuit(1), QuantumCircuit(1)
    turned.ry(eighths * math.pi / 4, 0), turned.ry(math.pi / 2 - eighths * math.pi / 4, 0)
    turned.h(0), flipped.z(0)
    assert finding("paths", whole(turned), whole(flipped)).verdict == "equivalent"


def test_the_method_ends_with_its_time():
    found = finding("paths", conjunction(4, []), conjunction(4, []), seconds=-1)
    assert found.verdict == "undecided" and "time" in found.checked
