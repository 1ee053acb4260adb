"""Compiled streamed indexers keep their promise."""

import runpy
from dataclasses import replace

import numpy as np
import pytest
from places import ROOT

from revcomp import Candidate, Params, compile_circuit, ir, verify
from revcomp.netlist import Kind

# The field's order, m, n and ell, for tags of 0, 1, 2 and 3 fields. With m = order, 0 is a point.
UNIQUE = [(5, 4, 2, 1), (7, 7, 4, 2), (4, 4, 3, 1), (8, 7, 4, 2)]
LISTS = [(5, 4, 3, 2), (4, 4, 3, 2), (5, 5, 4, 3), (4, 3, 2, 2), (4, 4, 3, 3), (5, 4, 3, 3)]
SHELLS = [(0, "paper"), ("ell", "tight")]


def assert_verified(params, **options):
    result = verify(compile_circuit(params, part="streamed", **options), params, part="streamed")
    assert result.verdict == "verified", result.checked
    assert "no Toffoli has two controls" in result.checked


@pytest.mark.parametrize(("sigma", "padding"), SHELLS)
@pytest.mark.parametrize(
    ("decoder", "code"),
    [
        *(("bm", code) for code in UNIQUE),
        *((name, code) for name in ("wu", "gs", "cover") for code in UNIQUE[::2] + LISTS),
    ],
)
@pytest.mark.slow
def test_every_decoder(decoder, code, sigma, padding):
    order, m, n, ell = code
    params = Params(field=order, m=m, n=n, ell=ell, sigma=sigma, padding=padding)
    assert_verified(params, decoder=decoder)


def anywhere(code, syndrome):
    """One symbol of syndrome fits a single error at each position."""
    candidates = []
    for position in range(code.m):
        error = ir.zeros(code.field[code.m])
        error[position] = syndrome[0]
        candidates.append(Candidate(error, ir.constant(1, ir.Bit)))
    return candidates


@pytest.mark.parametrize("sigma", [0, 1])
@pytest.mark.parametrize("order", [5, 8])
def test_a_users_decoder(order, sigma):
    assert_verified(Params(field=order, m=5, n=1, ell=1, sigma=sigma), decoder=anywhere)


def test_the_example_decoder():
    decode = runpy.run_path(str(ROOT / "examples" / "two_errors.py"))["decode"]
    assert_verified(Params(7, 6, 3), decoder=decode)


@pytest.mark.parametrize("samples", [None, 16])
def test_a_stray_sign_on_one_key_bit_fails(samples):
    params = Params(field=8, m=7, n=4, ell=2)
    good = compile_circuit(params, part="streamed")
    gate = [Kind.CCX, good.wires("key")[20], good.wires("syn")[0], good.wires("phase")[0]]
    top = replace(good.top, ops=np.vstack([good.top.ops, np.array([gate], np.int32)]))
    result = verify(replace(good, top=top), params, part="streamed", samples=samples)
    assert result.verdict == "failed"
    assert result.counterexample.input["key"] >> 20 & 1
