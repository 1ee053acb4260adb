"""Choose the scopes of Bennett's trick: the functions whose garbage is uncomputed at once.

A call that keeps its garbage runs twice: forwards, and backwards when an enclosing scope is
undone. A call that is cleaned copies its results and undoes itself, so it runs four times but
holds only its results in between. The choice is made per function, on exact counts.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from revcomp.compiler.schedule import Call, Lanes, Schedule, Scheduler
from revcomp.ir.graph import Graph

# The compiler minimises toffolis^weight * qubits.
WEIGHTS = {"toffoli": 3.0, "qubits": 0.4}


@dataclass(frozen=True)
class Cost:
    """Measured Toffolis forwards and backwards, wires held afterwards, and wires at the peak."""

    round_trip: int = 0
    fresh: int = 0
    peak: int = 0

    def then(self, later: Cost) -> Cost:
        peak = max(self.peak, self.fresh + later.peak)
        return Cost(self.round_trip + later.round_trip, self.fresh + later.fresh, peak)


def _lanes_cost(step: Lanes) -> Cost:
    calls = np.bincount(step.which).tolist()
    fresh, reach = np.array([(r.fresh, r.lengths[-1]) for r in step.routines])[step.which].T
    round_trip = sum(count * r.round_trip for count, r in zip(calls, step.routines, strict=True))
    return Cost(round_trip, int(fresh.sum()), int((np.cumsum(fresh) - fresh + reach).max()))


class Planner:
    """Costs of one program under any set of cleaned functions, without emitting it."""

    def __init__(self, scheduler: Scheduler, top: Graph) -> None:
        self.scheduler = scheduler
        self.top = top
        self._names: dict[Graph, frozenset[str]] = {}
        for graph in top.hierarchy():
            direct = {op.attr.name for op in graph.ops if op.name == "call"}
            self._names[graph] = frozenset(direct).union(
                *map(self._names.__getitem__, graph.callees())
            )
        self._outlines: dict[Schedule, list[Cost | Call]] = {}
        self._variants: dict[Call, tuple[Schedule, Schedule, int]] = {}
        self._costs: dict[tuple[Schedule, frozenset[str]], Cost] = {}

    def choose(self, weight: float) -> frozenset[str]:
        """The best set that changing one function at a time reaches, from none and from all."""
        schedule = self.scheduler.schedule(self.top)
        registers = int(self.top.widths[: self.top.params].sum())

        def score(cleaned: frozenset[str]) -> tuple[float, int]:
            cost = self.cost(schedule, cleaned)
            value = weight * math.log(cost.round_trip + 1) + math.log(registers + cost.peak + 1)
            return value, len(cleaned)

        names = self._names[self.top]
        found = []
        for best in (frozenset[str](), names):
            while (step := min([best, *(best ^ {n} for n in sorted(names))], key=score)) != best:
                best = step
            found.append(best)
        return min(found, key=score)

    def callee(self, call: Call, cleaned: frozenset[str]) -> tuple[Schedule, bool]:
        """The schedule that a call runs, and whether it is undone at once."""
        if call not in self._variants:
            graph = call.op.attr
            results = int(graph.widths[graph.outputs].sum()) if call.op.name == "call" else 0
            kept, undone = (self.scheduler.schedule(graph, owned) for owned in (call.owned, None))
            self._variants[call] = kept, undone, results
        kept, undone, results = self._variants[call]
        if call.op.name == "update":
            return undone, True
        clean = kept.graph.name in cleaned and self.cost(kept, cleaned).fresh > results
        return (undone, True) if clean else (kept, False)

    def cost(self, schedule: Schedule, cleaned: frozenset[str]) -> Cost:
        key = schedule, cleaned & self._names[schedule.graph]
        if key not in self._costs:
            total = Cost()
            for part in self._outline(schedule):
                total = total.then(part if isinstance(part, Cost) else self._call(part, cleaned))
            self._costs[key] = total
        return self._costs[key]

    def _call(self, call: Call, cleaned: frozenset[str]) -> Cost:
        schedule, clean = self.callee(call, cleaned)
        inner = self.cost(schedule, cleaned)
        if not clean:
            return inner
        results = self._variants[call][2]
        runs = 2 if call.op.name == "call" else 1
        return Cost(runs * inner.round_trip, results, results + inner.peak)

    def _outline(self, schedule: Schedule) -> list[Cost | Call]:
        """The calls of a schedule, with the fixed cost of what lies between them."""
        if schedule not in self._outlines:
            parts: list[Cost | Call] = []
            for step in schedule.steps:
                if isinstance(step, Call):
                    parts.append(step)
                elif parts and isinstance(parts[-1], Cost):
                    parts[-1] = parts[-1].then(_lanes_cost(step))
                else:
                    parts.append(_lanes_cost(step))
            self._outlines[schedule] = parts
        return self._outlines[schedule]
