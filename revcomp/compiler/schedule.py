"""Order a graph's operations, and find which may overwrite their operands."""

from __future__ import annotations

from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from revcomp.compiler.kernels import KERNELS, kernel
from revcomp.compiler.routine import Numbers, Routine
from revcomp.ir.core.graph import Graph, Op

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Lanes:
    """A primitive operation whose lane i runs `routines[which[i]]`."""

    op: Op
    routines: list[Routine]
    which: Numbers

    @property
    def fresh(self) -> int:
        return int(np.array([routine.fresh for routine in self.routines])[self.which].sum())


@dataclass(frozen=True, eq=False)
class Call:
    """A call or an update. `owned` marks the arguments that nothing reads afterwards."""

    op: Op
    owned: Mask


@dataclass(frozen=True, eq=False)
class Schedule:
    graph: Graph
    steps: list[Lanes | Call]


@dataclass(frozen=True, eq=False)
class Scope:
    """A function that is undone at once: `steps` run, results are taken, and `steps` run backwards.

    Taking them is `last`, an operation that leaves no garbage and so need not be undone, and
    a copy of the outputs that `copied` marks.
    """

    graph: Graph
    steps: list[Lanes | Call]
    last: Lanes | None
    copied: Mask


@dataclass(frozen=True)
class _Liveness:
    ops: list[Op]
    final: list[Mask]  # per operand: the operation could overwrite it, and is its last reader
    wanted: Mask  # per parameter: owning it would save a copy


class Scheduler:
    """Schedules for the graphs of one program, each made once."""

    def __init__(self) -> None:
        self._liveness: dict[Graph, _Liveness] = {}
        self._schedules: dict[tuple[Graph, bytes], Schedule] = {}
        self._scopes: dict[tuple[Graph, bytes | None], Scope] = {}

    def schedule(self, graph: Graph, owned: Mask | None = None) -> Schedule:
        """The steps of a graph that may overwrite the parameters `owned`; by default, all."""
        liveness = self._analysed(graph)
        owned = liveness.wanted if owned is None else owned & liveness.wanted
        key = graph, owned.tobytes()
        if key not in self._schedules:
            free = np.concatenate([owned, np.ones(len(graph.types) - graph.params, bool)])
            steps = [
                _step(op, final & free[np.maximum(op.inputs, 0)])
                for op, final in zip(liveness.ops, liveness.final, strict=True)
            ]
            self._schedules[key] = Schedule(graph, steps)
        return self._schedules[key]

    def scope(self, graph: Graph, owned: Mask | None) -> Scope:
        """A scope whose last operation may overwrite the parameters `owned`, or one without it."""
        key = graph, None if owned is None else (owned & self._analysed(graph).wanted).tobytes()
        if key not in self._scopes:
            steps = self.schedule(graph).steps
            last = None if owned is None else self._lasting(graph, owned)
            made = np.empty(0, np.int64) if last is None else last.op.outputs
            self._scopes[key] = Scope(
                graph, steps[:-1] if last else steps, last, ~np.isin(graph.outputs, made)
            )
        return self._scopes[key]

    def _lasting(self, graph: Graph, owned: Mask) -> Lanes | None:
        """The last operation, if it can stay while all before it are undone."""
        liveness = self._analysed(graph)
        if not liveness.ops or not np.isin((op := liveness.ops[-1]).outputs, graph.outputs).all():
            return None
        # The last entry answers for constants.
        free = np.zeros(len(graph.types) + 1, bool)
        free[: graph.params] = owned
        for earlier in liveness.ops[:-1]:
            free[np.maximum(earlier.inputs, -1)] = False
        step = _step(op, liveness.final[-1] & free[np.maximum(op.inputs, -1)])
        if isinstance(step, Call):
            return None
        new = np.array([routine.sources == len(op.types) for routine in step.routines])[step.which]
        return step if step.fresh == graph.widths[op.outputs[new]].sum() else None

    def _overwritable(self, op: Op) -> Mask:
        columns = np.zeros(op.inputs.shape[1], bool)
        if op.name == "call":
            columns = self._analysed(op.attr).wanted
        elif op.name != "update":
            columns[list(KERNELS[op.name].updates)] = True
        return np.asarray(columns & (op.inputs >= 0))

    def _analysed(self, graph: Graph) -> _Liveness:
        if graph not in self._liveness:
            overwritable = {op: self._overwritable(op) for op in graph.ops}
            ops = _readers_first(graph, overwritable)
            last, times = _last_reads(graph, ops)
            final = [
                overwritable[op] & (last[np.maximum(op.inputs, 0)] == time[:, None])
                for op, time in zip(ops, times, strict=True)
            ]
            wanted = np.zeros(len(graph.types), bool)
            for op, mask in zip(ops, final, strict=True):
                wanted[op.inputs[mask]] = True
            self._liveness[graph] = _Liveness(ops, final, wanted[: graph.params])
        return self._liveness[graph]


def _last_reads(graph: Graph, ops: list[Op]) -> tuple[Numbers, list[Numbers]]:
    """When each cell is read last, and when each lane runs. Lanes run one after another."""
    last = np.full(len(graph.types), -1)
    times, now = [], 0
    for op in ops:
        times.append(np.arange(now, now + len(op.inputs)))
        now += len(op.inputs)
        lane, column = np.nonzero(op.inputs >= 0)
        np.maximum.at(last, op.inputs[lane, column], times[-1][lane])
    last[graph.outputs[graph.outputs >= 0]] = now
    return last, times


def _readers_first(graph: Graph, overwritable: dict[Op, Mask]) -> list[Op]:
    """Data-flow order, with a value's readers before the operation that could overwrite it.

    Updates stay at the end, in their order: the rest is undone after them.
    """
    ops = [op for op in graph.ops if op.name != "update"]
    writer = np.full(len(graph.types) + 1, -1)
    clashes = []
    for position, op in enumerate(ops):
        reads = np.where(overwritable[op] | (op.inputs < 0), -1, op.inputs)
        clashes += [(position, int(first)) for first in np.unique(writer[reads]) if first >= 0]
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


def _first_columns(cells: Numbers) -> Numbers:
    """For each operand, the first column of its lane that holds the same cell."""
    order = np.argsort(cells, axis=1, kind="stable")
    ranked = np.take_along_axis(cells, order, axis=1)
    opens = np.ones(cells.shape, bool)
    opens[:, 1:] = ranked[:, 1:] != ranked[:, :-1]
    leader = np.maximum.accumulate(np.where(opens, np.arange(cells.shape[1]), 0), axis=1)
    first = np.empty_like(cells)
    np.put_along_axis(first, order, np.take_along_axis(order, leader, axis=1), axis=1)
    return first


def _step(op: Op, owned: Mask) -> Lanes | Call:
    if isinstance(op.attr, Graph):
        return Call(op, owned[0, : op.attr.params])
    patterns = np.where(op.inputs < 0, op.inputs, 2 * _first_columns(op.inputs) + owned)
    distinct: dict[tuple[int, ...], int] = {}
    if (patterns == patterns[0]).all():
        which = np.broadcast_to(np.int64(0), len(patterns))
        distinct[tuple(patterns[0].tolist())] = 0
    else:
        which = np.array(
            [distinct.setdefault(tuple(row), len(distinct)) for row in patterns.tolist()]
        )
    return Lanes(op, [kernel(op.name, op.types, op.attr, pattern) for pattern in distinct], which)
