"""Blocks: gates and calls, as a `Module` has, but with gates that are no permutations.

No block is ever controlled as a whole, so global phases are dropped throughout.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from revcomp import display
from revcomp.errors import InputError
from revcomp.netlist import ANCILLAS, Kind, Module, Netlist
from revcomp.netlist.flatten import CHUNK, flatten, placed
from revcomp.netlist.module import Table
from revcomp.netlist.netlist import register_wires
from revcomp.quantum.gates import INVERSE, Gate

Wires = Sequence[int] | NDArray[Any]


@dataclass(frozen=True, eq=False)
class Gates:
    """Rows (gate, control, control, target) as in `Module.ops`, with an angle for each."""

    rows: Table
    angles: NDArray[np.float64]

    @classmethod
    def of(cls, rows: Any, angles: Any = 0.0) -> Gates:
        table = np.asarray(rows, np.int32).reshape(-1, 4)
        return cls(table, np.broadcast_to(np.asarray(angles, float), len(table)))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Gates:
        return Gates(self.rows[index], self.angles[index])

    def inverse(self) -> Gates:
        rows = self.rows[::-1].copy()
        rows[:, 0] = INVERSE[rows[:, 0]]
        return Gates(rows, -self.angles[::-1])

    def on(self, wires: Table) -> Gates:
        return Gates(placed(self.rows, wires), self.angles)


@dataclass(frozen=True, eq=False)
class Call:
    """`wires` has the caller's wire for each wire of the callee."""

    callee: Block | Module
    wires: Table
    inverse: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Block:
    name: str
    width: int
    parts: tuple[Gates | Call, ...]

    def __repr__(self) -> str:
        return f"<Block {self.name}: {self.width} wires, {self.counts.total()} gates>"

    @cached_property
    def counts(self) -> Counter[Gate]:
        """Gates by kind, with every call expanded."""
        total: Counter[Gate] = Counter()
        for part in self.parts:
            if isinstance(part, Gates):
                found = dict(zip(Gate, np.bincount(part.rows[:, 0]).tolist(), strict=False))
            else:
                found = counts_of(part.callee)
                if part.inverse:
                    found = {Gate(INVERSE[gate]): count for gate, count in found.items()}
            total.update(found)
        return +total


def counts_of(circuit: Block | Module) -> Counter[Gate]:
    if isinstance(circuit, Block):
        return circuit.counts
    own = circuit.counts
    return +Counter(
        dict(zip(Gate, (own.x, own.cnot, own.unmarked, own.ands, own.unands), strict=False))
    )


def parts_of(circuit: Block | Module) -> Iterator[Gates | Call]:
    """The gates and calls of a block, or of a module seen as one."""
    if isinstance(circuit, Block):
        yield from circuit.parts
        return
    start = 0
    for row in [*np.flatnonzero(circuit.ops[:, 0] >= Kind.CALL).tolist(), len(circuit.ops)]:
        if start < row:
            yield Gates.of(circuit.ops[start:row])
        if row < len(circuit.ops):
            kind, callee = circuit.ops[row, :2].tolist()
            yield Call(circuit.callees[callee], circuit.call_wires(row), kind == Kind.UNCALL)
        start = row + 1


def hierarchy(top: Block | Module) -> list[Block | Module]:
    """The distinct blocks and modules, each after those it calls."""
    graph = nx.DiGraph()
    graph.add_node(top)
    pending = [top]
    while pending:
        caller = pending.pop()
        if isinstance(caller, Module):
            graph.update(caller.call_graph())
            continue
        for callee in (part.callee for part in caller.parts if isinstance(part, Call)):
            if callee not in graph:
                pending.append(callee)
            graph.add_edge(caller, callee)
    return list(nx.dfs_postorder_nodes(graph, top))


def gate_stream(call: Call) -> Iterator[Gates]:
    """The gates of a call in order, a bounded number at a time."""
    if isinstance(call.callee, Module):
        for rows in flatten(call.callee, inverse=call.inverse):
            yield Gates.of(rows).on(call.wires)
        return
    for part in placed_parts(call.callee, call.wires, call.inverse):
        if isinstance(part, Call):
            yield from gate_stream(part)
        else:
            yield from (part[start : start + CHUNK] for start in range(0, len(part), CHUNK))


def placed_parts(block: Block, wires: Table, inverse: bool) -> Iterator[Gates | Call]:
    """The parts that a call of `block` runs, on the caller's wires."""
    for part in reversed(block.parts) if inverse else block.parts:
        if isinstance(part, Gates):
            yield (part.inverse() if inverse else part).on(wires)
        else:
            yield Call(part.callee, wires[part.wires], part.inverse != inverse)


class Sketch:
    """A block under construction. Wires from `top` upward are zero, and serve as scratch."""

    def __init__(self, name: str, ports: int) -> None:
        self.name = name
        self.top = self.width = ports
        self._parts: list[Gates | Call] = []

    def alloc(self, count: int) -> list[int]:
        self.top += count
        self.width = max(self.width, self.top)
        return list(range(self.top - count, self.top))

    def gate(self, gate: Gate, *wires: int, angle: float = 0.0) -> None:
        """One gate, with its target last."""
        controls = [*wires[:-1], -1, -1]
        self.gates(Gates.of([gate, *controls[:2], wires[-1]], angle))

    def each(self, gate: Gate, wires: Sequence[int]) -> None:
        self.gates(Gates.of([(gate, -1, -1, wire) for wire in wires]))

    def gates(self, gates: Gates) -> None:
        """Append gates, less the rotations by nothing."""
        needed = gates[(gates.rows[:, 0] < Gate.RY) | (np.abs(gates.angles) > 1e-15)]
        if len(needed):
            self._parts.append(needed)

    def call(self, callee: Block | Module, wires: Wires, *, inverse: bool = False) -> None:
        """Call on `wires`; the callee's remaining wires are taken from `top` upward."""
        end = self.top + callee.width - len(wires)
        self.width = max(self.width, end)
        everything = np.concatenate([wires, np.arange(self.top, end)]).astype(np.int32)
        self._parts.append(Call(callee, everything, inverse))

    def finish(self) -> Block:
        parts: list[Gates | Call] = []
        for plain, members in groupby(self._parts, key=lambda part: isinstance(part, Gates)):
            group: list[Any] = list(members)
            if plain:
                rows, angles = zip(*((part.rows, part.angles) for part in group), strict=True)
                group = [Gates(np.concatenate(rows), np.concatenate(angles))]
            parts += group
        return Block(self.name, self.width, tuple(parts))


@dataclass(frozen=True, eq=False)
class QuantumNetlist:
    """A block with named registers, of which `measured` are measured at the end.

    If `clifford_t` is set, exports write each Toffoli as its seven-T circuit. If `measure_ands`
    is, they write each UNAND as an H, a measurement, a classically controlled CZ and a reset.
    """

    top: Block | Module
    registers: Mapping[str, int]
    metadata: Mapping[str, Any] = field(default_factory=dict)
    measured: tuple[str, ...] = ()
    clifford_t: bool = False
    measure_ands: bool = field(default=False, kw_only=True)

    @classmethod
    def of(cls, circuit: Netlist | QuantumNetlist, *, measure_ands: bool = False) -> QuantumNetlist:
        if isinstance(circuit, Netlist):
            circuit = QuantumNetlist(circuit.top, circuit.registers, circuit.metadata)
        return replace(circuit, measure_ands=True) if measure_ands else circuit

    @property
    def is_classical(self) -> bool:
        return isinstance(self.top, Module) and not self.measured and not self.clifford_t

    def quantum_parts(self) -> str | None:
        """In words, what keeps this from being a netlist."""
        if self.is_classical:
            return None
        names = [gate.spelling for gate in sorted(counts_of(self.top)) if gate > Gate.UNAND]
        if names:
            return f"{', '.join(names)} gates"
        return "measurements" if self.measured else "quantum gates"

    def classical(self) -> Netlist:
        if not isinstance(self.top, Module):
            raise InputError(f"{self.top.name} has gates other than X, CNOT and Toffoli")
        return Netlist(self.top, self.registers, self.metadata)

    @property
    def qubits(self) -> int:
        return self.top.width

    @property
    def ancillas(self) -> int:
        return self.registers.get(ANCILLAS, 0)

    @property
    def gate_count(self) -> int:
        """The gates of a flat export."""
        counts = counts_of(self.top)
        cleared = self.measure_ands * counts[Gate.UNAND]
        toffolis = counts[Gate.CCX] + counts[Gate.AND] + counts[Gate.UNAND] - cleared
        return counts.total() + self.clifford_t * toffolis * (len(TOFFOLI) - 1) + 3 * cleared

    def wires(self, register: str) -> range:
        """The wires of a register, lowest bit first. A register that is left out has none."""
        return register_wires(self.registers, register) or range(0)

    def whole(self) -> Call:
        return Call(self.top, np.arange(self.qubits, dtype=np.int32))

    def flat_gates(self) -> Iterator[Gates]:
        stream = gate_stream(self.whole())
        if not self.clifford_t:
            return stream
        return (without_toffolis(gates, keep_unands=self.measure_ands) for gates in stream)

    def __repr__(self) -> str:
        gates = display.text(self.gate_count)
        return f"<{type(self).__name__} of {gates} gates on {self.qubits:,} qubits>"

    def _repr_html_(self) -> str:
        return display.facts(type(self).__name__, self._facts()) + display.register_table(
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
    toffoli = gates.rows[:, 2] >= 0
    if keep_unands:
        toffoli &= gates.rows[:, 0] != Gate.UNAND
    sizes = np.where(toffoli, len(TOFFOLI), 1)
    expanded = gates[np.repeat(np.arange(len(gates)), sizes)]
    wires = np.column_stack([gates.rows[toffoli, 1:], np.full(toffoli.sum(), -1)])
    rows = np.empty((len(wires), *TOFFOLI.shape), np.int32)
    rows[..., 0], rows[..., 1:] = TOFFOLI[:, 0], wires[:, TOFFOLI[:, 1:]]
    expanded.rows[np.repeat(toffoli, sizes)] = rows.reshape(-1, 4)
    return expanded
