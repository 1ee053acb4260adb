"""Lower an IR program to a hierarchical netlist. Nothing here knows of Reed-Solomon codes.

Wires are a stack. A function's results and garbage pile up above its operands, the wires above
those serve each step as scratch, and undoing a scope frees all that it piled up.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from revcomp.compiler.routine import Numbers, Routine, place
from revcomp.compiler.schedule import Call, Lanes, Schedule, Scheduler
from revcomp.compiler.scopes import WEIGHTS, Planner
from revcomp.errors import InputError
from revcomp.ir import Program
from revcomp.ir.cells import constant_of
from revcomp.ir.graph import Graph
from revcomp.netlist import ANCILLAS, Builder, Kind, Module, Netlist
from revcomp.params import check_choice

_ONE_LANE = np.zeros(1, np.int64)


def _starts(widths: Numbers) -> Numbers:
    return np.asarray(np.cumsum(widths) - widths)


def _wires(starts: Numbers, widths: Numbers) -> Numbers:
    return np.asarray(np.repeat(starts - _starts(widths), widths) + np.arange(widths.sum()))


class _Emitter:
    def __init__(self, planner: Planner, cleaned: frozenset[str]) -> None:
        self._planner = planner
        self._cleaned = cleaned
        self._routines: dict[Any, Routine] = {}

    def program(self, schedule: Schedule) -> Module:
        """The shared computation, the updates, and the shared computation backwards."""
        b, location = self._begin(schedule.graph)
        updates = [step for step in schedule.steps if step.op.name == "update"]
        shared = schedule.steps[: len(schedule.steps) - len(updates)]
        with b.computed(lambda: self._run(b, location, schedule.graph, shared)):
            self._run(b, location, schedule.graph, updates)
        return b.finish()

    @staticmethod
    def _begin(graph: Graph) -> tuple[Builder, Numbers]:
        """A builder on the parameters, and the first wire of each cell."""
        widths = graph.widths[: graph.params]
        location = np.zeros(len(graph.widths), np.int64)
        location[: graph.params] = _starts(widths)
        return Builder(graph.name, int(widths.sum())), location

    def _run(self, b: Builder, location: Numbers, graph: Graph, steps: list[Lanes | Call]) -> None:
        for step in steps:
            if isinstance(step, Lanes):
                routines, which = step.routines, step.which
            else:
                routines, which = [self._callee(step, graph)], _ONE_LANE
            operands = location[np.maximum(step.op.inputs, 0)]
            location[step.op.outputs] = place(b, routines, which, operands)

    def _callee(self, call: Call, caller: Graph) -> Routine:
        schedule, clean = self._planner.callee(call, self._cleaned)
        if not clean:
            return self._kept(schedule)
        graph, update = schedule.graph, call.op.name == "update"
        key = schedule, call.op.name
        if key not in self._routines:
            targets = call.op.inputs[0, graph.params :] if update else call.op.outputs[0]
            self._routines[key] = self._undone(schedule, caller.widths[targets], update)
        return self._routines[key]

    def _kept(self, schedule: Schedule) -> Routine:
        """The function, leaving its garbage. A constant result has no wires, and is put at 0."""
        if schedule not in self._routines:
            graph = schedule.graph
            b, location = self._begin(graph)
            self._run(b, location, graph, schedule.steps)
            results = np.append(location, 0)[np.maximum(graph.outputs, -1)]
            self._routines[schedule] = Routine.of(b.finish(), graph.widths[: graph.params], results)
        return self._routines[schedule]

    def _undone(self, schedule: Schedule, widths: Numbers, update: bool) -> Routine:
        """Compute, copy, uncompute: onto new wires, or for an update into further operands."""
        graph, inner = schedule.graph, self._kept(schedule)
        params = graph.widths[: graph.params]
        b = Builder(f"clean_{graph.name}", int(params.sum()))
        targets = b.reserve(int(widths.sum())) + _starts(widths)
        with b.computed(lambda: place(b, [inner], _ONE_LANE, _starts(params)[None])[0]) as results:
            variable = graph.outputs >= 0
            rows = np.full((widths[variable].sum(), 4), [Kind.CX, -1, -1, -1])
            rows[:, 1] = _wires(results[variable], widths[variable])
            rows[:, 3] = _wires(targets[variable], widths[variable])
            b.gates(rows)
            for cell, start in zip(
                graph.outputs[~variable].tolist(), targets[~variable].tolist(), strict=True
            ):
                number = constant_of(cell)
                b.flip([start + bit for bit in range(number.bit_length()) if number >> bit & 1])
        if update:
            return Routine.of(b.finish(), np.concatenate([params, widths]), targets[:0])
        return Routine.of(b.finish(), params, targets)


def lower(
    program: Program, *, optimize: str = "toffoli", metadata: Mapping[str, Any] | None = None
) -> Netlist:
    """The netlist of a program: its registers, then `anc`, which starts and ends at zero."""
    check_choice("--optimize", optimize, list(WEIGHTS))
    if ANCILLAS in program.registers:
        raise InputError(f"a program's register cannot be called {ANCILLAS}; that is the ancillas")
    scheduler = Scheduler()
    planner = Planner(scheduler, program.graph)
    cleaned = planner.choose(WEIGHTS[optimize])
    top = _Emitter(planner, cleaned).program(scheduler.schedule(program.graph))
    widths = {name: array.width for name, array in program.registers.items()}
    widths[ANCILLAS] = top.scratch
    registers = {name: width for name, width in widths.items() if width}
    notes = {**(metadata or {}), "optimize": optimize, "cleaned": sorted(cleaned)}
    return Netlist(top, registers, notes)
