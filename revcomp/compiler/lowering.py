"""Lower an IR program to a hierarchical netlist. Nothing here knows of Reed-Solomon codes.

Wires are a stack. A function's results and garbage pile up above its operands, the wires above
those serve each step as scratch, and undoing a scope frees all that it piled up.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from revcomp.arithmetic.purposes import PURPOSES
from revcomp.compiler.collection import collector_paused
from revcomp.compiler.goals import DEFAULT_OPTIMIZE, Goal, OverBudgetError
from revcomp.compiler.plans import Plan, best_plan
from revcomp.compiler.routine import Numbers, Routine, place
from revcomp.compiler.scopes import Names, Planner
from revcomp.compiler.steps import Call, Cleaned, Lanes, Schedule, Scope, Update
from revcomp.ir import Program
from revcomp.ir.core.cells import constant_of
from revcomp.ir.core.graph import Graph
from revcomp.netlist import ANCILLAS, Builder, Kind, Module, Netlist
from revcomp.netlist.source import FUNCTION, UPDATE, Purpose, Source

_ONE_LANE = np.zeros(1, np.int64)


def _starts(widths: Numbers) -> Numbers:
    return np.asarray(np.cumsum(widths) - widths)


def _copy(b: Builder, sources: Numbers, targets: Numbers, widths: Numbers) -> None:
    """XOR registers into others, each given by its first wire."""
    within = np.arange(widths.sum()) - np.repeat(_starts(widths), widths)
    rows = np.full((len(within), 4), [Kind.CX, -1, -1, -1])
    rows[:, 1], rows[:, 3] = (np.repeat(starts, widths) + within for starts in (sources, targets))
    b.gates(rows)


class _Emitter:
    def __init__(self, planner: Planner, cleaned: Names) -> None:
        self._planner = planner
        self._cleaned = cleaned
        self._routines: dict[Schedule | Scope | Update, Routine] = {}
        self._purposes: dict[Module, Purpose] = {}
        self._kernels: dict[Routine, None] = {}

    def program(self, schedule: Schedule) -> Module:
        """The shared computation, the updates, and the shared computation backwards."""
        b, location = self._begin(schedule.graph)
        updates = [step for step in schedule.steps if step.op.name == "update"]
        shared = schedule.steps[: len(schedule.steps) - len(updates)]
        with b.computed(lambda: self._run(b, location, schedule.graph, shared)):
            self._run(b, location, schedule.graph, updates)
        return self._finish(b, FUNCTION, schedule.graph)

    def source(self, program: Program, top: Module) -> Source:
        purposes = {m: self._purposes.get(m) or PURPOSES[m] for m in top.hierarchy()}
        idle = (PURPOSES[each.module] for each in self._kernels if not len(each.module.ops))
        return Source(program, purposes, tuple(dict.fromkeys(idle)))

    def _finish(self, b: Builder, role: str, *arguments: Any) -> Module:
        module = b.finish()
        self._purposes[module] = Purpose(role, arguments)
        return module

    @staticmethod
    def _begin(graph: Graph, prefix: str = "") -> tuple[Builder, Numbers]:
        """A builder on the parameters, and the first wire of each cell."""
        widths = graph.widths[: graph.params]
        location = np.zeros(len(graph.widths), np.int64)
        location[: graph.params] = _starts(widths)
        return Builder(prefix + graph.name, int(widths.sum())), location

    def _run(self, b: Builder, location: Numbers, graph: Graph, steps: list[Lanes | Call]) -> None:
        for step in steps:
            self._place(b, location, graph, step)

    def _place(
        self,
        b: Builder,
        location: Numbers,
        graph: Graph,
        step: Lanes | Call | Cleaned,
        base: int | None = None,
    ) -> None:
        if isinstance(step, Lanes):
            routines, which = step.routines, step.which
            self._kernels.update(dict.fromkeys(routines))
        else:
            routines, which = [self._callee(step, graph)], _ONE_LANE
        operands = location[np.maximum(step.op.inputs, 0)]
        location[step.op.outputs] = place(b, routines, which, operands, base)

    def _callee(self, call: Call | Cleaned, caller: Graph) -> Routine:
        body = (
            call.scope if isinstance(call, Cleaned) else self._planner.callee(call, self._cleaned)
        )
        if body not in self._routines:
            if isinstance(body, Schedule):
                self._routines[body] = self._kept(body)
            elif isinstance(body, Scope):
                self._routines[body] = self._cleaned_call(body)
            else:
                targets = call.op.inputs[0, body.graph.params :]
                self._routines[body] = self._update(body, caller.widths[targets])
        return self._routines[body]

    def _kept(self, schedule: Schedule) -> Routine:
        graph = schedule.graph
        b, location = self._begin(graph)
        self._run(b, location, graph, schedule.steps)
        module = self._finish(b, FUNCTION, graph)
        return Routine.of(module, graph.widths[: graph.params], location[graph.outputs])

    def _cleaned_call(self, scope: Scope) -> Routine:
        """Compute, take the results, uncompute."""
        graph = scope.graph
        b, location = self._begin(graph, "clean_")
        copied = graph.outputs[scope.copied]
        widths = graph.widths[copied]
        first = b.reserve(scope.fresh)
        copies, base = first + _starts(widths), first + int(widths.sum())
        with b.computed(lambda: self._run(b, location, graph, scope.steps)):
            if len(copied):
                _copy(b, location[copied], copies, widths)
            for step in scope.tail:
                self._place(b, location, graph, step, base)
                base += step.fresh
        location[copied] = copies
        module = self._finish(b, FUNCTION, graph)
        return Routine.of(module, graph.widths[: graph.params], location[graph.outputs])

    def _update(self, update: Update, widths: Numbers) -> Routine:
        """Compute, XOR into further operands, uncompute."""
        graph = update.graph
        b, location = self._begin(graph, "clean_")
        targets, variable = b.reserve(int(widths.sum())) + _starts(widths), graph.outputs >= 0
        with b.computed(lambda: self._run(b, location, graph, update.steps)):
            if update.direct:
                location[graph.outputs] = targets
                self._place(b, location, graph, update.direct)
            else:
                _copy(b, location[graph.outputs[variable]], targets[variable], widths[variable])
        for cell, start in zip(
            graph.outputs[~variable].tolist(), targets[~variable].tolist(), strict=True
        ):
            number = constant_of(cell)
            b.flip([start + bit for bit in range(number.bit_length()) if number >> bit & 1])
        operands = np.concatenate([graph.widths[: graph.params], widths])
        module = self._finish(b, UPDATE, graph, tuple(widths.tolist()))
        return Routine.of(module, operands, targets[:0])


@collector_paused()
def emit(plan: Plan, goal: Goal, metadata: Mapping[str, Any] | None = None) -> Netlist:
    """The netlist of a plan, unless it is past the goal's budget."""
    if goal.max_qubits is not None and plan.qubits > goal.max_qubits:
        raise OverBudgetError(goal.max_qubits, plan.qubits)
    planner, scheduler = plan.planner, plan.planner.scheduler
    emitter = _Emitter(planner, plan.cleaned)
    top = emitter.program(scheduler.schedule(planner.top))
    widths = {name: array.width for name, array in plan.program.registers.items()}
    widths[ANCILLAS] = top.scratch
    registers = {name: width for name, width in widths.items() if width}
    chosen = {"style": scheduler.style.name, "cleaned": planner.named(plan.cleaned)}
    kinds = {name: kind for name, kind in plan.program.kinds.items() if name in registers}
    labels = {**(metadata or {}), **goal.metadata, **chosen}
    return Netlist(top, registers, labels, kinds=kinds, source=emitter.source(plan.program, top))


def lower(
    program: Program,
    *,
    optimize: str = DEFAULT_OPTIMIZE,
    max_qubits: int | None = None,
    metadata: Mapping[str, Any] | None = None,
) -> Netlist:
    """The netlist of a program: its registers, then `anc`, which starts and ends at zero.

    In place of `optimize`, `max_qubits` asks for the fewest Toffolis within that many qubits.
    """
    goal = Goal.of(optimize, max_qubits)
    return emit(best_plan(goal, lambda: program), goal, metadata)
