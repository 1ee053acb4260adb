"""Choose the functions to clean, by local search on the planner's exact costs."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from revcomp.compiler.goals import WEIGHTS, Goal
from revcomp.compiler.scopes import Cost, Names, Planner

# Under a budget, every set of so few names is tried.
_EXHAUSTIVE = 7
# Weights at which the Toffolis hardly count, and at which hardly anything else does.
_LIGHTEST, _HEAVIEST = 0.001, 1000.0
_BISECTIONS = 7


class Search:
    """Searches over one planner. Each can use every set that those before it have met."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._moves = [1 << planner.names.index(name) for name in sorted(planner.names)]
        self._met: dict[Names, Cost] = {}

    def best(self, goal: Goal) -> Names:
        """The best set found. If none is within the goal's budget, that of the fewest qubits."""
        if goal.max_qubits is None:
            return self._weighted(goal.weight)
        if len(self._moves) <= _EXHAUSTIVE:
            return min(range(1 << len(self._moves)), key=partial(self._rank, goal))
        most, fewest = self._extremes
        if self._rank(goal, fewest)[0]:
            return fewest
        if self._rank(goal, most)[0]:
            self._bisect(goal, most, fewest)
        best = min(self._met, key=partial(self._rank, goal))
        while (better := self._exchanged(goal, best)) != best:
            best = better
        return best

    def _cost(self, cleaned: Names) -> Cost:
        if cleaned not in self._met:
            self._met[cleaned] = self._planner.total(cleaned)
        return self._met[cleaned]

    def _rank(self, goal: Goal, cleaned: Names, soft: bool = False) -> tuple[float, ...]:
        cost = self._cost(cleaned)
        qubits = self._planner.registers + (cost.soft_peak if soft else cost.peak)
        return *goal.rank(cost.round_trip, qubits), qubits, cleaned.bit_count()

    def _descend(self, start: Names, key: Callable[[Names], Any]) -> Names:
        """Change the one function that helps most, until none does."""
        while (step := min([start, *(start ^ move for move in self._moves)], key=key)) != start:
            start = step
        return start

    def _weighted(self, weight: float, *starts: Names) -> Names:
        """The best set that descents reach; by default, from none and from all."""
        hard = partial(self._rank, Goal(weight))
        soft = partial(hard, soft=True)
        found = (
            self._descend(self._descend(s, soft), hard) for s in starts or (0, sum(self._moves))
        )
        return min(found, key=hard)

    @cached_property
    def _extremes(self) -> tuple[Names, Names]:
        """The sets of the fewest Toffolis and of the fewest qubits. No budget changes them."""
        fast, small = (self._weighted(weight) for weight in WEIGHTS.values())
        self._weighted(_LIGHTEST, small, sum(self._moves))
        narrow = partial(self._rank, Goal(max_qubits=0))
        fewest = self._descend(min(self._met, key=narrow), narrow)
        return self._weighted(_HEAVIEST, 0, fast), fewest

    def _bisect(self, goal: Goal, over: Names, within: Names) -> None:
        """Meet the sets near the budget, by looking for the weight at which it binds."""
        light, heavy = _LIGHTEST, _HEAVIEST
        for _ in range(_BISECTIONS):
            weight = math.sqrt(light * heavy)
            found = self._weighted(weight, over, within)
            if self._rank(goal, found)[0]:
                heavy, over = weight, found
            else:
                light, within = weight, found

    def _exchanged(self, goal: Goal, start: Names) -> Names:
        """The best of `start` and each change that saves Toffolis, with others that pay for it."""
        rank, limit = partial(self._rank, goal), self._cost(start).round_trip
        start = self._descend(start, rank)
        found = [start]
        for move in self._moves:
            if self._cost(start ^ move).round_trip < limit:
                others = [other for other in self._moves if other != move]
                found.append(self._descend(self._repaired(goal, start ^ move, others, limit), rank))
        return min(found, key=rank)

    def _repaired(self, goal: Goal, cleaned: Names, moves: list[Names], limit: int) -> Names:
        """Come within the budget by the cheapest wires first, with under `limit` Toffolis."""
        while self._rank(goal, cleaned)[0]:
            now, prices = self._cost(cleaned), {}
            for step in (cleaned ^ move for move in moves):
                cost = self._cost(step)
                if cost.round_trip < limit and (saved := now.soft_peak - cost.soft_peak) > 0.5:
                    prices[step] = (cost.round_trip - now.round_trip) / saved
            if not prices:
                break
            fitting = [step for step in prices if not self._rank(goal, step)[0]]
            cleaned = min(fitting or prices, key=prices.__getitem__)
        return cleaned
