"""Lower an IR program to a hierarchical netlist. Nothing here knows of Reed-Solomon codes.

Wires are a stack. A function's results and garbage pile up above its operands, the wires above
those serve each step as scratch, and undoing a scope frees all that it piled up.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from revcomp.compiler.routine import Numbers, Routine, place
from revcomp.compiler.schedule import Call, Lanes, Schedule, Scheduler, Scope
from revcomp.compiler.scopes import Planner, weight_of
from revcomp.errors import InputError
from revcomp.ir import Program
from revcomp.ir.core.cells import constant_of
from revcomp.ir.core.graph import Graph
from revcomp.netlist import ANCILLAS, Builder, Kind, Module, Netlist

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
    def __init__(self, planner: Planner, cleaned: frozenset[str]) -> None:
        self._planner = planner
        self._cleaned = cleaned
        self._routines: dict[Schedule | Scope, Routine] = {}

    def program(self, schedule: Schedule) -> Module:
        """The shared computation, the updates, and the shared computation backwards."""
        b, location = self._begin(schedule.graph)
        updates = [step for step in schedule.steps if step.op.name == "update"]
        shared = schedule.steps[: len(schedule.steps) - len(updates)]
        with b.computed(lambda: self._run(b, location, schedule.graph, shared)):
            self._run(b, location, schedule.graph, updates)
        return b.finish()

    @staticmethod
    def _begin(graph: Graph, prefix: str = "") -> tuple[Builder, Numbers]:
        """A builder on the parameters, and the first wire of each cell."""
        widths = graph.widths[: graph.params]
        location = np.zeros(len(graph.widths), np.int64)
        location[: graph.params] = _starts(widths)
        return Builder(prefix + graph.name, int(widths.sum())), location

    def _run(self, b: Builder, location: Numbers, graph: Graph, steps: list[Lanes | Call]) -> None:
        for step in steps:
            if isinstance(step, Lanes):
                routines, which = step.routines, step.which
            else:
                routines, which = [self._callee(step, graph)], _ONE_LANE
            operands = location[np.maximum(step.op.inputs, 0)]
            location[step.op.outputs] = place(b, routines, which, operands)

    def _callee(self, call: Call, caller: Graph) -> Routine:
        body = self._planner.callee(call, self._cleaned)
        if body not in self._routines:
            if isinstance(body, Schedule):
                self._routines[body] = self._kept(body)
            elif call.op.name == "call":
                self._routines[body] = self._cleaned_call(body)
            else:
                targets = call.op.inputs[0, body.graph.params :]
                self._routines[body] = self._update(body, caller.widths[targets])
        return self._routines[body]

    def _kept(self, schedule: Schedule) -> Routine:
        graph = schedule.graph
        b, location = self._begin(graph)
        self._run(b, location, graph, schedule.steps)
        return Routine.of(b.finish(), graph.widths[: graph.params], location[graph.outputs])

    def _cleaned_call(self, scope: Scope) -> Routine:
        """Compute, take the results, uncompute."""
        graph, last = scope.graph, scope.last
        b, location = self._begin(graph, "clean_")
        copied = graph.outputs[scope.copied]
        widths = graph.widths[copied]
        copies, base = (
            b.reserve(int(widths.sum())) + _starts(widths),
            b.reserve(last.fresh if last else 0),
        )
        with b.computed(lambda: self._run(b, location, graph, scope.steps)):
            _copy(b, location[copied], copies, widths)
            if last:
                operands = location[np.maximum(last.op.inputs, 0)]
                location[last.op.outputs] = place(b, last.routines, last.which, operands, base)
        location[copied] = copies
        return Routine.of(b.finish(), graph.widths[: graph.params], location[graph.outputs])

    def _update(self, scope: Scope, widths: Numbers) -> Routine:
        """Compute, XOR into further operands, uncompute."""
        graph = scope.graph
        b, location = self._begin(graph, "clean_")
        targets, variable = b.reserve(int(widths.sum())) + _starts(widths), graph.outputs >= 0
        with b.computed(lambda: self._run(b, location, graph, scope.steps)):
            _copy(b, location[graph.outputs[variable]], targets[variable], widths[variable])
        for cell, start in zip(
            graph.outputs[~variable].tolist(), targets[~variable].tolist(), strict=True
        ):
            number = constant_of(cell)
            b.flip([start + bit for bit in range(number.bit_length()) if number >> bit & 1])
        operands = np.concatenate([graph.widths[: graph.params], widths])
        return Routine.of(b.finish(), operands, targets[:0])


def lower(
    program: Program, *, optimize: str = "toffoli", metadata: Mapping[str, Any] | None = None
) -> Netlist:
    """The netlist of a program: its registers, then `anc`, which starts and ends at zero."""
    weight = weight_of(optimize)
    if ANCILLAS in program.registers:
        raise InputError(f"a program's register cannot be called {ANCILLAS}; that is the ancillas")
    scheduler = Scheduler()
    planner = Planner(scheduler, program.graph)
    cleaned = planner.choose(weight)
    top = _Emitter(planner, cleaned).program(scheduler.schedule(program.graph))
    widths = {name: array.width for name, array in program.registers.items()}
    widths[ANCILLAS] = top.scratch
    registers = {name: width for name, width in widths.items() if width}
    notes = {**(metadata or {}), "optimize": optimize, "cleaned": sorted(cleaned)}
    return Netlist(top, registers, notes)
