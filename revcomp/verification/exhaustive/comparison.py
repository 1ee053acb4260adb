"""Compare the gates with the specification on one range of states at a time."""

from __future__ import annotations

import threading

import numpy as np

from revcomp.netlist import ANCILLAS, Netlist
from revcomp.params import Params, Part
from revcomp.simulation import Simulator, simulate
from revcomp.simulation.patterns import Patterns
from revcomp.simulation.planes import WORD, Planes, from_planes, word_count
from revcomp.simulation.simulator import WIDE
from revcomp.verification.exhaustive.fiber_planes import FiberPlanes
from revcomp.verification.exhaustive.probes import Probes
from revcomp.verification.specification import apply_to_planes
from revcomp.verification.verdict import Counterexample, Reason

# A range holds at most this many words over all its rows, and this many gates x words of work,
# unless one tile is more. The first bounds memory, the second the wait for an interrupt.
_RANGE_WORDS = 1 << 19
_RANGE_WORK = 1 << 30
_RANGES = 64  # the fewest, where there are that many tiles, so that every thread has work


def row_wires(netlist: Netlist, params: Params, part: Part) -> dict[str, range]:
    """The wires of each register in the order of the rows of a space: `syn` first."""
    return {name: netlist.wires(name) for name in ("syn", *params.register_widths(part))}


def range_starts(netlist: Netlist, rows: int, states: int) -> range:
    """The first word of each range, for states of `rows` wires. The step is a power of two."""
    total = word_count(states)
    most = min(_RANGE_WORDS // rows, _RANGE_WORK // (netlist.counts.gates + 1), total // _RANGES)
    return range(0, total, 1 << (min(max(most, WIDE), total).bit_length() - 1))


class RangeChecker:
    """Splits `space` into ranges that can be checked in any order, by any thread."""

    def __init__(
        self, simulator: Simulator, params: Params, part: Part, space: Patterns | Probes
    ) -> None:
        self._simulator, self._part, self._space = simulator, part, space
        self._names = list(params.register_widths(part))
        self._wires: list[int] = []
        self._rows: dict[str, slice] = {}
        for name, wires in row_wires(simulator.netlist, params, part).items():
            self._rows[name] = slice(len(self._wires), len(self._wires) + len(wires))
            self._wires += wires
        self.starts = range_starts(simulator.netlist, len(self._wires), space.states)
        self.words = self.starts.step
        self._fibers = FiberPlanes(params, self.words)
        self._local = threading.local()

    def _buffers(self, words: int) -> Planes:
        """This thread's arrays. Fresh ones would cost more in page faults than the gates do."""
        held: dict[int, Planes] = vars(self._local).setdefault("buffers", {})
        if words not in held:
            held[words] = np.zeros((4, len(self._wires), words), np.uint64)
        return held[words]

    def check(self, word: int) -> tuple[int, Counterexample] | None:
        """The first state that fails in the range from `word`, with its number."""
        words = min(self.words, self.starts.stop - word)
        inputs, actual, expected, work = self._buffers(words)
        inputs.fill(0)
        self._space.fill(inputs, word)
        actual[:] = expected[:] = inputs
        faults = self._simulator.run(actual, self._wires)
        entries, valid = (planes[..., :words] for planes in self._fibers.at(word))
        state = {name: expected[rows] for name, rows in self._rows.items()}
        apply_to_planes(self._part, state, entries, valid, work[: entries.shape[1]])

        wrong = np.bitwise_or.reduce(np.bitwise_xor(actual, expected, out=work))
        failing = wrong | faults.scratch | faults.marks
        if not failing.any():
            return None
        at = int(np.flatnonzero(failing)[0])
        bit = (int(failing[at]) & -int(failing[at])).bit_length() - 1
        reason: Reason = "broken mark"
        if int(wrong[at]) >> bit & 1:
            reason = "wrong output"
        elif int(faults.scratch[at]) >> bit & 1:
            reason = "dirty ancilla"
        given, wanted, got = (self._registers(p, at, bit) for p in (inputs, expected, actual))
        netlist = self._simulator.netlist
        if netlist.ancillas:  # a range keeps no planes of `anc`, so its value takes one more run
            replay = simulate(netlist, {name: [value] for name, value in given.items()})
            wanted[ANCILLAS], got[ANCILLAS] = 0, replay.registers[ANCILLAS][0]
        return (word + at) * WORD + bit, Counterexample(given, wanted, got, reason)

    def _registers(self, planes: Planes, at: int, bit: int) -> dict[str, int]:
        column = planes[:, at : at + 1]
        return {name: from_planes(column[self._rows[name]], WORD)[bit] for name in self._names}
