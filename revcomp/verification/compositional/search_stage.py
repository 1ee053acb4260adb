"""Prove a match stage M that recomputes its list from what U left.

M is cut after its last row that reads `err`. The *search*, before the cut, is sliced. SAT shows,
for all values of its cut points, that it XORs into `idx` and `hit` the slot whose flags are set and
whose vector equals `err`, and leaves nothing else open. The *fetch*, after the cut, can only XOR
into `err`, so running its gates settles it. Which cut points are the flags and the vectors is a
guess, on which nothing rests: `Rerun` compares those same points with what is fetched.

A decoder's M, which never reads `slots` or `valid`, is all fetch.
"""

from __future__ import annotations

import random
from collections.abc import Container, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from revcomp.netlist import Kind, Module
from revcomp.netlist.effects import read_wires
from revcomp.netlist.module import Table, inverted
from revcomp.params import Params, Part
from revcomp.proving import FALSE, TRUE, Patterns, satisfy_by_lemmas
from revcomp.simulation import Simulator
from revcomp.simulation.planes import Planes
from revcomp.simulation.registers import join_symbols
from revcomp.verification.compositional.mirror import Cut, guarded, some_rows
from revcomp.verification.compositional.rerun import Copies, Rerun
from revcomp.verification.compositional.slicing import Slicer

_PATTERNS = 96  # random ones, for each guess


class _Slot(NamedTuple):
    flags: list[int]
    vector: list[int]
    equal: int  # whether `err` equals the vector


class Search:
    """Raises `TooManyRowsError` if the search is too long to slice."""

    def __init__(
        self,
        cut: Cut,
        params: Params,
        part: Part,
        constants: Mapping[int, int],
        idle: Container[int] = (),
    ) -> None:
        match, netlist = cut.match, cut.netlist

        def wires(*names: str) -> list[int]:
            return [w for name in names if name in netlist.registers for w in netlist.wires(name)]

        self._params, self._random = params, random.Random(0)
        self._wide = wires("err") if part == "indexer" else wires("slots", "valid")
        self._index = wires("hit", "idx") if part == "indexer" else []
        length = _rows_that_read(match, self._wide)
        self._fetch = some_rows(match, length, len(match.ops))
        self._slicer = Slicer(match.width, self._wide + self._index, constants, idle)
        self._before = list(self._slicer.open)
        self._err = [self._before[wire] for wire in self._wide]
        edges = [0, *_mirror_around(match.ops[:length], self._index), length]
        head, outer, middle, _, tail = (some_rows(match, *pair) for pair in pairwise(edges))
        self._slicer.run(head, list(range(match.width)))
        self._slicer.run_mirrored(outer, middle, self._index)
        self._slicer.run(tail, list(range(match.width)))
        self._slots: list[_Slot] = []
        # Whether M does more than compare with wires of U, and copy them.
        self.recomputes = self._slicer.recomputes or part == "decoder"
        # After a failed proof: `err` XOR each vector, where the search goes wrong.
        self.differences: list[int] = []

    def prove(self, deadline: float) -> bool | None:
        """None if time ran out."""
        slicer, f = self._slicer, self._slicer.formulas
        wrong = [f.xor(slicer.value(wire), self._before[wire]) for wire in self._index]
        if wrong:
            self._slots = self._guess_slots(wrong[0])
            if not 0 < len(self._slots) <= self._params.slots:
                return False
        lemmas, some, several = [], FALSE, FALSE
        for number, slot in enumerate(self._slots):
            found = f.all([slot.equal, *slot.flags])
            lemmas += [slot.equal, found]
            some, several = f.any([some, found]), f.any([several, f.and_(some, found)])
            for bit in range(len(wrong)):
                if (2 * number + 1) >> bit & 1:
                    wrong[bit] = f.xor(wrong[bit], found)
        others = set(range(len(self._before))) - set(self._index)
        wrong += [f.xor(slicer.open[wire], self._before[wire]) for wire in others]
        # `Rerun` checks that the vectors with flags set increase, so at most one is found.
        goals = [f.and_(several ^ 1, fault) for fault in {*slicer.faults, *wrong}]
        outcome = satisfy_by_lemmas(f, goals, lemmas, self._near_matches(), deadline)
        if outcome.satisfiable:
            value = f.evaluate(Patterns(1, dict(zip(f.variables, outcome.model, strict=True))))
            pairs = (zip(self._err, slot.vector, strict=True) for slot in self._slots)
            self.differences = [join_symbols([value(a) ^ value(b) for a, b in p], 1) for p in pairs]
        return None if outcome.satisfiable is None else not outcome.satisfiable

    def idle_values(self, observed: Planes) -> set[int]:
        """Cut points that look like clean scratch after these runs of U. Flat gates hide that."""
        slicer, search = self._slicer, self._slicer.slice()
        planes = np.zeros((search.width, observed.shape[1]), np.uint64)
        planes[: len(observed)] = observed
        Simulator(guarded(search), jobs=1).run(planes)
        points = slicer.copies.keys() - set[int]().union(*slicer.partners.values())
        return {slicer.origins[point] for point in points if not planes[slicer.copies[point]].any()}

    def reader(self) -> Rerun:
        wires = self._slicer.copies | {FALSE: -1}

        def copies(literals: Sequence[int]) -> Copies:
            return np.array([(wires[bit & ~1], bit & 1) for bit in literals], np.int64)

        slots = [(copies([TRUE, *slot.flags]), copies(slot.vector)) for slot in self._slots]
        search = self._slicer.slice()
        return Rerun(self._params, search, self._fetch, self._wide, self._index, slots)

    def _random_patterns(self, count: int) -> Patterns:
        variables = self._slicer.formulas.variables
        return Patterns(count, {bit: self._random.getrandbits(count) for bit in variables})

    def _guess_slots(self, hit: int) -> list[_Slot]:
        """Vector k is what each bit of `err` meets k-th. Its flags are what `hit` then needs."""
        f, partners = self._slicer.formulas, self._slicer.partners
        vectors = list(zip(*(partners[bit].values() for bit in self._err), strict=False))
        equals = [f.any(map(f.xor, self._err, vector)) ^ 1 for vector in vectors]
        patterns = self._random_patterns(_PATTERNS * len(vectors))
        for k, vector in enumerate(vectors):
            section = (1 << _PATTERNS) - 1 << k * _PATTERNS
            for bit, partner in zip(self._err, vector, strict=True):
                patterns.columns[bit] ^= (patterns.of(bit) ^ patterns.of(partner)) & section
        value = f.evaluate(patterns)
        points = self._slicer.copies.keys() - {bit & ~1 for vector in vectors for bit in vector}
        slots = []
        for k, vector in enumerate(vectors):
            found = value(hit) & value(equals[k])
            for other in equals[:k] + equals[k + 1 :]:
                found &= ~value(other)
            literals = (point ^ negated for point in sorted(points) for negated in (0, 1))
            flags = [flag for flag in literals if not found & ~value(flag)]
            if found:
                slots.append(_Slot(flags, list(vector), equals[k]))
        return slots

    def _near_matches(self) -> Patterns:
        """Each vector is one bit from `err`, for every bit; and then ever fewer random bits."""
        width, draw = len(self._err) if self._slots else 0, self._random.getrandbits
        starts = range(width, width + _PATTERNS * (width.bit_length() + 2), _PATTERNS)
        patterns = self._random_patterns(starts.stop)
        for slot in self._slots:
            for place, (bit, partner) in enumerate(zip(self._err, slot.vector, strict=True)):
                flips, sparse = 1 << place, -1
                for start in starts:
                    sparse &= draw(_PATTERNS)
                    flips |= sparse << start
                if partner > TRUE:
                    patterns.columns[partner & ~1] = patterns.of(bit ^ partner & 1) ^ flips
        return patterns


def _rows_that_read(module: Module, wires: list[int]) -> int:
    """The number of rows after which none reads these wires, in the sense of `read_wires`."""
    watched, reads = np.zeros(module.width + 1, np.bool_), cache(read_wires)
    watched[wires] = True
    kind, first, second, target = module.ops.T
    gates = np.flatnonzero(kind < Kind.CALL)
    marked = watched[target[gates]] & (kind[gates] >= Kind.AND)
    last = int(gates[watched[first[gates]] | watched[second[gates]] | marked].max(initial=-1))
    for row in np.flatnonzero(kind >= Kind.CALL)[::-1].tolist():
        if row > last and watched[module.call_wires(row)[reads(module.callees[first[row]])]].any():
            return int(row) + 1
    return last + 1


def _mirror_around(ops: Table, wires: list[int]) -> tuple[int, int, int, int]:
    """In flat rows, the edges of A, B and A inverted, where only B touches these wires."""
    touching = np.flatnonzero(np.isin(ops[:, 1:], wires).any(axis=1))
    if not len(touching) or (ops[:, 0] >= Kind.CALL).any():
        return 0, 0, 0, 0
    start, stop = int(touching[0]), int(touching[-1]) + 1
    most = min(start, len(ops) - stop)
    alike = (inverted(ops[start - most : start]) == ops[stop : stop + most]).all(axis=1)
    reach = int(np.append(alike, False).argmin())
    return start - reach, start, stop, stop + reach
