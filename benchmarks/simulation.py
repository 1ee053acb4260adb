"""Gates x states per second of the simulator and of kickmix, on one netlist in one run.

    pip install --pre kickmix
    python benchmarks/simulation.py [--p 5 --m 4 --n 3] [--ell N]

Exits with status 1 if the two disagree, or if revcomp is not twice as fast on one core.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable

import kickmix
import numpy as np

from revcomp.circuits import compile_circuit
from revcomp.netlist import Netlist
from revcomp.netlist.flatten import flatten
from revcomp.params import Params
from revcomp.simulation import Simulator

KICKMIX_BATCHES = (256, 512, 1024, 2048, 4096, 16384)
ROUNDS = 5
TRIAL_SECONDS = 0.2
TARGET = 2.0


def to_kickmix(netlist: Netlist) -> kickmix.Circuit:
    lines = []
    for chunk in flatten(netlist.top):
        for _, *wires in chunk.tolist():
            qubits = [f"q{wire}" for wire in wires if wire >= 0]
            lines.append(f"{'C' * (len(qubits) - 1)}X {' '.join(qubits)}")
    return kickmix.Circuit("\n".join(lines))


def random_states(netlist: Netlist, states: int) -> np.ndarray:
    planes = np.zeros((netlist.qubits, states // 64), np.uint64)
    data = netlist.qubits - netlist.ancillas
    planes[:data] = np.random.default_rng(0).integers(0, 2**64, planes[:data].shape, np.uint64)
    return planes


def kickmix_trial(netlist: Netlist, circuit: kickmix.Circuit, states: int) -> Callable[[], object]:
    """A function that runs kickmix once, given that its first run matches ours on every wire."""
    planes, peer = random_states(netlist, states), kickmix.Simulator(batch_size=states)
    for wire, plane in enumerate(planes):
        peer.write_across_shots(kickmix.q(wire), int.from_bytes(plane.tobytes(), "little"))
    peer.do(circuit)
    Simulator(netlist).run(planes)
    for wire, plane in enumerate(planes):
        ours = int.from_bytes(plane.tobytes(), "little")
        if peer.read_across_shots(kickmix.q(wire), out=int) != ours:
            sys.exit(f"kickmix and revcomp disagree on wire {wire}")
    return lambda: peer.do(circuit)


def revcomp_trial(
    netlist: Netlist, states: int, jobs: int | None, total: int = 0
) -> Callable[[], object]:
    simulator, data = (
        Simulator(netlist, jobs=jobs, states=total),
        range(netlist.qubits - netlist.ancillas),
    )
    planes = random_states(netlist, states)[: len(data)].copy()
    simulator.run(planes, data)
    return lambda: simulator.run(planes, data)


def runs_per_second(run: Callable[[], object]) -> float:
    start, runs = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < TRIAL_SECONDS:
        run()
        runs += 1
    return runs / elapsed


def kickmix_rate(netlist: Netlist) -> float:
    """States per second, at its best batch size and in its best round."""
    circuit = to_kickmix(netlist)
    trials = {states: kickmix_trial(netlist, circuit, states) for states in KICKMIX_BATCHES}
    return max(n * runs_per_second(run) for _ in range(ROUNDS) for n, run in trials.items())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for flag, default in ("--p", 5), ("--m", 4), ("--n", 3), ("--ell", None):
        parser.add_argument(flag, type=int, default=default)
    params = Params(**vars(parser.parse_args()))
    netlist = compile_circuit(params)
    gates, circuit = netlist.counts.gates, to_kickmix(netlist)
    print(f"indexer p={params.p} m={params.m} n={params.n} ell={params.ell}: ", end="")
    print(f"{gates:,} gates on {netlist.qubits:,} wires; best of {ROUNDS} interleaved rounds")

    many = 1 << 17
    trials = {("kickmix", n): kickmix_trial(netlist, circuit, n) for n in KICKMIX_BATCHES}
    trials |= {("revcomp, one core", n): revcomp_trial(netlist, n, 1) for n in (64, 512, many)}
    trials["revcomp, all cores", 4 * many] = revcomp_trial(netlist, 4 * many, None)
    trials["machine code, one core", many] = revcomp_trial(netlist, many, 1, 2**40)
    rates = dict.fromkeys(trials, 0.0)
    for _ in range(ROUNDS):
        for (engine, states), run in trials.items():
            rate = gates * states * runs_per_second(run)
            rates[engine, states] = max(rates[engine, states], rate)

    print(f"{'engine':<24}{'states':>10}{'gates x states / s':>22}")
    for (engine, states), rate in rates.items():
        print(f"{engine:<24}{states:>10,}{rate:>22.2e}")
    peer = max(rates["kickmix", states] for states in KICKMIX_BATCHES)
    ratio = rates["revcomp, one core", many] / peer
    print(f"one core: {ratio:.1f} times kickmix at its best batch size (target {TARGET:.0f})")
    return 0 if ratio >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
