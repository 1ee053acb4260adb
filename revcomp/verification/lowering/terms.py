"""The meaning of one IR function, as a name for each bit that it computes.

A name is a number: 0 and 1 for the constants, then the bits of the parameters, then new numbers
for the results of each operation. Equal names are equal functions of the parameters.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.ir.core.cells import Cells, decode
from revcomp.ir.core.graph import Graph, Op
from revcomp.ir.types import Scalar

Names = NDArray[np.int64]

CONSTANTS = np.arange(2)
FIRST = len(CONSTANTS)

# The results of these are the bits of their operands, in order.
_REWIRING = ("split", "join", "integer", "load")


def signature_of(name: str, types: tuple[Scalar, ...], attr: Any) -> Hashable:
    """The `attr` of a parity only says which operands are classical."""
    return name, types, None if name == "parity" else attr


class Meaning:
    """`results` names a function's outputs. For an update, which has `targets`, and for a program,
    it names the final content of those registers.

    A field operation is defined on residues only. Types ensure them, except where `ir.element` has
    promised one. `promises` has (first bit, width, p) for each such word among the parameters, and
    `unproved` the functions that promise it of a computed word.
    """

    def __init__(self, known: Meanings, graph: Graph, targets: tuple[int, ...] | None) -> None:
        self._known, self._graph = known, graph
        self._starts = np.cumsum([0, *graph.widths.tolist()])
        self._raw = np.array([*(not scalar.p for scalar in graph.types), False])
        self._store = np.zeros(self._starts[-1] + 1, np.int64)
        self._lanes: dict[tuple[Hashable, bytes], Names] = {}
        self._xors: dict[tuple[int, int], int] = {}
        self.promises: set[tuple[int, int, int]] = set()
        self.unproved: set[str] = set()

        params = int(self._starts[graph.params])
        self.given, self._count = params + sum(targets or ()), FIRST
        self._store[:params], before = np.split(self.new(self.given), [params])
        for op in graph.ops:
            self._run(op)
        if graph is known.top:
            self.results = self._store[:params]
        elif targets is None:
            self.results = self._read(graph.outputs[None], graph.widths[graph.outputs])[0]
        else:
            added = self._read(graph.outputs[None], np.array(targets, np.int64))[0]
            self.results = np.array([*map(self.xor, before.tolist(), added.tolist())], np.int64)

    def new(self, count: int) -> Names:
        self._count += count
        return np.arange(self._count - count, self._count)

    def xor(self, first: int, second: int) -> int:
        pair = min(first, second), max(first, second)
        if pair[0] in (0, pair[1]):
            return pair[1] - pair[0]
        if pair not in self._xors:
            self._xors[pair] = int(self.new(1)[0])
        return self._xors[pair]

    def results_of(self, signature: Any, operands: Names) -> Names | None:
        """The results of the function's own operation on these bits, if it has that one."""
        if signature[0] != "parity_onto":
            return self._lanes.get((signature, operands.tobytes()))
        parity = self.results_of(signature_of("parity", signature[1][1:], None), operands[1:])
        return None if parity is None else np.array([self.xor(int(operands[0]), int(parity[0]))])

    def _places(self, cells: Cells, widths: Cells) -> tuple[Cells, Cells, Cells]:
        """For [lane, bit]: its cell, its place in that, and its place in the store."""
        column = np.repeat(np.arange(len(widths)), widths)
        place = np.arange(len(column)) - (np.cumsum(widths) - widths)[column]
        spread = cells[:, column]
        stored = np.where(spread < 0, -1, self._starts[np.maximum(spread, 0)] + place)
        return spread, np.broadcast_to(place, spread.shape), stored

    def _read(self, cells: Cells, widths: Cells) -> Names:
        spread, place, stored = self._places(cells, widths)
        bits, constant = self._store[stored], spread < 0
        numbers = decode(spread[constant], np.int64)
        bits[constant] = numbers >> place[constant].astype(numbers.dtype) & 1
        return bits

    def _run(self, op: Op) -> None:
        graph, written, callee = self._graph, op.outputs, None
        if isinstance(op.attr, Graph):
            widths, targets = graph.widths[op.inputs[0]], None
            if op.name == "update":
                written, targets = op.inputs[:, op.attr.params :], widths[op.attr.params :]
            signature: Hashable = op.attr, None if targets is None else tuple(targets.tolist())
            callee = self._known.outline(signature)
            types: Any = op.attr.types[: op.attr.params]
        else:
            widths, types = np.array([scalar.width for scalar in op.types]), op.types
            signature = signature_of(op.name, op.types, op.attr)
        operands, starts = self._read(op.inputs, widths), np.cumsum(widths) - widths
        for lane, column in np.argwhere(self._raw[np.maximum(op.inputs[:, : len(types)], -1)]):
            if 0 < (scalar := types[column]).p < 1 << scalar.width:
                self._promise(operands[lane, starts[column] :][: scalar.width], scalar.p)
        if callee:
            self.unproved |= callee.unproved
            for start, width, p in callee.promises:
                self._promise(operands[0, start : start + width], p)
        if len(operands):
            stored = self._places(written, graph.widths[written[0]])[2]
            for lane, places in zip(operands, stored, strict=True):
                key = signature, lane.tobytes()
                if key not in self._lanes:
                    self._lanes[key] = self._named(op, signature, lane, len(places), callee)
                self._store[places] = self._lanes[key]

    def _named(
        self, op: Op, signature: Hashable, operands: Names, size: int, callee: Outline | None
    ) -> Names:
        """New names, but for results that are constants or operands."""
        if op.name in _REWIRING:
            return operands
        known = np.concatenate([CONSTANTS, operands])
        if callee:
            return np.asarray(np.concatenate([known, self.new(size)])[callee.results])
        for pattern, results in self._known.idle.get(signature, ()):
            if np.array_equal(known[pattern], operands):
                return np.asarray(known[results])
        return self.new(size)

    def _promise(self, word: Names, p: int) -> None:
        if sum(1 << place for place in np.flatnonzero(word).tolist()) < p:
            return
        start = int(word[0]) - FIRST
        if 0 <= start <= self.given - len(word) and (np.diff(word) == 1).all():
            self.promises.add((start, len(word), p))
        else:
            self.unproved.add(self._graph.name)


class Outline:
    """What a caller knows of a meaning.

    `results` indexes the constants, the given bits, and then one new name for each result.
    """

    def __init__(self, meaning: Meaning) -> None:
        names, known = meaning.results, FIRST + meaning.given
        _, first, index = np.unique(names, return_index=True, return_inverse=True)
        self.results = np.where(names < known, names, known + first[index])
        self.promises, self.unproved = meaning.promises, meaning.unproved


class Meanings:
    """The functions of one program. A signature is a graph with the widths of its targets, or None.

    `idle` has (signature, operands, results) for each kernel that is proved to need no gate. Both
    arrays index the constants and the operands' bits, and the first must give those bits back.
    """

    def __init__(self, top: Graph, idle: Iterable[tuple[Hashable, Names, Names]]) -> None:
        self.top = top
        self.idle: dict[Hashable, list[tuple[Names, Names]]] = defaultdict(list)
        for signature, operands, results in idle:
            self.idle[signature].append((operands, results))
        self._outlines: dict[Hashable, Outline] = {}

    def meaning(self, signature: Any) -> Meaning:
        meaning = Meaning(self, *signature)
        self._outlines[signature] = Outline(meaning)
        return meaning

    def outline(self, signature: Hashable) -> Outline:
        if signature not in self._outlines:
            self.meaning(signature)
        return self._outlines[signature]
