"""Quipper's named gates, with its phases, which matter under a control."""

from __future__ import annotations

import math

from revcomp.errors import InputError
from revcomp.formats.quipper.syntax import Statement
from revcomp.quantum import Gate
from revcomp.quantum.definition import Phase, Step
from revcomp.quantum.standard import standard_gate

# Quipper's V is (1 - i)(I + iX)/2, the inverse of OpenQASM's sx.
_STANDARD = {"not": "x", "V": "sxdg"} | {name: name.lower() for name in "XYZHST"}
_AXES = {"exp(-i%X)": "rx", "exp(-i%Y)": "ry", "exp(-i%Z)": "rz"}
_KNOWN = {
    name.lower(): name
    for name in (*_STANDARD, "multinot", "swap", "W", "iX", "omega", *_AXES, "R(2pi/%)")
}

# A step, and whether a control on the whole gate must reach it.
Part = tuple[Step, bool]


def _phase(angle: float) -> Step:
    return Step(Phase.PHASE, (), angle)


def _single(statement: Statement) -> list[Step]:
    name, value = statement.name, statement.value
    if statement.kind == "QGate":
        if name in _STANDARD:
            return [standard_gate(_STANDARD[name])]
        if name == "iX":
            return [standard_gate("x"), _phase(math.pi / 2)]
        if name == "omega":
            return [_phase(math.pi / 4)]
    elif name in _AXES:
        return [standard_gate(_AXES[name], (2 * value,))]
    elif name == "R(2pi/%)":
        if not value:
            raise InputError("R(2pi/%) cannot divide by 0")
        return [standard_gate("p", (math.tau / value,))]
    raise InputError(
        f"unknown {statement.kind} {name[:40]!r}; the gates are {', '.join(_KNOWN.values())}"
    )


def parts_of_gate(statement: Statement) -> list[Part]:
    """The gate or its inverse, on wires 0, 1, ..."""
    statement = statement._replace(name=_KNOWN.get(statement.name.lower(), statement.name))
    name, count = statement.name, len(statement.wires)
    if statement.kind == "GPhase":
        return [(_phase(math.pi * statement.value), True)]
    if (statement.kind, name) == ("QGate", "multinot"):
        return [(Step(Gate.X, (wire,)), True) for wire in range(count)]
    if statement.kind == "QGate" and name in ("swap", "W"):
        # The outer CNOTs put the states 01 and 10 where wire 1 is set.
        outer = Step(Gate.X, (0, 1), controls=(True,)), False
        inner = Step(Gate.X if name == "swap" else Gate.H, (1, 0), controls=(True,)), True
        parts, needed = [outer, inner, outer], 2
    else:
        sign = -1 if statement.inverse else 1
        parts = [(step._replace(power=sign * step.power), True) for step in _single(statement)]
        needed = 1
    if count != needed:
        raise InputError(f"{name} takes {needed} wire(s); got {count}")
    return parts
