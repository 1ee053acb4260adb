"""From nested definitions to a circuit: a hierarchy where that loses nothing, else flat."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from revcomp.errors import TooLargeError
from revcomp.formats.reading.assembler import Assembler
from revcomp.netlist import Kind, Module, Netlist
from revcomp.netlist.limits import MAX_FLAT_GATES
from revcomp.netlist.module import Table
from revcomp.quantum import Block, Call, Gate, Gates, QuantumNetlist
from revcomp.quantum.definition import Definition, Phase, Step, leaves

_PHASES = {Gate.Z: 1, Gate.S: 1 / 2, Gate.SDG: -1 / 2, Gate.T: 1 / 4, Gate.TDG: -1 / 4}


def check_size(gates: int, max_gates: int) -> None:
    if gates > max_gates:
        raise TooLargeError(
            f"the file has more than {max_gates:,} gates; raise --max-gates to read it"
        )


def check_steps(steps: int, max_gates: int) -> None:
    """Refuse an expansion that runs gate by gate, a hundred times slower than a flat file."""
    if steps > (limit := max(10**6, max_gates // 100)):
        raise TooLargeError(
            f"one statement expands to more than {limit:,} gates; raise --max-gates to read it"
        )


def circuit_of(
    top: Definition,
    registers: Mapping[str, int],
    metadata: Mapping[str, Any],
    max_gates: int = MAX_FLAT_GATES,
    *,
    verbatim: bool,
) -> Netlist | QuantumNetlist:
    """With `verbatim`, for a file of our own, no Hadamards are cancelled: its counts stay."""
    top.width = sum(registers.values())
    # The circuit without its gates has the checked ports, and the scratch that they allow.
    frame = Assembler(0).finish(registers, metadata)
    assert isinstance(frame, Netlist)
    top.scratch = frame.top.scratch
    kept = _hierarchy(top, {})
    if isinstance(kept, Module):
        return Netlist(kept, registers, metadata)
    if kept is not None and verbatim:
        return QuantumNetlist(kept, registers, metadata)

    check_size(top.size, max_gates)
    assembler = Assembler(max_gates)
    _expand(assembler, top, None, inverse=False)
    return assembler.finish(registers, metadata)


def _hierarchy(
    definition: Definition, known: dict[Definition, Module | Block | None]
) -> Module | Block | None:
    """The definition call for call, unless it needs controls or powers expanded."""
    if definition in known:
        return known[definition]
    known[definition] = None
    parts: list[Gates | Call] = []
    for part in definition.parts():
        if isinstance(part, Gates):
            parts.append(part)
            continue
        if not isinstance(part.gate, Definition) or part.controls or abs(part.power) != 1:
            return None
        if (callee := _hierarchy(part.gate, known)) is None:
            return None
        parts.append(Call(callee, np.array(part.wires, np.int32), part.power < 0))
    known[definition] = _module(definition, parts) or Block(
        definition.name, definition.width, tuple(parts)
    )
    return known[definition]


def _module(definition: Definition, parts: list[Gates | Call]) -> Module | None:
    ops: list[Table] = []
    runs: list[Table] = [np.empty((0, 2), np.int32)]
    callees: dict[Module, int] = {}
    count = 0
    for part in parts:
        if isinstance(part, Gates):
            if part.rows[:, 0].max() > Gate.UNAND:
                return None
            ops.append(part.rows)
            continue
        if not isinstance(part.callee, Module):
            return None
        breaks = np.flatnonzero(part.wires[1:] != part.wires[:-1] + 1) + 1
        edges = np.concatenate([[0], breaks, [len(part.wires)]])
        runs.append(np.array([part.wires[edges[:-1]], edges[1:] - edges[:-1]], np.int32).T)
        number = callees.setdefault(part.callee, len(callees))
        kind, end = Kind.UNCALL if part.inverse else Kind.CALL, count + len(runs[-1])
        ops.append(np.array([[kind, number, count, end]], np.int32))
        count = end
    table = ops[0] if len(ops) == 1 else np.concatenate([np.empty((0, 4), np.int32), *ops])
    name, width, scratch = definition.name, definition.width, definition.scratch
    return Module(name, width, scratch, table, np.concatenate(runs), tuple(callees))


def _expand(out: Assembler, definition: Definition, wires: Table | None, *, inverse: bool) -> None:
    """Emit a definition that is under no control, on `wires` or else on its own."""
    sign = -1 if inverse else 1
    for part in definition.parts()[::sign]:
        if isinstance(part, Gates):
            gates = part.inverse() if inverse else part
            out.rows((gates if wires is None else gates.on(wires)).rows, gates.angles)
            continue
        moved = list(part.wires) if wires is None else wires[list(part.wires)].tolist()
        step = part._replace(wires=moved, power=sign * part.power)
        if isinstance(step.gate, Definition) and not step.controls:
            for _ in range(abs(step.power)):
                _expand(out, step.gate, np.array(moved, np.int32), inverse=step.power < 0)
        else:
            for leaf in leaves(step):
                _emit(out, leaf)


def _emit(out: Assembler, leaf: Step) -> None:
    gate, wires, angle, values, _ = leaf
    if not wires:
        return
    negated = [wire for wire, value in zip(wires, values, strict=False) if not value]
    *controls, target = wires
    if isinstance(gate, Phase):
        if not values[-1]:
            out.gate(Gate.X, target)
        out.controlled_phase(controls, target, angle, set(negated) - {target})
        if not values[-1]:
            out.gate(Gate.X, target)
    elif gate is Gate.X:
        out.controlled_x(controls, target, negated)
    elif isinstance(gate, Gate) and not controls:
        out.gate(gate, target, angle=angle)
    elif isinstance(gate, Gate) and gate in _PHASES:
        out.controlled_phase(controls, target, math.pi * _PHASES[gate], negated)
    elif gate is Gate.H:
        out.gate(Gate.RY, target, angle=math.pi / 4)
        out.controlled_x(controls, target, negated)
        out.gate(Gate.RY, target, angle=-math.pi / 4)
    elif isinstance(gate, Gate):
        # A NOT on each side reverses a rotation, so the halves add up or cancel.
        for half in (angle / 2, -angle / 2):
            out.gate(gate, target, angle=half)
            out.controlled_x(controls, target, negated)
