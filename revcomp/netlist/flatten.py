"""Expand a hierarchy into a stream of plain gates, in bounded memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from revcomp.netlist.module import Kind, Module, Table, inverted

CHUNK = 2**16
CACHED_GATES = 2**23


def flatten(module: Module, chunk: int = CHUNK, *, inverse: bool = False) -> Iterator[Table]:
    """The gates of `module` in order, in the layout of `Module.ops`, `chunk` rows at a time."""
    return rechunked(_Expander(chunk).pieces(module, None, inverse), chunk)


def stretches(module: Module, inverse: bool) -> Iterator[Table | tuple[Module, Table, bool]]:
    """One level, as it runs: its own gates, and (callee, wires, inverse) for each call."""
    ops, start = inverted(module.ops) if inverse else module.ops, 0
    for row in [*np.flatnonzero(ops[:, 0] >= Kind.CALL).tolist(), len(ops)]:
        if start < row:
            yield ops[start:row]
        if row < len(ops):
            kind, callee = ops[row, :2].tolist()
            wires = module.call_wires(-1 - row if inverse else row)
            yield module.callees[callee], wires, kind == Kind.UNCALL
        start = row + 1


def rechunked(pieces: Iterable[Table], chunk: int) -> Iterator[Table]:
    held: list[Table] = []
    room = chunk
    for piece in pieces:
        while len(piece) >= room:
            yield np.concatenate([*held, piece[:room]])
            held, piece, room = [], piece[room:], chunk
        held.append(piece)
        room -= len(piece)
    if room < chunk:
        yield np.concatenate(held)


def placed(gates: Table, wires: Table | None, inverse: bool = False) -> Table:
    """The gates with each wire w replaced by `wires[w]`."""
    rows = inverted(gates) if inverse else gates
    if wires is None:
        return rows
    # "clip" keeps the kind column and the -1 of an absent control in range; both are put back.
    moved: Table = wires.take(rows, mode="clip")
    moved[rows < 0] = -1
    moved[:, 0] = rows[:, 0]
    return moved


class _Expander:
    """Walks large modules, and keeps small ones flat so that a call of one is a single gather."""

    def __init__(self, small: int) -> None:
        self._small = small
        self._cache: dict[Module, Table] = {}
        self._cached = 0

    def pieces(self, module: Module, wires: Table | None, inverse: bool) -> Iterator[Table]:
        """The gates of `module` on `wires`, or on its own wires if that is None."""
        ops = module.ops
        calls = np.flatnonzero(ops[:, 0] >= Kind.CALL).tolist()
        # Stretch i of plain gates lies between call i - 1 and call i.
        edges = [-1, *calls, len(ops)]
        order = range(len(calls) + 1)
        for i in reversed(order) if inverse else order:
            before, after = edges[i], edges[i + 1]
            starts = range(before + 1, after, self._small)
            for start in reversed(starts) if inverse else starts:
                yield placed(ops[start : min(start + self._small, after)], wires, inverse)
            row = before if inverse else after
            if 0 <= row < len(ops):
                yield from self._call(module, row, wires, inverse)

    def _call(
        self, caller: Module, row: int, wires: Table | None, inverse: bool
    ) -> Iterator[Table]:
        kind, index = caller.ops[row, :2].tolist()
        callee = caller.callees[index]
        if not callee.counts.gates:
            return
        inner = caller.call_wires(row)
        if wires is not None:
            inner = wires[inner]
        inverse ^= kind == Kind.UNCALL
        if callee.counts.gates <= self._small:
            yield placed(self._flat(callee), inner, inverse)
        else:
            yield from self.pieces(callee, inner, inverse)

    def _flat(self, module: Module) -> Table:
        if module not in self._cache:
            gates = np.concatenate(list(self.pieces(module, None, inverse=False)))
            if self._cached + len(gates) > CACHED_GATES:
                self._cache, self._cached = {}, 0
            self._cache[module] = gates
            self._cached += len(gates)
        return self._cache[module]
