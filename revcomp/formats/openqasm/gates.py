"""The gates that an OpenQASM file can name, and the statements that apply them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from revcomp.errors import InputError
from revcomp.formats.openqasm.expressions import Scope, Variables
from revcomp.formats.openqasm.syntax import shown
from revcomp.netlist.limits import MAX_DEPTH, MAX_MODULES, check_limit
from revcomp.quantum import Gate
from revcomp.quantum.definition import Definition, Step
from revcomp.quantum.standard import STANDARD, standard_gate

T = TypeVar("T")

_MODIFIER = re.compile(r"(ctrl|negctrl|inv|pow)\s*(?:\((.*)\))?", re.IGNORECASE | re.DOTALL)
_PARENTHESES = re.compile(r"[()]")
_NAME = re.compile(r"\s*(\w+)\s*")
# Older versions of Qiskit use these without a definition.
_ANY_CONTROLS = ("mcx", "mcx_gray")
# By the angles, the global phase that OpenQASM 3 gives a gate beyond the one that Qiskit does.
_SURPLUS: dict[str, Callable[..., float]] = {
    "u": lambda theta, phi, lam: theta / 2,
    "u2": lambda phi, lam: -(phi + lam) / 2,
    "u3": lambda theta, phi, lam: -(phi + lam) / 2,
}


def look_up(table: Mapping[str, T], name: str) -> T | None:
    """The entry of that name, or else the only one that differs from it in letter case."""
    if name in table:
        return table[name]
    alike = [value for key, value in table.items() if key.lower() == name.lower()]
    return alike[0] if len(alike) == 1 else None


@dataclass(eq=False)
class Template:
    """A user's gate. One with `parameters` has a definition for each choice of their values.

    `work` counts the statements that making one of them evaluates. A statement of `body` has
    its wires, and the variables of the loops around it.
    """

    name: str
    width: int
    parameters: list[str]
    body: list[tuple[Application, list[int], Variables]] = field(default_factory=list)
    instances: dict[tuple[float, ...], tuple[Definition, float]] = field(default_factory=dict)
    depth: int = 0
    work: int = 0

    def add(self, application: Application, wires: list[int], variables: Variables) -> None:
        self.body.append((application, wires, variables))
        self.work += 1
        if isinstance(gate := application.gate, Template):
            self.work += gate.work
            self.depth = max(self.depth, gate.depth + 1)
            check_limit("levels of gate definitions", self.depth, MAX_DEPTH)
        check_limit("statements in the expansion of a gate", self.work, MAX_MODULES)

    def instance(self, angles: tuple[float, ...], scope: Scope) -> tuple[Definition, float]:
        """The definition, and its surplus phase."""
        if angles not in self.instances:
            definition, total = Definition(self.name, self.width), 0.0
            arguments = dict(zip(self.parameters, angles, strict=True))
            for application, wires, variables in self.body:
                step, surplus = application.step(wires, scope, {**arguments, **variables})
                definition.add(step)
                total += surplus
            self.instances[angles] = definition, total
        return self.instances[angles]


class Application(NamedTuple):
    """A gate statement up to its operands. A `gate` that is a string is a standard one."""

    name: str
    gate: Template | str
    angles: str
    modifiers: list[tuple[str, str]]

    def step(self, wires: Sequence[int], scope: Scope, variables: Variables) -> tuple[Step, float]:
        """The step with Qiskit's phase, and the surplus global phase of the specification's."""
        controls, power = self._modified(len(wires), scope, variables)
        angles = tuple(map(float, scope.evaluate(self.angles, variables))) if self.angles else ()
        gate, free, surplus = self.gate, len(wires) - len(controls), 0.0
        if isinstance(gate, Template):
            self._check(angles, len(gate.parameters), free, gate.width)
            definition, surplus = gate.instance(angles, scope)
            base = Step(definition, ())
        elif gate in _ANY_CONTROLS:
            self._check(angles, 0, free, max(free, 1))
            base = Step(Gate.X, (), controls=(True,) * (free - 1))
        else:
            self._check(angles, STANDARD[gate].angles, free, STANDARD[gate].width)
            base = standard_gate(gate, angles)
            surplus = _SURPLUS[gate](*angles) if gate in _SURPLUS else 0.0
        surplus = math.remainder(surplus * power, math.tau) if surplus else 0.0
        if controls and abs(surplus) > 1e-12:
            scope.note(
                "Qiskit's phases under ctrl",
                f"the controlled {self.name[:40]} is read with Qiskit's phases for U, u2 and u3; "
                f"by the OpenQASM 3 specification its controls gain the phase {surplus:.6g}",
            )
        step = Step(base.gate, wires, base.angle, controls + base.controls, power)
        return step, 0.0 if controls else surplus

    def _check(self, angles: Sequence[float], parameters: int, wires: int, width: int) -> None:
        if len(angles) != parameters:
            raise InputError(f"{self.name} takes {parameters} parameter(s); got {len(angles)}")
        if wires != width:
            after = " after its controls" * bool(self.modifiers)
            raise InputError(f"{self.name} takes {width} qubit(s){after}; got {wires}")

    def _modified(
        self, wires: int, scope: Scope, variables: Variables
    ) -> tuple[tuple[bool, ...], int]:
        controls: tuple[bool, ...] = ()
        power = 1
        for word, argument in self.modifiers:
            values = scope.evaluate(argument, variables) if argument else (1.0,)
            if len(values) != 1 or values[0] % 1:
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
        end = _closing(operands, statement)
        angles, operands = operands[1:end], operands[end + 1 :]
    gate: Template | str | None = gates.get(name)
    if gate is None:
        standard = name.lower() in STANDARD or name.lower() in _ANY_CONTROLS
        # U and CX are built in, whatever a file calls its own gates.
        own = None if name in ("U", "CX") or (standard and name.islower()) else look_up(gates, name)
        gate = own or (name.lower() if standard else None)
    if gate is None:
        raise InputError(f"no gate {shown(name)} is defined; got {shown(statement)}")
    return Application(name, gate, angles.strip(), modifiers), operands


def _closing(text: str, statement: str) -> int:
    """The place of the parenthesis that closes the first."""
    depth = 0
    for match in _PARENTHESES.finditer(text):
        depth += 1 if match[0] == "(" else -1
        if not depth:
            return match.start()
    raise InputError(f"a ) is missing in {shown(statement)}")
