import random
from dataclasses import replace

import numpy as np
import pytest
from plain import run_plain
from sums import product_leaf, summed_netlist

import revcomp
from revcomp.errors import InputError
from revcomp.netlist import Builder, Counts, Kind, Netlist, erasure
from revcomp.netlist.erasure import Step, measured_steps
from revcomp.passes import simplify
from revcomp.proving import FALSE, TRUE, Formulas
from revcomp.simulation import Simulator, hot


def called(module, inverse):
    b = Builder("caller", module.width)
    b.call(module, range(module.width), inverse=inverse)
    return b.finish()


def paid(module, inverse):
    kinds = np.concatenate(list(measured_steps(module, inverse=inverse)))[:, 0]
    return int(np.isin(kinds, (Kind.CCX, Kind.AND)).sum())


def test_undoing_a_sum_costs_only_the_ands_beside_it():
    top = summed_netlist().top
    dot = top.callees[0]
    assert dot.counts == Counts(x=1, cnot=11, unmarked=0, ands=8, unands=1)
    assert (paid(dot, False), paid(dot, True)) == (8, 1)
    assert called(dot, True).counts.toffoli_measured == 1
    assert top.counts.toffoli_measured == paid(top, False) == paid(top, True) == 8 + 3 + 1


@pytest.mark.parametrize("stages", [None, {"add_product": "leaf"}, {"dot": "dot", "product": "p"}])
def test_stages_add_up(stages):
    cost = revcomp.cost(replace(summed_netlist(), metadata={"stages": stages} if stages else {}))
    for key, total in ("toffoli", 21), ("toffoli_measured", 12):
        assert sum(stage[key] for stage in cost.stages.values()) == getattr(cost, key) == total


def run_steps(module, bits, rng, measured=None):
    """The bits and the sign after the steps, for random outcomes."""
    bits, sign = [*bits, 1], 0
    outcomes = {} if measured is None else dict.fromkeys(np.flatnonzero(measured).tolist(), 1)
    for kind, a, b, t in np.concatenate(list(measured_steps(module, measured=measured))).tolist():
        assert kind == Step.MIX or not {a, b} & set(outcomes)
        if kind == Step.MEASURE:
            outcomes[t] = rng.getrandbits(1)
            sign, bits[t] = sign ^ outcomes[t] & bits[t], 0
        elif kind == Step.RELEASE:
            del outcomes[t]
        elif kind == Step.MIX:
            outcomes[a] ^= outcomes[t]
        elif kind > Step.MEASURE:
            sign ^= outcomes[t] & bits[a] & bits[b]
        else:
            bits[t] ^= bits[a] & bits[b]
    return sum(bit << i for i, bit in enumerate(bits[:-1])), sign


@pytest.mark.parametrize("chunk", [erasure.CHUNK, 3])
def test_the_steps_leave_no_sign_whatever_the_outcomes(chunk, monkeypatch):
    monkeypatch.setattr(erasure, "CHUNK", chunk)
    netlist, rng = summed_netlist(), random.Random(0)
    for state in range(64):
        ends, faults = run_plain(netlist, {"x": state & 15, "y": state >> 4})
        assert not faults
        for _ in range(4):
            found = run_steps(netlist.top, [state >> i & 1 for i in range(9)], rng)
            assert found == (ends["x"] | ends["y"] << 4, 0)


def test_wires_measured_from_the_start_turn_their_flips_into_a_sign():
    netlist, rng = summed_netlist(), random.Random(0)
    measured = np.isin(np.arange(9), netlist.wires("y"))
    for x in range(16):
        # The leaf maps y to (y0, y0 + y1), so the bits (1, 1) end as (0, 1).
        high = run_plain(netlist, {"x": x})[0]["y"] >> 1
        assert run_steps(netlist.top, [x >> i & 1 for i in range(9)], rng, measured) == (x, high)
    with pytest.raises(InputError, match="a sum controls"):
        measured_steps(netlist.top, measured=np.arange(9) == 0)


@pytest.mark.parametrize(
    ("sums", "cause"),
    [
        ([4], "in 'add_product', a sum controls"),
        ([3, 4, 5], "in 'add_product', a sum controls"),
        ([5, 4], "must be consecutive wires, lowest first"),
        ([5, 6], "must be consecutive wires below 6"),
    ],
)
def test_a_claim_that_the_gates_deny_is_refused(sums, cause):
    b = Builder("claim", 6)
    b.call(product_leaf(), range(6))
    with pytest.raises(InputError, match=cause):
        b.finish(sums=sums)


def test_simplify_keeps_the_claim_and_erases_no_sum_twice():
    b = Builder("twice", 4)
    b.ccx(0, 1, 2)
    b.cx(2, 3)
    b.ccx(0, 1, 2)
    b.x(0)
    b.x(0)
    module = b.finish(sums=[2, 3])
    new = simplify(module, [2, 3])
    assert (new.sums, new.counts) == (range(2, 4), Counts(cnot=1, ands=2))
    with pytest.raises(InputError, match="already erased"):
        replace(simplify(replace(module, sums=range(0)), [2, 3]), sums=range(2, 4))


@pytest.mark.parametrize("way", ["top", "forwards", "backwards"])
def test_every_simulator_finds_a_sum_that_is_not_zero(way, monkeypatch):
    module = replace(product_leaf(), sums=range(4, 6))
    top = module if way == "top" else called(module, way == "backwards")
    netlist = Netlist(top, {"q": 6})
    runs = [run_plain(netlist, {"q": state}) for state in range(64)]
    wrong = [(end["q"] if way == "backwards" else s) >= 16 for s, (end, _) in enumerate(runs)]
    assert [faults for _, faults in runs] == [{"mark"} if bad else set() for bad in wrong]

    monkeypatch.setattr(hot, "_SMALLEST_UNIT", 1)
    for states in 0, 2**40:
        simulator = Simulator(netlist, states=states)
        for state, bad in enumerate(wrong):
            planes = np.array([[(state >> i & 1) * (2**64 - 1)] * 8 for i in range(6)], np.uint64)
            assert simulator.run(planes).marks.any() == bad
        assert any(addresses.any() for addresses, _ in simulator._compiled.values()) == bool(states)

    for state, bad in enumerate(wrong):
        broken = set()
        Formulas().run(top, [TRUE if state >> i & 1 else FALSE for i in range(6)], broken)
        assert (TRUE in broken) == bad
