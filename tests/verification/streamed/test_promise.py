"""The check of the streamed indexer, on table circuits with and without faults."""

import json
from dataclasses import replace

import pytest
from streamed_tables import streamed, tag
from table_circuits import SMALL, TINY, fibers_of, on_state, register

from revcomp import InputError, Params, TooLargeError, verify
from revcomp.netlist import Builder
from revcomp.reference import shell_size
from revcomp.verification import check_size, expected_registers
from revcomp.verification.streamed import shell
from revcomp.verification.streamed.affine import first_product

PAIR = {"syn": register(SMALL, [3, 0, 4])}  # of the errors 0,0,2,1 and 1,2,0,0
UNIQUE = Params(5, 4, 2, ell=1, sigma="ell")


def check(fault=None, params=SMALL, **options):
    return verify(streamed(params, fault), params, part="streamed", **options)


@pytest.mark.parametrize("params", [SMALL, TINY, UNIQUE, Params(5, 5, 4, ell=3, sigma="ell")])
@pytest.mark.parametrize("order", [list, reversed])
def test_any_numbering_is_verified_by_the_unit_keys(params, order):
    result = verify(streamed(params, order=order), params, part="streamed")
    assert result.verdict == "verified"
    assert result.states == shell_size(params) * (params.m * params.bits + 2)
    assert "outside the promise" in result.checked


def test_two_errors_of_one_fiber_with_one_number_fail():
    # No permutation clears all else and repeats a number, so the difference goes to an ancilla.
    def merge(b, wires, flag):
        spare = b.reserve(1)
        b.ccx(flag, wires["idx"][0], spare)
        b.cx(spare, wires["idx"][0])
        b.top -= 1

    result = check(on_state(PAIR, merge))
    assert (result.verdict, result.counterexample.reason) == ("failed", "wrong output")
    assert "y[0]=1, y[1]=2, which gets the same number as" in result.checked
    assert (result.counterexample.expected["idx"], result.counterexample.actual["idx"]) == (1, 0)


@pytest.mark.parametrize("bit", range(12))
@pytest.mark.parametrize("target", ["phase", "idx", "tag", "syn"])
def test_a_fault_for_one_key_bit_and_one_error_fails(bit, target):
    def fault(b, wires):
        spare = b.reserve(1)
        mark = on_state(PAIR | {"idx": 1}, lambda b, w, flag: b.ccx(flag, w["key"][bit], spare))
        mark(b, wires)
        b.cx(spare, wires[target][0])
        if target in ("phase", "tag"):
            mark(b, wires)
        b.top -= 1

    result = check(fault)
    assert (result.verdict, result.counterexample.reason) == ("failed", "wrong output")
    assert result.counterexample.input["key"] == 1 << bit
    assert result.counterexample.input["syn"] == PAIR["syn"]


def product(b, wires, flag):
    with b.computed(lambda: b.and_(flag, wires["key"][3])) as half:
        b.ccx(half, wires["key"][7], wires["phase"][0])


def twice(b, wires, flag):
    product(b, wires, flag)
    product(b, wires, flag)


@pytest.mark.parametrize(
    ("most", "act", "verdict"),
    [
        (13, product, "failed"),
        (12, product, "failed"),
        (13, twice, "verified"),
        (12, twice, "undecided"),
    ],
)
def test_a_product_of_key_bits_is_verified_only_by_every_key(monkeypatch, most, act, verdict):
    monkeypatch.setattr(shell, "MAX_KEY_BITS", most)
    result = check(on_state(PAIR, act))
    assert result.verdict == verdict
    if verdict == "failed":
        assert result.counterexample.input["key"] & 0x88 == 0x88
    if verdict == "verified":
        assert result.states == 96 << 13


@pytest.mark.parametrize("inverse", [False, True])
def test_scratch_is_free_of_the_key_again_only_where_it_is_checked(inverse):
    def reusing(ports):
        parity = Builder("parity", ports)
        spare = 3 if ports == 4 else parity.reserve(1)
        for control, target in (0, spare), (spare, 1), (0, spare):
            parity.cx(control, target)
        parity.top = ports
        b = Builder("top", 4)
        b.call(parity.finish(), range(4), inverse=inverse)
        b.ccx(3, 0, 2)
        return b.finish()

    assert first_product(reusing(3), [0]) is None
    assert first_product(reusing(4), [0]) == "top"


def test_the_walk_follows_an_inverse_backwards():
    inner = Builder("inner", 3)
    inner.ccx(0, 1, 2)
    inner.cx(0, 1)
    module = inner.finish()
    for inverse, found in (False, None), (True, "inner"):
        b = Builder("top", 3)
        b.call(module, range(3), inverse=inverse)
        assert first_product(b.finish(), [0]) == found


@pytest.mark.parametrize("samples", [None, 12])
def test_a_claim_that_frees_a_wire_of_the_key_is_checked(samples):
    def mark(b, wires):
        spare = b.reserve(1)
        b.cx(wires["key"][5], spare)
        with b.computed(lambda: b.and_(*wires["syn"][:2], spare)):
            pass
        b.cx(wires["key"][5], spare)
        b.top -= 1

    def scratch(b, wires):
        leak = Builder("leak", 1)
        leak.cx(0, leak.reserve(1))
        leak.top = 1
        for _ in range(2):
            b.call(leak.finish(), [wires["key"][5]])

    assert check(mark, samples=samples).counterexample.reason == "broken mark"
    assert check(scratch, samples=samples).counterexample.reason == "dirty ancilla"


@pytest.mark.parametrize("samples", [None, 4])
def test_idx_stays_zero_inside_the_unique_radius(samples):
    assert UNIQUE.index_bits
    result = check(lambda b, wires: b.x(wires["idx"][0]), UNIQUE, samples=samples)
    assert result.verdict == "failed"


def test_samples_run_whole_fibers_of_the_shell_only():
    result = check(samples=20)
    assert result.verdict == "sampled"
    assert "planted list of 2" in result.checked
    assert "length 0" not in result.checked

    def merge(b, wires):
        spare = b.reserve(1)
        b.cx(wires["idx"][0], spare)
        b.cx(spare, wires["idx"][0])
        b.top -= 1

    assert "the same number" in check(merge, samples=1).checked


def test_ranges_keep_fibers_whole_and_resume(monkeypatch, tmp_path):
    monkeypatch.setattr(shell, "_RANGE_ERRORS", 5)
    monkeypatch.setattr(shell, "_BATCH_WORDS", 100)
    file = tmp_path / "run.json"
    first = check(checkpoint=file)
    assert (first.verdict, first.states) == ("verified", 96 * 14)
    assert json.loads(file.read_text())
    assert check(checkpoint=file, resume=True) == first


def test_the_specification_of_one_state():
    error = register(SMALL, [1, 2, 0, 0])
    assert error in fibers_of(SMALL)[PAIR["syn"]]
    state = PAIR | {"tag": tag(SMALL, error), "key": 0b11000}
    assert expected_registers(SMALL, "streamed", state) == state | {"tag": 0, "phase": 1}
    for change, cause in ({"tag": 1}, "tags"), ({"idx": 1}, "idx"), ({"syn": 0}, "no error"):
        with pytest.raises(InputError, match=f"outside .* promise.*{cause}"):
            expected_registers(SMALL, "streamed", state | change)


def test_refusals():
    with pytest.raises(TooLargeError, match=r"about 10\^212.\d errors"):
        check_size(Params(field=4096, m=4095, n=70, ell=35), "streamed")
    with pytest.raises(InputError, match="compositional needs"):
        check(method="compositional")


@pytest.mark.parametrize(
    ("fault", "kinds", "cause"),
    [
        (lambda b, w: b.flip([w["key"][0]] * 2), {}, "targets a classical wire"),
        (lambda b, w: b.flip([w["idx"][0]] * 2, w["phase"][0]), {}, "the sign controls"),
        (None, {"syn": "classical"}, "needs syn as qubits"),
    ],
)
def test_key_and_phase_must_be_used_as_their_kinds(fault, kinds, cause):
    netlist = streamed(UNIQUE, fault)
    if kinds:
        netlist = replace(netlist, top=Builder("empty", netlist.width).finish(), kinds=kinds)
    with pytest.raises(InputError, match=cause):
        verify(netlist, UNIQUE, part="streamed")
