"""A netlist's source as a list of values, each made of earlier ones, and one table of numbers."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.formats.rnl.sections import header_bytes
from revcomp.formats.rnl.source_reader import LISTED
from revcomp.ir import Scalar
from revcomp.ir.core.cells import portable
from revcomp.ir.core.graph import Graph, Table
from revcomp.netlist import Module
from revcomp.netlist.limits import MAX_TUPLE_DEPTH, check_limit
from revcomp.netlist.source import FUNCTION, Purpose, Source


class _ForeignGraphError(InputError):
    """A purpose names a graph that the program does not have, and so says nothing of it."""


def section(source: Source, modules: list[Module]) -> tuple[bytes, bytes]:
    """The header and the table."""
    values, program = _Values(), source.program
    for graph in program.graph.hierarchy():
        values.add_graph(graph)
    idle = [values.purpose(purpose) for purpose in source.idle]
    # The top module's purpose is the program, and a reader requires it.
    purposes = {**source.purposes, modules[-1]: Purpose(FUNCTION, (program.graph,))}
    header = {
        "program": values.place(program.graph),
        "registers": [
            [name, values.place(array.scalar), [int(length) for length in array.shape]]
            for name, array in program.registers.items()
        ],
        "kinds": dict(program.kinds),
        "purposes": [values.purpose(purposes.get(module)) for module in modules],
        "idle": [place for place in idle if place is not None],
        "values": values.records,
    }
    numbers = np.concatenate(values.pieces).astype("<i4")
    return header_bytes(header), np.diff(numbers, prepend=np.int32(0)).astype("<i4").tobytes()


class _Values:
    """Equal values are stored once, and named by their place in `records`."""

    def __init__(self) -> None:
        self.records: list[Any] = []
        self.pieces: list[NDArray[Any]] = []
        self._places: dict[Any, int] = {}
        # By identity, which is quicker. The value is kept so that no other takes its id.
        self._seen: dict[int, tuple[int, Any]] = {}

    def purpose(self, purpose: Purpose | None) -> int | None:
        try:
            return None if purpose is None else self.place((purpose.operation, *purpose.arguments))
        except _ForeignGraphError:
            return None

    def place(self, value: Any, depth: int = 1) -> int:
        if id(value) not in self._seen:
            self._seen[id(value)] = self._stored(value, depth), value
        return self._seen[id(value)][0]

    def add_graph(self, graph: Graph) -> None:
        """After the graphs that it calls."""
        rows = [
            (*map(self.place, (op.name, op.types, op.attr)), *op.inputs.shape, op.outputs.shape[1])
            for op in graph.ops
        ]
        types = np.fromiter(map(self.place, graph.types.tolist()), np.int64, len(graph.types))
        cells = [
            *(op.inputs.T.ravel() for op in graph.ops),
            *(op.outputs.ravel() for op in graph.ops),
            graph.outputs,
        ]
        stored = self._cells(portable(np.concatenate(cells)))
        self.pieces += [np.array(rows, np.int64).T.ravel(), types, stored]
        sizes = int(graph.params), len(types), len(rows), len(graph.outputs)
        self._seen[id(graph)] = len(self.records), graph
        self.records.append(["graph", graph.name, bool(graph.cleaned), *sizes])

    def _cells(self, plain: NDArray[Any]) -> NDArray[np.int64]:
        """From ~c for each constant c. A large one becomes a value."""
        large = plain <= ~LISTED
        stored = np.where(large, 0, plain).astype(np.int64)
        stored[large] = [~(LISTED + self.place(~cell)) for cell in plain[large].tolist()]
        return stored

    def _stored(self, value: Any, depth: int) -> int:
        record: Any
        if value is None or isinstance(value, bool | str):
            record = value
        elif isinstance(value, np.bool_):
            record = bool(value)
        elif isinstance(value, int | np.integer):
            record = ("int", f"{value:x}")
        elif isinstance(value, tuple):
            check_limit("levels of tuples", depth, MAX_TUPLE_DEPTH)
            record = ("tuple", *[self.place(item, depth + 1) for item in value])
        elif isinstance(value, range):
            record = ("range", *map(self.place, (value.start, value.stop, value.step)))
        elif isinstance(value, Scalar):
            record = ("scalar", *map(self.place, (value.width, value.p, value.modulus)))
        elif isinstance(value, Table):
            return self._table(value)
        elif isinstance(value, Graph):
            raise _ForeignGraphError(f"the program has no function {value.name!r:.200}")
        else:
            raise InputError(f"the source holds a {type(value).__name__}, which .rnl cannot store")
        return self._listed(record, record)

    def _table(self, table: Table) -> int:
        if table not in self._places:
            self.pieces.append(self._cells(~table.numbers.ravel()))
        return self._listed(table, ("table", self.place(table.scalar), *table.numbers.shape))

    def _listed(self, key: Any, record: Any) -> int:
        if key not in self._places:
            self._places[key] = len(self.records)
            self.records.append(record)
        return self._places[key]
