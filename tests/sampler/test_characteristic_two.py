"""The sampler over GF(2^b) against P_u, computed here from the definitions with galois."""

import dataclasses
import itertools
import math
from functools import cache

import galois
import numpy as np
import pytest
from distributions import assert_samples, distance
from qiskit import qasm2
from qiskit.quantum_info import Clifford, Operator
from qiskit_aer import AerSimulator

import revcomp
from revcomp import InputError, Instance, Params, build_sampler, ir
from revcomp.quantum import Gate, QuantumNetlist, Sketch
from revcomp.sampler import characters, fourier
from revcomp.sampler.simulation import simulate_sampler


@cache
def field_of(modulus):
    order = 1 << modulus.bit_length() - 1
    return galois.GF(order, irreducible_poly=modulus, compile="python-calculate")


def instance_of(modulus, n, points, sizes):
    order, rng = field_of(modulus).order, np.random.default_rng(1)
    sets = [rng.choice(order, size, replace=False).tolist() for size in sizes]
    return Instance(field=order, modulus=modulus, n=n, points=points, sets=sets)


TINY = instance_of(7, 1, (2, 0), (1, 3))
FOUR = instance_of(7, 3, (2, 0, 3, 1), (1, 2, 3, 2))
EIGHT = instance_of(11, 3, (5, 0, 2, 7, 1, 6), (4, 1, 7, 2, 5, 3))
OTHER_EIGHT = Instance(field=8, modulus=13, n=3, points=EIGHT.points, sets=EIGHT.sets)
WHOLE_EIGHT = instance_of(13, 4, range(8), [4] * 8)
SIXTEEN = instance_of(31, 3, (9, 0, 2, 15, 4), (8, 1, 15, 6, 11))


def u_of(instance, shell, weights):
    m, rho = instance.m, np.mean([len(members) for members in instance.sets]) / instance.p
    w = np.ones(len(shell)) / math.sqrt(len(shell))
    if weights == "optimal":
        diagonal = [k * (1 - 2 * rho) / math.sqrt(rho * (1 - rho)) for k in shell]
        below = [math.sqrt(k * (m - k + 1)) for k in shell[1:]]
        w = np.linalg.eigh(np.diag(diagonal) + np.diag(below, -1))[1][:, -1]
    return {k: each / math.sqrt(math.comb(m, k)) for k, each in zip(shell, w, strict=True)}


def definition(instance, shell, weights):
    """P_u and the scores, with the constant term as the lowest digit, and Z_I/Z_0."""
    field = field_of(instance.modulus)
    highest_first = field(list(itertools.product(range(field.order), repeat=instance.n))).T
    inside, factors = [], []
    for point, members in zip(instance.points, instance.sets, strict=True):
        times_point, value = field.elements * field(point), field.Zeros(1)
        for coefficient in highest_first:
            value = times_point[np.array(value)] + coefficient
        rho = len(members) / field.order
        inside.append(np.isin(np.array(value), members))
        factors.append((inside[-1] - rho) / math.sqrt(rho * (1 - rho)))
    f = sum(
        u * math.prod(subset, start=np.ones(field.order**instance.n))
        for k, u in u_of(instance, shell, weights).items()
        for subset in itertools.combinations(factors, k)
    )
    return f**2 / np.sum(f**2), np.mean(inside, axis=0), np.mean(f**2)


def assert_exact(instance, weights, **options):
    sampler = build_sampler(instance, weights=weights, **options)
    wanted, _, z_i = definition(instance, sampler.params.shell, weights)
    assert_samples(sampler, wanted, z_i)


@pytest.mark.parametrize("route", ["direct", "oracle"])
@pytest.mark.parametrize("weights", ["paper", "optimal"])
@pytest.mark.parametrize(
    "instance", [FOUR, EIGHT, OTHER_EIGHT, SIXTEEN], ids=lambda each: f"modulus-{each.modulus}"
)
@pytest.mark.slow
def test_the_gates_sample_p_u_over_binary_fields(instance, weights, route):
    """With n = 3, the radius 2 is past unique decoding."""
    assert_exact(instance, weights, ell=2, route=route)


@pytest.mark.parametrize(
    ("instance", "options"),
    [(WHOLE_EIGHT, {"ell": 2}), (FOUR, {"ell": 3, "sigma": 1}), (EIGHT, {"ell": 0})],
)
def test_other_radii_and_balanced_sets(instance, options):
    assert_exact(instance, "optimal", padding="tight", **options)


@pytest.mark.parametrize("route", ["direct", "oracle"])
@pytest.mark.parametrize("instance", [EIGHT, OTHER_EIGHT], ids=lambda each: each.modulus)
@pytest.mark.slow
def test_hadamards_without_the_dual_basis_miss_p_u(instance, route, monkeypatch):
    """Not so over GF(4), where the parity of x & y happens to be Tr(cxy) for a constant c."""
    for module in characters, fourier:
        monkeypatch.setattr(module, "dual_basis_map", lambda field: (1, 2, 4))
    monkeypatch.setattr(fourier, "binary_qft", fourier.binary_qft.__wrapped__)
    sampler = build_sampler(instance, weights="optimal", route=route)
    assert set(sampler.stages["inverse_qft"].counts) == {Gate.H}
    wanted, *_ = definition(instance, sampler.params.shell, "optimal")
    assert distance(simulate_sampler(sampler).probabilities, wanted) > 0.1
    assert revcomp.sample(sampler, 0).tv_distance > 0.1


def test_over_gf4_the_last_qft_must_match_the_local_states():
    sampler = build_sampler(FOUR, weights="optimal")
    bare = Sketch("bare", sampler.qubits)
    bare.each(Gate.H, sampler.wires("syn"))
    wrong = dataclasses.replace(sampler, stages={**sampler.stages, "inverse_qft": bare.finish()})
    wanted, *_ = definition(FOUR, sampler.params.shell, "optimal")
    assert distance(simulate_sampler(wrong).probabilities, wanted) > 0.1


def qft_circuit(field):
    block = fourier.binary_qft(ir.Field(field.order, int(field.irreducible_poly)))
    assert set(block.counts) <= {Gate.H, Gate.CX}
    return revcomp.to_qiskit(QuantumNetlist(block, {"q": field.degree}))


@pytest.mark.parametrize("modulus", [7, 11, 13, 19, 25, 31, 37, 73])
def test_the_binary_qft_and_the_spectra_use_the_trace(modulus):
    field = field_of(modulus)
    traces = np.array(field.elements.field_trace())
    signs = (-1.0) ** traces[np.array(np.multiply.outer(field.elements, field.elements))]
    assert np.allclose(Operator(qft_circuit(field)).data, signs / math.sqrt(field.order))
    found = characters.spectra(ir.Field(field.order, modulus), np.eye(field.order))
    assert np.array_equal(found, signs / field.order)


@pytest.mark.parametrize("modulus", [283, 4331, 0x1002B])
def test_a_wide_qft_takes_each_shift_to_its_character(modulus):
    field = field_of(modulus)
    basis = field([1 << place for place in range(field.degree)])
    clifford = Clifford(qft_circuit(field))
    assert np.array_equal(clifford.destab_z, np.multiply.outer(basis, basis).field_trace() == 1)
    assert not clifford.destab_x.any() and not clifford.phase.any()


def test_samples_and_scores_are_in_the_instances_field():
    drawn = revcomp.sample(build_sampler(OTHER_EIGHT, weights="optimal"), 50, seed=1)
    wanted, scores, _ = definition(OTHER_EIGHT, range(3), "optimal")
    assert drawn.tv_distance < 1e-9 and drawn.expected_score == pytest.approx(wanted @ scores)
    assert drawn.dqi_score == pytest.approx(
        definition(OTHER_EIGHT, range(2), "optimal")[0] @ scores
    )
    numbers = np.array([shot["coefficients"] for shot in drawn.samples]) @ [1, 8, 64]
    assert [shot["score"] for shot in drawn.samples] == pytest.approx(scores[numbers])


def test_supplied_parts_must_be_for_the_same_modulus():
    params = Params(field=8, modulus=11, m=6, n=3, points=EIGHT.points, sigma=2)
    indexer = revcomp.compile_circuit(params)
    bare = dataclasses.replace(indexer, metadata={})
    assert_exact(EIGHT, "optimal", indexer=bare, oracle=revcomp.compile_oracle(EIGHT))
    for other, message in (indexer, "modulus=11; .*modulus=13"), (bare, "cleanly index"):
        with pytest.raises(InputError, match=message):
            build_sampler(OTHER_EIGHT, weights="optimal", indexer=other)


def test_aer_agrees_on_an_exported_binary_sampler(tmp_path):
    sampler = build_sampler(TINY, sigma=1)
    revcomp.save(sampler, tmp_path / "sampler.qasm")
    circuit = qasm2.load(tmp_path / "sampler.qasm", strict=True)
    circuit.remove_final_measurements()
    circuit.save_probabilities(range(8))
    chances = AerSimulator(method="matrix_product_state").run(circuit).result().data()
    accepted = chances["probabilities"][[1 << 7 | x << 4 for x in range(4)]]
    wanted, _, z_i = definition(TINY, range(2), "paper")
    assert distance(accepted, wanted * z_i / 2) < 1e-9


@pytest.mark.parametrize("suffix", [".qasm", ".qasm3", ".qpy", ".qc"])
@pytest.mark.slow
def test_a_binary_sampler_in_clifford_t_costs_what_its_file_does(tmp_path, suffix):
    sampler = build_sampler(TINY, sigma=1, eta=0.05)
    wanted, *_ = definition(TINY, range(2), "paper")
    assert 1e-9 < distance(simulate_sampler(sampler).probabilities, wanted) <= 0.05
    revcomp.save(sampler, tmp_path / f"sampler{suffix}")
    written = revcomp.cost(revcomp.load(tmp_path / f"sampler{suffix}")).to_dict()
    cost = revcomp.sampler_cost(sampler)
    assert cost.attempt.items() <= written.items() and written["modulus"] == 7
    assert cost.attempt["rotations"] == cost.stages["inverse_qft"]["t_count"] == 0


@pytest.mark.parametrize("verb", ["sample", "sampler -o s.qasm", "cost --part sampler"])
@pytest.mark.slow
def test_the_commands_say_that_the_guarantee_is_for_prime_fields(cli, verb):
    line = f"{verb} --instance opi.json --weights optimal"
    revcomp.save_instance(FOUR, "opi.json")
    found = cli(f"{line} --json").json
    note, *_ = found.get("rows", [found])[0]["notes"]
    assert "is for prime fields" in note and note in cli(line).err
    refused = cli(f"{line} --qft approximate")
    assert refused.status == 2 and "use --qft exact" in refused.err
    revcomp.save_instance(revcomp.random_instance(3, 3, 2, 4), "opi.json")
    found = cli(f"{line} --json").json
    assert not any("prime fields" in note for note in found.get("rows", [found])[0]["notes"])


def test_a_large_binary_field_keeps_the_exact_qft(cli):
    (row,) = cli("cost --field 2^9 --m 4 --n 2 --part sampler --json").json["rows"]
    stages = {stage["stage"]: stage for stage in row["stages"]}
    assert (row["qft"], stages["inverse_qft"]["rotations"]) == ("exact", 0)
    assert stages["syndrome"]["toffoli"] == 0
    assert 0 < stages["local_states"]["rotations"] <= 4 * 2 * 512
