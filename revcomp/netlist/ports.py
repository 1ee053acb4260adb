"""What a circuit declares about its wires: inputs, constants, outputs and garbage."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.netlist.netlist import ANCILLAS

Wires = NDArray[np.int64]

# Keys of a circuit's metadata, so that every format that keeps metadata keeps these.
PORTS = "ports"
LABELS = "labels"
ORIGINS = "declared_by"


def wire_array(wires: Any) -> Wires:
    return np.array(wires, np.int64).reshape(-1)


@dataclass(frozen=True, eq=False)
class Ports:
    """A wire that is not among `inputs` is a constant: 1 if it is among `ones`, else 0.

    `inputs` and `outputs` are ordered. `clean` wires must end at 0, and may start as inputs, since
    routing moves a device's spare qubits. A wire that is neither among `outputs` nor `clean` ends
    as garbage. `added` are the clean zeros that a reader brought in to write a gate of many
    controls with Toffolis; they are no wires of the circuit that the file describes.
    """

    inputs: Wires
    ones: Wires
    outputs: Wires
    clean: Wires
    added: Wires

    def to_json(self) -> dict[str, list[int]]:
        """The value of `metadata["ports"]`."""
        return {name: wires.tolist() for name, wires in vars(self).items()}


def default_ports(registers: Mapping[str, int]) -> Ports:
    """Every wire is an input and an output, except that those of `anc` are clean."""
    clean = np.repeat(
        np.array([name == ANCILLAS for name in registers], bool), list(registers.values())
    )
    free, none = np.flatnonzero(~clean), wire_array([])
    return Ports(free, none, free, np.flatnonzero(clean), none)


def declared_ports(registers: Mapping[str, int], metadata: Mapping[str, Any]) -> Ports:
    """The ports in a circuit's metadata, or else the default ones."""
    if PORTS not in metadata:
        return default_ports(registers)
    width, declared = sum(registers.values()), metadata[PORTS]
    names = [field.name for field in fields(Ports)]
    if not isinstance(declared, dict) or set(declared) != set(names):
        raise InputError(f"the ports in a circuit's metadata must have the keys {', '.join(names)}")
    for name, wires in declared.items():
        numbers = isinstance(wires, list) and all(type(w) is int and 0 <= w < width for w in wires)
        if not numbers or len(set(wires)) < len(wires):
            raise InputError(f"a circuit's {name} must be distinct wires in 0..{width - 1}")
    ports = Ports(*(wire_array(declared[name]) for name in names))
    for first, second in (
        ("inputs", "ones"),
        ("inputs", "added"),
        ("ones", "added"),
        ("outputs", "clean"),
    ):
        if np.isin(declared[first], declared[second]).any():
            raise InputError(f"a wire cannot be among both a circuit's {first} and its {second}")
    if not np.isin(ports.added, ports.clean).all():
        raise InputError("a circuit's added wires must be among its clean ones")
    return ports


def declared_labels(
    metadata: Mapping[str, Any], ports: Ports
) -> tuple[list[str] | None, list[str] | None]:
    """The label of each input and of each output, where the metadata gives them."""
    declared = metadata.get(LABELS, {})
    if not isinstance(declared, dict) or not set(declared) <= {"inputs", "outputs"}:
        raise InputError("the labels in a circuit's metadata may have the keys inputs and outputs")
    for side, names in declared.items():
        count = len(getattr(ports, side))
        if not _are_strings(names) or len(names) != count:
            raise InputError(
                f"a circuit's labels must give a string for each of its {count} {side}"
            )
    return declared.get("inputs"), declared.get("outputs")


def declared_origins(metadata: Mapping[str, Any]) -> list[str]:
    """In short phrases, what readers applied to the circuit, such as "Qiskit's layout"."""
    origins = metadata.get(ORIGINS, [])
    if not _are_strings(origins):
        raise InputError(f"{ORIGINS} in a circuit's metadata must be a list of strings")
    return list(origins)


def _are_strings(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, str) for entry in value)
