"""`verify --samples`, on circuits that look their lists up in a table with a fault in it."""

import functools
import shlex

import pytest
import table_circuits
from table_circuits import SMALL, TINY, circuit, fibers_of

from revcomp import save
from revcomp.errors import InputError
from revcomp.netlist import Builder, Netlist
from revcomp.params import Params
from revcomp.verification import verify

PARTS = ["decoder", "indexer"]
SPARSE = Params(5, 4, 3, ell=1)


def with_table(monkeypatch, params, part, table):
    monkeypatch.setattr(table_circuits, "fibers_of", lambda _: table)
    uncached = functools.cache(table_circuits.table_decoder.__wrapped__)
    monkeypatch.setattr(table_circuits, "table_decoder", uncached)
    return circuit(params, part)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("params", [TINY, SMALL, SPARSE, Params(2, 2, 1), Params(3, 2, 1, ell=0)])
def test_a_correct_circuit_is_sampled_and_never_verified(params, part):
    result = verify(circuit(params, part), params, part=part, samples=40)
    assert (result.verdict, result.method, result.counterexample) == ("sampled", "samples", None)
    assert result.states >= 80
    assert "zero syndrome: 1," in result.checked
    assert ("invalid encoding" in result.checked) == (params.p > 2)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("change", [lambda e: e[:2], lambda e: e[::-1]], ids=["dropped", "order"])
def test_one_sample_catches_a_wrong_list(monkeypatch, part, change):
    table = {syn: change(entries) for syn, entries in fibers_of(TINY).items()}
    result = verify(with_table(monkeypatch, TINY, part, table), TINY, part=part, samples=1)
    assert (result.verdict, result.counterexample.reason) == ("failed", "wrong output")
    assert "planted list of 3" in result.checked


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("ell", [0, 2], ids=["below the shell", "beyond the radius"])
def test_an_entry_outside_the_shell_is_caught(monkeypatch, part, ell):
    outside = {syn: entries[:1] for syn, entries in fibers_of(Params(5, 4, 3, ell=ell)).items()}
    netlist = with_table(monkeypatch, SPARSE, part, outside | fibers_of(SPARSE))
    assert verify(netlist, SPARSE, part=part, samples=8).verdict == "failed"


def test_reading_an_invalid_symbol_mod_p_is_caught(monkeypatch):
    table = fibers_of(TINY)
    table |= {syn | 3 << k: e for syn, e in table.items() for k in (0, 2) if not syn >> k & 3}
    result = verify(
        with_table(monkeypatch, TINY, "decoder", table), TINY, part="decoder", samples=40
    )
    assert result.verdict == "failed"
    assert "invalid encoding" in result.checked


def dirty(b, wires):
    b.cx(wires["syn"][0], b.alloc(1)[0])


def false_mark(b, wires):
    for _ in range(2):
        b.and_(*wires["syn"][:2], wires["valid"][0])


def reads_outputs(b, wires):
    b.cx(wires["slots"][-1], wires["valid"][0])


@pytest.mark.parametrize(
    ("fault", "reason"),
    [(dirty, "dirty ancilla"), (false_mark, "broken mark"), (reads_outputs, "wrong output")],
)
def test_faults_beside_the_lists_are_caught(fault, reason):
    failure = verify(circuit(SMALL, "decoder", fault), SMALL, part="decoder", samples=16)
    assert failure.counterexample.reason == reason
    assert bool(failure.counterexample.actual["anc"]) == (fault is dirty)


def test_the_seed_alone_chooses_the_states():
    netlist = circuit(SMALL, "decoder", reads_outputs)
    first, again, other = (
        verify(netlist, SMALL, part="decoder", samples=16, seed=seed, jobs=jobs).counterexample
        for seed, jobs in [(1, 1), (1, 2), (2, 1)]
    )
    assert first == again != other


@pytest.mark.parametrize(("samples", "message"), [(0, "least 1"), (1.5, "whole"), (10**6, "most")])
def test_bad_counts_are_refused(samples, message):
    with pytest.raises(InputError, match=message):
        verify(circuit(TINY, "indexer"), TINY, samples=samples)


def test_the_command(cli):
    result = cli("verify --p 5 --m 4 --n 3 --samples 12 --seed 7 --json")
    assert (result.status, result.json["verdict"]) == (0, "sampled")
    assert "seed 7" in result.json["checked"]
    assert "--samples" in cli("verify --p 67 --m 66 --n 42").err
    assert cli("verify --p 5 --m 4 --n 3 --seed 1").status == 2
    assert "reference needs" in cli("verify --p 521 --m 520 --n 325 --ell 202 --samples 1").err


def test_a_failure_on_wide_registers_replays(cli):
    widths = Params(521, 520, 325, ell=164).register_widths("decoder")
    save(Netlist(Builder("idle", sum(widths.values())).finish(), widths), "idle.rnl")
    flags = "idle.rnl --p 521 --m 520 --n 325 --ell 164"
    failed = cli(f"verify {flags} --samples 1")
    words = shlex.split(failed.out.splitlines()[-1])
    replayed = cli(shlex.join(words[words.index("run") :]))
    assert (failed.status, replayed.status) == (1, 1)
    (detail,) = (line for line in failed.out.splitlines() if "first differs at slot 0" in line)
    assert detail in replayed.out
    assert max(map(len, replayed.out.splitlines())) < 120
    assert cli(f"run {flags} --state slots={'9' * 6000}").status == 0
