"""The decoders' gates against the classical reference."""

import random

import pytest

import revcomp
from revcomp import Params, reference
from revcomp.compiler.circuits import code_of
from revcomp.decoders import gs
from revcomp.params import johnson_radius


def shuffled(p, m, seed):
    return random.Random(seed).sample(range(p), m)


def assert_verified(params, part="decoder", **options):
    result = revcomp.verify(
        revcomp.compile_circuit(params, part=part, **options), params, part=part
    )
    assert result.verdict == "verified", result
    return result


def lists_from_gates(netlist, params, syndromes):
    """The valid entries for each syndrome. The other slots and the ancillas must be zero."""
    b, m = params.bits, params.m
    packed = [sum(symbol << j * b for j, symbol in enumerate(row)) for row in syndromes]
    outcome = revcomp.simulate(netlist, {"syn": packed})
    assert not any(outcome.faults) and not any(outcome.registers["anc"])
    assert outcome.registers["syn"] == packed
    lists = []
    for slots, valid in zip(outcome.registers["slots"], outcome.registers["valid"], strict=True):
        size = valid.bit_length()
        assert valid == (1 << size) - 1 and slots >> size * m * b == 0
        symbols = [slots >> i * b & (1 << b) - 1 for i in range(size * m)]
        lists.append([symbols[j * m : (j + 1) * m] for j in range(size)])
    return lists


EVERY_TINY_CODE = [
    (p, m, n, ell)
    for p in (2, 3, 5)
    for m in range(2, p + 1)
    for n in range(1, m)
    for ell in range(johnson_radius(m, n) + 1)
]


@pytest.mark.parametrize(("p", "m", "n", "ell"), EVERY_TINY_CODE)
def test_gs_is_complete_for_every_tiny_code_and_radius(p, m, n, ell):
    assert_verified(Params(p, m, n, points=shuffled(p, m, ell), ell=ell, sigma=ell), decoder="gs")


@pytest.mark.parametrize(
    ("p", "m", "n", "ell", "sigma"),
    [(*code, sigma) for code in [(7, 6, 3, 2), (7, 7, 5, 3)] for sigma in range(code[3] + 1)],
)
def test_gs_on_every_syndrome_with_shuffled_points(p, m, n, ell, sigma):
    params = Params(p, m, n, points=shuffled(p, m, sigma), ell=ell, sigma=sigma)
    assert_verified(params, decoder="gs")


@pytest.mark.parametrize("code", [(7, 7, 4, 3), (7, 5, 4, 4), (11, 6, 4, 3)])
def test_gs_at_the_johnson_edge(code):
    p, m, n, ell = code
    assert ell == johnson_radius(m, n)
    assert_verified(Params(p, m, n, ell=ell, sigma=1), decoder="gs")


@pytest.mark.parametrize("code", [(11, 10, 7, 4), (13, 12, 9, 6), (17, 15, 9, 5)])
def test_planted_lists_come_out_of_the_gates(code):
    p, m, n, ell = code
    params, rng = Params(p, m, n, points=shuffled(p, m, 0), ell=ell), random.Random(p)
    cases = [reference.planted(params, rng) for _ in range(40)]
    netlist = revcomp.compile_circuit(params, part="decoder", decoder="gs")
    found = lists_from_gates(netlist, params, [case.syndrome for case in cases])
    for case, entries in zip(cases, found, strict=True):
        assert len(entries) >= 2 and all(error in entries for error in case.errors)
    for case, entries in zip(cases[:3], found, strict=False):
        assert entries == reference.fiber(params, case.syndrome)


@pytest.mark.parametrize("optimize", ["toffoli", "qubits"])
@pytest.mark.parametrize("code", [(2, 2, 1, 1), (3, 3, 1, 0), (3, 3, 2, 2), (5, 4, 3, 2)])
def test_the_indexer_on_every_basis_state(code, optimize):
    p, m, n, ell = code
    params = Params(p, m, n, ell=ell)
    result = assert_verified(params, "indexer", optimize=optimize)
    assert result.states == 2 ** ((m + n) * params.bits + params.index_bits + 1)


@pytest.mark.parametrize(
    ("code", "slots", "design"),
    [
        ((5, 4, 3, 2), 2, (1, 2)),
        ((7, 6, 3, 2), 4, (2, 3)),
        ((13, 12, 9, 6), 4, (2, 4)),
        ((17, 16, 10, 7), 64, (36, 64)),
        ((521, 520, 325, 182), 8, (3, 4)),
    ],
)
def test_slots_and_the_least_design(code, slots, design):
    params = Params(*code[:3], ell=code[3])
    assert (params.slots, gs.design(code_of(params))) == (slots, design)
