"""The verifier, on circuits built here from a table of fibers and then broken on purpose."""

import json
import random

import pytest
from plain import run_plain
from table_circuits import SMALL, TINY, circuit, fibers_of, on_state, when

from revcomp.errors import InputError, TooLargeError
from revcomp.netlist import Builder, Kind, Netlist
from revcomp.params import Params
from revcomp.simulation import simulate
from revcomp.verification import check_size, expected_registers, verify


def failure(netlist, params, part="indexer", **options):
    """The counterexample, once the plain simulator and the solved fiber have confirmed it."""
    result = verify(netlist, params, part=part, **options)
    assert result.verdict == "failed"
    found = result.counterexample
    actual, faults = run_plain(netlist, found.input)
    clean = {"anc": 0} if netlist.ancillas else {}
    assert found.actual == actual
    assert found.expected == expected_registers(params, part, found.input) | clean
    assert faults or found.actual != found.expected
    assert json.loads(json.dumps(result.to_dict()))["counterexample"]["input"] == found.input
    return found


@pytest.mark.parametrize("part", ["indexer", "decoder"])
@pytest.mark.parametrize(
    "params",
    [
        Params(2, 2, 1),
        Params(2, 2, 1, ell=0),
        Params(3, 3, 2, ell=1, sigma=1, padding="tight"),
        TINY,
        SMALL,
        Params(5, 4, 3, points=[3, 0, 4, 1], sigma=2),
    ],
)
def test_correct_circuits_are_verified(params, part):
    result = verify(circuit(params, part), params, part=part)
    widths = params.register_widths(part)
    bits = sum(widths.values()) if part == "indexer" else widths["syn"]
    assert (result.verdict, result.method, result.states) == ("verified", "exhaustive", 2**bits)
    assert f"all 2^{sum(widths.values())} basis states" in result.checked
    assert list(result.to_dict()) == ["verdict", "method", "states", "checked", "checksum"]


def test_fibers_are_built_range_by_range_for_a_wide_syndrome():
    params = Params(7, 6, 5, ell=2)
    assert verify(circuit(params, "decoder"), params, part="decoder").verdict == "verified"
    fault = on_state({"syn": 0o65432}, lambda b, wires, flag: b.cx(flag, wires["valid"][-1]))
    assert failure(circuit(params, "decoder", fault), params, "decoder").input["syn"] == 0o65432


@pytest.mark.parametrize("part", ["indexer", "decoder"])
def test_registers_match_by_name(part):
    netlist = circuit(TINY, part, order=reversed)
    assert verify(netlist, TINY, part=part).verdict == "verified"
    b = Builder("ancillas first", netlist.qubits)
    b.call(netlist.top, [*range(netlist.ancillas, netlist.qubits), *range(netlist.ancillas)])
    moved = Netlist(b.finish(), {"anc": netlist.ancillas, **netlist.registers})
    assert verify(moved, TINY, part=part).verdict == "verified"


@pytest.mark.parametrize("part", ["indexer", "decoder"])
def test_expected_registers_are_those_of_a_correct_circuit(part):
    rng, fibers = random.Random(0), fibers_of(TINY)
    widths = TINY.register_widths(part)
    states = [{name: rng.getrandbits(width) for name, width in widths.items()} for _ in range(80)]
    for state in states[::2]:
        if part == "indexer" and state["syn"] in fibers:
            state["err"] = rng.choice(fibers[state["syn"]])
    outcome = simulate(circuit(TINY, part), {name: [s[name] for s in states] for name in widths})
    for i, state in enumerate(states):
        actual = {name: outcome.registers[name][i] for name in widths}
        assert expected_registers(TINY, part, state) == actual


@pytest.mark.parametrize(
    "state", [{"err": 0, "syn": 0, "idx": 0}, {"err": 0o1234, "syn": 0o321, "idx": 1}]
)
def test_the_smallest_wrong_permutation(state):
    """A permutation cannot be wrong on fewer than two states."""
    fault = on_state(state, lambda b, wires, flag: b.cx(flag, wires["hit"][0]))
    found = failure(circuit(SMALL, "indexer", fault), SMALL)
    assert (found.input, found.reason) == (state | {"hit": 0}, "wrong output")


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_fault_on_the_last_state_alone(jobs):
    last = {name: 2**width - 1 for name, width in SMALL.register_widths("indexer").items()}

    def fault(b, wires):
        spare = b.reserve(1)
        on_state(last, lambda b, _, flag: b.cx(flag, spare))(b, wires)

    found = failure(circuit(SMALL, "indexer", fault), SMALL, jobs=jobs)
    assert (found.input, found.reason) == (last, "dirty ancilla")
    assert found.actual == found.expected | {"anc": 1}


def test_a_decoder_wrong_on_one_invalid_encoding():
    fault = on_state({"syn": 0o150}, lambda b, wires, flag: b.cx(flag, wires["slots"][-1]))
    found = failure(circuit(SMALL, "decoder", fault), SMALL, "decoder")
    assert (found.input["syn"], found.reason) == (0o150, "wrong output")


def test_an_indexer_wrong_on_an_invalid_error_only():
    fault = on_state({"err": 0o7000}, lambda b, wires, flag: b.cx(flag, wires["idx"][0]))
    assert failure(circuit(SMALL, "indexer", fault), SMALL).input["err"] == 0o7000


def test_a_broken_mark_with_right_outputs():
    def fault(b, wires):
        b.and_(*wires["syn"][:3])
        b.ccx(*wires["syn"][:3])

    found = failure(circuit(TINY, "indexer", fault), TINY)
    assert (found.reason, found.input["syn"], found.actual) == ("broken mark", 4, found.expected)


def test_scratch_released_dirty_and_cleaned_later():
    leak = Builder("leak", 1)
    leak.cx(0, leak.reserve(1))
    leak.top = 1

    def fault(b, wires):
        b.call(leak.finish(), wires["hit"])
        b.cx(wires["hit"][0], b.top)

    found = failure(circuit(TINY, "indexer", fault), TINY)
    assert (found.reason, found.input["hit"], found.actual) == ("dirty ancilla", 1, found.expected)


@pytest.mark.parametrize("part", ["indexer", "decoder"])
def test_an_empty_circuit_fails(part):
    widths = SMALL.register_widths(part)
    found = failure(Netlist(Builder("empty", sum(widths.values())).finish(), widths), SMALL, part)
    assert found.actual == found.input


@pytest.mark.parametrize("part", ["indexer", "decoder"])
@pytest.mark.parametrize("other", [{"points": [2, 1, 3, 4]}, {"sigma": 1}])
def test_a_circuit_for_other_parameters_fails(part, other):
    assert failure(circuit(Params(5, 4, 3, **other), part), SMALL, part).reason == "wrong output"


def nested(ports, write):
    """A module whose gates, written by `write`, lie two inverse calls down."""
    b = Builder("inner", ports)
    write(b)
    for _ in range(2):
        inner, b = b.finish(), Builder("outer", ports)
        b.call(inner, range(ports), inverse=True)
    return b.finish()


def borrow_as_scratch(b):
    inner = Builder("borrower", 0)
    with inner.computed(lambda: inner.alloc(1)):
        pass
    b.call(inner.finish(), [0])


@pytest.mark.parametrize(
    ("write", "reason"),
    [
        (lambda b: b.cx(0, 3), "wrong output"),
        (lambda b: b.ccx(1, 0, 3), "wrong output"),
        (lambda b: (b.and_(1, 2, 0), b.ccx(1, 2, 0, Kind.UNAND)), "broken mark"),
        (borrow_as_scratch, "dirty ancilla"),
    ],
)
def test_a_decoder_that_needs_its_outputs_to_start_at_zero(write, reason):
    def fault(b, wires):
        b.call(nested(4, write), [wires["slots"][5], *wires["syn"][:2], wires["valid"][0]])

    found = failure(circuit(SMALL, "decoder", fault), SMALL, "decoder")
    assert (found.input["slots"], found.reason) == (1 << 5, reason)


WIDE = Params(5, 5, 3)  # too many wires in `slots` to enumerate


def read_harmlessly(count):
    def fault(b, wires):
        with b.computed(lambda: b.copy(wires["slots"][:count])):
            pass

    return fault


def test_output_wires_that_are_read_are_enumerated():
    result = verify(circuit(WIDE, "decoder", read_harmlessly(3)), WIDE, part="decoder")
    assert (result.verdict, result.states) == ("verified", 2**12)


@pytest.mark.parametrize("params", [WIDE, Params(3, 3, 2, ell=2, sigma=2)])
def test_too_many_read_wires_are_never_verified(params, monkeypatch):
    monkeypatch.setattr("revcomp.verification.limits.MAX_STATE_BITS", 20)
    result = verify(circuit(params, "decoder", read_harmlessly(99)), params, part="decoder")
    assert (result.verdict, result.method) == ("undecided", "probes")


@pytest.mark.parametrize(("count", "value"), [(40, 1 << 33), (40, 2**40 - 1), (4, 0b0110)])
def test_probes_find_single_bit_all_ones_and_random_faults(count, value):
    def fault(b, wires):
        read_harmlessly(40)(b, wires)
        with when(b, wires["slots"][:count], value) as flag:
            b.cx(flag, wires["valid"][0])

    found = failure(circuit(WIDE, "decoder", fault), WIDE, "decoder")
    assert found.input["slots"] % 2**count == value


def test_progress_rises_to_the_total():
    calls = []
    verify(circuit(TINY, "indexer"), TINY, progress=lambda *call: calls.append(call))
    total = 2 ** sum(TINY.register_widths("indexer").values())
    assert (calls[0], calls[-1]) == ((0, total), (total, total))
    assert len(calls) > 2 and calls == sorted(set(calls))


@pytest.mark.parametrize(
    ("registers", "message"),
    [
        ({"err": 12, "syn": 9, "idx": 1}, "register hit of width 1; the circuit has err, syn, idx"),
        ({"err": 12, "syn": 8, "idx": 1, "hit": 1}, "syn of width 9; got width 8"),
        ({"err": 12, "syn": 9, "idx": 1, "hit": 1, "junk": 2}, "got junk"),
    ],
)
def test_other_registers_are_refused(registers, message):
    with pytest.raises(InputError, match=message):
        verify(Netlist(Builder("empty", sum(registers.values())).finish(), registers), SMALL)


def test_bad_arguments():
    netlist = circuit(TINY, "indexer")
    with pytest.raises(InputError, match="--jobs must be at least 1; got 0"):
        verify(netlist, TINY, jobs=0)
    with pytest.raises(InputError, match="--part must be one of"):
        verify(netlist, TINY, part="sampler")
    for inputs, message in [({"syn": 16}, "got 16"), ({"slots": 0}, "slots"), ({"anc": 1}, "zero")]:
        with pytest.raises(InputError, match=message):
            expected_registers(TINY, "indexer", inputs)


def test_a_call_that_repeats_a_wire_is_refused():
    copy = nested(2, lambda b: b.cx(0, 1))
    with pytest.raises(InputError, match="a wire twice"):
        verify(circuit(TINY, "indexer", lambda b, _: b.call(copy, [0, 0])), TINY)


def test_large_work_is_refused():
    check_size(Params(7, 7, 5), "decoder")
    with pytest.raises(TooLargeError, match=r"2\^39 states.*--part decoder needs 2\^15"):
        check_size(Params(7, 7, 5), "indexer", method="exhaustive")
    with pytest.raises(TooLargeError, match=r"2\^3250 states"):
        check_size(Params(521, 520, 325), "decoder", method="exhaustive")
    module = nested(23, lambda b: b.x(0))
    for _ in range(40):
        b = Builder("twice", 23)
        b.call(module, range(23))
        b.call(module, range(23))
        module = b.finish()
    with pytest.raises(TooLargeError, match="1,099,511,627,776 gates"):
        verify(Netlist(module, SMALL.register_widths("indexer")), SMALL)
