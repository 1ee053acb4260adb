"""The gates that an OpenQASM file can name, and the statements that apply them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from revcomp.errors import InputError
from revcomp.formats.openqasm.expressions import evaluate
from revcomp.formats.openqasm.syntax import shown
from revcomp.netlist.limits import MAX_DEPTH, MAX_MODULES, check_limit
from revcomp.quantum import Gate
from revcomp.quantum.definition import Definition, Step
from revcomp.quantum.standard import STANDARD, standard_gate

T = TypeVar("T")

_MODIFIER = re.compile(r"(ctrl|negctrl|inv|pow)\s*(?:\((.*)\))?", re.IGNORECASE | re.DOTALL)
_NAME = re.compile(r"\s*(\w+)\s*")
# Older versions of Qiskit use these without a definition.
_ANY_CONTROLS = ("mcx", "mcx_gray")


def look_up(table: Mapping[str, T], name: str) -> T | None:
    """The entry of that name, or else the only one that differs from it in letter case."""
    if name in table:
        return table[name]
    alike = [value for key, value in table.items() if key.lower() == name.lower()]
    return alike[0] if len(alike) == 1 else None


@dataclass(eq=False)
class Template:
    """A user's gate. One with `parameters` has a definition for each choice of their values.

    `work` counts the statements that making one of them evaluates.
    """

    name: str
    width: int
    parameters: list[str]
    body: list[tuple[Application, list[int]]] = field(default_factory=list)
    instances: dict[tuple[float, ...], Definition] = field(default_factory=dict)
    depth: int = 0
    work: int = 0

    def add(self, application: Application, wires: list[int]) -> None:
        self.body.append((application, wires))
        self.work += 1
        if isinstance(gate := application.gate, Template):
            self.work += gate.work
            self.depth = max(self.depth, gate.depth + 1)
            check_limit("levels of gate definitions", self.depth, MAX_DEPTH)
        check_limit("statements in the expansion of a gate", self.work, MAX_MODULES)

    def instance(self, angles: tuple[float, ...]) -> Definition:
        if angles not in self.instances:
            definition = Definition(self.name, self.width)
            variables = dict(zip(self.parameters, angles, strict=True))
            for application, wires in self.body:
                definition.add(application.step(wires, variables))
            self.instances[angles] = definition
        return self.instances[angles]


class Application(NamedTuple):
    """A gate statement up to its operands. A `gate` that is a string is a standard one."""

    name: str
    gate: Template | str
    angles: str
    modifiers: list[tuple[str, str]]

    def step(self, wires: Sequence[int], variables: Mapping[str, float]) -> Step:
        controls, power = self._modified(len(wires), variables)
        angles = evaluate(self.angles, variables) if self.angles else ()
        gate, free = self.gate, len(wires) - len(controls)
        if isinstance(gate, Template):
            self._check(angles, len(gate.parameters), free, gate.width)
            return Step(gate.instance(angles), wires, 0.0, controls, power)
        if gate in _ANY_CONTROLS:
            self._check(angles, 0, free, max(free, 1))
            return Step(Gate.X, wires, 0.0, controls + (True,) * (free - 1), power)
        self._check(angles, STANDARD[gate].angles, free, STANDARD[gate].width)
        base = standard_gate(gate, angles)
        return Step(base.gate, wires, base.angle, controls + base.controls, power)

    def _check(self, angles: Sequence[float], parameters: int, wires: int, width: int) -> None:
        if len(angles) != parameters:
            raise InputError(f"{self.name} takes {parameters} parameter(s); got {len(angles)}")
        if wires != width:
            after = " after its controls" * bool(self.modifiers)
            raise InputError(f"{self.name} takes {width} qubit(s){after}; got {wires}")

    def _modified(self, wires: int, variables: Mapping[str, float]) -> tuple[tuple[bool, ...], int]:
        controls: tuple[bool, ...] = ()
        power = 1
        for word, argument in self.modifiers:
            values = evaluate(argument, variables) if argument else (1.0,)
            if len(values) != 1 or not values[0].is_integer():
                raise InputError(
                    f"{word} @ {self.name} needs a whole number; got {shown(argument)}"
                )
            count = int(values[0])
            if word in ("inv", "pow"):
                power *= -1 if word == "inv" else count
            elif 0 < count <= wires - len(controls):
                controls += (word == "ctrl",) * count
            else:
                raise InputError(f"{word}({count}) does not fit a gate on {wires} qubit(s)")
        return controls, power


def parse_application(statement: str, gates: Mapping[str, Template]) -> tuple[Application, str]:
    """The application, and the text of its operands."""
    *prefixes, rest = statement.split("@", MAX_DEPTH)
    modifiers = []
    for prefix in prefixes:
        match = _MODIFIER.fullmatch(prefix.strip())
        word, argument = (match[1].lower(), match[2] or "") if match else ("", "")
        if not word or (word == "pow" and not argument) or (word == "inv" and argument):
            raise InputError(f"expected inv, pow(k), ctrl or negctrl before @; got {shown(prefix)}")
        modifiers.append((word, argument))
    if not (match := _NAME.match(rest)):
        raise InputError(f"expected a gate; got {shown(statement)}")
    name, operands, angles = match[1], rest[match.end() :], ""
    if operands.startswith("("):
        angles, closed, operands = operands[1:].rpartition(")")
        if not closed:
            raise InputError(f"a ) is missing in {shown(statement)}")
    gate: Template | str | None = gates.get(name)
    if gate is None:
        standard = name.lower() in STANDARD or name.lower() in _ANY_CONTROLS
        # U and CX are built in, whatever a file calls its own gates.
        own = None if name in ("U", "CX") or (standard and name.islower()) else look_up(gates, name)
        gate = own or (name.lower() if standard else None)
    if gate is None:
        raise InputError(f"no gate {shown(name)} is defined; got {shown(statement)}")
    return Application(name, gate, angles.strip(), modifiers), operands
