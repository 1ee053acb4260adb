"""Blocks: gates and calls, as a `Module` has, but with gates that are no permutations.

No block is ever controlled as a whole, so global phases are dropped throughout.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from revcomp.netlist import Module
from revcomp.netlist.erasure import Erasures, measured_steps
from revcomp.netlist.flatten import CHUNK, flatten, placed, stretches
from revcomp.netlist.module import Table
from revcomp.quantum.gates import INVERSE, Gate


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


def erased_wires(top: Block | Module) -> int:
    """How often a wire is reset, if measurements clear the ANDs and the sums."""
    erasures = Erasures()

    @cache
    def count(circuit: Block | Module, inverse: bool) -> int:
        if isinstance(circuit, Module):
            return erasures.of(circuit, inverse)
        return sum(
            count(part.callee, part.inverse != inverse)
            if isinstance(part, Call)
            else int((part.rows[:, 0] == (Gate.AND if inverse else Gate.UNAND)).sum())
            for part in circuit.parts
        )

    return count(top, False)


def parts_of(circuit: Block | Module, inverse: bool = False) -> Iterator[Gates | Call]:
    """The gates and calls of a block, or of a module seen as one."""
    if isinstance(circuit, Module):
        for part in stretches(circuit, inverse):
            yield Call(*part) if isinstance(part, tuple) else Gates.of(part)
    elif inverse:
        yield from placed_parts(circuit, np.arange(circuit.width, dtype=np.int32), inverse)
    else:
        yield from circuit.parts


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


def gate_stream(call: Call, *, measure_sums: bool = False) -> Iterator[Gates]:
    """The gates of a call in order, a bounded number at a time.

    With `measure_sums`, some rows are of the kinds `erasure.Step`.
    """
    if isinstance(call.callee, Module):
        for rows in (measured_steps if measure_sums else flatten)(
            call.callee, inverse=call.inverse
        ):
            yield Gates.of(rows).on(call.wires)
        return
    for part in placed_parts(call.callee, call.wires, call.inverse):
        if isinstance(part, Call):
            yield from gate_stream(part, measure_sums=measure_sums)
        else:
            yield from (part[start : start + CHUNK] for start in range(0, len(part), CHUNK))


def placed_parts(block: Block, wires: Table, inverse: bool) -> Iterator[Gates | Call]:
    """The parts that a call of `block` runs, on the caller's wires."""
    for part in reversed(block.parts) if inverse else block.parts:
        if isinstance(part, Gates):
            yield (part.inverse() if inverse else part).on(wires)
        else:
            yield Call(part.callee, wires[part.wires], part.inverse != inverse)
