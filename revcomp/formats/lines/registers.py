"""The comment that holds a circuit's registers and final measurements, which no header can."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from revcomp.errors import InputError
from revcomp.formats.reading.measurements import Measurements
from revcomp.netlist.validation import check_registers
from revcomp.quantum import QuantumNetlist

REGISTERS = "@registers"


def registers_json(circuit: QuantumNetlist) -> str:
    """`readout` is left out where `measured` says as much."""
    record: dict[str, Any] = {"widths": dict(circuit.registers), "measured": list(circuit.measured)}
    readout = circuit.final_measurements()
    if list(readout.items()) != list(replace(circuit, readout={}).final_measurements().items()):
        record["readout"] = readout
    return json.dumps(record)


def recorded_registers(record: Mapping[str, Any]) -> dict[str, int]:
    if unknown := set(record) - {"widths", "measured", "readout"}:
        raise InputError(f"{REGISTERS} has the unknown key {min(unknown)[:40]!r}")
    registers = record.get("widths")
    if not isinstance(registers, dict) or any(type(w) is not int for w in registers.values()):
        raise InputError(f"{REGISTERS} must give each register's width")
    check_registers(list(registers.items()))
    return registers


def recorded_measurements(record: Mapping[str, Any], registers: Mapping[str, int]) -> Measurements:
    measured, readout = record.get("measured", []), record.get("readout", {})
    if not isinstance(measured, list) or not all(
        isinstance(name, str) and name in registers for name in measured
    ):
        raise InputError(f"{REGISTERS} must list registers as measured")
    allowed = range(-1, sum(registers.values()))
    if not isinstance(readout, dict) or not all(
        isinstance(wires, list) and all(type(wire) is int and wire in allowed for wire in wires)
        for wires in readout.values()
    ):
        raise InputError(f"{REGISTERS} must give a wire, or -1, for each bit of its readout")
    check_registers([(name, len(wires)) for name, wires in readout.items()])
    measurements, start = Measurements(), 0
    for name, wires in readout.items():
        bits = [bit for bit, wire in enumerate(wires) if wire >= 0]
        measurements.declare(name, len(wires))
        measurements.add([wires[bit] for bit in bits], name, bits, REGISTERS)
    for name, width in registers.items():
        if name in measured:
            measurements.add(range(start, start + width), None, (), REGISTERS)
        start += width
    return measurements
