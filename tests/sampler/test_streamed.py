"""The streamed layout's gates, measurements included, against P_u from its definition."""

import dataclasses
from collections import Counter

import numpy as np
import pytest
from distributions import distance, p_u
from qiskit import qasm2, qasm3, qpy
from qiskit_aer import AerSimulator

import revcomp
from revcomp import InputError, Instance, Params, build_sampler, random_instance
from revcomp.quantum import Block, Call
from revcomp.sampler.simulation import simulate_sampler

FIVE = Instance(5, 3, (3, 0, 4, 1), ((1,), (0, 3), (0, 2, 4), (0, 1, 2, 3)))
FOUR = Instance(field=4, n=3, points=(2, 0, 3, 1), sets=((1,), (0, 3), (0, 2, 3), (1, 2)))
CASES = {
    "F5-unique": (FIVE, {"ell": 1, "padding": "tight"}),
    "F5-list": (FIVE, {"ell": 2}),
    "F5-no-errors": (FIVE, {"ell": 0}),
    "F7-list": (random_instance(7, 6, 3, 1), {"ell": 2, "padding": "tight"}),
    "F7-two-tags": (random_instance(7, 5, 4, 1), {"ell": 3, "sigma": 1, "padding": "tight"}),
    "GF4-list": (FOUR, {"ell": 2}),
    "GF8-unique": (random_instance(field=8, m=8, n=4, seed=1), {"ell": 2, "padding": "tight"}),
    "GF8-list": (random_instance(field=8, m=6, n=3, seed=2), {"ell": 2, "padding": "tight"}),
}


def streamed(instance, **options):
    return build_sampler(instance, layout="streamed", weights="optimal", **options)


def run(sampler, seed):
    return simulate_sampler(sampler, rng=np.random.default_rng(seed))


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_the_gates_sample_p_u_whatever_is_measured(case):
    instance, options = CASES[case]
    sampler = streamed(instance, **options)
    wanted, z_i = p_u(sampler)
    runs = [run(sampler, seed) for seed in range(3)]
    assert len({each.key for each in runs}) == 3
    for each in runs:
        assert distance(each.probabilities, wanted) < 1e-9
        assert each.success_probability == pytest.approx(z_i / sampler.params.slots, abs=1e-10)
        assert (each.leak, each.invalid, each.faults) == (0, 0, False)


@pytest.mark.parametrize("case", ["F5-unique", "F7-list", "GF4-list", "GF8-list"])
def test_the_sign_correction_is_needed(case):
    """With `phase` in the state |+>, the indexer's flips of it do nothing."""
    sampler = streamed(CASES[case][0], **CASES[case][1])
    stage = sampler.stages["indexer"]
    before, call, after = stage.parts
    assert isinstance(call, Call)
    unsigned = Block(stage.name, stage.width, (before[1:], call, after[:1]))
    broken = run(dataclasses.replace(sampler, stages={**sampler.stages, "indexer": unsigned}), 0)
    assert broken.leak == 0
    assert distance(broken.probabilities, p_u(sampler)[0]) > 0.05


def on_aer(circuit, sampler, shots):
    """The share of shots that count, and their distribution."""
    backend = AerSimulator(method="matrix_product_state", seed_simulator=1)
    names, found = [register.name for register in circuit.cregs][::-1], Counter()
    for bits, count in backend.run(circuit, shots=shots).result().get_counts().items():
        values = dict(zip(names, (int(word, 2) for word in bits.split()), strict=True))
        found[values["syn_out"]] += count * (not values.get("idx_out"))
    polynomials = range(sampler.params.p**sampler.params.n)
    return found.total() / shots, np.array([found[x] for x in polynomials]) / found.total()


def read_qpy(path):
    with path.open("rb") as stream:
        return qpy.load(stream)[0]


LOADERS = {".qasm": qasm2.load, ".qasm3": qasm3.load, ".qpy": read_qpy}
TINY = Instance(field=4, n=1, points=(2, 3), sets=((1,), (1, 3)))
UNIQUE = Instance(field=4, n=2, points=(1, 2, 3), sets=((1,), (1, 3), (2,)))


@pytest.mark.parametrize(
    ("suffix", "instance", "measure_ands"),
    [
        (".qasm", TINY, True),
        (".qasm", UNIQUE, False),
        (".qasm3", TINY, False),
        (".qpy", TINY, True),
    ],
)
@pytest.mark.slow
def test_aer_samples_p_u_from_an_export(tmp_path, suffix, instance, measure_ands):
    sampler = streamed(instance, ell=1, padding="tight", optimize="qubits")
    revcomp.save(sampler, path := tmp_path / f"sampler{suffix}", measure_ands=measure_ands)
    circuit = LOADERS[suffix](path)
    assert circuit.num_qubits == sampler.qubits
    success, found = on_aer(circuit, sampler, 60)
    assert success == pytest.approx(sampler.ideal_success, abs=0.15)
    # Without the classically controlled phases, the distance is over 0.5.
    assert distance(found, p_u(sampler)[0]) < 0.25


@pytest.mark.parametrize("case", ["F5-list", "GF8-unique"])
@pytest.mark.slow
def test_the_counts_are_those_of_the_export(case):
    sampler = streamed(CASES[case][0], **CASES[case][1], gates="gradient")
    circuit, cost = revcomp.to_qiskit(sampler, measure_ands=True), revcomp.sampler_cost(sampler)
    found = Counter(circuit.count_ops())
    assert (
        found["ccx"] == cost.attempt["toffoli_measured"] == revcomp.cost(sampler).toffoli_measured
    )
    assert found["t"] + found["tdg"] == cost.attempt["t_bare"]
    assert found["ry"] + found["rz"] == cost.attempt["rotations"] == 0
    assert circuit.num_qubits == cost.qubits


def test_what_cannot_hold_feedback_refuses(tmp_path):
    sampler = streamed(TINY, ell=1)
    for suffix in ".qc", ".real", ".tfc", ".rnl", ".kmx":
        with pytest.raises(InputError, match=r"cannot hold .* one of \.qasm, \.qasm3, \.qpy;"):
            revcomp.save(sampler, tmp_path / f"sampler{suffix}")
    for convert in revcomp.to_pyzx, revcomp.to_qiskit_gate:
        with pytest.raises(InputError, match="cannot hold measurements on the way"):
            convert(sampler)


def test_the_budget_is_of_the_whole_circuit():
    options = {"ell": 1, "gates": "gradient"}
    with pytest.raises(InputError, match="nothing fits in --max-qubits 9;") as refusal:
        streamed(FIVE, max_qubits=9, **options)
    fewest = refusal.value.fewest
    assert streamed(FIVE, max_qubits=fewest, **options).qubits <= fewest


def test_a_supplied_indexer_is_checked():
    def compiled(points, part="streamed"):
        return revcomp.compile_circuit(Params(5, 4, 3, points=points, ell=2, sigma=2), part=part)

    own = compiled(FIVE.points)
    for supplied in own, revcomp.to_qiskit(own):
        sampler = streamed(FIVE, ell=2, indexer=supplied)
        assert distance(run(sampler, 0).probabilities, p_u(sampler)[0]) < 1e-9
    other = compiled((1, 2, 3, 4))
    for supplied, cause in [
        (other, "is for points="),
        (dataclasses.replace(other, metadata={}), "does not fit these points"),
        (compiled(FIVE.points, "indexer"), "must have the registers"),
    ]:
        with pytest.raises(InputError, match=cause):
            streamed(FIVE, ell=2, indexer=supplied)
    with pytest.raises(InputError, match="needs --layout streamed"):
        build_sampler(FIVE, ell=2, weights="optimal", indexer=own)


def test_notes_name_what_a_better_flag_would_mend():
    instance = random_instance(7, 7, 4, 1)
    plain = revcomp.sampler_cost(build_sampler(instance, ell=2))
    for words in "Prange's", "--padding tight has L = 1", "rotations an attempt are not priced":
        assert any(words in note for note in plain.notes)
    assert plain.attempts > 1
    best = revcomp.sampler_cost(streamed(instance, ell=2, padding="tight", gates="gradient"))
    assert not any("--padding" in note or "priced" in note for note in best.notes)
    assert (best.success_probability, best.attempts) == (1, 1)


@pytest.mark.slow
def test_the_commands(cli):
    revcomp.save_instance(FIVE, "opi.json")
    flags = "--instance opi.json --weights optimal --layout streamed"
    drawn = cli(f"sample {flags} --seed 1 --json").json
    assert drawn["tv_distance"] < 1e-9 and drawn == cli(f"sample {flags} --seed 1 --json").json
    assert any(f"score, {drawn['expected_score']:.3f}, is below" in note for note in drawn["notes"])
    written = cli(f"sampler {flags} -o s.qasm --json").json
    (row,) = cli(f"cost {flags} --part sampler --json").json["rows"]
    assert list(written["registers"]) == ["syn", "tag", "idx", "anc"]
    assert row["qubits"] == sum(written["registers"].values()) == qasm2.load("s.qasm").num_qubits
    for line, cause in [
        (f"sampler {flags} -o s.qc", "cannot hold this circuit's measurements"),
        (f"sampler {flags} -o s.qasm --gates gradient --route oracle", "takes no oracle"),
        (f"sampler {flags} -o s.qasm --gates gradient --qft exact", "leave out --qft exact"),
        ("sample --instance opi.json --layout wide", "--layout must be"),
    ]:
        refused = cli(line)
        assert refused.status == 2 and cause in refused.err


@pytest.mark.parametrize("layout", ["paper", "streamed"])
def test_gradient_gates_stay_within_eta(layout):
    sampler = build_sampler(
        TINY, ell=1, weights="optimal", layout=layout, gates="gradient", eta=0.1
    )
    found = run(sampler, 0)
    assert 0 < distance(found.probabilities, p_u(sampler)[0]) < 0.1
    assert found.leak < sampler.budget.epsilon**2
