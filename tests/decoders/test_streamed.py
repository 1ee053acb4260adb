"""Each form of the streamed indexer, on every error of the shell of a small code."""

import random
from functools import partial

import pytest

import revcomp
from revcomp import Params
from revcomp.decoders import bm, wu
from revcomp.decoders.catalogue import choices
from revcomp.decoders.streamed.division import by_division
from revcomp.decoders.streamed.doubling import by_doubling


def verdict(code, decoder, zero=True, **options):
    order, m, n, ell = code
    points = [0] * zero + random.Random(m).sample(range(1, order), m - zero)
    params = Params(field=order, m=m, n=n, points=points[::-1], ell=ell, sigma="ell")
    netlist = revcomp.compile_circuit(params, part="streamed", decoder=decoder)
    return revcomp.verify(netlist, params, part="streamed", **options).verdict


BINARY = [(4, 3, 2, 1), (8, 7, 5, 2), (8, 7, 6, 3), (16, 6, 4, 2)]


@pytest.mark.parametrize("zero", [False, True])
@pytest.mark.parametrize("code", [(5, 4, 3, 1), (7, 6, 4, 2), (11, 7, 6, 3), *BINARY])
@pytest.mark.slow
def test_division_steps(code, zero):
    assert verdict(code, partial(by_division, span=1 + zero), zero) == "verified"


@pytest.mark.parametrize("zero", [False, True])
@pytest.mark.parametrize("code", BINARY)
def test_doubling(code, zero):
    assert verdict(code, partial(by_doubling, span=3), zero) == "verified"


@pytest.mark.parametrize("form", [by_division, by_doubling])
def test_degenerate_errors_of_a_longer_code(form):
    options = {"samples": 48, "prove_modules": False}
    assert verdict((64, 64, 23, 11), partial(form, span=3), **options) == "sampled"


@pytest.mark.parametrize("code", [(7, 7, 4, 2), (7, 7, 5, 3), (8, 7, 4, 3), (5, 5, 4, 3)])
def test_points_visited_in_groups(code):
    unique = 2 * code[3] <= code[2]
    decoder = bm.unique if unique else partial(wu.rational, algebraic=False)
    assert verdict(code, partial(decoder, span=2)) == "verified"


def test_many_points_of_a_binary_field_are_not_divided_at():
    bm_form = choices(4096, 4095, 70, 35, streamed=True)[0]
    assert [form.func for form in (bm_form.decode, *bm_form.narrower)] == [by_doubling, by_division]
