"""Verification by running the gates on every basis state."""

from __future__ import annotations

from collections import deque
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Literal

import numpy as np

from revcomp.netlist import Netlist
from revcomp.netlist.effects import read_wires
from revcomp.params import Params, Part
from revcomp.simulation import Simulator
from revcomp.simulation.planes import WORD
from revcomp.verification.checker import RangeChecker, row_wires
from revcomp.verification.limits import check_work, fits, state_bits
from revcomp.verification.result import HOLDS, Counterexample, Progress, Verification
from revcomp.verification.spaces import RANDOM_PROBES, Patterns, Probes


def verify_all(
    netlist: Netlist, params: Params, part: Part, jobs: int, progress: Progress
) -> Verification:
    """Progress counts states. A counterexample is the first in the order of enumeration."""
    check_work(state_bits(params, part), netlist.counts.gates)
    simulator = Simulator(netlist, jobs=1)
    space, scope = _plan(netlist, params, part)
    checker = RangeChecker(simulator, params, part, space)
    failure = _first_failure(checker, space.states, jobs, progress)

    method: Literal["exhaustive", "probes"] = (
        "probes" if isinstance(space, Probes) else "exhaustive"
    )
    if failure:
        number, counterexample = failure
        checked = f"The check stopped at state {number + 1:,} of {space.states:,}, which fails."
        return Verification("failed", method, number + 1, checked, counterexample)
    verdict: Literal["verified", "undecided"] = "undecided" if method == "probes" else "verified"
    return Verification(verdict, method, space.states, f"{HOLDS} on {scope}.")


def _plan(netlist: Netlist, params: Params, part: Part) -> tuple[Patterns | Probes, str]:
    """The states to run, and what they cover."""
    wires = [wire for span in row_wires(netlist, params, part).values() for wire in span]
    read = read_wires(netlist.top)[wires]
    everything = f"all 2^{len(wires)} basis states"
    if part == "indexer":
        return Patterns(range(len(wires))), f"{everything}, invalid encodings included"
    bits = state_bits(params, part)
    extra = (bits + np.flatnonzero(read[bits:])).tolist()
    if not extra:
        return Patterns(range(bits)), (
            f"all 2^{bits} patterns of syn, which cover {everything} because slots and valid "
            "are only targets of unmarked gates"
        )
    if fits(bits + len(extra), netlist.counts.gates):
        return Patterns([*range(bits), *extra]), (
            f"all 2^{bits + len(extra)} patterns of syn and the wires of slots and valid that the "
            f"circuit reads ({len(extra)}), which cover {everything} because the rest are only "
            "targets of unmarked gates"
        )
    probes = Probes(bits, extra)
    check_work(bits, netlist.counts.gates * probes.settings)
    return probes, (
        f"all 2^{bits} patterns of syn, with the {len(extra)} wires of slots and valid that the "
        f"circuit reads at zero, at one, at each single bit and at {RANDOM_PROBES} random "
        "settings; their other patterns are too many to run"
    )


def _first_failure(
    checker: RangeChecker, states: int, jobs: int, progress: Progress
) -> tuple[int, Counterexample] | None:
    """Check the ranges on threads, a few ahead, and read their results in order."""
    progress(0, states)
    pool = ThreadPoolExecutor(jobs)
    try:
        submitted = ((word, pool.submit(checker.check, word)) for word in checker.starts)
        pending = deque(islice(submitted, 2 * jobs))
        while pending:
            word, future = pending.popleft()
            if failure := future.result():
                return failure
            pending.extend(islice(submitted, 1))
            progress(min((word + checker.words) * WORD, states), states)
    finally:
        pool.shutdown(cancel_futures=True)
    return None
