"""Qiskit circuits in our gate set, with their layouts, resets and measurements."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from revcomp.errors import InputError
from revcomp.formats.conventions import CONTROL_REFUSED, METADATA
from revcomp.formats.handover.qiskit_gates import Translator, is_instruction, is_standard
from revcomp.formats.handover.qiskit_wires import declarations, register_widths
from revcomp.formats.reading.declarations import with_origin, with_zeros
from revcomp.formats.reading.expansion import check_size, check_steps, circuit_of
from revcomp.formats.reading.measurements import Measurements
from revcomp.netlist.limits import MAX_FLAT_GATES
from revcomp.quantum import Gate, QuantumNetlist
from revcomp.quantum.definition import Definition

if TYPE_CHECKING:
    from qiskit.circuit import QuantumCircuit

# Released versions put this key in the metadata of a file with measured ANDs.
_MEASURED_ANDS_KEY = "@measured-ands"


def from_qiskit(
    circuit: QuantumCircuit, name: str, max_gates: int = MAX_FLAT_GATES
) -> QuantumNetlist:
    """The circuit with all that it declares. A permutation becomes a module.

    Unless its registers list each qubit once and in order, it gets the single register `q`.
    """
    if circuit.parameters:
        raise InputError(f"circuit {name} must be unitary, with all parameters bound")
    try:
        return _Reader(circuit, max_gates).circuit()
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


class _Reader:
    def __init__(self, source: QuantumCircuit, max_gates: int) -> None:
        self._source, self._max_gates = source, max_gates
        self._top, self._translator = Definition("main", 0), Translator()
        self._wire = {qubit: index for index, qubit in enumerate(source.qubits)}
        self._measurements = Measurements()
        sizes = register_widths(source.cregs, source.clbits, "c")
        for register, size in sizes.items():
            self._measurements.declare(register, size)
        places = ((register, index) for register, size in sizes.items() for index in range(size))
        self._bit = dict(zip(source.clbits, places, strict=True))
        self._outcomes: set[Any] = set()
        self._touched: set[int] = set()
        self._zeros: set[int] = set()
        self._has_measured_ands = False

    def circuit(self) -> QuantumNetlist:
        source = self._source
        registers = register_widths(source.qregs, source.qubits, "q")
        metadata = declarations(source, registers)
        self._instructions()
        verbatim = metadata.pop(METADATA, None) is True
        metadata.pop(_MEASURED_ANDS_KEY, None)
        metadata = with_zeros(registers, metadata, self._zeros, "a leading reset")
        if self._has_measured_ands:
            metadata = with_origin(metadata, "measured ANDs")
        made = circuit_of(
            self._top, registers, metadata, max_gates=self._max_gates, verbatim=verbatim
        )
        return QuantumNetlist.of(self._measurements.onto(made))

    def _instructions(self) -> None:
        data, top, number = self._source.data, self._top, 0
        feedback = "if_else" in self._source.count_ops()
        while number < len(data):
            steps = top.steps
            try:
                taken = feedback and self._measured_and(data[number : number + 4])
                if not taken:
                    self._instruction(data[number], number)
                check_size(top.size, self._max_gates)
                check_steps(top.steps - steps, self._max_gates)
            except InputError as error:
                raise type(error)(f"instruction {number}: {error}") from None
            number += 4 if taken else 1

    def _instruction(self, item: Any, number: int) -> None:
        wires = [self._wire[qubit] for qubit in item.qubits]
        if is_instruction(item, "barrier", "delay"):
            return
        if is_instruction(item, "measure"):
            register, bit = self._bit[item.clbits[0]]
            self._measurements.add(wires, register, [bit], f"instruction {number}")
            self._outcomes.add(item.clbits[0])
            self._touched.update(wires)
        elif is_instruction(item, "reset"):
            self._reset(wires)
        elif item.name == "if_else":
            raise InputError(CONTROL_REFUSED)
        else:
            if item.name == "initialize":
                item = self._after_resets(item, wires)
            self._touch(item.name, wires)
            self._translator.add(self._top, item, wires)

    def _touch(self, gate: str, wires: list[int]) -> None:
        if self._measurements:
            self._measurements.check_untouched(gate, (range(wire, wire + 1) for wire in wires))
        self._touched.update(wires)

    def _reset(self, wires: list[int]) -> None:
        if not self._touched.isdisjoint(wires):
            raise InputError("reset is not reversible, and is read only before a qubit is used")
        self._zeros.update(wires)

    def _after_resets(self, item: Any, wires: list[int]) -> Any:
        """`Initialize` resets each qubit, and then prepares a state."""
        from qiskit.circuit.library import Initialize

        if type(item.operation) is not Initialize:
            return item
        self._reset(wires)
        return item.operation.definition.data[-1]

    def _measured_and(self, items: Sequence[Any]) -> bool:
        """Take H, a measurement, a CZ if that gave 1, and a reset as an UNAND, if they are that."""
        if [item.name for item in items] != ["h", "measure", "if_else", "reset"]:
            return False
        turn, measure, branch, reset = items
        if not (
            is_standard(turn, "h")
            and is_instruction(measure, "measure")
            and is_instruction(reset, "reset")
            and turn.qubits == measure.qubits == reset.qubits
            and turn.qubits[0] not in branch.qubits
            and measure.clbits[0] not in self._outcomes
            and _is_cz_if(branch, measure.clbits[0])
        ):
            return False
        [gate] = (body := branch.operation.blocks[0]).data
        controls = [branch.qubits[body.find_bit(qubit).index] for qubit in gate.qubits]
        wires = [self._wire[qubit] for qubit in (*controls, *turn.qubits)]
        self._touch("a measured AND", wires)
        self._top.put(Gate.UNAND, wires)
        self._has_measured_ands = True
        return True


def _is_cz_if(item: Any, bit: Any) -> bool:
    """Whether the instruction applies one CZ if `bit` is 1, and otherwise nothing."""
    from qiskit.circuit import ClassicalRegister, IfElseOp

    branch = item.operation
    if not isinstance(branch, IfElseOp) or not isinstance(branch.condition, tuple):
        return False
    tested, value = branch.condition
    bits = list(tested) if isinstance(tested, ClassicalRegister) else [tested]
    sizes = [len(block.data) for block in branch.blocks]
    return bits == [bit] and value == 1 and sizes == [1] and is_standard(branch.blocks[0][0], "cz")
