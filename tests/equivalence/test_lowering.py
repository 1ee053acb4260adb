"""`equiv` through the programs that two netlists carry."""

import json
import time
from dataclasses import replace

import pytest
from adders import cuccaro, with_rare_flip

import revcomp
from revcomp import Params, check_equivalence, ir
from revcomp.cli import main
from revcomp.equivalence import lowering
from revcomp.netlist.ports import Ports, wire_array

F = ir.Field(13)


def products(order=range(24), optimize="toffoli", last=1):
    """A dot product, on too many inputs for enumeration and in an order that defeats SAT."""

    def body(x, y):
        return ir.total(ir.stack([x[i] * y[i] for i in order])) * last

    return revcomp.lower(ir.trace(body, x=F[24], y=F[24]), optimize=optimize)


@pytest.fixture(scope="module")
def forward():
    return products()


@pytest.fixture(scope="module")
def backward():
    return products(range(23, -1, -1), "qubits")


def forced(a, b, **options):
    return check_equivalence(a, b, method="lowering", **options)


def test_files_of_one_function_are_proved_equal(forward, backward, tmp_path, capsys):
    files = [str(tmp_path / name) for name in ("a.rnl", "b.rnl")]
    revcomp.save(forward, files[0])
    revcomp.save(backward, files[1])
    assert main(["equiv", *files, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["verdict"], result["method"]) == ("equivalent", "lowering")
    assert "one normal form" in result["checked"]
    assert any("B has clean ancillas" in phrase for phrase in result["assumptions"])


def test_one_program_is_equal_under_both_goals(forward):
    result = forced(forward, products(optimize="qubits"))
    assert result.verdict == "equivalent" and "the same operations" in result.checked


def test_another_function_is_left_to_a_method_that_has_a_counterexample(forward):
    other = products(last=2)
    result = forced(forward, other)
    assert result.verdict == "undecided" and "not shown to be one function" in result.checked
    assert check_equivalence(forward, other).counterexample


def test_a_source_is_not_believed(forward):
    other = products(last=2)
    borrowed = replace(other, source=replace(other.source, program=forward.source.program))
    rare = with_rare_flip(forward, 0x5A3C96E17B24D8F, 60, 63)
    claims = {**forward.source.purposes, rare.top: forward.source.purposes[forward.top]}
    rare = replace(rare, source=replace(forward.source, purposes=claims))
    for pair, name in (((forward, borrowed), "B"), ((rare, forward), "A")):
        result = forced(*pair)
        assert result.verdict == "undecided" and f"lowering of {name} is failed" in result.checked


def test_a_promise_is_not_assumed():
    def cube(x):
        return ir.element(x, F) ** 3

    netlist = revcomp.lower(ir.trace(cube, x=ir.UInt(4)))
    result = forced(netlist, netlist)
    assert result.verdict == "undecided" and "ir.element" in result.checked


def test_other_pairings_of_the_wires_are_declined(forward):
    data = forward.qubits - forward.ancillas
    inputs, anc = wire_array(range(data)), wire_array(range(data, forward.qubits))
    swapped = Ports(inputs, wire_array([]), inputs[::-1], anc, wire_array([]))
    for other, options in (
        (forward, {"all_wires": True}),
        (forward, {"ancillas_a": "x[0]", "ancillas_b": "x[1]"}),
        (replace(forward, metadata={"ports": swapped.to_json()}), {}),
    ):
        result = forced(forward, other, **options)
        assert result.verdict == "undecided" and "register by register" in result.checked
    assert "do not both carry" in forced(cuccaro(4), cuccaro(4)).checked


@pytest.mark.slow
def test_a_slow_proof_leaves_time_for_the_next_method(forward, backward, monkeypatch):
    monkeypatch.setattr(lowering, "prove_lowering", lambda netlist: time.sleep(60))
    result = check_equivalence(forward, backward, timeout=4)
    assert result.verdict == "undecided" and "lowerings were not proved in" in result.checked


@pytest.mark.slow
def test_two_forms_of_a_large_indexer_are_proved_equal():
    params = Params(67, 66, 42, ell=23)
    a, b = (revcomp.compile_circuit(params, optimize=goal) for goal in ("toffoli", "qubits"))
    result = check_equivalence(a, b, timeout=300)
    assert (result.verdict, result.method) == ("equivalent", "lowering")
    assert "one normal form" in result.checked
