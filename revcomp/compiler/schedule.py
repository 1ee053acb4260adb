"""The steps of each function of a program, as it keeps its garbage or is cleaned."""

from __future__ import annotations

import numpy as np

from revcomp.arithmetic.styles import WIDE, Style
from revcomp.compiler.liveness import Liveness, Mask, Order
from revcomp.compiler.steps import (
    Call,
    Cleaned,
    Lanes,
    Schedule,
    Scope,
    Update,
    parity_onto,
    step_of,
)
from revcomp.compiler.tails import NEW, UNDONE, find_tail
from revcomp.ir.core.graph import Graph, Op


class Scheduler:
    """Schedules for the graphs of one program, in one style, each made once."""

    def __init__(self, style: Style = WIDE, liveness: Liveness | None = None) -> None:
        self.style = style
        self._liveness = liveness or Liveness()
        self._steps: dict[tuple[Op, bytes], Lanes | Call] = {}
        self._schedules: dict[tuple[Graph, bytes], Schedule] = {}
        self._scopes: dict[tuple[Graph, bytes], Scope] = {}
        self._updates: dict[Graph, Update] = {}

    def schedule(self, graph: Graph, owned: Mask | None = None) -> Schedule:
        """The steps of a graph that may overwrite the parameters `owned`; by default, all."""
        order = self._liveness.order(graph)
        owned = order.wanted if owned is None else owned & order.wanted
        key = graph, owned.tobytes()
        if key not in self._schedules:
            free = np.ones(len(graph.types) + 1, bool)
            free[: graph.params] = owned
            steps = [
                self._step(op, final & free[cells])
                for op, cells, final in zip(order.ops, order.cells, order.final, strict=True)
            ]
            self._schedules[key] = Schedule(graph, steps)
        return self._schedules[key]

    def scope(self, graph: Graph, owned: Mask) -> Scope:
        """A scope whose tail may overwrite the parameters `owned`."""
        order = self._liveness.order(graph)
        key = graph, (owned & order.wanted).tobytes()
        if key not in self._scopes:
            self._scopes[key] = self._scope(graph, order, owned)
        return self._scopes[key]

    def update(self, graph: Graph) -> Update:
        if graph not in self._updates:
            steps, direct = self.schedule(graph).steps, None
            if steps and len(graph.outputs) == 1 and steps[-1].op.name == "parity":
                steps, direct = steps[:-1], parity_onto(steps[-1].op, self.style)
            self._updates[graph] = Update(graph, steps, direct)
        return self._updates[graph]

    def most_scratch(self) -> int:
        """The scratch wires of the widest kernel so far: all that another style could save."""
        lanes = (step for step in self._steps.values() if isinstance(step, Lanes))
        return max((r.module.scratch for step in lanes for r in step.routines), default=0)

    def _scope(self, graph: Graph, order: Order, owned: Mask) -> Scope:
        tail = find_tail(graph, order, owned, self._tail_step)
        undone = [op for position, op in enumerate(order.ops) if position not in tail.steps]
        staying = list(tail.steps.values())
        if undone != order.ops[: len(undone)]:
            order = self._liveness.reordered(graph, undone + [step.op for step in staying])
        steps = [self._step(op, final) for op, final in zip(undone, order.final, strict=False)]
        copied = tail.homes == UNDONE
        fresh = tail.fresh + int(graph.widths[graph.outputs[copied]].sum())
        return Scope(graph, steps, staying, copied, fresh, np.maximum(tail.homes, NEW))

    def _step(self, op: Op, owned: Mask) -> Lanes | Call:
        key = op, owned.tobytes()
        if key not in self._steps:
            self._steps[key] = step_of(op, owned, self.style)
        return self._steps[key]

    def _tail_step(self, op: Op, owned: Mask) -> Lanes | Cleaned:
        step = self._step(op, owned)
        return step if isinstance(step, Lanes) else Cleaned(op, self.scope(op.attr, step.owned))
