"""Order a graph's operations, and find which may overwrite their operands."""

from __future__ import annotations

from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from revcomp.compiler.kernels import KERNELS
from revcomp.compiler.routine import Numbers
from revcomp.ir.core.graph import Graph, Op

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Order:
    """A graph's operations in the order in which they run.

    In `cells`, their operands, every constant is -1: a table by cell has a last entry for them.
    """

    ops: list[Op]
    cells: list[Numbers]
    final: list[Mask]  # per operand: the operation could overwrite it, and is its last reader
    wanted: Mask  # per parameter: owning it would save a copy


class Liveness:
    """The orders of one program's graphs, each made once. No style of arithmetic changes them."""

    def __init__(self) -> None:
        self._orders: dict[Graph, Order] = {}

    def order(self, graph: Graph) -> Order:
        if graph not in self._orders:
            overwritable = {op: self._overwritable(op) for op in graph.ops}
            self._orders[graph] = _order(graph, _readers_first(graph, overwritable), overwritable)
        return self._orders[graph]

    def reordered(self, graph: Graph, ops: list[Op]) -> Order:
        return _order(graph, ops, {op: self._overwritable(op) for op in ops})

    def _overwritable(self, op: Op) -> Mask:
        if op.name == "call":
            return self.order(op.attr).wanted[None]
        columns = np.zeros(op.inputs.shape, bool)
        for column in () if op.name == "update" else KERNELS[op.name].updates:
            columns[:, column] = op.inputs[:, column] >= 0
        return columns


def _order(graph: Graph, ops: list[Op], overwritable: dict[Op, Mask]) -> Order:
    """Lanes run one after another, so of two lanes that read a cell the later may overwrite it."""
    cells = [np.maximum(op.inputs, -1) for op in ops]
    read, wanted = np.zeros((2, len(graph.types) + 1), bool)
    read[np.maximum(graph.outputs, -1)] = True
    last_lane = np.zeros(len(read), np.int64)
    finals = []
    for op, operands in zip(reversed(ops), reversed(cells), strict=True):
        final = overwritable[op] & ~read[operands]
        if len(operands) > 1 and final.any():
            lanes = np.arange(len(operands))[:, None]
            np.maximum.at(last_lane, operands.ravel(), lanes.repeat(operands.shape[1]))
            final &= last_lane[operands] == lanes
        read[operands] = wanted[operands[final]] = True
        finals.append(final)
    return Order(ops, cells, finals[::-1], wanted[: graph.params].copy())


def _readers_first(graph: Graph, overwritable: dict[Op, Mask]) -> list[Op]:
    """Data-flow order, with a value's readers before the operation that could overwrite it.

    Updates stay at the end, in their order: the rest is undone after them.
    """
    if not any(map(np.count_nonzero, overwritable.values())):
        return sorted(graph.ops, key=lambda op: op.name == "update")
    ops = [op for op in graph.ops if op.name != "update"]
    writer = np.full(len(graph.types) + 1, -1)
    clashes = []
    for position, op in enumerate(ops):
        writers = writer[np.maximum(op.inputs[~overwritable[op]], -1)]
        clashes += [(position, first) for first in sorted(set(writers[writers >= 0].tolist()))]
        writer[op.inputs[overwritable[op]]] = position
    if clashes:
        flow = nx.DiGraph()
        flow.add_nodes_from(range(len(ops)))
        producer = np.full(len(graph.types) + 1, -1)
        for position, op in enumerate(ops):
            sources = np.unique(producer[np.maximum(op.inputs, -1)]).tolist()
            flow.add_edges_from((source, position) for source in sources if source >= 0)
            producer[op.outputs] = position
        for reader, overwriter in clashes:
            if not nx.has_path(flow, overwriter, reader):
                flow.add_edge(reader, overwriter)
        ops = [ops[position] for position in nx.lexicographical_topological_sort(flow)]
    return ops + [op for op in graph.ops if op.name == "update"]
