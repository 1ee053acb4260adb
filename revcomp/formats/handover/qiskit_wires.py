"""Between our ports and Qiskit's layouts and ancilla registers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from revcomp.errors import InputError
from revcomp.formats.reading.declarations import with_ancillas, with_ports
from revcomp.netlist.ports import (
    LABELS,
    ORIGINS,
    PORTS,
    Ports,
    Wires,
    declared_labels,
    declared_ports,
    wire_array,
)
from revcomp.quantum import QuantumNetlist

# Qiskit copies metadata from circuit to circuit. This key gives the registers that it speaks of.
_SPOKEN_OF = "@registers"
# The virtual register of a layout that only repeats the ports in the metadata.
_REPEATED = "revcomp_ports"
_LAYOUT = "Qiskit's layout"


def register_widths(registers: Sequence[Any], bits: Sequence[Any], name: str) -> dict[str, int]:
    """Unless the registers list each bit once and in order, the single register `name`."""
    if [bit for register in registers for bit in register] != list(bits):
        return {name: len(bits)}
    return {register.name: register.size for register in registers}


def declarations(circuit: Any, registers: Mapping[str, int]) -> dict[str, Any]:
    """The metadata of a Qiskit circuit, with its ancillas and its layout as ports."""
    metadata = dict(circuit.metadata or {})
    virtual, starts, ends = _layout(circuit) or ([], [], [])
    owners = [each for each in dict.fromkeys(qubit._register for qubit in virtual) if each]
    repeated = _SPOKEN_OF in metadata and [owner.name for owner in owners] == [_REPEATED]
    if not virtual or repeated:
        return _before_layout(metadata, registers, circuit.qubits)
    widths = register_widths(owners, virtual, "q")
    named = PORTS not in metadata
    metadata = _before_layout(metadata, widths, virtual)
    old = declared_ports(widths, metadata)
    labels = declared_labels(metadata, old)
    if named and labels == (None, None):
        names = [f"{name}[{index}]" for name, width in widths.items() for index in range(width)]
        labels = [names[wire] for wire in old.inputs], [names[wire] for wire in old.outputs]
    first, last = wire_array(starts), wire_array(ends)
    clean = np.union1d(last[old.clean], np.setdiff1d(np.arange(circuit.num_qubits), last))
    # Routing may carry any qubit through a wire that a reader once added, so none is `added`.
    ports = Ports(first[old.inputs], first[old.ones], last[old.outputs], clean, wire_array([]))
    return with_ports(registers, metadata, ports, labels, _LAYOUT)


def _layout(circuit: Any) -> tuple[list[Any], list[int], list[int]] | None:
    """The qubits of the circuit that was transpiled, and the wires where each starts and ends."""
    if (layout := circuit.layout) is None:
        return None
    wires = list(range(circuit.num_qubits))
    try:
        virtual = sorted(layout.input_qubit_mapping, key=layout.input_qubit_mapping.get)
        starts = [layout.initial_layout[qubit] for qubit in virtual]
        final = layout.final_layout
        routed = wires if final is None else [final[qubit] for qubit in circuit.qubits]
    except (KeyError, TypeError):
        starts = routed = []
    if sorted(starts) != wires or sorted(routed) != wires:
        raise InputError(f"{_LAYOUT} does not cover the circuit's {len(wires)} qubits")
    count = layout._input_qubit_count  # The qubits after these only fill the device.
    return virtual[:count], starts[:count], [routed[wire] for wire in starts[:count]]


def _before_layout(
    metadata: dict[str, Any], registers: Mapping[str, int], qubits: Sequence[Any]
) -> dict[str, Any]:
    from qiskit.circuit import AncillaQubit

    spoken_of = metadata.pop(_SPOKEN_OF, None)
    if spoken_of is None:
        # In metadata that is not ours, these keys mean something else.
        metadata = {key: value for key, value in metadata.items() if key not in (LABELS, ORIGINS)}
    elif spoken_of != _listed(registers):
        raise InputError(
            "the ports in the metadata are for other registers; the circuit has gained qubits "
            "or lost a layout since, as when it is transpiled twice"
        )
    declared_labels(metadata, declared_ports(registers, metadata))
    ancillas = [wire for wire, qubit in enumerate(qubits) if isinstance(qubit, AncillaQubit)]
    return with_ancillas(registers, metadata, ancillas, "an AncillaRegister")


def _listed(registers: Mapping[str, int]) -> list[list[str | int]]:
    return [[name, width] for name, width in registers.items() if width]


def empty_circuit(source: QuantumNetlist, *, ancillas: bool) -> Any:
    """A `QuantumCircuit` with the quantum registers, metadata and layout, but no gates."""
    from qiskit.circuit import AncillaRegister, QuantumCircuit, QuantumRegister

    ports = declared_ports(source.qubit_registers, source.metadata)
    zero = np.zeros(source.qubits, bool)
    zero[ports.clean] = ancillas
    zero[ports.inputs] = zero[ports.ones] = False
    parts = np.split(zero, np.cumsum(list(source.qubit_registers.values()), dtype=int))
    registers = [
        (AncillaRegister if part.all() else QuantumRegister)(len(part), name)
        for name, part in zip(source.qubit_registers, parts, strict=False)
        if len(part)
    ]
    metadata = dict(source.metadata)
    if metadata.keys() & {PORTS, LABELS, ORIGINS}:
        metadata[_SPOKEN_OF] = _listed(source.registers)
    circuit = QuantumCircuit(*registers, name=source.top.name, metadata=metadata)
    # Qiskit's layout knows neither garbage nor constants, except the zeros that fill a device.
    plain = len(ports.inputs) == len(ports.outputs) == source.qubits - len(ports.clean)
    if plain and not len(ports.ones) and moves_qubits(ports):
        circuit._layout = _transpile_layout(ports, circuit.qubits)
    return circuit


def moves_qubits(ports: Ports) -> bool:
    """Whether wire order alone would pair the inputs or the outputs wrongly."""
    if len(ports.inputs) == len(ports.outputs) and (ports.inputs != ports.outputs).any():
        return True
    return any((np.diff(wires) < 0).any() for wires in (ports.inputs, ports.outputs))


def _transpile_layout(ports: Ports, qubits: Sequence[Any]) -> Any:
    from qiskit.circuit import QuantumRegister
    from qiskit.transpiler import Layout, TranspileLayout

    def filled(wires: Wires) -> list[int]:
        return [*wires.tolist(), *np.setdiff1d(np.arange(len(qubits)), wires).tolist()]

    virtual = QuantumRegister(len(qubits), _REPEATED)
    starts, ends = filled(ports.inputs), filled(ports.outputs)
    return TranspileLayout(
        Layout(dict(zip(virtual, starts, strict=True))),
        {qubit: index for index, qubit in enumerate(virtual)},
        Layout({qubits[start]: end for start, end in zip(starts, ends, strict=True)}),
        len(ports.inputs),
        list(qubits),
    )
