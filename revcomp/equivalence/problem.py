"""Pair up the wires of two circuits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.netlist import Module, Netlist
from revcomp.netlist.ports import Ports, Wires, declared_ports, wire_array
from revcomp.quantum import QuantumNetlist

DEFAULT_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Side:
    """A circuit whose inputs and outputs are listed in the order that both sides share."""

    circuit: QuantumNetlist
    ports: Ports

    @property
    def is_classical(self) -> bool:
        return isinstance(self.circuit.top, Module)

    @property
    def module(self) -> Module:
        return self.circuit.classical().top

    @property
    def has_garbage(self) -> bool:
        return len(self.ports.outputs) + len(self.ports.clean) < self.circuit.qubits

    def start(self, inputs: Sequence[int]) -> NDArray[Any]:
        """The bit or literal on each wire, from those of the inputs."""
        wires = np.zeros(self.circuit.qubits, np.int64)
        wires[self.ports.ones], wires[self.ports.inputs] = 1, inputs
        return wires

    def registers(self, bits: NDArray[Any]) -> dict[str, int]:
        parts = np.split(bits.astype(np.uint8), np.cumsum(list(self.circuit.registers.values())))
        return {
            name: int.from_bytes(np.packbits(part, bitorder="little").tobytes(), "little")
            for name, part in zip(self.circuit.registers, parts, strict=False)
        }


@dataclass(frozen=True)
class Problem:
    """The sides must agree on their outputs, and each must return its clean wires to zero.

    `measured` says of each shared output whether both circuits measure it at the end.
    Amplitudes that differ by at most `tolerance` count as equal.
    """

    a: Side
    b: Side
    matching: str
    measured: NDArray[np.bool_]
    tolerance: float = DEFAULT_TOLERANCE

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.a, self.b

    @property
    def inputs(self) -> int:
        return len(self.a.ports.inputs)

    @property
    def gates(self) -> int:
        return sum(side.circuit.gate_count for side in self.sides)


def _ports(circuit: QuantumNetlist, all_wires: bool) -> Ports:
    ports = declared_ports(circuit.registers, circuit.metadata)
    if not all_wires:
        return ports
    wires = np.setdiff1d(np.arange(circuit.qubits), ports.added)
    return Ports(wires, wire_array([]), wires, ports.added, ports.added)


def _named_wires(side: Side) -> dict[str, Wires] | None:
    """Each register's inputs, if every wire that is not clean is an input and an output."""
    free = np.setdiff1d(np.arange(side.circuit.qubits), side.ports.clean)
    if not (np.array_equal(side.ports.inputs, free) and np.array_equal(side.ports.outputs, free)):
        return None
    registers = side.circuit.registers
    parts = np.split(free, np.searchsorted(free, np.cumsum(list(registers.values()))))
    return {name: part for name, part in zip(registers, parts, strict=False) if len(part)}


def _measured(side: Side) -> NDArray[np.bool_]:
    wires = [wire for name in side.circuit.measured for wire in side.circuit.wires(name)]
    return np.isin(side.ports.outputs, wires)


def pair_up(
    first: Netlist | QuantumNetlist, second: Netlist | QuantumNetlist, all_wires: bool
) -> Problem:
    """Match registers by name where both have the same ones, else inputs and outputs in order."""
    a, b = (Side(c, _ports(c, all_wires)) for c in map(QuantumNetlist.of, (first, second)))
    ours, theirs = _named_wires(a), _named_wires(b)
    widths = [{name: len(wires) for name, wires in (n or {}).items()} for n in (ours, theirs)]
    if ours and theirs and widths[0] == widths[1]:
        wires = np.concatenate([theirs[name] for name in ours])
        b = Side(b.circuit, replace(b.ports, inputs=wires, outputs=wires))
        return Problem(a, b, "name", _measured(a) & _measured(b))
    (a_in, a_out), (b_in, b_out) = ((len(s.ports.inputs), len(s.ports.outputs)) for s in (a, b))
    if all_wires and a_in != b_in:
        raise InputError(f"--all-wires needs circuits of one width; got {a_in} and {b_in} wires")
    if (a_in, a_out) != (b_in, b_out):
        raise InputError(
            f"the circuits declare different things: {a_in} inputs and {a_out} outputs against "
            f"{b_in} and {b_out}; --all-wires compares whole permutations"
        )
    return Problem(a, b, "order", _measured(a) & _measured(b))
