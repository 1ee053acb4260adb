"""Choose among the forms of a program and the styles of arithmetic, before any is emitted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from revcomp.arithmetic.styles import Style, for_constants, styles
from revcomp.compiler.collection import collector_paused
from revcomp.compiler.goals import Goal
from revcomp.compiler.liveness import Liveness
from revcomp.compiler.schedule import Scheduler
from revcomp.compiler.scopes import Names, Planner
from revcomp.compiler.search import Search
from revcomp.errors import InputError
from revcomp.ir import Program
from revcomp.ir.core.cells import encode
from revcomp.ir.core.kinds import of_kind
from revcomp.ir.types import CLASSICAL, SIGN
from revcomp.netlist import ANCILLAS

# Another form or style takes as long to plan as the first, so it must promise this share.
_WORTHWHILE = 0.005
# The first operand that is a factor, of each operation that multiplies.
_FACTORS = {"mul": 0, "rescale": 0, "dot": 0, "mul_add": 1, "mul_sub": 1}

Rank = tuple[float, float]
Form = Callable[[], Program]


@dataclass(frozen=True)
class Plan:
    """All that decides a netlist, with the `toffoli_measured` and the qubits that it will have."""

    program: Program
    form: str
    planner: Planner
    cleaned: Names
    toffolis: int
    qubits: int


def _styles_of(program: Program) -> list[Style]:
    """The styles for the program's largest field, and for its number of constant factors."""
    ops = [op for graph in program.graph.hierarchy() for op in graph.ops if op.types]
    p = max(max(op.types[-1].p, getattr(op.attr, "p", 0)) for op in ops) if ops else 0
    found = styles(p)
    if for_constants(found[0], p, p) == found[0]:
        return found
    factors = [np.empty(0, np.int64)]
    for op in ops:
        if op.name == "linear":
            factors.append(encode(op.attr.numbers).ravel())
        elif op.name in _FACTORS:
            cells = op.inputs[:, _FACTORS[op.name] :]
            factors.append(cells[cells < 0])
    constants = len(np.unique(np.concatenate(factors)))
    return [for_constants(style, p, constants) for style in found]


class _Trial:
    """One form, planned in one style after another.

    `rank` is that of its last plan, and `hope` the best that a narrower style could then reach.
    `floor` is its rank if no budget held, which no narrower form is expected to beat.
    """

    def __init__(self, program: Program, form: str, goal: Goal) -> None:
        if ANCILLAS in program.registers:
            raise InputError(
                f"a program's register cannot be called {ANCILLAS}; that is the ancillas"
            )
        self._program, self._form, self._goal = program, form, goal
        self._liveness = Liveness()
        self._kinded = of_kind(program.registers, program.kinds, CLASSICAL, SIGN)
        self.styles = _styles_of(program)
        self.rank = self.hope = self.floor = (0.0, 0.0)

    def next_plan(self) -> Plan:
        goal = self._goal
        scheduler = Scheduler(self.styles.pop(0), self._liveness)
        planner = Planner(scheduler, self._program.graph, self._kinded)
        search = Search(planner)

        def planned(aim: Goal) -> Plan:
            cleaned = search.best(aim)
            cost = planner.total(cleaned)
            qubits = planner.registers + cost.peak
            return Plan(self._program, self._form, planner, cleaned, cost.round_trip, qubits)

        plan = roomier = planned(goal)
        self.rank = goal.rank(plan.toffolis, plan.qubits)
        if goal.explores:
            scratch = planner.scheduler.most_scratch()
            if goal.max_qubits is not None:
                roomier = planned(replace(goal, max_qubits=goal.max_qubits + scratch))
                self.floor = goal.rank(planned(replace(goal, max_qubits=2**63)).toffolis, 0)
            self.hope = goal.rank(roomier.toffolis, max(0, roomier.qubits - scratch))
        return plan


class _Contest:
    """The best plan so far. Only that one is held, as each is as large as its netlist."""

    def __init__(self, first: Form, goal: Goal) -> None:
        self._goal = goal
        self.trials = [_Trial(first(), "default", goal)]
        self.best = self.trials[0].next_plan()
        self.rank = self.trials[0].rank

    def enter(self, form: Form, name: str) -> _Trial:
        self.trials.append(trial := _Trial(form(), name, self._goal))
        self.advance(trial)
        return trial

    def advance(self, trial: _Trial) -> None:
        plan = trial.next_plan()
        if (trial.rank, plan.qubits) < (self.rank, self.best.qubits):
            self.best, self.rank = plan, trial.rank

    def may_lose_to(self, rank: Rank) -> bool:
        return (rank[0], rank[1] + _WORTHWHILE) < self.rank


@collector_paused()
def best_plan(
    goal: Goal, default: Form, wider: Sequence[Form] = (), narrower: Sequence[Form] = ()
) -> Plan:
    """The best plan found, which may be past the goal's budget. Forms are traced only if needed.

    The other forms compute what `default` does, and each list has the nearest first.
    """
    contest = _Contest(default, goal)
    if not goal.explores:
        return contest.best
    budgeted = goal.max_qubits is not None
    trial = contest.trials[0]
    for distance, form in enumerate(wider if budgeted else (), 1):
        if trial.rank[0] or trial.rank != contest.rank:
            break
        trial = contest.enter(form, f"wider {distance}")
    trial = contest.trials[0]
    for distance, form in enumerate(narrower, 1):
        if not (contest.may_lose_to(trial.floor) if budgeted else trial.rank == contest.rank):
            break
        trial = contest.enter(form, f"narrower {distance}")
    while hopeful := [t for t in contest.trials if t.styles and contest.may_lose_to(t.hope)]:
        contest.advance(min(hopeful, key=lambda each: each.hope))
    return contest.best
