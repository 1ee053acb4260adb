import os
import random
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from plain import run_plain

from revcomp.errors import InputError
from revcomp.netlist import Builder, Kind, Module, Netlist
from revcomp.params import Params
from revcomp.simulation import CircuitError, Simulator, planes, run_decoder, simulate


def random_module(rng, ports, callees):
    """Random gates and calls, whose marks and scratch are right on some states only."""
    b = Builder("random", ports)

    def compute():
        product = b.and_(*rng.sample(range(ports), 2))
        return b.and_(product, rng.randrange(ports))

    for _ in range(8):
        first, second, target = rng.sample(range(ports), 3)
        rng.choice([lambda a, _, t: b.cx(a, t), lambda _, __, t: b.x(t), b.ccx])(
            first, second, target
        )
        if callees and rng.random() < 0.4:
            callee = rng.choice(callees)
            wires = rng.sample(range(ports), callee.width - callee.scratch)
            b.call(callee, wires, inverse=rng.random() < 0.5)
    with b.computed(compute) as flag:
        b.cx(flag, rng.randrange(ports))
    return b.finish()


def random_netlist(seed):
    rng = random.Random(seed)
    modules = []
    for ports in (7, 9, 20, 70):
        modules.append(random_module(rng, ports, modules))
    top = modules[-1]
    return Netlist(top, {"a": 3, "b": 67, "anc": top.scratch})


def chain(module, levels, fan):
    for _ in range(levels):
        b = Builder("level", module.width)
        for _ in range(fan):
            b.call(module, range(module.width))
        module = b.finish()
    return module


def increment(width):
    b = Builder("increment", width)
    b.ccx(0, 1, 2)
    b.cx(0, 1)
    b.x(0)
    return b.finish()


@pytest.mark.parametrize("states", [1, 64, 65, 700, 2500])
def test_every_tile_agrees_with_the_plain_simulator(states):
    rng, seen = random.Random(states), set()
    for seed in range(8):
        netlist = random_netlist(seed)
        inputs = {n: [rng.getrandbits(w) for _ in range(states)] for n, w in (("a", 3), ("b", 67))}
        outcome = simulate(netlist, inputs, jobs=2)
        for s in {0, states - 1, *rng.choices(range(states), k=40)}:
            registers, faults = run_plain(netlist, {n: v[s] for n, v in inputs.items()})
            assert {n: v[s] for n, v in outcome.registers.items()} == registers
            assert outcome.broken_marks[s] == ("mark" in faults)
            assert outcome.dirty_scratch[s] == ("scratch" in faults)
            seen.add(bool(faults))
    assert states == 1 or seen == {False, True}


@pytest.mark.parametrize("kind", [Kind.AND, Kind.UNAND])
@pytest.mark.parametrize("inversions", [0, 1, 2])
def test_marks_swap_meaning_in_an_inverse_call(kind, inversions):
    b = Builder("gate", 3)
    b.ccx(0, 1, 2, kind)
    for _ in range(inversions):
        callee, b = b.finish(), Builder("inverse", 3)
        b.call(callee, [0, 1, 2], inverse=True)
    outcome = simulate(Netlist(b.finish(), {"v": 3}), {"v": range(8)})
    assert outcome.registers["v"] == [0, 1, 2, 7, 4, 5, 6, 3]
    computes = (kind == Kind.AND) != (inversions == 1)
    assert outcome.faults == [v >= 4 for v in (range(8) if computes else outcome.registers["v"])]


@pytest.mark.parametrize("inverse", [False, True])
def test_dirty_scratch_is_a_fault_even_if_the_caller_cleans_it(inverse):
    leak = Module("leak", 2, 1, np.array([[Kind.CX, 0, -1, 1]], np.int32))
    b = Builder("top", 1)
    b.call(leak, [0], inverse=inverse)
    b.cx(0, 1)
    outcome = simulate(Netlist(b.finish(), {"v": 1, "anc": 1}), {"v": [0, 1]})
    assert outcome.registers == {"v": [0, 1], "anc": [0, 0]}
    assert outcome.faults == [False, True]


def test_wires_left_out_start_at_zero_and_must_end_there():
    b = Builder("top", 3)
    b.ccx(0, 2, 1)
    data = np.array([[0b1100], [0b1010]], np.uint64)
    faults = Simulator(Netlist(b.finish(), {"v": 3})).run(data, [2, 0])
    assert (faults.marks.tolist(), faults.scratch.tolist()) == ([0], [0b1000])


def test_a_deep_hierarchy_needs_no_recursion():
    netlist = Netlist(chain(increment(3), 1500, 1), {"v": 3})
    assert simulate(netlist, {"v": [3, 7]}).registers == {"v": [4, 0]}


@pytest.mark.parametrize("jobs", [1, 3])
def test_threads_run_each_state_once(jobs):
    netlist = Netlist(chain(increment(3), 9, 3), {"v": 3})
    values = random.Random(0).choices(range(8), k=30_000)
    outcome = simulate(netlist, {"v": values}, jobs=jobs)
    assert outcome.registers["v"] == [(v + 3**9) % 8 for v in values]


def test_an_interrupt_stops_an_endless_run():
    simulate(Netlist(increment(3), {"v": 3}), {})
    endless = Netlist(chain(increment(3), 60, 2), {"v": 3})
    timer = threading.Timer(0.2, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            simulate(endless, {})
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


def test_no_states_one_state_and_no_gates():
    netlist = Netlist(increment(3), {"v": 3})
    assert simulate(netlist, {"v": []}).registers == {"v": []}
    assert simulate(netlist, {}).registers == {"v": [1]}
    assert simulate(Netlist(Builder("empty", 3).finish(), {"v": 3}), {"v": [5]}).registers == {
        "v": [5]
    }


def test_planes_round_trip_across_batches(monkeypatch):
    monkeypatch.setattr(planes, "_BATCH_BITS", 1)
    rng = random.Random(1)
    values = [rng.getrandbits(131) for _ in range(200)]
    packed = planes.to_planes(values, 131)
    assert int(packed[130, 2]) == sum((v >> 130) << s for s, v in enumerate(values[128:192]))
    assert planes.from_planes(packed, 200) == values


@pytest.mark.slow
def test_it_runs_without_a_cache_directory(tmp_path):
    blocked = tmp_path / "file"
    blocked.touch()
    script = (
        "from revcomp.netlist import Builder, Netlist\n"
        "from revcomp.simulation import kernel, simulate\n"
        "b = Builder('flip', 2); b.x(1)\n"
        "print(simulate(Netlist(b.finish(), {'v': 2}), {}).registers)\n"
        "print(kernel.run_tiles.stats.cache_path)"
    )
    env = os.environ | {
        "NUMBA_CACHE_DIR": str(blocked / "cache"),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
    }
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["{'v': [2]}", "None"], done.stderr


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"a": [8]}, r"a must lie in 0..2\^3-1; got 8"),
        ({"a": [-1]}, "got -1"),
        ({"a": [0.5]}, "whole number"),
        ({"c": [0]}, "no register 'c'"),
        ({"a": [0], "b": [0, 0]}, "as many values"),
    ],
)
def test_bad_inputs(inputs, message):
    with pytest.raises(InputError, match=message):
        simulate(random_netlist(0), inputs)


@pytest.mark.parametrize(
    ("data", "wires", "message"),
    [
        (np.zeros((2, 1), np.uint64), None, r"shape \(3, words\)"),
        (np.zeros((3, 1), np.int32), None, "got int32"),
        (np.zeros((3, 4), np.uint64)[:, ::2], None, "contiguous"),
        (np.zeros((2, 1), np.uint64), [1, 1], "distinct"),
        (np.zeros((2, 1), np.uint64), [1, 3], r"0\.\.2"),
    ],
)
def test_bad_planes(data, wires, message):
    with pytest.raises(InputError, match=message):
        Simulator(Netlist(increment(3), {"v": 3})).run(data, wires)


@pytest.mark.parametrize(
    ("row", "run"),
    [
        ([Kind.CX, 0, -1, 3], [0, 3]),
        ([Kind.CCX, 0, -1, 2], [0, 3]),
        ([Kind.CX, 1, -1, 1], [0, 3]),
        ([Kind.CALL, 0, 0, 1], [1, 3]),
        ([Kind.CALL, 0, 0, 1], [0, 2]),
        ([Kind.CALL, 0, 0, 2], [0, 3]),
    ],
)
def test_malformed_modules_never_reach_the_kernel(row, run):
    tables = np.array([row], np.int32), np.array([run], np.int32)
    with pytest.raises(InputError):
        Simulator(Netlist(Module("bad", 3, 0, *tables, (increment(3),)), {"v": 3}))


PARAMS = Params(5, 4, 3)


def toy_decoder(*extra):
    """Copies `syn` to slot 1, and marks that slot valid if the lowest bit of `syn` is set."""
    b = Builder("toy", 36)
    b.xor(range(9), range(21, 30))
    b.cx(0, 34)
    b.gates(extra)
    return Netlist(b.finish(), {**PARAMS.register_widths("decoder"), "anc": 1})


def test_run_decoder_reads_the_valid_slots():
    assert run_decoder(toy_decoder(), PARAMS, [1, 2, 7]) == [[1, 2, 7, 0]]
    assert run_decoder(toy_decoder(), PARAMS, [2, 2, 3]) == []


@pytest.mark.parametrize(
    ("gate", "message"),
    [
        ([Kind.CX, 0, -1, 35], "dirty ancilla"),
        ([Kind.AND, 1, 2, 0], "broke an erasure mark"),
        ([Kind.X, -1, -1, 4], "changed syn"),
    ],
)
def test_run_decoder_reports_faults(gate, message):
    with pytest.raises(CircuitError, match=f"{message} on syndrome 1,2,3"):
        run_decoder(toy_decoder(gate), PARAMS, [1, 2, 3])


@pytest.mark.parametrize(
    ("syndrome", "message"),
    [([1, 2], "n=3 symbols; got 2"), ([1, 2, 8], "0..7; got 8"), ([-1, 0, 0], "got -1")],
)
def test_bad_syndromes(syndrome, message):
    with pytest.raises(InputError, match=message):
        run_decoder(toy_decoder(), PARAMS, syndrome)
