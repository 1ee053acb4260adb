"""Results at a prompt, in a notebook and as a picture."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import revcomp
from revcomp.costs.tree import module_tree
from revcomp.equivalence import Difference
from revcomp.netlist import Module
from revcomp.netlist.module import Kind
from revcomp.verification import Counterexample

MARKUP = "<b>$_$&\x1b"


def module(name, toffolis, *calls):
    """On three wires. `calls` are pairs (callee, times); every second call is an inverse."""
    rows = [(Kind.CCX, 0, 1, 2)] * toffolis
    for index, (_, times) in enumerate(calls):
        rows += [(Kind.CALL + turn % 2, index, 0, 1) for turn in range(times)]
    ops, runs = np.array(rows, np.int32).reshape(-1, 4), np.array([[0, 3]], np.int32)
    return Module(name, 3, 0, ops, runs, tuple(callee for callee, _ in calls))


def cells(result):
    """The notebook view's text, which must be well formed and made of tables alone."""
    page = ElementTree.fromstring(f"<table>{result._repr_html_()}</table>")
    tags = {"table", "caption", "thead", "tbody", "tr", "th", "td"}
    assert {node.tag for node in page.iter()} <= tags
    return list(page.itertext())


def test_names_from_files_stay_text():
    netlist = revcomp.Netlist(module(MARKUP, 1, (module(MARKUP, 1233), 1)), {MARKUP: 3})
    for result in netlist, revcomp.QuantumNetlist.of(netlist), revcomp.cost(netlist):
        assert "1,234" in repr(result) and repr(result).isprintable()
        assert {"1,234", "<b>$_$&\\x1b"} <= set(cells(result))


def test_large_results_stay_short():
    wide = {f"r{index}": 1 << 20_000 for index in range(1000)}
    case = Counterexample(wide, wide, wide, "dirty ancilla")
    failed = revcomp.Verification("failed", "samples", 9, MARKUP, case)
    differ = revcomp.Equivalence("different", "sat", "", "", Difference("", wide, wide, wide, wide))
    shots = [{"coefficients": [1, 2], "score": 0.5, "attempts": 1}] * 5000
    samples = revcomp.Samples(shots, 0, *[0.5] * 7, {"gates": [0.1] * 5000})
    params = revcomp.Params(5003, 5000, 9, points=range(5000))
    outcome = revcomp.Outcome({"a": [7] * 5000}, [False] * 5000, [True] * 5000)
    instance = revcomp.random_instance(67, 66, 42, seed=1)
    for result in failed, case, differ, differ.counterexample, samples, params, outcome, instance:
        assert len(repr(result)) < 200
    for result, shown in (failed, "dirty ancilla"), (differ, "sat"), (samples, "[1, 2]"):
        assert shown in cells(result) and len(result._repr_html_()) < 4000
    assert "Polynomials (the first 30 of 5,000)" in cells(samples)


def test_short_parameters_can_be_pasted_back():
    for params in revcomp.Params(521, 520, 325), revcomp.Params(5, 3, 1, points=[4, 0, 2]):
        assert eval(repr(params), {"Params": revcomp.Params}) == params


def test_sweeps_and_samplers_show_their_counts():
    sweep = revcomp.sweep_costs(3, 2, 1, ell=[0, 5])
    assert repr(sweep) == "<Sweep over ell: 1 counted, 1 skipped>"
    assert {str(sweep.rows[0].qubits), sweep.skipped[0][1]} <= set(cells(sweep))
    sampler = revcomp.build_sampler(revcomp.random_instance(3, 2, 1, seed=1))
    assert f"{sampler.gate_count:,}" in cells(sampler)
    cost = revcomp.sampler_cost(sampler)
    assert {*sampler.stages, f"{cost.attempt['toffoli']:,}"} <= set(cells(cost))
    assert f"{cost.attempt['toffoli']:,} Toffolis an attempt" in repr(cost)


def test_the_tree_merges_names_wrappers_and_loops():
    leaf = module("leaf", 5)
    step = module("step", 1, (leaf, 2))
    wrapped = module("clean_step", 0, (module("step_loop1", 0, (step, 2)), 2))
    top = module("top", 7, (leaf, 3), (wrapped, 1), (module("leaf", 2), 1))
    unit, branches = module_tree(top)
    assert unit == "Toffolis"
    assert [(b.name, b.level, b.start, b.cost) for b in branches] == [
        ("top", 0, 0, 68),
        ("step", 1, 0, 44),
        ("leaf", 2, 0, 40),
        ("leaf", 1, 44, 17),
    ]


def test_the_tree_of_exponentially_many_calls_is_small():
    pair = module("a", 1), module("b", 1)
    for level in range(1500):
        pair = tuple(module(f"{name}{level}", 0, *((m, 1) for m in pair)) for name in "ab")
    branches = module_tree(pair[0])[1]
    assert len(branches) == 2**9 - 1
    assert sum(b.cost for b in branches if b.level == 8) == 2**1500


@pytest.mark.parametrize("toffolis", [0, 4])
def test_the_command_draws_the_tree(cli, toffolis):
    revcomp.save(revcomp.Netlist(module("$_$", toffolis), {"q": 3}), "one.rnl")
    assert cli("cost one.rnl --tree tree.svg").status == 0
    title = "4 Toffolis by module" if toffolis else "0 gates by module"
    assert title in Path("tree.svg").read_text()


def test_the_tree_needs_one_circuit_and_a_picture_file(cli):
    assert "--tree must end in" in cli("cost --p 5 --m 4 --n 3 --tree tree.txt").err
    assert "one value of --ell" in cli("cost --p 5 --m 4 --n 3 --ell 1,2 --tree tree.svg").err
