"""The compositional method, on compiled circuits and on faults planted in them."""

import functools
import random
from dataclasses import replace

import numpy as np
import pytest
from proofs import exhaustive, gates_of, prove, run_job, with_gates

from revcomp.circuits import compile_circuit
from revcomp.errors import InputError, TooLargeError
from revcomp.formats import load, save
from revcomp.netlist import Builder, Kind, Module
from revcomp.netlist.module import inverted
from revcomp.params import Params
from revcomp.reference import fiber_table
from revcomp.simulation import simulate
from revcomp.simulation.registers import join_symbols
from revcomp.verification.compositional.method import check_compositional_size, verify_compositional

TINY = Params(3, 3, 2, ell=2)  # lists of three, and a symbol value that is invalid
SMALL = Params(5, 4, 3)
LARGE = Params(7, 7, 5)  # 2^39 states

compiled = functools.cache(compile_circuit)


class Planting:
    """A compiled indexer as the gates of U and of M, with spare ancillas for a fault."""

    SPARE = 32

    def __init__(self, params):
        self.params, self.netlist = params, compiled(params)
        gates, top = gates_of(self.netlist.top), self.netlist.top
        length = top.callees[top.ops[0, 1]].counts.gates
        self.decoder, self.match = gates[:length], gates[length:-length]
        self.flag = top.width
        self.table = fiber_table(params)

    def when(self, register, value, action):
        """Gates that run `action(builder, flag)`, with a flag for `register == value`."""
        wires, b = self.netlist.wires(register), Builder("fault", self.flag + 1)

        def compare():
            b.flip([wire for i, wire in enumerate(wires) if not value >> i & 1])
            return functools.reduce(b.and_, wires)

        with b.computed(compare) as flag:
            action(b, flag)
        return gates_of(b.finish())

    def build(self, before=(), after=(), match=(), mirror=()):
        """`before` and `after` extend U and are mirrored; the others follow M and the inverse."""
        front = np.array([*before, *self.decoder, *after], np.int32)
        pieces = front, self.match, match, inverted(front), mirror
        return with_gates(self.netlist, *pieces, extra=self.SPARE)

    def list_wires(self, syn, slot):
        """The wires of a slot's entry and its valid bit, found by flipping each before M."""
        netlist, width = self.netlist, self.params.m * self.params.bits
        ones, entry = 2**width - 1, join_symbols(self.table.fiber(syn)[slot], self.params.bits)
        after = simulate(with_gates(netlist, self.decoder), {"syn": [syn]}).registers
        scratch = set(self.match[self.match[:, 0] == Kind.AND, 3].tolist())
        effects = {}
        for name in "syn", "anc":
            wires = netlist.wires(name)
            state = after | {"err": [ones], "idx": [slot], "hit": [1]}
            states = {register: values * len(wires) for register, values in state.items()}
            states[name] = [after[name][0] ^ 1 << i for i in range(len(wires))]
            fetched = simulate(with_gates(netlist, self.match), states).registers["err"]
            pairs = zip(wires, fetched, strict=True)
            effects |= {err ^ ones ^ entry: wire for wire, err in pairs if wire not in scratch}
        return [effects[1 << bit] for bit in range(width)], effects[entry]

    def pair(self):
        """The last syndrome with exactly two errors."""
        return next(
            syn for syn in self.table.syndromes[::-1].tolist() if len(self.table.fiber(syn)) == 2
        )


@pytest.fixture(scope="module")
def large():
    return Planting(LARGE)


def test_an_indexer_of_2_to_the_39_states(large):
    result = prove(large.build(), LARGE)
    assert (result.verdict, result.states) == ("verified", 2**15)
    assert "2^39 basis states" in result.checked
    assert f"{len(large.table.errors):,} errors" in result.checked


@pytest.mark.parametrize("part", ["indexer", "decoder"])
@pytest.mark.parametrize(
    ("params", "options"),
    [
        (TINY, {}),
        (Params(2, 2, 1), {}),
        (Params(3, 3, 2, ell=0), {}),
        (Params(3, 2, 1, ell=1, sigma=1), {"optimize": "qubits"}),
        (Params(3, 3, 2, ell=1, padding="tight"), {"decoder": "bm"}),
        (Params(3, 2, 1), {"decoder": "gs"}),
        (Params(3, 2, 1), {"decoder": "wu", "optimize": "qubits"}),
        (Params(5, 3, 2, ell=2), {"decoder": "cover"}),
    ],
)
def test_agrees_with_enumeration(params, options, part):
    netlist = compiled(params, part=part, **options)
    assert exhaustive(netlist, params, part) == "verified"
    for form in netlist, with_gates(netlist, gates_of(netlist.top)):
        assert prove(form, params, part).verdict == "verified"


@pytest.mark.parametrize("part", ["indexer", "decoder"])
@pytest.mark.parametrize("suffix", ["qasm", "qasm3"])
def test_exported_files(suffix, part, tmp_path):
    save(compiled(TINY, part=part), tmp_path / f"circuit.{suffix}")
    assert prove(load(tmp_path / f"circuit.{suffix}"), TINY, part).verdict == "verified"


@pytest.mark.parametrize("fault", ["dropped entry", "wrong symbol", "wrong order"])
def test_a_fault_on_one_syndrome_in_both_halves(large, fault):
    syn = large.pair()
    (first, _), (second, valid) = large.list_wires(syn, 0), large.list_wires(syn, 1)
    flips = {"dropped entry": [valid], "wrong symbol": second[-1:]}.get(fault)
    if flips is None:
        difference = np.bitwise_xor.reduce([join_symbols(e, 3) for e in large.table.fiber(syn)])
        flips = [w for wires in (first, second) for i, w in enumerate(wires) if difference >> i & 1]
    flag = large.flag
    # U changes syn, so the flag is set before it.
    before = large.when("syn", syn, lambda b, equal: b.cx(equal, flag))
    netlist = large.build(before, [[Kind.CX, flag, -1, wire] for wire in flips])
    result = prove(netlist, LARGE)
    assert (result.verdict, result.counterexample.input["syn"]) == ("failed", syn)
    assert ("errors of the shell" in result.checked) == (fault == "dropped entry")


def test_a_match_stage_that_fails_on_one_err(large):
    hit = large.netlist.wires("hit")[0]
    fault = large.when("err", 0x12345, lambda b, flag: b.cx(flag, hit))
    result = prove(large.build(match=fault), LARGE)
    assert (result.verdict, result.counterexample.actual["err"]) == ("failed", 0x12345)


def test_a_match_stage_that_breaks_a_mark_on_one_err(large):
    hit, spare = large.netlist.wires("hit")[0], large.flag
    fault = large.when(
        "err", 0x12345, lambda b, flag: b.gates(np.array([[Kind.AND, flag, hit, spare]] * 2))
    )
    assert prove(large.build(match=fault), LARGE).counterexample.reason == "broken mark"


def test_a_fault_on_one_syndrome_in_the_mirror_half(large):
    syn = large.pair()
    fault = large.when("syn", syn, lambda b, flag: b.cx(flag, large.netlist.wires("anc")[0]))
    example = prove(large.build(mirror=fault), LARGE).counterexample
    assert (example.input["syn"], example.reason) == (syn, "dirty ancilla")


def test_marks_must_mirror():
    netlist = compiled(TINY)
    gates = gates_of(netlist.top)
    gates[np.flatnonzero(gates[:, 0] == Kind.UNAND)[-1], 0] = Kind.AND
    assert prove(with_gates(netlist, gates), TINY).counterexample.reason == "broken mark"


def test_scratch_that_only_the_mirror_half_leaves_dirty():
    netlist = compiled(TINY)
    wire, top = netlist.wires("anc")[0], netlist.top
    flip = np.array([[Kind.X, -1, -1, wire]], np.int32)
    clear = Module("clear", 1, 1, np.array([[Kind.X, -1, -1, 0]], np.int32))
    call = [Kind.CALL, len(top.callees), len(top.runs), len(top.runs) + 1]
    front = np.array([*flip, call], np.int32)
    top = replace(
        top,
        ops=np.concatenate([front, top.ops, inverted(front)]),
        runs=np.array([*top.runs, [wire, 1]], np.int32),
        callees=(*top.callees, clear),
    )
    assert prove(replace(netlist, top=top), TINY).counterexample.reason == "dirty ancilla"


@pytest.mark.parametrize("register", ["err", "anc"])
def test_a_correct_circuit_without_the_shape_is_undecided(register):
    netlist = compiled(TINY)
    twice = [[Kind.X, -1, -1, netlist.wires(register)[-1]]] * 2
    shapeless = with_gates(netlist, twice, gates_of(netlist.top), twice * (register == "err"))
    assert exhaustive(shapeless, TINY) == "verified"
    assert prove(shapeless, TINY).verdict == "undecided"


@pytest.mark.parametrize("part", ["indexer", "decoder"])
@pytest.mark.slow
def test_mutants_get_no_verdict_that_enumeration_denies(part):
    netlist, rng, verdicts = compiled(TINY, part=part), random.Random(1), []
    top = netlist.top
    length = top.callees[top.ops[0, 1]].counts.gates
    for number in range(18):
        gates = gates_of(top)
        places = [range(length), range(length, len(gates) - length), range(-length, 0)]
        row = rng.choice(places[number % 3])
        column = rng.choice([c for c in (1, 2, 3) if gates[row, c] >= 0])
        gates[row, column] = rng.choice(
            [w for w in netlist.wires("anc") if w not in gates[row, 1:]]
        )
        if number % 3 == 0:
            gates[-length:] = inverted(gates[:length])
        mutant = with_gates(netlist, gates)
        verdicts.append(prove(mutant, TINY, part).verdict)
        assert verdicts[-1] in ("undecided", exhaustive(mutant, TINY, part))
    assert verdicts.count("failed") >= 12


def test_other_parameters_fail_whatever_the_metadata_says():
    other = Params(5, 4, 3, points=[1, 2, 4, 3])
    assert prove(compiled(SMALL), other).verdict == "failed"


def test_bad_input():
    check_compositional_size(Params(31, 30, 7), "indexer")
    with pytest.raises(TooLargeError, match=r"2\^40 syndrome patterns"):
        check_compositional_size(Params(31, 30, 8), "indexer")
    with pytest.raises(InputError, match="slots"):
        verify_compositional(compiled(TINY), TINY, "decoder", run_job)
