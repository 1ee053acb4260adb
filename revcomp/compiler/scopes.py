"""Choose the scopes of Bennett's trick: the functions whose garbage is uncomputed at once.

A call that keeps its garbage runs twice: forwards, and backwards when an enclosing scope is
undone. A call that is cleaned takes its results and undoes the rest, so all but its last operation
run four times, and it holds only its results in between. The choice is made per function, on exact
counts.
"""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from revcomp.compiler.schedule import Call, Lanes, Schedule, Scheduler, Scope
from revcomp.errors import InputError
from revcomp.ir.core.graph import Graph

# The compiler minimises toffolis^weight * qubits.
WEIGHTS = {"toffoli": 3.0, "qubits": 0.1}

_SHARPNESS = 16


def weight_of(optimize: str) -> float:
    """The weight that `--optimize` names or gives."""
    with suppress(TypeError, ValueError):
        weight = WEIGHTS.get(optimize) or float(optimize)
        if 0 < weight < math.inf:
            return weight
    raise InputError(
        f"--optimize must be one of toffoli, qubits, or a positive weight; got {optimize!r}"
    )


def _soft_max(first: float, second: float) -> float:
    return float((first**_SHARPNESS + second**_SHARPNESS) ** (1 / _SHARPNESS))


class Cost(NamedTuple):
    """Measured Toffolis forwards and backwards, wires held afterwards, and wires at the peak.

    `soft_peak` also feels the lower peaks. Where two stages are about as high, lowering one does
    nothing for `peak`, and a search led by that alone would stop.
    """

    round_trip: int = 0
    fresh: int = 0
    peak: int = 0
    soft_peak: float = 0

    def then(self, later: Cost) -> Cost:
        return Cost(
            self.round_trip + later.round_trip,
            self.fresh + later.fresh,
            max(self.peak, self.fresh + later.peak),
            _soft_max(self.soft_peak, self.fresh + later.soft_peak),
        )


def _lanes_cost(step: Lanes) -> Cost:
    calls = np.bincount(step.which).tolist()
    fresh, reach = np.array([(r.fresh, r.lengths[-1]) for r in step.routines])[step.which].T
    round_trip = sum(count * r.round_trip for count, r in zip(calls, step.routines, strict=True))
    peak = int((np.cumsum(fresh) - fresh + reach).max())
    return Cost(round_trip, int(fresh.sum()), peak, float(peak))


class Planner:
    """Costs of one program under any set of cleaned functions, without emitting it."""

    def __init__(self, scheduler: Scheduler, top: Graph) -> None:
        self.scheduler = scheduler
        self.top = top
        self._names: dict[Graph, frozenset[str]] = {}
        for graph in top.hierarchy():
            direct = {op.attr.name for op in graph.ops if op.name == "call" and not op.attr.cleaned}
            self._names[graph] = frozenset(direct).union(
                *map(self._names.__getitem__, graph.callees())
            )
        self._outlines: dict[Schedule | Scope, list[Cost | Call]] = {}
        self._variants: dict[Call, tuple[Schedule, Scope]] = {}
        self._takings: dict[Scope, Cost] = {}
        self._costs: dict[tuple[Schedule | Scope, frozenset[str]], Cost] = {}

    def total(self, cleaned: frozenset[str]) -> Cost:
        return self.cost(self.scheduler.schedule(self.top), cleaned)

    def choose(self, weight: float) -> frozenset[str]:
        """The best set that changing one function at a time reaches, from none and from all."""
        registers, names = int(self.top.widths[: self.top.params].sum()), self._names[self.top]

        def score(soft: bool, cleaned: frozenset[str]) -> tuple[float, int]:
            cost = self.total(cleaned)
            qubits = registers + (cost.soft_peak if soft else cost.peak)
            return weight * math.log(cost.round_trip + 1) + math.log(qubits + 1), len(cleaned)

        found = []
        for best in (frozenset[str](), names):
            for key in partial(score, True), partial(score, False):
                while (step := min([best, *(best ^ {n} for n in sorted(names))], key=key)) != best:
                    best = step
            found.append(best)
        return min(found, key=partial(score, False))

    def callee(self, call: Call, cleaned: frozenset[str]) -> Schedule | Scope:
        """What a call runs: a scope if its function is cleaned and that frees any wire."""
        if call not in self._variants:
            graph, owned = call.op.attr, call.owned if call.op.name == "call" else None
            self._variants[call] = (
                self.scheduler.schedule(graph, owned),
                self.scheduler.scope(graph, owned),
            )
        kept, scope = self._variants[call]
        if call.op.name == "update":
            return scope
        if (kept.graph.cleaned or kept.graph.name in cleaned) and self.cost(
            kept, cleaned
        ).fresh > self._taking(scope).fresh:
            return scope
        return kept

    def cost(self, body: Schedule | Scope, cleaned: frozenset[str]) -> Cost:
        """The cost of the steps."""
        key = body, cleaned & self._names[body.graph]
        total = self._costs.get(key)
        if total is None:
            total = Cost()
            for part in self._outline(body):
                total = total.then(part if isinstance(part, Cost) else self._call(part, cleaned))
            self._costs[key] = total
        return total

    def _call(self, call: Call, cleaned: frozenset[str]) -> Cost:
        body = self.callee(call, cleaned)
        steps = self.cost(body, cleaned)
        if isinstance(body, Schedule):
            return steps
        if call.op.name == "update":
            return steps._replace(fresh=0)
        taking = self._taking(body)
        return Cost(
            2 * steps.round_trip + taking.round_trip,
            taking.fresh,
            taking.fresh + max(steps.peak, steps.fresh + taking.peak),
            taking.fresh + _soft_max(steps.soft_peak, steps.fresh + taking.soft_peak),
        )

    def _taking(self, scope: Scope) -> Cost:
        """The cost of taking a scope's results, with its scratch alone as the peak."""
        if scope not in self._takings:
            copies = int(scope.graph.widths[scope.graph.outputs[scope.copied]].sum())
            last = Cost() if scope.last is None else _lanes_cost(scope.last)
            scratch = max(r.module.scratch for r in scope.last.routines) if scope.last else 0
            self._takings[scope] = Cost(
                last.round_trip, copies + last.fresh, scratch, float(scratch)
            )
        return self._takings[scope]

    def _outline(self, body: Schedule | Scope) -> list[Cost | Call]:
        """The calls among the steps, with the fixed cost of what lies between them."""
        if body not in self._outlines:
            parts: list[Cost | Call] = []
            for step in body.steps:
                if isinstance(step, Call):
                    parts.append(step)
                elif parts and isinstance(parts[-1], Cost):
                    parts[-1] = parts[-1].then(_lanes_cost(step))
                else:
                    parts.append(_lanes_cost(step))
            self._outlines[body] = parts
        return self._outlines[body]
