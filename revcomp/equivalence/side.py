"""One circuit of a comparison, with what its file and the user declare about its wires."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.formats.conventions import MEASURED_ANDS
from revcomp.formats.reading.declarations import Labels, with_ancillas, with_ports, with_zeros
from revcomp.netlist import Module, Netlist
from revcomp.netlist.erasure import Step, measured_steps
from revcomp.netlist.ports import (
    Ports,
    Wires,
    declared_labels,
    declared_origins,
    declared_ports,
    wire_array,
)
from revcomp.quantum import Block, Call, Gate, Gates, QuantumNetlist
from revcomp.quantum.block import counts_of, gate_stream, parts_of
from revcomp.quantum.netlist import outcome_name

_WIRES = re.compile(r"([^\[\]]+?)(?:\[([0-9]{1,18})(?:\.\.([0-9]{1,18}))?\])?")


@dataclass(frozen=True)
class Side:
    """In a `Problem`, the inputs and outputs are listed in the order that both sides share.

    The last `probes` wires are not the file's: each takes what one measured AND leaves behind.
    `idle_ones` are constant ones that no gate touches, and that `ports` has as clean zeros.
    `labels` are those of the declared inputs and outputs, in the file's order.
    """

    circuit: QuantumNetlist
    ports: Ports
    labels: Labels = None, None
    probes: int = 0
    idle_ones: Wires = field(default_factory=lambda: wire_array([]))

    @property
    def is_classical(self) -> bool:
        return isinstance(self.circuit.top, Module)

    @property
    def module(self) -> Module:
        return self.circuit.classical().top

    @property
    def garbage(self) -> Wires:
        kept = np.append(self.ports.outputs, self.ports.clean)
        return np.setdiff1d(np.arange(self.circuit.qubits), kept)

    @property
    def has_garbage(self) -> bool:
        return len(self.ports.outputs) + len(self.ports.clean) < self.circuit.qubits

    def with_ports(self, **wires: Any) -> Side:
        changed = {name: wire_array(each) for name, each in wires.items()}
        return replace(self, ports=replace(self.ports, **changed))

    def start(self, inputs: Sequence[int]) -> NDArray[Any]:
        """The bit or literal on each wire, from those of the inputs."""
        wires = np.zeros(self.circuit.qubits, np.int64)
        wires[self.ports.ones], wires[self.ports.inputs] = 1, inputs
        return wires

    def registers(self, bits: NDArray[Any]) -> dict[str, int]:
        bits, widths = bits.astype(np.uint8), self.circuit.registers
        bits[self.idle_ones] = 1
        names = list(widths)[: len(widths) - bool(self.probes)]
        return {
            name: int.from_bytes(np.packbits(part, bitorder="little").tobytes(), "little")
            for name, part in zip(
                names, np.split(bits, np.cumsum(list(widths.values()))), strict=False
            )
        }

    def dirt(self, wires: Any) -> str:
        """What it means that these clean wires end as ones."""
        probed = max(wires) >= self.circuit.qubits - self.probes
        return "wrong measured AND" if probed else "dirty ancilla"

    def idle_wires(self) -> Wires:
        """The wires that no gate touches."""

        @cache
        def touched(circuit: Block | Module) -> NDArray[np.bool_]:
            # The last entry stands for the control that a gate lacks.
            mask = np.zeros(circuit.width + 1, bool)
            for part in parts_of(circuit):
                if isinstance(part, Call):
                    mask[part.wires[touched(part.callee)]] = True
                else:
                    mask[part.rows[:, 1:]] = True
            return mask[:-1]

        return np.flatnonzero(~touched(self.circuit.top))

    def spelled(self, wires: Wires) -> str:
        """Wires as `--ancillas-a` takes them."""
        words = []
        for name in self.circuit.registers:
            span = self.circuit.wires(name)
            own = np.sort(wires[(wires >= span.start) & (wires < span.stop)]) - span.start
            for run in filter(len, np.split(own, np.flatnonzero(np.diff(own) > 1) + 1)):
                ends = f"{run[0]}..{run[-1]}" if len(run) > 1 else run[0]
                words.append(name if len(run) == len(span) else f"{name}[{ends}]")
        return ",".join(words)


def side_of(
    source: Netlist | QuantumNetlist, all_wires: bool, flag: str, ancillas: str | None
) -> Side:
    """`ancillas` is the value of `flag`."""
    circuit = replace(QuantumNetlist.of(source), kinds={})
    if ancillas is not None:
        circuit = _with_ancillas(circuit, _listed_wires(circuit, flag, ancillas), flag)
    ports = declared_ports(circuit.registers, circuit.metadata)
    side = Side(circuit, ports, declared_labels(circuit.metadata, ports))
    if all_wires:
        wires, added = np.setdiff1d(np.arange(circuit.qubits), ports.added), ports.added
        unmeasured = replace(circuit, measured=(), readout={})
        side = Side(unmeasured, Ports(wires, wire_array([]), wires, added, added))
    return _probed(side) if MEASURED_ANDS in declared_origins(circuit.metadata) else side


def _listed_wires(circuit: QuantumNetlist, flag: str, text: str) -> Wires:
    spans = []
    for word in text.split(",") if isinstance(text, str) else [""]:
        if not (found := _WIRES.fullmatch(word.strip())):
            raise InputError(
                f"{flag} must list registers or wires, as work or q[4],q[6..9]; got {text!r:.60}"
            )
        name, first, last = found.groups()
        if name not in circuit.registers:
            known = ", ".join(circuit.registers)
            raise InputError(f"{flag}: no register {name!r:.60}; there are {known:.200}")
        span = circuit.wires(name)
        if first is not None:
            if not int(first) <= int(last or first) < len(span):
                raise InputError(f"{flag}: {found[0]} must lie in 0..{len(span) - 1}, low to high")
            span = span[int(first) : int(last or first) + 1]
        spans.append(np.arange(span.start, span.stop))
    return np.unique(np.concatenate(spans))


def _with_ancillas(circuit: QuantumNetlist, wires: Wires, flag: str) -> QuantumNetlist:
    """Under a layout, the qubit that starts on such a wire must be zero wherever it ends."""
    registers, metadata = circuit.registers, circuit.metadata
    ports = declared_ports(registers, metadata)
    if np.isin(wires, ports.ones).any():
        raise InputError(f"{flag} names a wire that the file declares as the constant 1")
    if not any("layout" in origin for origin in declared_origins(metadata)):
        return replace(circuit, metadata=with_ancillas(registers, metadata, wires.tolist(), flag))
    if len(ports.inputs) != len(ports.outputs):
        raise InputError(f"{flag}: the file's layout does not say where each qubit ends")
    kept = ~np.isin(ports.inputs, wires)
    metadata = with_zeros(registers, metadata, wires.tolist(), flag)
    zeroed = declared_ports(registers, metadata)
    inputs, outputs = declared_labels(metadata, zeroed)
    moved = replace(
        zeroed, outputs=ports.outputs[kept], clean=np.append(ports.clean, ports.outputs[~kept])
    )
    outputs = outputs and [outputs[index] for index in np.flatnonzero(kept)]
    return replace(
        circuit, metadata=with_ports(registers, metadata, moved, (inputs, outputs), flag)
    )


def _probed(side: Side) -> Side:
    """Move the target of each UNAND, and each erased sum, to a clean wire of its own.

    A file's measured AND acts as the Toffoli that stands for it only where that leaves a zero.
    With these wires every method checks so, as it checks any ancilla.
    """
    circuit, width = side.circuit, side.circuit.qubits
    has_sums = isinstance(circuit.top, Module) and circuit.top.has_sums
    if not (has_sums or counts_of(circuit.top)[Gate.UNAND]):
        return side
    if has_sums:
        stream = [Gates.of(rows) for rows in measured_steps(side.module, every=True)]
    else:
        stream = list(gate_stream(circuit.whole(), measure_sums=True))
    rows = np.concatenate([gates.rows for gates in stream])
    angles = np.concatenate([gates.angles for gates in stream])
    places = np.flatnonzero(np.isin(rows[:, 0], (Gate.UNAND, Step.RELEASE)))
    probes, moves = width + np.arange(len(places)), np.full((len(places), 2, 4), -1, np.int32)
    moves[..., 0] = Gate.CX
    moves[:, 0, 1] = moves[:, 1, 3] = rows[places, 3]
    moves[:, 0, 3] = moves[:, 1, 1] = probes
    after, width = np.repeat(places + 1, 2), width + len(probes)
    gates = Gates(np.insert(rows, after, moves.reshape(-1, 4), 0), np.insert(angles, after, 0))
    # The steps of an erasure become the gates that they stand for.
    gates = gates[~np.isin(gates.rows[:, 0], (Step.MEASURE, Step.RELEASE))]
    steps = gates.rows[:, 0] > Step.MEASURE
    gates.rows[steps, 0] = (gates.rows[steps, 1:3] >= 0).sum(axis=1)
    name = circuit.top.name
    top = Module(name, width, 0, gates.rows) if side.is_classical else Block(name, width, (gates,))
    registers = {**circuit.registers, outcome_name("and", circuit.registers): len(probes)}
    clean, added = (np.append(wires, probes) for wires in (side.ports.clean, side.ports.added))
    probed = replace(side, circuit=replace(circuit, top=top, registers=registers))
    return replace(probed.with_ports(clean=clean, added=added), probes=len(probes))
