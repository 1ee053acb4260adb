"""The exact cost of each choice of scopes: the functions whose garbage is uncomputed at once.

A call that keeps its garbage runs twice: forwards, and backwards when an enclosing scope is
undone. A call that is cleaned takes its results and undoes the rest, so all but its tail runs four
times, and it holds only its results in between. The choice is made per function name.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from revcomp.compiler.liveness import Mask
from revcomp.compiler.schedule import Scheduler
from revcomp.compiler.steps import Call, Cleaned, Lanes, Schedule, Scope, Update
from revcomp.ir.core.graph import Graph

# A set of function names: bit i stands for `Planner.names[i]`.
Names = int

_SHARPNESS = 16


class Cost(NamedTuple):
    """Measured Toffolis forwards and backwards, wires held afterwards, and wires at the peak.

    `soft_peak` also feels the lower peaks. Where two stages are about as high, lowering one does
    nothing for `peak`, and a search led by that alone would stop.
    """

    round_trip: int = 0
    fresh: int = 0
    peak: int = 0
    soft_peak: float = 0


def _in_turn(costs: Iterable[Cost]) -> Cost:
    round_trip = fresh = peak = 0
    powers = 0.0
    for toffolis, left, reach, soft in costs:
        round_trip += toffolis
        if fresh + reach > peak:
            peak = fresh + reach
        powers += float(fresh + soft) ** _SHARPNESS
        fresh += left
    return Cost(round_trip, fresh, peak, powers ** (1 / _SHARPNESS))


def _lanes_cost(step: Lanes) -> Cost:
    if len(step.routines) == 1:
        (routine,) = step.routines
        peak = step.fresh + routine.module.scratch
        return Cost(len(step.which) * routine.round_trip, step.fresh, peak, peak)
    calls = np.bincount(step.which).tolist()
    fresh, scratch = np.array([(r.fresh, r.module.scratch) for r in step.routines])[step.which].T
    round_trip = sum(count * r.round_trip for count, r in zip(calls, step.routines, strict=True))
    peak = int((np.cumsum(fresh) + scratch).max())
    return Cost(round_trip, step.fresh, peak, peak)


@dataclass(eq=False)
class _Node:
    """A cost that depends only on which of `names` are cleaned."""

    names: Names
    known: dict[Names, Cost] = field(default_factory=dict, kw_only=True)

    def cost(self, cleaned: Names) -> Cost:
        cleaned &= self.names
        found = self.known.get(cleaned)
        if found is None:
            found = self.known[cleaned] = self._compute(cleaned)
        return found

    def _compute(self, cleaned: Names) -> Cost:
        raise NotImplementedError


def _costs(parts: list[Cost | _Node], cleaned: Names) -> list[Cost]:
    return [part if isinstance(part, Cost) else part.cost(cleaned) for part in parts]


def _names_of(parts: Iterable[Cost | _Node]) -> Names:
    names = 0
    for part in parts:
        if isinstance(part, _Node):
            names |= part.names
    return names


@dataclass(eq=False)
class _Kept(_Node):
    parts: list[Cost | _Node]

    def _compute(self, cleaned: Names) -> Cost:
        return _in_turn(_costs(self.parts, cleaned))


@dataclass(eq=False)
class _Update(_Node):
    steps: _Node
    direct: int  # the Toffolis straight onto the target

    def _compute(self, cleaned: Names) -> Cost:
        round_trip, _, peak, soft_peak = self.steps.cost(cleaned)
        return Cost(round_trip + self.direct, 0, peak, soft_peak)


@dataclass(eq=False)
class _Undone(_Node):
    """The results lie below the steps' wires, and the tail's scratch above them."""

    steps: _Node
    tail: list[Cost | _Node]
    fresh: int

    def _compute(self, cleaned: Names) -> Cost:
        steps, tail = self.steps.cost(cleaned), _costs(self.tail, cleaned)
        above = [Cost(c.round_trip, 0, c.peak - c.fresh, c.soft_peak - c.fresh) for c in tail]
        round_trip, _, peak, soft_peak = _in_turn([steps, *above])
        return Cost(
            round_trip + steps.round_trip, self.fresh, self.fresh + peak, self.fresh + soft_peak
        )


@dataclass(eq=False)
class _Site(_Node):
    """A call, which is cleaned if its function is and that frees any wire. `name` 0 always is."""

    name: Names
    kept: _Kept
    undone: _Undone

    def cleans(self, cleaned: Names) -> bool:
        chosen = cleaned & self.name == self.name
        return chosen and self.kept.cost(cleaned).fresh > self.undone.fresh

    def _compute(self, cleaned: Names) -> Cost:
        return (self.undone if self.cleans(cleaned) else self.kept).cost(cleaned)


class Planner:
    """Costs of one program under any set of cleaned functions, without emitting it.

    `kinded` marks the parameters that are classical or the sign. They are no qubits.
    """

    def __init__(self, scheduler: Scheduler, top: Graph, kinded: Mask | None = None) -> None:
        self.scheduler = scheduler
        self.top = top
        self._kinded = np.zeros(top.params, bool) if kinded is None else kinded
        self.registers = int(top.widths[: top.params][~self._kinded].sum())
        self._updates: dict[Update, _Kept] = {}
        self._bits: dict[str, Names] = {}
        self._kept: dict[Schedule, _Kept] = {}
        self._undone: dict[Scope, _Undone] = {}
        self._sites: dict[tuple[Schedule, Scope], _Site] = {}
        self._calls: dict[Call, tuple[Schedule, Scope]] = {}
        self._root = self._kept_node(scheduler.schedule(top))
        self.names = list(self._bits)

    def total(self, cleaned: Names) -> Cost:
        return self._root.cost(cleaned)

    def named(self, cleaned: Names) -> list[str]:
        return sorted(name for name, bit in self._bits.items() if cleaned & bit)

    def callee(self, call: Call, cleaned: Names) -> Schedule | Scope | Update:
        """What a call or an update runs."""
        if call.op.name == "update":
            return self.scheduler.update(call.op.attr)
        kept, scope = self._calls[call]
        return scope if self._sites[kept, scope].cleans(cleaned) else kept

    def _call_node(self, call: Call) -> _Node:
        graph = call.op.attr
        if call.op.name == "update":
            return self._update_node(self.scheduler.update(graph), call)
        if call not in self._calls:
            bodies = (
                self.scheduler.schedule(graph, call.owned),
                self.scheduler.scope(graph, call.owned),
            )
            self._calls[call] = bodies
        bodies = self._calls[call]
        if bodies not in self._sites:
            kept, undone = self._kept_node(bodies[0]), self._undone_node(bodies[1])
            name = 0 if graph.cleaned else self._bits.setdefault(graph.name, 1 << len(self._bits))
            self._sites[bodies] = _Site(name | kept.names | undone.names, name, kept, undone)
        return self._sites[bodies]

    def _update_node(self, update: Update, call: Call) -> _Update:
        if update not in self._updates:
            self._updates[update] = self._in_a_row(update.steps)
        steps, direct = self._updates[update], 0
        if update.direct and not self._kinded[call.op.inputs[0, -1]]:
            direct = update.direct.routines[0].counts.toffoli_measured
        return _Update(steps.names, steps, direct)

    def _kept_node(self, schedule: Schedule) -> _Kept:
        if schedule not in self._kept:
            self._kept[schedule] = self._in_a_row(schedule.steps)
        return self._kept[schedule]

    def _undone_node(self, scope: Scope) -> _Undone:
        if scope not in self._undone:
            steps, tail = self._in_a_row(scope.steps), [self._tail_part(s) for s in scope.tail]
            self._undone[scope] = _Undone(_names_of([steps, *tail]), steps, tail, scope.fresh)
        return self._undone[scope]

    def _tail_part(self, step: Lanes | Cleaned) -> Cost | _Node:
        if isinstance(step, Cleaned):
            return self._undone_node(step.scope)
        peak = step.fresh + max(routine.module.scratch for routine in step.routines)
        return Cost(_lanes_cost(step).round_trip, step.fresh, peak, peak)

    def _in_a_row(self, steps: list[Lanes | Call]) -> _Kept:
        """Neighbours that no choice affects become one cost."""
        parts: list[Cost | _Node] = []
        fixed: list[Cost] = []
        for step in steps:
            if isinstance(step, Lanes):
                fixed.append(_lanes_cost(step))
            elif not (node := self._call_node(step)).names:
                fixed.append(node.cost(0))
            else:
                parts += [_in_turn(fixed), node] if fixed else [node]
                fixed = []
        return _Kept(_names_of(parts), [*parts, _in_turn(fixed)] if fixed else parts)
