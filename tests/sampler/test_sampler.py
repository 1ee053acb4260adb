"""The sampler's gates against P_u, computed here straight from the paper's definitions."""

import dataclasses
import itertools
import math
import runpy
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from distributions import assert_samples, distance
from places import ROOT
from qiskit import QuantumCircuit, qasm2, qasm3, qpy
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator

import revcomp
from revcomp import InputError, Instance, Params, build_sampler, random_instance
from revcomp.quantum import Block, Call, Gate, QuantumNetlist, Sketch
from revcomp.sampler.simulation import simulate_sampler

UNEQUAL = Instance(5, 3, (3, 0, 4, 1), ((1,), (0, 3), (0, 2, 4), (0, 1, 2, 3)))
TINY = Instance(3, 1, (1, 2), ((0,), (0, 1)))


def g(instance, i, value):
    density = len(instance.sets[i]) / instance.p
    return ((value in instance.sets[i]) - density) / math.sqrt(density * (1 - density))


def u_of(sampler):
    return [w / math.sqrt(math.comb(sampler.instance.m, k)) for k, w in enumerate(sampler.weights)]


def definition(sampler):
    """P_u, with the constant term as the lowest digit, and the mean of F^2, which is Z_I."""
    instance, p = sampler.instance, sampler.instance.p
    x = np.array(list(itertools.product(range(p), repeat=instance.n)))[:, ::-1]
    factors = [
        np.array([g(instance, i, a) for a in range(p)])[x @ alpha ** np.arange(instance.n) % p]
        for i, alpha in enumerate(instance.points)
    ]
    f = sum(
        u * np.prod(subset, axis=0)
        for k, u in enumerate(u_of(sampler))
        for subset in itertools.combinations(factors, k)
    )
    return f**2 / np.sum(f**2), np.mean(f**2)


def assert_exact(sampler):
    assert_samples(sampler, *definition(sampler))


@pytest.mark.parametrize("route", ["direct", "oracle"])
@pytest.mark.parametrize("weights", ["paper", "optimal"])
@pytest.mark.parametrize(
    "instance",
    [UNEQUAL, *(random_instance(*sizes, 1) for sizes in [(5, 4, 3), (7, 6, 3), (7, 7, 5)])],
    ids=["unequal", "5-4-3", "7-6-3", "7-7-5"],
)
def test_the_gates_sample_p_u(instance, weights, route):
    assert_exact(build_sampler(instance, weights=weights, route=route))


@pytest.mark.parametrize("route", ["direct", "oracle"])
@pytest.mark.parametrize(
    ("instance", "options"),
    [
        (Instance(2, 1, (0, 1), ((1,), (1,))), {"sigma": 1}),
        (UNEQUAL, {"ell": 3, "sigma": 1}),
        (UNEQUAL, {"ell": 1, "padding": "tight", "weights": "optimal"}),
        (Instance(13, 1, (0, 5), ((1,), tuple(range(12)))), {"sigma": 1}),
    ],
)
@pytest.mark.slow
def test_edge_cases(instance, options, route):
    assert_exact(build_sampler(instance, route=route, **options))


def test_radius_zero_is_uniform():
    run = simulate_sampler(build_sampler(UNEQUAL, ell=0))
    assert np.allclose(run.probabilities, 1 / 125) and run.success_probability == pytest.approx(1)


def test_the_weights_are_the_papers_or_the_best():
    instance = random_instance(7, 7, 5, 1)
    assert np.allclose(build_sampler(instance, sigma=1).weights, [0, 0, 0.5**0.5, 0.5**0.5])
    best = build_sampler(instance, ell=2, weights="optimal")
    x = np.array(list(itertools.product(range(7), repeat=5)))[:, ::-1]
    scores = np.array([instance.score(row) for row in x.tolist()])
    top = definition(best)[0] @ scores
    for nudge in np.vstack([np.eye(3), -np.eye(3)]) * 0.02:
        assert definition(dataclasses.replace(best, weights=best.weights + nudge))[0] @ scores < top


def with_stage(sampler, name, block):
    return dataclasses.replace(sampler, stages={**sampler.stages, name: block})


def test_the_sum_over_a_fiber_matters():
    sampler = build_sampler(random_instance(5, 4, 3, 1), weights="optimal")
    first_only = simulate_sampler(with_stage(sampler, "hadamards", Block("none", 0, ())))

    instance, u, fibers = sampler.instance, u_of(sampler), defaultdict(list)
    hats = [np.fft.fft([g(instance, i, a) for a in range(5)]) / 5 for i in range(4)]
    for y in itertools.product(range(5), repeat=4):
        if np.count_nonzero(y) <= 2:
            s = tuple(np.array(y) @ np.vander(instance.points, 3) % 5)
            terms = [hats[i][v] for i, v in enumerate(y) if v]
            fibers[s].append(u[len(terms)] * math.prod(terms))

    def measured(amplitude):
        state = np.zeros((5, 5, 5), complex)
        for s, entries in fibers.items():
            state[s] = amplitude(entries)
        chances = np.abs(np.fft.ifftn(state).ravel()) ** 2
        return chances / chances.sum()

    wanted = definition(sampler)[0]
    assert distance(measured(sum), wanted) < 1e-12
    assert distance(measured(lambda entries: entries[0]), first_only.probabilities) < 1e-9
    assert distance(first_only.probabilities, wanted) > 0.05


def test_a_planted_fault_shows_in_the_distance_and_the_leak():
    sampler = build_sampler(UNEQUAL, weights="optimal")
    last = sampler.stages["inverse_qft"]
    forward = Block("wrong", last.width, tuple(Call(c.callee, c.wires) for c in last.parts))
    assert revcomp.sample(with_stage(sampler, "inverse_qft", forward), 0).tv_distance > 0.1
    stray = Sketch("stray", sampler.qubits)
    stray.call(sampler.stages["hadamards"], range(sampler.stages["hadamards"].width))
    stray.gate(Gate.CX, sampler.wires("syn")[0], sampler.wires("anc")[0])
    assert simulate_sampler(with_stage(sampler, "hadamards", stray.finish())).leak > 0.1


def test_aer_agrees_on_an_exported_sampler(tmp_path):
    sampler = build_sampler(TINY, sigma=1)
    revcomp.save(sampler, tmp_path / "sampler.qasm")
    circuit = qasm2.load(tmp_path / "sampler.qasm", strict=True)
    assert [register.name for register in circuit.qregs] == ["err", "syn", "idx", "hit", "anc"]
    assert circuit.count_ops()["measure"] == 8
    circuit.remove_final_measurements()
    circuit.save_probabilities(range(8))
    chances = AerSimulator(method="matrix_product_state").run(circuit).result().data()
    accepted = chances["probabilities"][[1 << 7 | x << 4 for x in range(3)]]
    wanted, z_i = definition(sampler)
    assert accepted.sum() == pytest.approx(z_i / 2, abs=1e-9)
    assert distance(accepted / accepted.sum(), wanted) < 1e-9


def test_each_export_holds_the_same_standard_gates(tmp_path):
    sampler = build_sampler(Instance(2, 1, (0, 1), ((1,), (1,))), sigma=1)
    for suffix in ("qasm", "qasm3", "qpy"):
        revcomp.save(sampler, tmp_path / f"sampler.{suffix}")
    direct = revcomp.to_qiskit(sampler)
    with open(tmp_path / "sampler.qpy", "rb") as stream:
        assert qpy.load(stream) == [direct]
    assert qasm2.load(tmp_path / "sampler.qasm", strict=True) == direct
    nested = qasm3.load(tmp_path / "sampler.qasm3")
    assert nested.decompose(["G*", "*_dg"], reps=20).count_ops() == direct.count_ops()
    cost, found = revcomp.sampler_cost(sampler).attempt, direct.count_ops()
    assert (found["ccx"], found["cx"]) == (cost["toffoli"], cost["cnot"])
    # Over F_2 every angle is a multiple of pi/4, and the odd ones are T gates.
    eighths = [4 * step.params[0] / np.pi for step in direct.data if step.name in ("ry", "rz")]
    assert eighths and np.allclose(eighths, np.rint(eighths))
    assert (cost["rotations"], cost["t_bare"]) == (0, sum(np.rint(eighths) % 2))
    with pytest.raises(InputError, match=r"must end in one of \.qasm"):
        revcomp.save(sampler, tmp_path / "sampler.rnl")


def test_statevector_agrees_on_the_stages_that_fit():
    sampler = build_sampler(TINY, weights="optimal")

    def evolved(state, *names):
        for name in names:
            block = sampler.stages[name]
            circuit = revcomp.to_qiskit(QuantumNetlist(block, {"q": block.width}))
            state = state.evolve(circuit, range(block.width))
        return state

    fitting = [name for name in sampler.stages if name not in ("syndrome", "indexer")]
    width = max(sampler.stages[name].width for name in fitting)

    def basis(amplitudes):
        vector = np.zeros(1 << width, complex)
        vector[list(amplitudes)] = list(amplitudes.values())
        return Statevector(vector)

    w0, w1 = sampler.weights
    state = evolved(basis({0: 1}), "shell")
    assert state.equiv(basis({0: w0, 1 << 8: w1}))
    state = evolved(state, "dicke")
    assert state.equiv(basis({0: w0, 1 << 9: w1 / 2**0.5, 1 << 10: w1 / 2**0.5}))
    hats = [np.fft.fft([g(TINY, i, a) for a in range(3)]) / 3 for i in range(2)]
    errors = {y << 2 * i: w1 / 2**0.5 * hats[i][y] for i in range(2) for y in (1, 2)}
    assert evolved(state, "local_states", "clear_support").equiv(basis({0: w0, **errors}))
    spread = {
        x << 4 | j << 6: np.exp(2j * np.pi * x / 3) / 6**0.5 for x in range(3) for j in (0, 1)
    }
    assert evolved(basis({1 << 4: 1}), "hadamards", "inverse_qft").equiv(basis(spread))


def test_a_clifford_t_sampler_is_within_its_budget(tmp_path):
    sampler = build_sampler(random_instance(3, 3, 2, 4), weights="optimal", eta=0.05)
    run, (wanted, z_i) = simulate_sampler(sampler), definition(sampler)
    assert 1e-9 < distance(run.probabilities, wanted) + run.invalid / 2 <= 0.05
    assert abs(run.success_probability - z_i / sampler.params.slots) <= 2 * sampler.budget.epsilon
    revcomp.save(sampler, tmp_path / "sampler.qasm")
    found = qasm2.load(tmp_path / "sampler.qasm", strict=True).count_ops()
    assert set(found) <= {"x", "z", "h", "s", "sdg", "t", "tdg", "cx", "measure"}
    cost = revcomp.sampler_cost(sampler).attempt
    assert found["t"] + found["tdg"] == cost["t_count"] == cost["t_measured"]
    assert (found["cx"], 0) == (cost["cnot"], cost["toffoli"])
    assert sum(found.values()) - found["measure"] == sampler.gate_count


@pytest.mark.parametrize(
    ("gates", "suffix"),
    [
        *(("clifford+t", suffix) for suffix in (".qasm", ".qasm3", ".qpy", ".qc")),
        *(("rotations", suffix) for suffix in (".qasm", ".qasm3", ".qpy")),
    ],
)
@pytest.mark.slow
def test_a_sampler_costs_what_its_file_does(tmp_path, gates, suffix):
    sampler = build_sampler(TINY, sigma=1, gates=gates, eta=0.2)
    revcomp.save(sampler, tmp_path / f"sampler{suffix}")
    written = revcomp.cost(revcomp.load(tmp_path / f"sampler{suffix}")).to_dict()
    assert revcomp.sampler_cost(sampler).attempt.items() <= written.items()
    assert revcomp.cost(sampler).to_dict() | {"stages": []} == written | {"stages": []}


def test_a_sampler_with_the_approximate_qft_is_within_its_budget():
    sampler = build_sampler(TINY, sigma=1, qft="approximate", gates="rotations", eta=0.4)
    run = simulate_sampler(sampler)
    assert 1e-9 < distance(run.probabilities, definition(sampler)[0]) + run.invalid / 2 <= 0.4


def test_the_budget_is_the_papers_unless_the_instance_needs_more():
    cost = revcomp.sampler_cost(build_sampler(random_instance(7, 7, 5, 1)), beta=0.001)
    assert cost.epsilon == pytest.approx(min(1 / 32, 0.01 / (4 * math.sqrt(8))))
    assert cost.attempts == math.ceil(8 * math.log(1000))
    weak = build_sampler(Instance(5, 1, (1, 2), ((0, 1), (2, 3))))
    assert weak.norm_ratio == pytest.approx(1 / 3)
    assert (1 - weak.ideal_success) ** revcomp.sampler_cost(weak).attempts <= 0.01


def test_draws_follow_the_distribution_and_restart():
    sampler = build_sampler(UNEQUAL, weights="optimal")
    drawn = revcomp.sample(sampler, 20000, seed=3)
    numbers = [np.array(shot["coefficients"]) @ [1, 5, 25] for shot in drawn.samples]
    assert distance(np.bincount(numbers, minlength=125) / 20000, definition(sampler)[0]) < 0.03
    attempts = np.mean([shot["attempts"] for shot in drawn.samples])
    assert attempts == pytest.approx(1 / drawn.success_probability, rel=0.03)
    assert all(s["score"] == UNEQUAL.score(s["coefficients"]) for s in drawn.samples[:50])
    capped = revcomp.sample(sampler, 20000, seed=3, beta=0.4)
    assert capped.failures == sum(shot["attempts"] > 4 for shot in drawn.samples) > 0


def qiskit_copy(netlist, order):
    """The netlist with its registers in another order, and without metadata."""
    source = revcomp.to_qiskit(netlist)
    circuit = QuantumCircuit(*sorted(source.qregs, key=lambda register: order.index(register.name)))
    return circuit.compose(source, source.qubits)


def test_a_supplied_indexer_and_oracle_are_used():
    params = Params(5, 4, 3, points=UNEQUAL.points, sigma=2)
    indexer = qiskit_copy(revcomp.compile_circuit(params), ["anc", "hit", "syn", "idx", "err"])
    oracle = qiskit_copy(revcomp.compile_oracle(UNEQUAL), ["member", "anc", "value", "point"])
    oracle.h(0), oracle.t(0), oracle.tdg(0), oracle.h(0)
    sampler = build_sampler(UNEQUAL, weights="optimal", indexer=indexer, oracle=oracle)
    assert (sampler.metadata["decoder"], sampler.metadata["route"]) == ("supplied", "oracle")
    assert_exact(sampler)


@pytest.mark.parametrize(
    ("change", "recorded", "acted"),
    [({"sigma": 1}, "sigma=1", "weight 0"), ({"points": (1, 2, 3, 4)}, "points=", "weight [12]")],
)
def test_an_indexer_for_other_parameters_is_refused(change, recorded, acted):
    other = revcomp.compile_circuit(
        Params(5, 4, 3, **{"points": UNEQUAL.points, "sigma": 2} | change)
    )
    for indexer, message in (other, recorded), (dataclasses.replace(other, metadata={}), acted):
        with pytest.raises(InputError, match=message):
            build_sampler(UNEQUAL, weights="optimal", indexer=indexer)


def test_parts_with_wrong_registers_phases_or_answers_are_refused():
    indexer = revcomp.to_qiskit(revcomp.compile_circuit(Params(3, 2, 1)))
    oracle = revcomp.compile_oracle(dataclasses.replace(TINY, sets=((0,), (0, 2))))
    with pytest.raises(InputError, match="wrong or unclean at point 1, value 1"):
        build_sampler(TINY, oracle=oracle)
    with pytest.raises(InputError, match="must have the registers"):
        build_sampler(TINY, indexer=oracle)
    indexer.z(indexer.qregs[2][0])
    with pytest.raises(InputError, match="does not cleanly index"):
        build_sampler(TINY, indexer=indexer)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("indexer_in_your_sampler", "probability 1.000"),
        ("your_indexer_in_our_sampler", "P_u: True"),
    ],
)
@pytest.mark.slow
def test_examples(name, line, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    assert line in capsys.readouterr().out


@pytest.mark.slow
def test_the_commands(cli):
    revcomp.save_instance(UNEQUAL, "opi.json")
    result = cli("sample --instance opi.json --shots 4 --seed 1 --plot scores.svg --json")
    assert len(result.json["samples"]) == 4 and result.json["tv_distance"] < 1e-9
    assert "near chance; use --weights optimal" in result.err
    assert "Prange" in Path("scores.svg").read_text()
    assert result.json["prange_score"] == pytest.approx((3 + 4 / 5) / 4)
    assert "near chance" not in cli("sample --instance opi.json --weights optimal").err

    revcomp.save(revcomp.compile_oracle(UNEQUAL), "oracle.qasm")
    written = cli("sampler --instance opi.json --oracle oracle.qasm -o s.qasm --json").json
    assert qasm2.load("s.qasm").count_ops()["ccx"] == written["toffoli"]
    (row,) = cli("cost --instance opi.json --route oracle --part sampler --json").json["rows"]
    assert row["toffoli"] == written["toffoli"] == sum(stage["toffoli"] for stage in row["stages"])
    assert row["expected"]["toffoli"] == pytest.approx(row["toffoli"] / row["success_probability"])


@pytest.mark.slow
def test_an_indexer_compiled_for_optimal_weights_fits_that_sampler(cli):
    revcomp.save_instance(UNEQUAL, "opi.json")
    flags = "--instance opi.json --weights optimal"
    assert cli(f"compile {flags} -o own.rnl --json").json["sigma"] == 2
    assert cli(f"sample {flags} --indexer own.rnl --json").json["tv_distance"] < 1e-9
    assert [row["sigma"] for row in cli(f"cost {flags} --ell 1,2 --json").json["rows"]] == [1, 2]
    assert cli(f"cost {flags} --sigma 0 --json").json["rows"][0]["sigma"] == 0


def test_large_instances_are_costed_but_not_simulated(cli):
    assert cli("instance --p 17 --m 12 --n 7 -o big.json").status == 0
    refused = cli("sample --instance big.json")
    assert refused.status == 2 and "4.1e8 polynomials" in refused.err
    result = cli("cost --instance big.json --part sampler --json")
    assert "taking Z_I/Z_0 = 1" in result.err and result.json["rows"][0]["notes"]
    assert cli("sampler --instance big.json -o big.qasm3").status == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("sample --instance zero.json", "Z_I = 0"),
        ("sampler --instance zero.json -o s.qasm", "Z_I = 0"),
        ("cost --instance zero.json --part sampler", "Z_I = 0"),
        ("sample --p 5 --m 4 --n 3", "--instance FILE is required"),
        ("sample --instance zero.json --shots -1", "--shots must lie"),
        ("sample --instance zero.json --eta nan", "--eta must lie"),
        ("sample --instance zero.json --beta 0.5", "--beta must lie"),
        ("sample --instance zero.json --weights best", "--weights must be one of"),
        ("sample --instance zero.json --sigma 1 --eta 1e-14", "each rotation an error"),
        ("cost --p 5 --m 4 --n 3 --eta 0.1", "add --part sampler"),
    ],
)
def test_refusals(cli, flags, message):
    revcomp.save_instance(Instance(2, 1, (0, 1), ((0,), (1,))), "zero.json")
    result = cli(flags)
    assert (result.status, result.out) == (2, "") and message in result.err
