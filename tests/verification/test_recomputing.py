"""The compositional method, on match stages that recompute their lists from short keys."""

import functools
import random
from dataclasses import replace

import numpy as np
import pytest
from proofs import exhaustive, gates_of, prove, with_gates

from revcomp import check_equivalence
from revcomp.circuits import compile_circuit
from revcomp.decoders import bm, wu
from revcomp.netlist import Builder, Kind, Module, Netlist
from revcomp.params import Params
from revcomp.verification.compositional import method
from revcomp.verification.compositional.mirror import cuts

LIST = Params(5, 4, 3), functools.partial(wu.rational, algebraic=False, span=2)
UNIQUE = Params(5, 4, 2, ell=1, sigma=1), functools.partial(bm.unique, span=2)
MUTANTS = 8


@functools.cache
def lean(params, decoder, part="indexer"):
    return compile_circuit(params, part=part, decoder=decoder)


@pytest.fixture(autouse=True)
def only_by_slicing(monkeypatch):
    """As for a match stage that is too long to take whole."""
    monkeypatch.setattr(method, "MAX_MATCH_GATES", 0)


@pytest.mark.parametrize("part", ["indexer", "decoder"])
@pytest.mark.parametrize(("params", "decoder"), [LIST, UNIQUE])
def test_agrees_with_enumeration(params, decoder, part):
    netlist = lean(params, decoder, part)
    assert exhaustive(netlist, params, part) == "verified"
    for form in netlist, with_gates(netlist, gates_of(netlist.top)):
        assert prove(form, params, part).verdict == "verified"


def test_flat_gates_whose_counters_reuse_the_scratch_of_the_recomputation():
    params = Params(7, 7, 5)
    netlist = lean(params, functools.partial(LIST[1], span=1))
    assert prove(with_gates(netlist, gates_of(netlist.top)), params).verdict == "verified"


def test_two_shapes_are_equivalent_by_their_specification():
    params = Params(7, 7, 5)
    result = check_equivalence(lean(params, LIST[1]), compile_circuit(params))
    assert (result.verdict, result.method) == ("equivalent", "specification")


def with_module(netlist, old, new):
    copies = {old: new}
    for module in netlist.top.hierarchy():
        if module is not old:
            copies[module] = replace(module, callees=tuple(copies[c] for c in module.callees))
    return replace(netlist, top=copies[netlist.top])


@pytest.mark.parametrize(
    ("params", "decoder", "part"), [(*LIST, "indexer"), (*UNIQUE, "indexer"), (*LIST, "decoder")]
)
@pytest.mark.slow
def test_mutants_get_no_verdict_that_enumeration_denies(params, decoder, part):
    """A module changes in all its calls, so that most mutants still clean up after themselves."""
    netlist, rng, verdicts = lean(params, decoder, part), random.Random(0), []
    modules = next(cuts(netlist)).match.hierarchy()[:-1]
    modules = [module for module in modules if (module.ops[:, 0] < Kind.CALL).any()]
    for module in rng.sample(modules, min(MUTANTS, len(modules))):
        row = rng.choice(np.flatnonzero(module.ops[:, 0] < Kind.CALL))
        mutant = with_module(netlist, module, replace(module, ops=np.delete(module.ops, row, 0)))
        verdicts.append(prove(mutant, params, part).verdict)
        if verdicts[-1] == "verified":
            assert exhaustive(mutant, params, part) == "verified"
    assert verdicts.count("failed") >= len(verdicts) * 2 // 3


def with_fault(netlist, place, conditions, action):
    """Before row `place` of the top module, `action(builder, flag)` under some wires' values."""
    b, top = Builder("fault", netlist.qubits), netlist.top

    def compare():
        b.flip([wire for wire, value in conditions.items() if not value])
        return functools.reduce(b.and_, conditions)

    with b.computed(compare) as flag:
        action(b, flag)
    fault = b.finish()
    ops = np.concatenate([top.ops[:place], fault.ops, top.ops[place:]])
    spare = fault.width - top.width
    top = Module("faulty", fault.width, 0, ops, top.runs, top.callees)
    return Netlist(top, {**netlist.registers, "anc": netlist.ancillas + spare})


def holding(netlist, **values):
    spans = {name: enumerate(netlist.wires(name)) for name in values}
    return {wire: values[name] >> i & 1 for name, span in spans.items() for i, wire in span}


@pytest.mark.parametrize(
    ("place", "values", "target"),
    [
        (1, {"err": 0o1234}, "hit"),  # the search finds what is not there
        (1, {"err": 0o1234}, "idx"),
        (1, {"err": 0o1234}, "anc"),
        (-1, {"err": 0o1234}, "hit"),
        (-1, {"idx": 1, "hit": 1}, "err"),  # the fetch selects wrongly
        (-1, {"idx": 3, "hit": 1}, "err"),
        (-1, {"idx": 2, "hit": 0}, "err"),
        (-1, {"idx": 2, "hit": 0}, "anc"),
        (-1, {"idx": 2}, "hit"),
    ],
)
@pytest.mark.slow
def test_a_rare_fault_in_the_match_stage_is_never_verified(place, values, target):
    netlist = lean(*LIST)
    conditions, wire = holding(netlist, **values), netlist.wires(target)[0]
    if place == 1:
        harmless = with_fault(netlist, place, conditions, lambda b, flag: None)
        assert prove(harmless, LIST[0]).verdict == "verified"
    faulty = with_fault(netlist, place, conditions, lambda b, flag: b.cx(flag, wire))
    assert prove(faulty, LIST[0]).verdict != "verified"


def test_a_search_for_other_vectors_than_are_fetched():
    """Each half is right for some list, so only the certificate can object."""
    netlist = lean(*LIST)
    flip = np.array([[Kind.X, -1, -1, netlist.wires("err")[0]]], np.int32)
    ops = np.insert(netlist.top.ops, [1, 2], flip, axis=0)
    result = prove(replace(netlist, top=replace(netlist.top, ops=ops)), LIST[0])
    assert (result.verdict, "certificate" in result.checked) == ("failed", True)


def test_a_broken_mark_in_the_recomputation():
    netlist = lean(*LIST)
    first, second, target = netlist.wires("syn")[:3]
    flips = [[Kind.X, -1, -1, wire] for wire in (netlist.wires("err")[0], target)]
    rows = [*flips, [Kind.AND, first, second, target], [Kind.UNAND, first, second, target], *flips]
    top = replace(netlist.top, ops=np.insert(netlist.top.ops, 1, rows, axis=0))
    assert prove(replace(netlist, top=top), LIST[0]).counterexample.reason == "broken mark"
