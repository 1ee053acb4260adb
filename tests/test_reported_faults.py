"""Faults reported of other compilers and checkers. docs/verification.md lists all their tests."""

import itertools
from dataclasses import replace

import pytest
from gates import run_gates

import revcomp
from revcomp import Params, ir
from revcomp.netlist import Builder, Netlist
from revcomp.simulation import simulate


@pytest.mark.parametrize("p", [2, 3, 7, 31, 127, 8191, 2**31 - 1])
def test_mersenne_primes_and_two_do_not_overflow_a_width(p):
    def body(a, b):
        return {"sum": a + b, "difference": a - b, "negative": -a, "product": a * b}

    pairs = list(itertools.product({0, 1, p // 2, p - 2, p - 1}, repeat=2))
    a, b = map(list, zip(*pairs, strict=True))
    found = run_gates(ir.trace(body, a=ir.Field(p), b=ir.Field(p)), a=a, b=b)
    for name in body(0, 0):
        assert list(found[name]) == [body(*pair)[name] % p for pair in pairs]


@pytest.mark.parametrize("suffix", [".rnl", ".qasm", ".qasm3", ".real", ".tfc", ".qc"])
def test_an_inverse_call_is_the_inverse_in_every_format(tmp_path, suffix):
    increment = Builder("increment", 3)
    increment.ccx(0, 1, 2)
    increment.cx(0, 1)
    increment.x(0)
    decrement = Builder("decrement", 3)
    decrement.call(increment.finish(), [0, 1, 2], inverse=True)
    below = decrement.finish()
    twice_inverted = Builder("twice_inverted", 3)
    twice_inverted.call(below, [0, 1, 2], inverse=True)
    for module, step in (below, -1), (twice_inverted.finish(), 1):
        revcomp.save(Netlist(module, {"a": 3}), tmp_path / f"a{suffix}")
        outcome = simulate(revcomp.load(tmp_path / f"a{suffix}"), {"a": list(range(8))})
        assert list(outcome.registers["a"]) == [(a + step) % 8 for a in range(8)]


@pytest.mark.parametrize("method", ["exhaustive", "compositional"])
def test_the_gates_are_checked_whatever_the_names_and_metadata_claim(method):
    params = Params(3, 3, 1)
    good = revcomp.compile_circuit(params)
    assert revcomp.verify(good, params, method=method).verdict == "verified"
    wrong = Builder(good.top.name, good.qubits)
    wrong.call(good.top, range(good.qubits))
    wrong.ccx(*good.wires("err")[:2], good.wires("hit")[0])
    claimed = replace(good, top=wrong.finish())
    assert revcomp.verify(claimed, params, method=method).verdict == "failed"


def test_lists_follow_the_evaluation_points(cli):
    p, points, syndrome = 5, [3, 0, 4, 1], [3, 0, 4]

    def fiber(points):
        return [
            list(error)
            for error in itertools.product(range(p), repeat=4)
            if error.count(0) == 2
            and syndrome
            == [sum(y * x**j for y, x in zip(error, points, strict=True)) % p for j in range(3)]
        ]

    found = cli("run --p 5 --m 4 --n 3 --points 3,0,4,1 --syndrome 3,0,4 --json").json["list"]
    assert found == fiber(points)
    assert found not in ([], fiber([1, 2, 3, 4]), fiber(sorted(points)))
