"""Qiskit's unitary operations as steps of our definitions."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

from revcomp.errors import InputError
from revcomp.formats.conventions import MARKS
from revcomp.formats.handover.qiskit_bodies import controls_its_base, exact_body, is_qiskits
from revcomp.netlist.limits import MAX_DEPTH, check_limit
from revcomp.quantum.definition import Definition, Step
from revcomp.quantum.many_controls import recognised
from revcomp.quantum.standard import STANDARD, standard_gate


def is_instruction(item: Any, *names: str) -> bool:
    """Whether a `CircuitInstruction` is Qiskit's own of such a name, and no gate named like it."""
    if item.name not in names:
        return False
    from qiskit import circuit as qk

    return item.operation.base_class is getattr(qk, item.name.capitalize())


def is_standard(item: Any, name: str) -> bool:
    return bool(item.name == name and item.is_standard_gate() and is_qiskits(item.operation))


class Translator:
    """Turns operations into steps, and each custom gate into one definition."""

    def __init__(self) -> None:
        # The operation is held, so that no other takes its id.
        self._known: dict[Hashable, tuple[Any, Step]] = {}

    def add(self, body: Definition, item: Any, wires: list[int], depth: int = 0) -> None:
        """Append a `CircuitInstruction`."""
        if is_instruction(item, "barrier", "delay"):
            return
        if item.label in MARKS and is_standard(item, "ccx"):
            body.put(MARKS[item.label], wires)
        else:
            step = self._step(item.operation, depth, standard=item.is_standard_gate())
            body.add(step._replace(wires=wires))

    def _step(self, operation: Any, depth: int, *, standard: bool) -> Step:
        """The operation, on wires that the caller fills in."""
        check_limit("levels of gate definitions", depth, MAX_DEPTH)
        key: Hashable = id(operation)
        if standard and is_qiskits(operation):
            if operation.name in STANDARD:
                return standard_gate(operation.name, _angles(operation))
            key = operation.name, _angles(operation)
        if key not in self._known:
            self._known[key] = operation, self._composite(operation, depth)
        return self._known[key][1]

    def _inner(self, operation: Any, depth: int) -> Step:
        from qiskit.circuit import CircuitInstruction

        standard = CircuitInstruction(operation).is_standard_gate()
        return self._step(operation, depth + 1, standard=standard)

    def _composite(self, operation: Any, depth: int) -> Step:
        from qiskit import circuit as qk

        if isinstance(operation, qk.AnnotatedOperation):
            step = self._inner(operation.base_op, depth)
            for modifier in operation.modifiers:
                if isinstance(modifier, qk.ControlModifier):
                    step = _controlled(step, modifier)
                    continue
                power = -1 if isinstance(modifier, qk.InverseModifier) else modifier.power
                if not float(power).is_integer():
                    raise InputError(f"a gate's power must be a whole number; got {power}")
                step = step._replace(power=step.power * int(power))
            return step
        if controls_its_base(operation):
            return _controlled(self._inner(operation.base_gate, depth), operation)
        inner = exact_body(operation)
        if inner.num_qubits != operation.num_qubits:
            raise InputError(
                f"{operation.name} acts on {operation.num_qubits} qubits, "
                f"but its definition on {inner.num_qubits}"
            )
        # A module needs a wire, which a global phase lacks.
        body = Definition(operation.name, operation.num_qubits, inline=not operation.num_qubits)
        body.phase = float(inner.global_phase)
        wire = {qubit: index for index, qubit in enumerate(inner.qubits)}
        for item in inner.data:
            self.add(body, item, [wire[qubit] for qubit in item.qubits], depth + 1)
        return Step(recognised(body), ())


def _angles(operation: Any) -> tuple[float, ...]:
    angles = tuple(map(float, operation.params))
    if not all(map(math.isfinite, angles)):
        raise InputError(f"the angles of {operation.name} must be finite; got {angles}")
    return angles


def _controlled(step: Step, by: Any) -> Step:
    values = tuple(bool(by.ctrl_state >> bit & 1) for bit in range(by.num_ctrl_qubits))
    return step._replace(controls=values + step.controls)
