"""A whole quantum circuit: a top block, its registers, and how exports write its Toffolis."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from revcomp.display import views
from revcomp.errors import InputError
from revcomp.netlist import Module, Netlist
from revcomp.netlist.erasure import Step
from revcomp.netlist.netlist import Circuit
from revcomp.netlist.source import Source
from revcomp.quantum.block import Block, Call, Gates, counts_of, erased_wires, gate_stream
from revcomp.quantum.gates import Gate


def outcome_name(register: str, *taken: Container[str]) -> str:
    """The classical register for a quantum one that is measured without naming its bits."""
    name = f"{register}_out"
    while any(name in names for names in taken):
        name += "_"
    return name


@dataclass(frozen=True, eq=False)
class QuantumNetlist(Circuit[Block | Module]):
    """A block with named registers, of which `measured` are measured at the end.

    `readout` gives, for each classical register, the wire that is measured into each bit, or -1.
    Where it is empty, each register of `measured` is measured into NAME_out.

    If `clifford_t` is set, exports write each Toffoli as its seven-T circuit. If `measure_ands`
    is, they write each UNAND as an H, a measurement, a classically controlled CZ and a reset, and
    erase each sum likewise. `kinds` are kept for `classical`; here every wire is a qubit,
    unless `counted` is given: `top` less the Toffolis that the kinds turn into Clifford gates. Then
    `top` is a circuit with `feedback` whose measurements are deferred: a CNOT onto a classical
    wire is a measurement, and the sign is in the state |-> while gates flip it. The registers
    that are measured at the end lie before those with kinds. `source` too is kept for `classical`.
    """

    measured: tuple[str, ...] = ()
    clifford_t: bool = False
    measure_ands: bool = field(default=False, kw_only=True)
    readout: Mapping[str, tuple[int, ...]] = field(default_factory=dict, kw_only=True)
    kinds: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    counted: Block | None = field(default=None, kw_only=True)
    source: Source | None = field(default=None, kw_only=True)

    @property
    def feedback(self) -> bool:
        """Whether some wires are bits that are measured on the way, and control later gates."""
        return self.counted is not None and bool(self.kinds)

    @property
    def qubit_registers(self) -> dict[str, int]:
        others = self.kinds if self.feedback else ()
        return {name: width for name, width in self.registers.items() if name not in others}

    @property
    def qubits(self) -> int:
        return self.width - self.feedback * sum(self.registers[name] for name in self.kinds)

    @classmethod
    def of(cls, circuit: Netlist | QuantumNetlist, *, measure_ands: bool = False) -> QuantumNetlist:
        if isinstance(circuit, Netlist):
            circuit = QuantumNetlist(
                circuit.top,
                circuit.registers,
                circuit.metadata,
                kinds=circuit.kinds,
                source=circuit.source,
            )
        return replace(circuit, measure_ands=True) if measure_ands else circuit

    def final_measurements(self) -> dict[str, tuple[int, ...]]:
        """`readout`, or else the same mapping for the registers of `measured`."""
        if self.readout:
            return dict(self.readout)
        made: dict[str, tuple[int, ...]] = {}
        for name in self.measured:
            if wires := self.wires(name):
                made[outcome_name(name, self.registers, made)] = tuple(wires)
        return made

    @property
    def is_classical(self) -> bool:
        return isinstance(self.top, Module) and not (
            self.measured or self.readout or self.clifford_t
        )

    def quantum_parts(self) -> str | None:
        """In words, what keeps this from being a netlist."""
        if self.is_classical:
            return None
        names = [gate.spelling for gate in sorted(counts_of(self.top)) if gate > Gate.UNAND]
        if names:
            return f"{', '.join(names)} gates"
        return "measurements" if self.measured or self.readout else "quantum gates"

    def classical(self) -> Netlist:
        if not isinstance(self.top, Module):
            raise InputError(f"{self.top.name} has gates other than X, CNOT and Toffoli")
        return Netlist(
            self.top, self.registers, self.metadata, kinds=self.kinds, source=self.source
        )

    @property
    def gate_count(self) -> int:
        """The gates of a flat export."""
        counts = counts_of(self.counted or self.top)
        cleared = self.measure_ands * counts[Gate.UNAND]
        toffolis = counts[Gate.CCX] + counts[Gate.AND] + counts[Gate.UNAND] - cleared
        # A Toffoli that is saved takes a measurement and a CZ, and its wire an H and a reset.
        added = cleared + 2 * erased_wires(self.top) if cleared else 0
        spelled = self.clifford_t * toffolis * (len(TOFFOLI) - 1)
        return counts_of(self.top).total() + spelled + added

    def whole(self) -> Call:
        return Call(self.top, np.arange(self.width, dtype=np.int32))

    def flat_gates(self) -> Iterator[Gates]:
        """The unitary, gate by gate."""
        return self.spelled_out(gate_stream(self.whole()))

    def exported_gates(self) -> Iterator[Gates]:
        """`flat_gates`, with the steps that erase sums if measurements are to be written."""
        return self.spelled_out(gate_stream(self.whole(), measure_sums=self.measure_ands))

    def spelled_out(self, stream: Iterator[Gates]) -> Iterator[Gates]:
        if not self.clifford_t:
            return stream
        return (without_toffolis(gates, keep_unands=self.measure_ands) for gates in stream)

    def __repr__(self) -> str:
        gates = views.text(self.gate_count)
        return f"<{type(self).__name__} of {gates} gates on {self.qubits:,} qubits>"

    def _repr_html_(self) -> str:
        return views.facts(type(self).__name__, self._facts()) + views.register_table(
            self.registers
        )

    def _facts(self) -> dict[str, object]:
        return {"gates": self.gate_count, "qubits": self.qubits}


# The textbook Toffoli on wires (0, 1, 2), as rows (gate, control, -1, target).
TOFFOLI = np.array(
    [
        (gate, *([-1, -1] if len(wires) == 1 else [wires[0], -1]), wires[-1])
        for gate, *wires in [
            (Gate.H, 2), (Gate.CX, 1, 2), (Gate.TDG, 2), (Gate.CX, 0, 2), (Gate.T, 2),
            (Gate.CX, 1, 2), (Gate.TDG, 2), (Gate.CX, 0, 2), (Gate.T, 1), (Gate.T, 2), (Gate.H, 2),
            (Gate.CX, 0, 1), (Gate.T, 0), (Gate.TDG, 1), (Gate.CX, 0, 1),
        ]
    ],
    np.int32,
)  # fmt: skip


def without_toffolis(gates: Gates, *, keep_unands: bool = False) -> Gates:
    toffoli = (gates.rows[:, 2] >= 0) & (gates.rows[:, 0] != Step.CZ)
    if keep_unands:
        toffoli &= gates.rows[:, 0] != Gate.UNAND
    sizes = np.where(toffoli, len(TOFFOLI), 1)
    expanded = gates[np.repeat(np.arange(len(gates)), sizes)]
    wires = np.column_stack([gates.rows[toffoli, 1:], np.full(toffoli.sum(), -1)])
    rows = np.empty((len(wires), *TOFFOLI.shape), np.int32)
    rows[..., 0], rows[..., 1:] = TOFFOLI[:, 0], wires[:, TOFFOLI[:, 1:]]
    expanded.rows[np.repeat(toffoli, sizes)] = rows.reshape(-1, 4)
    return expanded
