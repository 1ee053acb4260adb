"""The syndromes that run in the interpreter, once the gates are known to follow the program."""

from dataclasses import replace

import pytest

from revcomp import Params, compile_circuit, ir, lower, verify
from revcomp.errors import InputError
from revcomp.verification import interpreted

CODE = Params(7, 7, 5)
PARTS = pytest.mark.parametrize("part", ["indexer", "decoder", "streamed"])


@PARTS
@pytest.mark.slow
def test_many_more_syndromes_run_than_through_the_gates(part):
    result = verify(compile_circuit(CODE, part=part), CODE, part=part, samples=3)
    assert (result.verdict, result.lowering, result.interpreted) == ("sampled", "proved", 96)
    assert "96 more syndromes" in result.checked


@pytest.mark.parametrize("part", ["indexer", "decoder"])
@pytest.mark.parametrize(("has", "needs"), [(0, 1), (1, 0)])
@pytest.mark.slow
def test_a_wrong_shell_that_one_sample_misses_is_found(part, has, needs):
    netlist, params = (
        compile_circuit(replace(CODE, sigma=has), part=part),
        replace(CODE, sigma=needs),
    )
    assert verify(netlist, params, part=part, samples=1, ir_samples=0).verdict == "sampled"
    result = verify(netlist, params, part=part, samples=1)
    assert (result.verdict, result.counterexample.reason) == ("failed", "wrong output")
    assert "and so do the gates" in result.checked


@PARTS
@pytest.mark.slow
def test_each_register_of_the_result_is_checked(monkeypatch, part):
    netlist, run = compile_circuit(CODE, part=part), interpreted._interpret
    for name in netlist.registers.keys() - {"anc"}:
        monkeypatch.setattr(
            interpreted,
            "_interpret",
            lambda *given, name=name: [
                end | {name: 0 if name == "idx" else end[name] ^ 1} for end in run(*given)
            ],
        )
        result = verify(netlist, CODE, part=part, samples=1)
        assert (result.verdict, result.lowering) == ("failed", "failed"), name
        assert "but the gates do not" in result.checked


def test_a_netlist_without_its_program_runs_none():
    result = verify(replace(compile_circuit(CODE), source=None), CODE, samples=2)
    assert (result.verdict, result.lowering, result.interpreted) == ("sampled", "partial", None)


@pytest.mark.parametrize(
    "options",
    [{"ir_samples": 5}, {"samples": 1, "ir_samples": -1}, {"samples": 1, "ir_samples": 10**7}],
)
def test_a_bad_count_is_refused(options):
    with pytest.raises(InputError, match="--ir-samples"):
        verify(compile_circuit(CODE), CODE, **options)


def test_the_flag(cli):
    assert (
        cli("verify --p 5 --m 4 --n 3 --samples 2 --ir-samples 7 --json").json["interpreted"] == 7
    )
    assert cli("verify --p 5 --m 4 --n 3 --samples 2 --ir-samples 7 --no-module-proofs").status == 2


def test_a_program_too_long_to_interpret_is_left_out_or_refused():
    def steps(x):
        return ir.repeat(2**40, lambda y: y + 1, x)

    netlist = lower(ir.trace(steps, x=ir.UInt(2)))
    assert interpreted.planned_count(netlist, CODE, 8, None) == 0
    with pytest.raises(InputError, match="would take about"):
        interpreted.planned_count(netlist, CODE, 8, 1)
