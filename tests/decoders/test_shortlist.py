"""Each path of the lean decoders, on every syndrome of a small code that is forced to take it."""

import random
from functools import partial

import pytest

import revcomp
from revcomp import Params
from revcomp.decoders import bm, wu
from revcomp.decoders.blocks import Block, Plan


def lean(code, span, plan=None):
    if 2 * code[3] <= code[2]:
        return partial(bm.unique, span=span)
    return partial(wu.rational, algebraic=False, span=span, plan=plan)


def verdict(code, decoder, part="decoder", sigma="ell", **options):
    p, m, n, ell = code
    points = random.Random(m + n).sample(range(p), m)
    params = Params(p, m, n, points=points, ell=ell, sigma=sigma, **options)
    netlist = revcomp.compile_circuit(params, part=part, decoder=decoder)
    return revcomp.verify(netlist, params, part=part).verdict


@pytest.mark.parametrize("sigma", [0, "ell"])
@pytest.mark.parametrize(
    ("code", "span"),
    [
        ((7, 7, 4, 2), 3),  # one candidate
        ((7, 7, 5, 1), 2),  # a spare recurrence that wraps around
        ((7, 7, 5, 3), 2),  # t = 1, ordered by a balance
        ((7, 7, 3, 2), 3),  # t = 1, ordered by supports
        ((7, 6, 4, 3), 2),  # t = 2, ordered by balances of symbols
        ((7, 7, 4, 3), 4),  # t = 2, ordered by symbols
        ((7, 6, 5, 4), 3),  # t = 3, with poles
    ],
)
@pytest.mark.slow
def test_points_visited_in_groups(code, span, sigma):
    assert verdict(code, lean(code, span), sigma=sigma) == "verified"


@pytest.mark.parametrize("padding", ["paper", "tight"])
@pytest.mark.parametrize("code", [(5, 4, 2, 1), (5, 4, 3, 2), (3, 3, 2, 2)])
@pytest.mark.slow
def test_the_indexer_that_visits_groups(code, padding):
    assert verdict(code, lean(code, 2), "indexer", padding=padding) == "verified"


def blocks(*shapes, q=(0, 0)):
    return Plan(0, tuple((Block(*shape), 1) for shape in shapes), *q)


FORCED = [
    ((7, 7, 5, 3), blocks((4, 2), (3, 2))),
    ((7, 7, 4, 3), blocks((4, 2), (3, 2))),
    ((7, 6, 4, 3), blocks((5, 2))),  # a point left out
    ((7, 7, 6, 4), blocks((5, 3), (2, 2))),  # a block with more lines than can be dense
    ((7, 6, 4, 3), blocks((3, 2), (3, 2), q=(2, 3))),
    ((7, 7, 5, 3), blocks((4, 2), (3, 2), q=(1, 2))),
]


@pytest.mark.parametrize(("code", "plan"), FORCED)
@pytest.mark.slow
def test_blocks(code, plan):
    assert verdict(code, lean(code, 7, plan)) == "verified"


@pytest.mark.slow
def test_blocks_whose_roots_come_from_tables():
    code = 17, 6, 4, 3
    assert verdict(code, lean(code, 7, blocks((3, 2), (3, 2), q=(2, 3)))) == "verified"


def test_blocks_that_an_error_can_slip_through_fail():
    code = 7, 7, 5, 3
    assert verdict(code, lean(code, 7, blocks((4, 3), (3, 2)))) == "failed"


@pytest.mark.slow
@pytest.mark.parametrize("n", [43, 42, 41])
def test_the_chosen_blocks_of_a_larger_code(n):
    params = Params(67, 66, n, points=range(66), ell=22, sigma=2)
    assert len(list(wu.block_plan(66, n, 22, False).each())) > 1
    netlist = revcomp.compile_circuit(params, decoder="wu")
    assert revcomp.verify(netlist, params, samples=40, prove_modules=False).verdict == "sampled"


def test_the_algebraic_root_finder():
    decoder = partial(wu.rational, algebraic=True, span=3, plan=blocks((3, 2), q=(2, 3)))
    assert verdict((23, 3, 2, 2), decoder) == "verified"


@pytest.mark.slow
def test_a_binary_field_lists_planted_errors_for_a_fifth_of_the_toffolis():
    binary, prime = Params(field=256, m=255, n=161, ell=82), Params(257, 256, 161, ell=82)
    netlist = revcomp.compile_circuit(binary)
    assert (
        5 * netlist.counts.toffoli_measured
        <= revcomp.compile_circuit(prime).counts.toffoli_measured
    )
    result = revcomp.verify(netlist, binary, samples=12, prove_modules=False)
    assert result.verdict == "sampled" and "planted list" in result.checked
