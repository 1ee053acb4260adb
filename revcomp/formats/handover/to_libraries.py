"""A netlist as a Qiskit, PyZX or Qualtran object. Qubit i is wire i; marks are Qiskit's labels."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Any

from revcomp.errors import InputError, InputWarning, TooLargeError, require_extra
from revcomp.formats.conventions import MARKS, unused
from revcomp.formats.handover.qiskit_wires import empty_circuit, moves_qubits
from revcomp.formats.openqasm.measured_ands import OUTCOME
from revcomp.netlist import Netlist
from revcomp.netlist.erasure import Step
from revcomp.netlist.limits import MAX_HANDOVER_GATES, MAX_HANDOVER_QUBITS, check_limit
from revcomp.netlist.ports import declared_ports
from revcomp.quantum import Gate, QuantumNetlist
from revcomp.quantum.erasure import written_gates
from revcomp.quantum.feedback import BIT_ZERO, FEEDBACK, READ, bit_registers

if TYPE_CHECKING:
    from pyzx import Circuit
    from qiskit.circuit import Gate as QiskitGate
    from qiskit.circuit import QuantumCircuit
    from qualtran import Bloq


def _gates(circuit: QuantumNetlist, max_gates: int) -> Iterator[tuple[int, list[int], float, int]]:
    """Each gate with its wires, target last, its angle, and its bit, negative if it has none."""
    if circuit.gate_count > max_gates:
        raise TooLargeError(
            f"the netlist has {circuit.gate_count:,} gates, past the limit of {max_gates:,} "
            "for a flat circuit in memory; raise max_gates"
        )
    check_limit("qubits for Qiskit or PyZX", circuit.width, MAX_HANDOVER_QUBITS)
    return (
        (row[0], [wire for wire in row[1:] if wire >= 0], angle, BIT_ZERO - row[2])
        for gates in written_gates(circuit)
        for row, angle in zip(gates.rows.tolist(), gates.angles.tolist(), strict=True)
    )


def to_qiskit(
    netlist: Netlist | QuantumNetlist,
    *,
    max_gates: int = MAX_HANDOVER_GATES,
    measure_ands: bool = False,
) -> QuantumCircuit:
    """A flat Qiskit circuit of standard gates, with registers, metadata, layout and measurements.

    With `measure_ands`, a measurement clears each known AND and sum in place of Toffolis.
    """
    return qiskit_circuit(QuantumNetlist.of(netlist, measure_ands=measure_ands), max_gates)


def qiskit_circuit(
    source: QuantumNetlist, max_gates: int, *, ancillas: bool = True
) -> QuantumCircuit:
    """With `ancillas`, each register that starts and ends at zero is an `AncillaRegister`."""
    gates, readout = _gates(source, max_gates), source.final_measurements()
    check_limit("classical bits for Qiskit", sum(map(len, readout.values())), MAX_HANDOVER_QUBITS)
    for name in source.top.name, *source.registers, *readout:
        # JSON can spell half of a surrogate pair, which has no UTF-8.
        if name.encode(errors="replace").decode() != name:
            raise InputError(f"Qiskit needs names of valid Unicode; got {name[:40]!r}")
    from qiskit.circuit import ClassicalRegister
    from qiskit.circuit.library import CCXGate

    circuit = empty_circuit(source, ancillas=ancillas)
    qubits, append = circuit.qubits, [getattr(circuit, gate.spelling) for gate in Gate]
    marked = {int(kind): CCXGate(label=mark) for mark, kind in MARKS.items()}
    taken = set(source.registers)
    # The final outcomes take the first classical bits, as they do in a file.
    for name, measured in readout.items():
        circuit.add_register(ClassicalRegister(len(measured), unused(name, taken)))
        taken.add(circuit.cregs[-1].name)
    bits = []
    for name, width in bit_registers(source).items():
        circuit.add_register(ClassicalRegister(width, name))
        bits += circuit.cregs[-1]
    cleared = ClassicalRegister(1, unused(OUTCOME, taken))
    if source.measure_ands:
        circuit.add_register(cleared)

    def correct(first: Any, second: Any, target: Any) -> None:
        circuit.measure(target, cleared[0])
        with circuit.if_test((cleared, 1)):
            circuit.cz(first, second)

    steps: dict[int, Any] = {Step.Z: circuit.cz, Step.CZ: correct, Step.RELEASE: circuit.reset}
    for gate, wires, angle, bit in gates:
        operands = [qubits[wire] for wire in wires]
        if gate == READ:
            circuit.measure(*operands, bits[bit])
        elif bit >= 0:
            with circuit.if_test((bits[bit], 1)):
                (steps.get(gate) or append[gate])(*operands)
        elif gate == Gate.UNAND and source.measure_ands:
            circuit.h(operands[-1])
            correct(*operands)
            circuit.reset(operands[-1])
        elif gate in steps:
            steps[gate](*operands)
        elif gate in marked:
            circuit.append(marked[gate], operands, copy=False)
        else:
            append[gate](*[angle] * (gate >= Gate.RY), *operands)
    for bit, wire in enumerate(chain.from_iterable(readout.values())):
        if wire >= 0:
            circuit.measure(wire, bit)
    return circuit


def _bare(
    netlist: Netlist | QuantumNetlist, result: str, *, deferred: bool = False
) -> QuantumNetlist:
    """The gates alone, with a warning if reading them in wire order would mislead."""
    source = QuantumNetlist.of(netlist)
    if source.feedback and not deferred:
        raise InputError(f"{result} cannot hold {FEEDBACK}; use to_qiskit")
    ports = declared_ports(source.registers, source.metadata)
    read = [wire for wires in source.final_measurements().values() for wire in wires if wire >= 0]
    parts = {
        "the layout of the inputs and outputs": moves_qubits(ports),
        "the constants that start at 1": len(ports.ones) > 0,
        "the order of the measurements": read != sorted(read),
    }
    if lost := [part for part, present in parts.items() if present]:
        message = f"{result} holds only the gates, and leaves out {' and '.join(lost)}"
        warnings.warn(message, InputWarning, stacklevel=3)
    return replace(source, measured=(), readout={}, measure_ands=False)


def to_qiskit_gate(
    netlist: Netlist | QuantumNetlist, *, max_gates: int = MAX_HANDOVER_GATES
) -> QiskitGate:
    """One Qiskit gate on all the wires, ancillas included, without the measurements."""
    return qiskit_circuit(_bare(netlist, "a Qiskit gate"), max_gates).to_gate()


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
    gates = _gates(_bare(netlist, "a PyZX circuit"), max_gates)
    from pyzx import Circuit
    from pyzx.circuit import gates as zx

    circuit = Circuit(netlist.width, name=netlist.top.name)
    by_size = {1: zx.NOT, 2: zx.CNOT, 3: zx.Tofolli}
    fixed: dict[int, Any] = {Gate.H: zx.HAD, Gate.Z: zx.Z, Gate.S: zx.S, Gate.T: zx.T}
    adjoint: dict[int, Any] = {Gate.SDG: zx.S, Gate.TDG: zx.T}
    for gate, wires, angle, _ in gates:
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


def to_bloq(netlist: Netlist | QuantumNetlist) -> Bloq:
    """A Qualtran bloq with the circuit's registers, which decomposes into a bloq for each module.

    The Toffolis and ANDs that Qualtran counts in it are `toffoli_measured`. Final measurements are
    left out, and others are deferred. It needs the extra `qualtran`.
    """
    require_extra("to_bloq", "Qualtran", "qualtran", "qualtran")
    from revcomp.formats.handover.bloqs import bloq_of

    return bloq_of(_bare(netlist, "a bloq", deferred=True))
