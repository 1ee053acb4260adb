"""Refuse a circuit whose declarations give its registers another meaning than a check assumes."""

from __future__ import annotations

from typing import Any

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist import ANCILLAS
from revcomp.netlist.netlist import Circuit
from revcomp.netlist.ports import LABELS, PORTS, declared_labels, declared_origins, declared_ports


def check_declarations(circuit: Circuit[Any], role: str) -> None:
    """Require that `anc` starts at zero, and that every other wire is an input and an output.

    `anc` may be declared as garbage, since that it ends at zero is checked and not assumed.
    """
    if PORTS not in circuit.metadata and LABELS not in circuit.metadata:
        return
    if (conflict := _conflict(circuit)) is not None:
        origins = ", ".join(declared_origins(circuit.metadata))[:200]
        raise InputError(
            f"the circuit {conflict}{f' ({origins})' * bool(origins)}, but the {role} starts "
            f"{ANCILLAS} at 0 and has every other wire as an input and an output, in place; "
            "revcomp equiv compares circuits under their declarations"
        )


def _conflict(circuit: Circuit[Any]) -> str | None:
    ports, ancillas = declared_ports(circuit.registers, circuit.metadata), circuit.wires(ANCILLAS)
    data = np.r_[: ancillas.start, ancillas.stop : circuit.width]
    for wires, what in (
        (ports.ones, "the constant 1"),
        (np.setdiff1d(data, ports.inputs), "the constant 0"),
        (np.setdiff1d(ports.inputs, data), "an input"),
        (np.setdiff1d(data, ports.outputs), "no output"),
    ):
        if len(wires):
            return f"declares {_wire_name(circuit, int(wires[0]))} as {what}"
    for side, wires in (("inputs", ports.inputs), ("outputs", ports.outputs)):
        if (np.diff(wires) < 0).any():
            return f"declares its {side} in another order than its wires"
    inputs, outputs = declared_labels(circuit.metadata, ports)
    if inputs and outputs and inputs != outputs and sorted(inputs) == sorted(outputs):
        return "labels its outputs in another order than its inputs"
    return None


def _wire_name(circuit: Circuit[Any], wire: int) -> str:
    name = next(name for name in circuit.registers if wire in circuit.wires(name))
    return f"{name}[{wire - circuit.wires(name).start}]"
