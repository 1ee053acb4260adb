"""Run the decoder U on every pattern of `syn`, and check its lists without a table.

Every entry is checked to be an error of the shell with the right syndrome, and the entries of a
list differ. So no error is counted twice, and a total equal to the size of the shell means that
every list is complete.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from revcomp.params import Params
from revcomp.reference.fields import field_of
from revcomp.simulation import Simulator
from revcomp.simulation.patterns import Patterns
from revcomp.simulation.planes import WORD, Planes, pack_bits, unpack_bits, word_count
from revcomp.verification.compositional.mirror import Cut
from revcomp.verification.sharding.jobs import Tally
from revcomp.verification.verdict import Counterexample

Numbers = NDArray[np.int64]
Lists = tuple[Planes, Planes, Planes]  # premise [words], valid [slots, words], [slots, m*b, words]
ReadLists = Callable[[Planes], Lists]

_RANGE_WORDS = 1 << 20  # over all wires, which bounds memory
_RANGE_WORK = 1 << 30  # gates x words, which bounds the wait for an interrupt
_LEAST_WORDS = 32
_SEARCH_BATCH = 1 << 14


class Reader(Protocol):
    """Finds the list in the planes of all wires after U. It can be pickled.

    The premise holds only if the valid slots are a prefix, their entries strictly increase, the
    other slots are zero, and the wires have what else the proof of M assumed of them.
    """

    @property
    def digest(self) -> str: ...

    @property
    def gates(self) -> int:
        """The work of one reading."""

    def start(self, states: int) -> ReadLists:
        """A function for `states` states in all. Threads may share it."""


def syndromes_of(params: Params, errors: Numbers) -> Numbers:
    """The value of `syn` for each row of `errors`."""
    field = field_of(params)
    checks = field.powers(params.points, params.n)
    symbols = field.matmul(errors.astype(checks.dtype), checks.T).astype(np.int64)
    return np.asarray(symbols @ (1 << params.bits * np.arange(params.n)))


def syndrome_planes(cut: Cut, syndromes: Numbers) -> Planes:
    """The planes of all wires, with `syn` at these values and then at zero to fill a word."""
    wires = cut.netlist.wires("syn")
    planes = np.zeros((cut.netlist.width, word_count(len(syndromes))), np.uint64)
    planes[wires.start : wires.stop] = pack_bits(syndromes >> np.arange(len(wires))[:, None] & 1)
    return planes


def set_bits(plane: Planes, states: int) -> Numbers:
    return np.flatnonzero(unpack_bits(plane, states).view(np.bool_))


def _errors(params: Params, entry: Planes, states: Numbers) -> Numbers:
    """The symbols [states, m] that one slot holds in some states."""
    octets = np.ascontiguousarray(entry, "<u8").view(np.uint8)
    bits = octets.take(states >> 3, axis=1) >> (states & 7).astype(np.uint8) & 1
    symbols = np.zeros((params.m, len(states)), np.int64)
    for bit in range(params.bits):
        symbols |= bits[bit :: params.bits].astype(np.int64) << bit
    return symbols.T


@dataclass(frozen=True, eq=False)
class Certificate:
    """A `Job`. Its failure only names a pattern of `syn` to try the whole circuit on."""

    cut: Cut
    params: Params
    reader: Reader

    @property
    def name(self) -> str:
        return f"compositional {self.cut.length} {self.reader.digest[:16]}"

    @property
    def states(self) -> int:
        return 1 << self.params.n * self.params.bits

    @property
    def ranges(self) -> int:
        return word_count(self.states) // self._words

    @property
    def _words(self) -> int:
        netlist = self.cut.netlist
        most = min(_RANGE_WORDS // netlist.width, _RANGE_WORK // netlist.counts.gates)
        return 1 << min(max(most, _LEAST_WORDS), word_count(self.states)).bit_length() - 1

    def start(self) -> Callable[[int], Tally]:
        simulator = Simulator(self.cut.decoder(), jobs=1, states=self.states)
        read = self.reader.start(self.states)
        return lambda number: self._check(simulator, read, number * self._words)

    def _check(self, simulator: Simulator, read: ReadLists, word: int) -> Tally:
        params, first, states = self.params, word * WORD, min(self._words * WORD, self.states)
        planes = np.zeros((self.cut.netlist.width, self._words), np.uint64)
        Patterns(self.cut.netlist.wires("syn")).fill(planes, word)
        faults = simulator.run(planes)
        premise, valid, entries = read(planes)
        failing, total = [set_bits(~premise | faults.marks | faults.scratch, states)], 0
        for filled, entry in zip(valid, entries, strict=True):
            if not filled.any():
                continue
            listed = set_bits(filled, states)
            errors = _errors(params, entry, listed)
            weights = np.count_nonzero(errors, axis=1)
            sound = (errors < params.p).all(axis=1)
            sound &= (weights >= params.shell.start) & (weights < params.shell.stop)
            # Hy has symbols below p, so this also empties the lists of invalid syndromes.
            sound &= syndromes_of(params, errors) == first + listed
            failing.append(listed[~sound])
            total += len(listed)
        if len(suspects := np.concatenate(failing)):
            syn = first + int(suspects.min())
            return Tally(states, total, (syn, Counterexample({"syn": syn}, {}, {}, "wrong output")))
        return Tally(states, total)

    def incomplete_syndrome(self) -> int | None:
        """The syndrome of some error of the shell that its list lacks."""
        simulator, read = Simulator(self.cut.decoder(), jobs=1), self.reader.start(0)
        for errors in _shell(self.params):
            syndromes = syndromes_of(self.params, errors)
            planes = syndrome_planes(self.cut, syndromes)
            simulator.run(planes)
            _, valid, entries = read(planes)
            bits = errors.T[:, None] >> np.arange(self.params.bits)[:, None] & 1
            differs = np.bitwise_or.reduce(entries ^ pack_bits(bits.reshape(-1, len(errors))), 1)
            missing = set_bits(~np.bitwise_or.reduce(valid & ~differs), len(errors))
            if len(missing):
                return int(syndromes[missing[0]])
        return None


def _shell(params: Params) -> Iterator[Numbers]:
    """Every error of the shell, in batches."""
    for weight in params.shell:
        count = (params.p - 1) ** weight
        for support in combinations(range(params.m), weight):
            for start in range(0, count, _SEARCH_BATCH):
                numbers = np.arange(start, min(start + _SEARCH_BATCH, count))
                errors = np.zeros((len(numbers), params.m), np.int64)
                for position in support:
                    numbers, digits = np.divmod(numbers, params.p - 1)
                    errors[:, position] = digits + 1
                yield errors
