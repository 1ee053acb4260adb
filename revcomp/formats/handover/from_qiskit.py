"""Qiskit circuits in our gate set."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from revcomp.errors import InputError
from revcomp.formats.conventions import MARKS, METADATA
from revcomp.formats.reading.expansion import check_size, check_steps, circuit_of
from revcomp.formats.reading.measurements import Measurements
from revcomp.netlist.limits import MAX_DEPTH, MAX_FLAT_GATES, check_limit
from revcomp.quantum.definition import Definition, Step
from revcomp.quantum.many_controls import recognised
from revcomp.quantum.netlist import QuantumNetlist
from revcomp.quantum.standard import STANDARD, standard_gate

if TYPE_CHECKING:
    from qiskit.circuit import QuantumCircuit


class _Translator:
    """Turns operations into steps, and each custom gate into one definition."""

    def __init__(self) -> None:
        # The operation is held, so that no other takes its id.
        self._known: dict[int, tuple[Any, Definition]] = {}

    def add(self, body: Definition, item: Any, wires: list[int], depth: int = 0) -> None:
        """Append a `CircuitInstruction`."""
        if item.name == "barrier":
            return
        if item.is_standard_gate() and item.name == "ccx" and item.label in MARKS:
            body.put(MARKS[item.label], wires)
        elif item.is_standard_gate() and item.name in STANDARD:
            body.add(standard_gate(item.name, _angles(item))._replace(wires=wires))
        else:
            body.add(self._step(item.operation, depth)._replace(wires=wires))

    def _step(self, operation: Any, depth: int) -> Step:
        """The operation, on wires that the caller fills in."""
        from qiskit import circuit as qk

        check_limit("levels of gate definitions", depth, MAX_DEPTH)
        if isinstance(operation, qk.AnnotatedOperation):
            step = self._step(operation.base_op, depth + 1)
            for modifier in operation.modifiers:
                if isinstance(modifier, qk.ControlModifier):
                    step = _controlled(step, modifier)
                    continue
                power = -1 if isinstance(modifier, qk.InverseModifier) else modifier.power
                if not float(power).is_integer():
                    raise InputError(f"a gate's power must be a whole number; got {power}")
                step = step._replace(power=step.power * int(power))
            return step
        # Some controlled gates have ancillas, several targets or a phase that the base lacks.
        if (
            isinstance(operation, qk.ControlledGate)
            and operation.num_qubits == operation.num_ctrl_qubits + operation.base_gate.num_qubits
            and len(operation.params) == len(operation.base_gate.params)
            and operation.base_gate.name != "cu"
        ):
            return _controlled(self._step(operation.base_gate, depth + 1), operation)
        if operation.name in STANDARD and qk.CircuitInstruction(operation).is_standard_gate():
            return standard_gate(operation.name, _angles(operation))
        if id(operation) not in self._known:
            self._known[id(operation)] = operation, self._definition(operation, depth)
        return Step(self._known[id(operation)][1], ())

    def _definition(self, operation: Any, depth: int) -> Definition:
        from qiskit.circuit.library import PermutationGate
        from qiskit.quantum_info import Clifford
        from qiskit.synthesis import synth_permutation_basic

        if isinstance(operation, PermutationGate):
            inner = synth_permutation_basic(operation.pattern)
        elif isinstance(operation, Clifford):
            inner = operation.to_circuit()
        else:
            inner = getattr(operation, "definition", None)
        if inner is None or operation.num_clbits:
            raise InputError(
                f"a circuit must be unitary, but {operation.name} is not, "
                "or is a gate without a definition"
            )
        body = Definition(operation.name, operation.num_qubits)
        body.phase = float(inner.global_phase)
        wire = {qubit: index for index, qubit in enumerate(inner.qubits)}
        for item in inner.data:
            self.add(body, item, [wire[qubit] for qubit in item.qubits], depth + 1)
        return recognised(body, "Qiskit circuit")


def _angles(operation: Any) -> tuple[float, ...]:
    angles = tuple(map(float, operation.params))
    if not all(map(math.isfinite, angles)):
        raise InputError(f"the angles of {operation.name} must be finite; got {angles}")
    return angles


def _controlled(step: Step, by: Any) -> Step:
    values = tuple(bool(by.ctrl_state >> bit & 1) for bit in range(by.num_ctrl_qubits))
    return step._replace(controls=values + step.controls)


def from_qiskit(
    circuit: QuantumCircuit, name: str, max_gates: int = MAX_FLAT_GATES
) -> QuantumNetlist:
    """The circuit with its metadata and final measurements. A permutation becomes a module.

    Unless its registers list each qubit once and in order, it gets the single register `q`.
    """
    if circuit.parameters:
        raise InputError(f"circuit {name} must be unitary, with all parameters bound")
    registers = {register.name: register.size for register in circuit.qregs}
    if [qubit for register in circuit.qregs for qubit in register] != list(circuit.qubits):
        registers = {"q": circuit.num_qubits}
    top, translator, measurements = Definition("main", 0), _Translator(), Measurements()
    wire = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    for number, item in enumerate(circuit.data):
        wires, steps = [wire[qubit] for qubit in item.qubits], top.steps
        try:
            if item.name == "measure":
                measurements.add(range(wires[0], wires[0] + 1), f"instruction {number}")
                continue
            if measurements and item.name != "barrier":
                measurements.check_untouched(item.name, (range(w, w + 1) for w in wires))
            translator.add(top, item, wires)
            check_size(top.size, max_gates)
            check_steps(top.steps - steps, max_gates)
        except InputError as error:
            raise type(error)(f"{name}: instruction {number}: {error}") from None
    metadata = dict(circuit.metadata or {})
    verbatim = metadata.pop(METADATA, None) is True
    measured = measurements.registers(registers, name)
    try:
        made = circuit_of(top, registers, metadata, measured, max_gates, verbatim=verbatim)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None
    return QuantumNetlist.of(made)
