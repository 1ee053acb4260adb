"""The decoders' gates against the classical reference."""

import itertools
import random
import re

import numpy as np
import pytest

import revcomp
from revcomp import Params, reference
from revcomp.circuits.compilation import code_of
from revcomp.decoders import gs, turan
from revcomp.decoders.catalogue import choices
from revcomp.params import johnson_radius


def shuffled(p, m, seed):
    return random.Random(seed).sample(range(p), m)


def assert_verified(params, part="decoder", **options):
    result = revcomp.verify(
        revcomp.compile_circuit(params, part=part, **options), params, part=part
    )
    assert result.verdict == "verified", result
    return result


def assert_all_verified(params):
    """Each decoder with each root finder that fits. Gives the pairs that ran."""
    distinct = {c.decode: c for c in choices(params.p, params.m, params.n, params.ell)}.values()
    for choice in distinct:
        assert_verified(params, decoder=choice.name, roots=choice.roots or "auto")
    return {(choice.name, choice.roots) for choice in distinct}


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
@pytest.mark.slow
def test_every_decoder_is_complete_for_every_tiny_code_and_radius(p, m, n, ell):
    assert_all_verified(Params(p, m, n, points=shuffled(p, m, ell), ell=ell, sigma=ell))


@pytest.mark.parametrize(
    ("p", "m", "n", "ell", "sigma"),
    [(*code, sigma) for code in [(7, 6, 3, 2), (7, 7, 5, 3)] for sigma in range(code[3] + 1)],
)
@pytest.mark.slow
def test_every_decoder_on_every_syndrome_with_shuffled_points(p, m, n, ell, sigma):
    params = Params(p, m, n, points=shuffled(p, m, sigma), ell=ell, sigma=sigma)
    assert_all_verified(params)


@pytest.mark.parametrize("code", [(7, 7, 4, 3), (7, 5, 4, 4), (11, 6, 4, 3)])
@pytest.mark.slow
def test_every_decoder_at_the_johnson_edge(code):
    p, m, n, ell = code
    assert ell == johnson_radius(m, n)
    assert_all_verified(Params(p, m, n, points=range(m), ell=ell, sigma=1))


@pytest.mark.parametrize(
    ("code", "decoder"),
    [((31, 4, 3, 3), "gs"), ((23, 6, 3, 2), "gs"), ((7, 7, 5, 3), "gs")],
)
@pytest.mark.slow
def test_the_algebraic_root_finder_on_every_syndrome(code, decoder):
    p, m, n, ell = code
    params = Params(p, m, n, points=range(m), ell=ell, sigma=ell)
    netlist = revcomp.compile_circuit(params, part="decoder", decoder=decoder, roots="algebraic")
    assert netlist.metadata["roots"] == "algebraic"
    assert revcomp.verify(netlist, params, part="decoder").verdict == "verified"


@pytest.mark.slow
def test_equiv_proves_two_decoders_indexers_equal():
    pair = (revcomp.compile_circuit(Params(5, 4, 3), decoder=name) for name in ("wu", "cover"))
    assert revcomp.check_equivalence(*pair).verdict == "equivalent"


@pytest.mark.parametrize(
    ("code", "options"),
    [
        ((17, 16, 10, 7), {}),
        ((31, 30, 22, 13), {}),
        ((67, 66, 42, 23), {}),
        ((67, 66, 32, 16), {}),
        ((2**61 - 1, 10, 7, 4), {}),
        ((2**61 - 1, 10, 7, 4), {"decoder": "gs", "roots": "algebraic"}),
        ((101, 12, 9, 6), {"decoder": "wu", "roots": "algebraic"}),
        ((13, 13, 10, 6), {"decoder": "wu"}),
    ],
)
@pytest.mark.slow
def test_large_codes_against_the_classical_decoder(code, options):
    params = Params(*code[:3], ell=code[3], sigma=code[3])
    netlist = revcomp.compile_circuit(params, part="decoder", **options)
    assert options.items() <= netlist.metadata.items()
    result = revcomp.verify(netlist, params, part="decoder", samples=48, prove_modules=False)
    assert result.verdict == "sampled"


@pytest.mark.slow
def test_the_algebraic_decoder_is_polynomial_in_log_p():
    small, large = (
        revcomp.compile_circuit(Params(p, 10, 7, ell=4), decoder="gs", roots="algebraic").counts
        for p in (65537, 2**61 - 1)
    )
    assert large.toffoli <= 60 * small.toffoli


@pytest.mark.parametrize(
    ("m", "ell", "size"), [(7, 3, 1), (8, 4, 2), (9, 6, 3), (10, 7, 4), (5, 4, 4)]
)
def test_the_family_covers(m, ell, size):
    family = [set(members) for members in turan.covering_sets(m, ell, size)]
    assert all(len(members) == size for members in family)
    for support in itertools.combinations(range(m), ell):
        assert any(members <= set(support) for members in family)


@pytest.mark.parametrize(
    "code", [(5, 4, 3, 2), (5, 5, 4, 3), (7, 6, 3, 2), (7, 7, 4, 2), (11, 10, 7, 4)]
)
@pytest.mark.slow
def test_auto_picks_the_cheapest_and_says_which(code):
    params = Params(*code[:3], ell=code[3])
    names = ["gs", "wu", "cover"] + ["bm"] * (2 * params.ell <= params.n)
    costs = {n: revcomp.compile_circuit(params, decoder=n).counts.toffoli_measured for n in names}
    picked = revcomp.compile_circuit(params)
    assert (
        picked.counts.toffoli_measured == min(costs.values()) == costs[picked.metadata["decoder"]]
    )


def test_a_field_too_small_for_the_algebraic_root_finder_is_scanned():
    netlist = revcomp.compile_circuit(Params(7, 6, 3), decoder="gs", roots="algebraic")
    assert netlist.metadata["roots"] == "scan"


def test_tight_padding_gives_the_same_lists_in_fewer_slots():
    params = Params(7, 7, 5, padding="tight", sigma=3)
    assert (params.slots, Params(7, 7, 5).slots, Params(7, 7, 4, ell=2, padding="tight").slots) == (
        2,
        4,
        1,
    )
    assert_verified(params)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (
            "--p 521 --m 520 --n 325 --ell 202",
            r"e\+\d+ Toffolis.*largest radius that fits is --ell 1[89]\d",
        ),
        (
            "--p 1000003 --m 1000000 --n 625000",
            r"e\+\d+ Toffolis.*largest size that fits is --m \d+ ",
        ),
        ("--p 17 --m 16 --n 10 --ell 7 --decoder gs", "largest radius that fits is --ell 6"),
        ("--p 2305843009213693951 --m 10 --n 7 --decoder gs --roots scan", "try --decoder auto"),
        ("--p 7 --m 7 --n 5 --decoder bm", "only up to n/2 = 2 errors; got --ell 3"),
    ],
)
def test_hopeless_requests_are_refused_with_what_fits(cli, flags, message):
    result = cli(f"cost {flags}")
    assert result.status == 2 and re.search(message, result.err)


@pytest.mark.parametrize("code", [(11, 10, 7, 4), (13, 12, 9, 6), (17, 15, 9, 5)])
@pytest.mark.slow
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
    assert (params.slots, gs.design(*code[1:])[:2]) == (slots, design)


@pytest.mark.parametrize("code", [(2, 2, 1), (7, 7, 4), (2**61 - 1, 9, 5)])
def test_the_multipliers_and_the_right_inverse(code):
    p, m, n = code
    found = code_of(Params(p, m, n, points=shuffled(min(p, 1000), m, 1)))
    rising = np.array([[x**j for x in found.points] for j in range(m)], object)
    assert np.array_equal(rising[:n] @ found.right_inverse % p, np.eye(n))
    assert (rising @ found.multipliers % p).tolist() == [0] * (m - 1) + [1]


def test_no_fiber_passes_the_list_bound():
    reached = 0
    for p, m, n, ell in [*EVERY_TINY_CODE, (7, 6, 3, 2), (7, 7, 4, 3), (7, 7, 5, 3)]:
        params = Params(p, m, n, ell=ell, sigma=ell)
        longest = reference.fiber_table(params).longest
        assert longest <= params.list_bound <= params.johnson_bound <= params.slots < 2 * m * m
        reached += longest == params.list_bound > 1
    assert reached >= 5


def test_the_radii():
    for m, n in itertools.combinations(range(30, 0, -1), 2):
        inside = [ell for ell in range(m) if (m - ell) ** 2 > (m - n - 1) * m]
        assert johnson_radius(m, n) == max(inside)
        assert Params(31, m, n, ell="johnson").ell == min(m // 2, max(inside))
