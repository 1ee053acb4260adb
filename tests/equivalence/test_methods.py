"""`equiv`: each method proves what holds, and finds a planted difference."""

import dataclasses
import json
import random
import time

import numpy as np
import pytest
from adders import cuccaro, finished, multiplier, vbe, with_rare_flip
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit.random import random_circuit

import revcomp
from revcomp import InputError, Params, check_equivalence
from revcomp.equivalence.deadline import until
from revcomp.equivalence.miter import solve_miter
from revcomp.equivalence.problem import pair_up
from revcomp.equivalence.running import Runner
from revcomp.equivalence.specification import match_specification
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.netlist import Builder, Module, Netlist
from revcomp.netlist.effects import changed_wires
from revcomp.netlist.flatten import flatten
from revcomp.netlist.ports import Ports, wire_array
from revcomp.proving import Formulas, satisfy, solving


def circuit(gates, ports=None, **registers):
    b = Builder("test", sum(registers.values()))
    for gate in gates:
        (b.x, b.cx, b.ccx)[len(gate) - 1](*gate)
    declared = {"ports": Ports(*map(wire_array, [*ports, [], []])).to_json()} if ports else {}
    return Netlist(b.finish(), registers, declared)


def outcome(a, b, **options):
    result = check_equivalence(a, b, **options)
    return result.verdict, result.method


def test_the_public_pairs(public_circuits):
    for pair in json.loads((public_circuits / "pairs.json").read_text()):
        files = public_circuits / pair["a"], public_circuits / pair["b"]
        for key in ("declared", "all_wires"):
            if pair[key] is not None:
                verdict, _ = outcome(*files, all_wires=key == "all_wires")
                assert verdict == ("equivalent" if pair[key] else "different"), (pair, key)


def test_the_test_circuits_add_and_multiply():
    a, b = [2**40 - 1, 12345], [1, 999]
    for adder in cuccaro(40), vbe(40):
        assert revcomp.simulate(adder, {"a": a, "b": b}).registers["b"] == [0, 13344]
    assert revcomp.simulate(multiplier(8), {"a": [13], "b": [19]}).registers["c"] == [247]


def test_wide_adders_of_two_designs_are_proved_equal():
    assert outcome(cuccaro(256), vbe(256)) == ("equivalent", "sat")


def test_a_difference_on_one_input_in_2_to_the_60_is_found():
    pattern = 0x5A3C_96E1_7B24_D8F
    result = check_equivalence(cuccaro(32), with_rare_flip(vbe(32), pattern, 60, 63))
    found = result.counterexample
    assert (result.verdict, result.method) == ("different", "sat")
    assert (found.input["a"] | found.input["b"] << 32) % 2**60 == pattern
    assert found.output_a["b"] == (found.input["a"] + found.input["b"]) % 2**32
    assert found.output_b["b"] == found.output_a["b"] ^ 1 << 31


def mutated(netlist, gates, rng):
    """One gate dropped, doubled, moved to another wire, or exchanged with the next."""
    gates, row = gates.copy(), rng.randrange(len(gates) - 1)
    change = rng.randrange(4)
    if change < 2:
        gates = np.delete(gates, row, 0) if change else np.insert(gates, row, gates[row], 0)
    elif change == 2:
        column = rng.choice([column for column in (1, 2, 3) if gates[row, column] >= 0])
        gates[row, column] = rng.choice(sorted(set(range(netlist.qubits)) - set(gates[row, 1:])))
    else:
        gates[[row, row + 1]] = gates[[row + 1, row]]
    return dataclasses.replace(netlist, top=Module("mutant", netlist.qubits, 0, gates))


@pytest.mark.slow
def test_sat_and_enumeration_agree_on_200_mutants_of_an_indexer():
    indexer, rng = revcomp.compile_circuit(Params(3, 3, 2, ell=1, sigma=1)), random.Random(4)
    gates, verdicts = np.concatenate(list(flatten(indexer.top))), []
    for _ in range(200):
        runner = Runner(pair_up(indexer, mutated(indexer, gates, rng), False))
        by_sat = solve_miter(runner.problem, np.inf)
        verdicts.append(runner.exhaustive(runner.varied_inputs()).verdict)
        assert by_sat.verdict == verdicts[-1]
        assert by_sat.verdict == "equivalent" or runner.replay(by_sat.witness)
    assert min(verdicts.count("equivalent"), verdicts.count("different")) >= 20


@pytest.mark.parametrize("seed", range(6))
def test_sweeping_keeps_the_answer(seed, monkeypatch):
    monkeypatch.setattr(solving, "_FIRST_TRY", 1)
    monkeypatch.setattr(solving, "_PATTERNS", 2)
    second = with_rare_flip(vbe(12), seed * 7919, 20, 23) if seed % 2 else vbe(12)
    formulas = Formulas()
    inputs = [formulas.variable() for _ in range(24)]
    ends = [formulas.run(n.top, inputs + [0] * n.ancillas)[:24] for n in (cuccaro(12), second)]
    found = satisfy(formulas, map(formulas.xor, *ends))
    assert found.satisfiable == bool(seed % 2) and (found.swept or found.satisfiable)
    assert not seed % 2 or sum(bit << i for i, bit in enumerate(found.model[:20])) == seed * 7919


def test_a_huge_hierarchy_matches_by_structure_with_a_rewritten_leaf():
    def tower(gates):
        module = circuit(gates, q=70).top
        for _ in range(50):
            b = Builder("twice", 70)
            b.call(module, range(70)), b.call(module, [*range(1, 70), 0])
            module = b.finish()
        return Netlist(module, {"q": 70})

    first = tower([(0, 1), (1, 0), (0, 1), (2, 3, 4)])
    assert outcome(first, tower([(3, 2, 4), (1, 0), (0, 1), (1, 0)])) == (
        "equivalent",
        "structural",
    )
    assert outcome(first, tower([(2, 3, 4), (1, 0), (0, 1)]), timeout=1)[0] == "undecided"


def test_the_mirror_shape_shows_what_is_restored():
    indexer = revcomp.compile_circuit(Params(5, 4, 3))
    assert np.flatnonzero(changed_wires(indexer.top)).tolist() == [*range(12), 21, 22]
    assert outcome(indexer, indexer) == ("equivalent", "structural")
    spoilt = circuit([(0, 1), (1, 2), (2, 0), (1, 2), (0, 1)], q=3)
    assert changed_wires(spoilt.top).all()


@pytest.mark.parametrize("method", ["auto", "exhaustive", "sat"])
class TestMeaning:
    def test_a_dirty_ancilla_is_a_difference(self, method):
        clean, dirty = circuit([(0, 1)], q=2), circuit([(0, 1), (0, 1, 2)], q=2, anc=1)
        for pair, where in ((clean, dirty), "B"), ((dirty, dirty), "A and B"):
            found = check_equivalence(*pair, method=method).counterexample
            assert found.reason == f"dirty ancilla in {where}" and found.input["q"] == 1
        assert outcome(dirty, dirty, all_wires=True, method=method)[0] == "equivalent"

    def test_an_empty_circuit_and_operand_order(self, method):
        assert outcome(circuit([], q=2), circuit([(0, 1)], q=2), method=method)[0] == "different"
        assert (
            outcome(circuit([(1, 0)], q=2), circuit([(0, 1)], q=2), method=method)[0] == "different"
        )
        assert (
            outcome(circuit([], q=2), circuit([(0,), (0,)], q=2), method=method)[0] == "equivalent"
        )

    def test_names_match_before_positions(self, method):
        first = circuit([(0, 1)], a=1, b=1)
        by_name = check_equivalence(first, circuit([(1, 0)], b=1, a=1), method=method)
        in_order = check_equivalence(first, circuit([(1, 0)], d=1, c=1), method=method)
        assert (by_name.verdict, by_name.matching) == ("equivalent", "name")
        assert (in_order.verdict, in_order.matching) == ("different", "order")

    def test_constants_garbage_and_the_order_of_outputs(self, method):
        nand = circuit([(0, 1, 2)], ([0, 1], [2], [2]), q=3)
        other = circuit([(1, 2, 0), (0,), (1,)], ([1, 2], [], [0]), q=3)
        assert outcome(nand, other, method=method)[0] == "equivalent"
        assert outcome(nand, other, method=method, all_wires=True)[0] == "different"
        crossed = circuit([], ([0, 1], [], [1, 0]), q=2)
        assert outcome(crossed, circuit([], q=2), method=method)[0] == "different"
        swap = circuit([(0, 1), (1, 0), (0, 1)], q=2)
        assert outcome(crossed, swap, method=method)[0] == "equivalent"


def test_decoders_are_enumerated_on_their_syndromes_alone():
    params = Params(7, 6, 3)
    fast, small = (
        revcomp.compile_circuit(params, part="decoder", optimize=o) for o in ("toffoli", "qubits")
    )
    result = check_equivalence(fast, small)
    assert result.verdict == "equivalent" and "all 2^9 inputs" in result.checked


def test_large_indexers_are_equal_through_their_specification():
    params = Params(7, 7, 5)
    wu, gs = (revcomp.compile_circuit(params, decoder=name) for name in ("wu", "gs"))
    assert outcome(wu, gs) == ("equivalent", "specification")
    rare = dataclasses.replace(with_rare_flip(gs, 0x1234_5678, 30, 35), metadata=gs.metadata)
    assert match_specification(pair_up(wu, rare, False), 60) is None
    assert match_specification(pair_up(wu, wu, True), 60) is None


def test_circuits_that_cannot_be_matched_are_refused():
    with pytest.raises(InputError, match="2 inputs and 2 outputs against 3 and 3"):
        check_equivalence(circuit([], q=2), circuit([], q=3))
    with pytest.raises(InputError, match="--all-wires needs circuits of one width; got 17 and 24"):
        check_equivalence(cuccaro(8), vbe(8), all_wires=True)


def test_the_time_limit_ends_a_solver_that_would_not():
    result = check_equivalence(multiplier(32), multiplier(32, swapped=True), timeout=1.5)
    assert result.verdict == "undecided" and "limit of 1.5 s" in result.checked


def test_work_that_ignores_its_deadline_is_killed():
    def work():
        yield 1
        time.sleep(1000)

    found = until(time.monotonic() + 1, work)
    assert next(found) == 1
    with pytest.raises(TimeoutError):
        next(found)


def quantum(build, **registers):
    source = QuantumCircuit(*(QuantumRegister(width, name) for name, width in registers.items()))
    build(source)
    return from_qiskit(source, "test")


def toffolis(width, extra=lambda source: None):
    def build(source):
        for wire in range(width - 2):
            source.compose(TOFFOLI, range(wire, wire + 3), inplace=True)
        extra(source)

    return quantum(build, q=width)


TOFFOLI = QuantumCircuit(3)
TOFFOLI.ccx(0, 1, 2)
TOFFOLI = TOFFOLI.decompose()


@pytest.mark.parametrize(("width", "method"), [(4, "unitary"), (16, "zx")])
def test_clifford_t_toffolis_against_plain_ones(width, method):
    plain = circuit([(wire, wire + 1, wire + 2) for wire in range(width - 2)], q=width)
    assert outcome(plain, toffolis(width), method=method) == ("equivalent", method)
    for extra, reason in (lambda c: c.t(0), "phase differs"), (lambda c: c.h(1), "outputs differ"):
        assert reason in check_equivalence(plain, toffolis(width, extra)).counterexample.reason


def test_a_failed_zx_reduction_is_undecided():
    rare = with_rare_flip(finished(Builder("none", 16), q=16), 12345, 15, 15)
    assert outcome(quantum(lambda c: (c.t(0), c.tdg(0)), q=16), rare, method="zx")[0] == "undecided"


@pytest.mark.parametrize("width", [3, 14])
def test_a_quantum_circuit_must_clear_its_ancillas(width):
    dirty = quantum(lambda c: (c.t(0), c.cx(0, width)), q=width, anc=1)
    clean = quantum(lambda c: (c.cx(0, width), c.t(width), c.cx(0, width)), q=width, anc=1)
    assert outcome(clean, clean)[0] == "equivalent"
    assert "dirty ancilla" in check_equivalence(dirty, dirty).counterexample.reason


def test_a_global_phase_is_no_difference():
    source = random_circuit(4, 6, 3, seed=2)
    other = source.copy()
    other.x(0), other.z(0), other.x(0), other.z(0)
    assert outcome(from_qiskit(source, "a"), from_qiskit(other, "b")) == ("equivalent", "unitary")


def test_the_command(cli):
    revcomp.save(cuccaro(8), "a.rnl"), revcomp.save(vbe(8), "b.qasm")
    revcomp.save(with_rare_flip(vbe(8), 0x1234, 15, 15), "c.qasm")
    assert cli("equiv a.rnl b.qasm").out.startswith(
        "equivalent (exhaustive); registers matched by name"
    )
    wrong = cli("equiv a.rnl c.qasm --json")
    assert wrong.status == 1 and wrong.json["counterexample"]["input"]["a"] == 0x34
    assert "a=0x34" in cli("equiv a.rnl c.qasm").out
    assert cli("equiv a.rnl b.qasm --timeout 1e-9 --json").status == 3
    for line in ("a.rnl missing.rnl", "a.rnl b.qasm --timeout nan", "a.rnl b.qasm --all-wires"):
        refused = cli(f"equiv {line}")
        assert refused.status == 2 and refused.err.count("\n") == 1
