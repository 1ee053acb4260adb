"""Registers that are not qubits: classical bits are never written, and the sign is never read.

Most kernels change their operands for a while. So classical cells reach only `parity` and `load`,
and every other operation gets a loaded copy.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from revcomp.ir.core.cells import renamed
from revcomp.ir.core.graph import Graph, Op
from revcomp.ir.errors import misuse
from revcomp.ir.types import CLASSICAL, SIGN, Array

Mask = NDArray[np.bool_]


def of_kind(registers: Mapping[str, Array], kinds: Mapping[str, str], *wanted: str) -> Mask:
    """Whether each parameter of a program belongs to a register of one of these kinds."""
    chosen = np.array([kinds.get(name) in wanted for name in registers], bool)
    return np.repeat(chosen, [array.count for array in registers.values()])


def with_kinds(top: Graph, registers: Mapping[str, Array], kinds: Mapping[str, str]) -> Graph:
    """A program's graph with its loads, unless it misuses a register."""
    classical = of_kind(registers, kinds, CLASSICAL)
    fixed, unread = np.zeros((2, len(top.types) + 1), bool)
    fixed[: top.params], unread[: top.params] = classical, of_kind(registers, kinds, SIGN)
    owners = np.repeat(np.array([*registers], object), [a.count for a in registers.values()])
    for op in top.ops:
        cells, name = np.maximum(op.inputs.ravel(), -1), getattr(op.attr, "name", op.name)
        operands = op.attr.params if op.name == "update" else len(cells)
        read, written = cells[:operands], cells[operands:]
        if unread[read].any():
            register = owners[read[unread[read]][0]]
            raise misuse(f"{name} reads {register}, the sign, which can only be updated")
        if fixed[written].any():
            register = owners[written[fixed[written]][0]]
            raise misuse(f"{name} updates {register}, which is classical and can only be read")
    return _Loader().graph(top, classical)


class _Loader:
    """Rewrites each function once for each set of classical parameters."""

    def __init__(self) -> None:
        self._known: dict[tuple[Graph, bytes], Graph] = {}

    def graph(self, graph: Graph, params: Mask) -> Graph:
        if not params.any():
            return graph
        key = graph, params.tobytes()
        if key not in self._known:
            self._known[key] = self._rewritten(graph, params)
        return self._known[key]

    def _rewritten(self, graph: Graph, params: Mask) -> Graph:
        classical = np.zeros(len(graph.types) + 1, bool)
        classical[: graph.params] = params
        # The cell that holds each one on qubits, and the cell whose type each cell has.
        copies, origins = np.arange(len(graph.types)), np.arange(len(graph.types))
        ops: list[Op] = []
        for op in graph.ops:
            flags = classical[np.maximum(op.inputs, -1)]
            if not flags.any():
                ops.append(op)
            elif isinstance(op.attr, Graph):
                ops.append(replace(op, attr=self.graph(op.attr, flags[0, : op.attr.params])))
            elif op.name == "parity":
                ops += _told(op, flags)
            else:
                needed = np.unique(op.inputs[flags])
                needed = needed[copies[needed] == needed]
                copies[needed] = len(origins) + np.arange(len(needed))
                origins = np.concatenate([origins, needed])
                for scalar in dict.fromkeys(graph.types[needed]):
                    cells = needed[graph.types[needed] == scalar, None]
                    ops.append(Op("load", cells, copies[cells], (scalar,)))
                ops.append(replace(op, inputs=renamed(op.inputs, copies)))
        types, widths = graph.types[origins], graph.widths[origins]
        return replace(graph, ops=tuple(ops), types=types, widths=widths)


def _told(op: Op, flags: Mask) -> Iterator[Op]:
    """A parity's lanes, with a flag for each classical operand as their `attr`."""
    for row in dict.fromkeys(map(tuple, flags.tolist())):
        lanes = (flags == row).all(axis=1)
        yield replace(op, inputs=op.inputs[lanes], outputs=op.outputs[lanes], attr=row)
