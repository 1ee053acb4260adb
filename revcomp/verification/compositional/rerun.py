"""Read the lists by running the gates of the match stage after those of U."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.netlist import Module
from revcomp.params import Params
from revcomp.simulation import Simulator
from revcomp.simulation.planes import Planes
from revcomp.verification.compositional.certificate import Lists, ReadLists
from revcomp.verification.compositional.mirror import guarded

Copies = NDArray[np.int64]  # rows (wire of the slice, or -1 for zero; whether it is negated)

_ONES = ~np.uint64(0)


@dataclass(frozen=True, eq=False)
class Rerun:
    """A `Reader` that runs the slice of the search, and then the fetch for every `idx` and `hit`.

    The premise holds only if no check, mark or scratch fails; the fetch leaves all but the `wide`
    wires as U and the search's result had them; it fetches the search's vector for a slot whose
    flags are set, and nothing otherwise; and those slots are a prefix that strictly increases.
    """

    params: Params
    search: Module
    fetch: Module
    wide: list[int]  # `err`, or `slots` and `valid`
    index: list[int]  # `hit` and `idx`, or nothing
    slots: list[tuple[Copies, Copies]]  # the flags and the vector of each

    @property
    def digest(self) -> str:
        arrays: list[NDArray[Any]] = [self.search.ops, self.search.runs, *chain(*self.slots)]
        return hashlib.sha256(b"".join(a.astype("<i8").tobytes() for a in arrays)).hexdigest()

    @property
    def gates(self) -> int:
        return self.search.counts.gates + (self.fetch.counts.gates << len(self.index))

    def start(self, states: int) -> ReadLists:
        search = Simulator(guarded(self.search), jobs=1, states=states)
        fetch = Simulator(guarded(self.fetch), jobs=1, states=states << len(self.index))
        return partial(self._read, search, fetch)

    def _read(self, search: Simulator, fetch: Simulator, planes: Planes) -> Lists:
        """U does not touch the other registers, so they are zero in `planes`."""
        params, (width, words) = self.params, planes.shape
        sliced = np.zeros((self.search.width + 1, words), np.uint64)
        sliced[:width] = planes
        wrong = _any(np.stack(search.run(sliced[:-1])))
        fetched = []
        for case in range(1 << len(self.index)):
            setting = _flips(case >> np.arange(len(self.index)) & 1)
            state = sliced[:width].copy()
            state[self.index] = setting
            wrong |= _any(np.stack(fetch.run(state)))
            fetched.append(state[self.wide])
            state[self.wide] = 0
            state[self.index] ^= setting
            wrong |= _any(state ^ planes)

        if self.index:
            valid = np.zeros((params.slots, words), np.uint64)
            entries = np.stack(fetched[1::2])
            for missed in fetched[::2]:
                wrong |= _any(missed)
            for slot, copies in enumerate(self.slots):
                flags, vector = (sliced[rows[:, 0]] ^ _flips(rows[:, 1]) for rows in copies)
                valid[slot] = ~_any(~flags)
                wrong |= valid[slot] & _any(vector ^ entries[slot])
        else:
            valid = fetched[0][-params.slots :]
            entries = fetched[0][: -params.slots].reshape(params.slots, -1, words)
        wrong |= _any(~valid & np.bitwise_or.reduce(entries, axis=1))
        wrong |= _any(valid[1:] & ~(valid[:-1] & _increase(entries, params.bits)))
        return ~wrong, valid, entries


def _any(planes: Planes) -> Planes:
    return np.asarray(np.bitwise_or.reduce(planes, axis=0))


def _flips(bits: NDArray[np.int64]) -> Planes:
    return bits.astype(np.uint64)[:, None] * _ONES


def _increase(entries: Planes, bits: int) -> Planes:
    """Whether each entry but the first follows the one before it in lexicographic order."""
    less = np.zeros_like(entries[1:, 0])
    for start in reversed(range(0, entries.shape[1], bits)):
        for bit in range(start, start + bits):
            before, after = entries[:-1, bit], entries[1:, bit]
            less ^= (before ^ after) & (less ^ after)
    return less
