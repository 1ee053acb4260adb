"""A netlist as a Qiskit or PyZX object. Qubit i is wire i; Marks become Qiskit's labels."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from revcomp.errors import InputError, TooLargeError
from revcomp.formats.conventions import MARKS, unused
from revcomp.formats.openqasm.measured_ands import OUTCOME
from revcomp.netlist import Netlist
from revcomp.netlist.limits import MAX_HANDOVER_GATES, MAX_HANDOVER_QUBITS, check_limit
from revcomp.quantum import Gate, QuantumNetlist

if TYPE_CHECKING:
    from pyzx import Circuit
    from qiskit.circuit import Gate as QiskitGate
    from qiskit.circuit import QuantumCircuit


def _gates(circuit: QuantumNetlist, max_gates: int) -> Iterator[tuple[Gate, list[int], float]]:
    """Each gate with its wires, target last, and its angle."""
    if circuit.gate_count > max_gates:
        raise TooLargeError(
            f"the netlist has {circuit.gate_count:,} gates, past the limit of {max_gates:,} "
            "for a flat circuit in memory; raise max_gates"
        )
    check_limit("qubits for Qiskit or PyZX", circuit.qubits, MAX_HANDOVER_QUBITS)
    kinds = list(Gate)
    return (
        (kinds[row[0]], [wire for wire in row[1:] if wire >= 0], angle)
        for gates in circuit.flat_gates()
        for row, angle in zip(gates.rows.tolist(), gates.angles.tolist(), strict=True)
    )


def to_qiskit(
    netlist: Netlist | QuantumNetlist,
    *,
    max_gates: int = MAX_HANDOVER_GATES,
    measure_ands: bool = False,
) -> QuantumCircuit:
    """A flat Qiskit circuit of standard gates, with the registers, metadata and measurements.

    With `measure_ands`, a measurement clears each known AND in place of a Toffoli.
    """
    source = QuantumNetlist.of(netlist, measure_ands=measure_ands)
    gates = _gates(source, max_gates)
    for name in source.top.name, *source.registers:
        # JSON can spell half of a surrogate pair, which has no UTF-8.
        if name.encode(errors="replace").decode() != name:
            raise InputError(f"Qiskit needs names of valid Unicode; got {name[:40]!r}")
    from qiskit.circuit import ClassicalRegister, QuantumCircuit, QuantumRegister
    from qiskit.circuit.library import CCXGate

    registers = {
        name: QuantumRegister(width, name) for name, width in source.registers.items() if width
    }
    circuit = QuantumCircuit(
        *registers.values(), name=source.top.name, metadata=dict(source.metadata)
    )
    qubits, append = circuit.qubits, [getattr(circuit, gate.spelling) for gate in Gate]
    marked = {Gate(kind): CCXGate(label=mark) for mark, kind in MARKS.items()}
    outcomes = {name: unused(f"{name}_out", registers) for name in source.measured}
    cleared = ClassicalRegister(1, unused(OUTCOME, {*registers, *outcomes.values()}))
    # The final outcomes take the first classical bits, as they do in a file.
    final = {
        name: ClassicalRegister(source.registers[name], bits) for name, bits in outcomes.items()
    }
    for register in [*final.values(), *[cleared] * source.measure_ands]:
        circuit.add_register(register)
    for gate, wires, angle in gates:
        operands = [qubits[wire] for wire in wires]
        if gate == Gate.UNAND and source.measure_ands:
            *controls, target = operands
            circuit.h(target)
            circuit.measure(target, cleared[0])
            with circuit.if_test((cleared, 1)):
                circuit.cz(*controls)
            circuit.reset(target)
        elif gate in marked:
            circuit.append(marked[gate], operands, copy=False)
        else:
            append[gate](*[angle] * (gate >= Gate.RY), *operands)
    for name, outcome in final.items():
        circuit.measure(registers[name], outcome)
    return circuit


def to_qiskit_gate(
    netlist: Netlist | QuantumNetlist, *, max_gates: int = MAX_HANDOVER_GATES
) -> QiskitGate:
    """One Qiskit gate on all the wires, ancillas included, without the measurements."""
    unitary = replace(QuantumNetlist.of(netlist), measured=(), measure_ands=False)
    return to_qiskit(unitary, max_gates=max_gates).to_gate()


def _half_turns(angle: float) -> Fraction:
    """The angle over pi: a simple fraction if it is one to 1e-12, so that phases can cancel."""
    exact = Fraction(angle / math.pi)
    # Every number is that close to some fraction with a denominator past 10^6.
    for simple in (exact.limit_denominator(10**4), Fraction(round(exact * 2**30), 2**30)):
        if abs(simple - exact) * math.pi <= 1e-12:
            return simple
    return exact


def to_pyzx(netlist: Netlist | QuantumNetlist, *, max_gates: int = MAX_HANDOVER_GATES) -> Circuit:
    """A flat PyZX circuit, equal up to a global phase, without the measurements."""
    gates = _gates(QuantumNetlist.of(netlist), max_gates)
    from pyzx import Circuit
    from pyzx.circuit import gates as zx

    circuit = Circuit(netlist.qubits, name=netlist.top.name)
    by_size = {1: zx.NOT, 2: zx.CNOT, 3: zx.Tofolli}
    fixed = {Gate.H: zx.HAD, Gate.Z: zx.Z, Gate.S: zx.S, Gate.T: zx.T}
    adjoint = {Gate.SDG: zx.S, Gate.TDG: zx.T}
    for gate, wires, angle in gates:
        if gate <= Gate.UNAND:
            circuit.add_gate(by_size[len(wires)](*wires))
        elif gate in fixed:
            circuit.add_gate(fixed[gate](*wires))
        elif gate in adjoint:
            circuit.add_gate(adjoint[gate](*wires, adjoint=True))
        elif gate == Gate.RZ:
            circuit.add_gate(zx.ZPhase(*wires, _half_turns(angle)))
        else:
            # RY = S RX S^-1, in gates that every part of PyZX knows.
            circuit.add_gate(zx.S(*wires, adjoint=True))
            circuit.add_gate(zx.XPhase(*wires, _half_turns(angle)))
            circuit.add_gate(zx.S(*wires))
    return circuit
