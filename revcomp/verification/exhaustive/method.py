"""Verification by running the gates on every basis state."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from revcomp.netlist import Netlist
from revcomp.netlist.effects import read_wires
from revcomp.params import Params, Part
from revcomp.simulation import Simulator
from revcomp.simulation.patterns import Patterns
from revcomp.simulation.planes import WORD
from revcomp.verification.exhaustive.comparison import RangeChecker, range_starts, row_wires
from revcomp.verification.exhaustive.probes import RANDOM_PROBES, Probes
from revcomp.verification.limits import check_work, fits, state_bits
from revcomp.verification.sharding.jobs import Runner, Tally
from revcomp.verification.verdict import HOLDS, Verification, invalid_included


@dataclass(frozen=True)
class ExhaustiveJob:
    """Compares the gates with the table of fibers on the states of `space`."""

    netlist: Netlist
    params: Params
    part: Part
    space: Patterns | Probes

    @property
    def name(self) -> str:
        return "probes" if isinstance(self.space, Probes) else "exhaustive"

    @property
    def states(self) -> int:
        return self.space.states

    @property
    def ranges(self) -> int:
        rows = sum(self.params.register_widths(self.part).values())
        return len(range_starts(self.netlist, rows, self.states))

    def start(self) -> Callable[[int], Tally]:
        simulator = Simulator(self.netlist, jobs=1, states=self.states)
        checker = RangeChecker(simulator, self.params, self.part, self.space)

        def check(number: int) -> Tally:
            word = checker.starts[number]
            states = min(checker.words * WORD, self.states - word * WORD)
            return Tally(states, failure=checker.check(word))

        return check


def verify_all(netlist: Netlist, params: Params, part: Part, run: Runner) -> Verification:
    """A counterexample is the first in the order of enumeration."""
    check_work(state_bits(params, part), netlist.counts.gates)
    space, scope = _plan(netlist, params, part)
    tally = run(ExhaustiveJob(netlist, params, part, space))

    method: Literal["exhaustive", "probes"] = (
        "probes" if isinstance(space, Probes) else "exhaustive"
    )
    if tally.failure:
        number, counterexample = tally.failure
        checked = f"The check stopped at state {number + 1:,} of {space.states:,}, which fails."
        return Verification("failed", method, number + 1, checked, counterexample)
    verdict: Literal["verified", "undecided"] = "undecided" if method == "probes" else "verified"
    return Verification(verdict, method, tally.states, f"{HOLDS} on {scope}.")


def _plan(netlist: Netlist, params: Params, part: Part) -> tuple[Patterns | Probes, str]:
    """The states to run, and what they cover."""
    wires = [wire for span in row_wires(netlist, params, part).values() for wire in span]
    read = read_wires(netlist.top)[wires]
    everything = f"all 2^{len(wires)} basis states"
    if part == "indexer":
        return Patterns(range(len(wires))), f"{everything}{invalid_included(params)}"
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
