"""Read a netlist's source, which nobody vouches for. Each size is checked before it is used."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.files import parse_json_object
from revcomp.ir import Array, IRError, Program, Scalar
from revcomp.ir.core.cells import Cells, constant_cell, decode
from revcomp.ir.core.checker import check
from revcomp.ir.core.graph import Graph, Op, Table
from revcomp.ir.fields import number_type
from revcomp.ir.types import CLASSICAL, SIGN, is_type
from revcomp.netlist import Module, limits
from revcomp.netlist.limits import check_limit
from revcomp.netlist.source import Purpose, Source

# The cell of a constant c is ~c below this. Else it is ~(LISTED + the place of c's value).
LISTED = 1 << 30

_LISTS = ("values", "registers", "purposes", "idle")
_KEYS: dict[str, type] = {**dict.fromkeys(_LISTS, list), "program": int, "kinds": dict}
_HEX = re.compile("-?[0-9a-f]+")
_MOST_AXES = 30
_LIMITS = {
    "graphs": limits.MAX_SOURCE_GRAPHS,
    "operations": limits.MAX_SOURCE_OPERATIONS,
    "values": limits.MAX_SOURCE_VALUES,
    "bits of distinct fields": limits.MAX_FIELD_BITS,
}


def check_sizes(header: int, size: int) -> None:
    check_limit("bytes of the source's header", header, limits.MAX_HEADER_BYTES)
    check_limit("numbers in the source", (size - header) // 4, limits.MAX_SOURCE_NUMBERS)


def source(text: bytes, table: memoryview, modules: list[Module]) -> Source:
    """The program has passed the IR's checker. The purposes are only well-formed data."""
    header = parse_json_object(text.decode(errors="replace"))
    _need({key: type(entry) for key, entry in header.items()} == _KEYS, "header")
    _need(len(table) % 4 == 0, "table")
    values = _Values(np.cumsum(np.frombuffer(table, "<i4"), dtype=np.int32))
    values.read(header["values"])
    program = _program(header, values)

    _need(len(header["purposes"]) == len(modules), "list of purposes")
    check_limit("idle kernels", len(header["idle"]), limits.MAX_MODULES)
    places = zip(modules, header["purposes"], strict=True)
    purposes = {module: values.purpose(place) for module, place in places if place is not None}
    return Source(program, purposes, tuple(map(values.purpose, header["idle"])))


def _need(holds: Any, what: str) -> None:
    if not holds:
        raise InputError(f"the source has a malformed {what}")


def _is_name(name: Any) -> bool:
    if type(name) is str:
        check_limit("characters of a name in the source", len(name), limits.MAX_SCALAR_BITS)
    return type(name) is str


def _are_counts(numbers: list[Any]) -> bool:
    return all(type(number) is int and number >= 0 for number in numbers)


def _shape(lengths: Any) -> tuple[int, ...]:
    _need(type(lengths) is list and len(lengths) <= _MOST_AXES and _are_counts(lengths), "shape")
    entries = math.prod(min(max(length, 1), 1 << 32) for length in lengths)
    check_limit("entries of an array in the source", entries, limits.MAX_SOURCE_NUMBERS)
    return tuple(lengths)


def _program(header: dict[str, Any], values: _Values) -> Program:
    check_limit("registers", len(header["registers"]), limits.MAX_REGISTERS)
    registers: dict[str, Array] = {}
    for record in header["registers"]:
        _need(type(record) is list and len(record) == 3, "register")
        name, scalar, shape = record
        _need(_is_name(name) and name not in registers, "register")
        registers[name] = Array(values.at(scalar, Scalar), _shape(shape))
    kinds = header["kinds"]
    known = all(name in registers and kinds[name] in (CLASSICAL, SIGN) for name in kinds)
    _need(known and [registers[n].width for n in kinds if kinds[n] == SIGN] in ([], [1]), "kind")
    graph = values.at(header["program"], Graph)
    _need(len(graph.hierarchy()) == values.totals["graphs"], "list of graphs: one is never called")
    try:
        check(graph, registers)
    except IRError as error:
        # Names come from the file, and may be long or hold line ends.
        line = str(error).encode("unicode_escape").decode()
        line = line if len(line) <= 300 else f"{line[:150]}...{line[-150:]}"
        raise InputError(f"the source's program is ill formed: {line}") from None
    bits = sum(map(_bits, graph.hierarchy()))
    check_limit("bits of variables and operands in the source", bits, limits.MAX_SOURCE_BITS)
    return Program(registers, graph, kinds)


def _bits(graph: Graph) -> int:
    """A proof gives a name to each."""
    read = sum(len(op.inputs) * sum(scalar.width for scalar in op.types) for op in graph.ops)
    return int(graph.widths.sum()) + read


class _Values:
    """The header's values, built in order. Graphs and tables take their numbers as they come."""

    def __init__(self, numbers: NDArray[np.int32]) -> None:
        self.totals: Counter[str] = Counter()
        self._numbers = numbers
        self._values: list[Any] = []
        # Sharing lets a short list stand for a huge tuple, so each value has its size written out.
        self._sizes: list[int] = []
        self._depths: list[int] = []
        self._levels: dict[Graph, int] = {}
        self._scalars: dict[Scalar, Scalar] = {}

    def read(self, records: list[Any]) -> None:
        check_limit("distinct values in the source", len(records), limits.MAX_SOURCE_RECORDS)
        makers: dict[str, Callable[[list[Any]], Any]] = {
            "int": self._int,
            "range": self._range,
            "scalar": self._scalar,
            "table": self._table,
            "graph": self._graph,
        }
        for record in records:
            size, depth = 1, 0
            if record is None or type(record) is bool or _is_name(record):
                value: Any = record
            else:
                _need(type(record) is list and record and type(record[0]) is str, "value")
                kind, *fields = record
                if kind == "tuple":
                    value, size, depth = self._tuple(fields)
                else:
                    _need(kind in makers, "value")
                    value = makers[kind](fields)
            self._values.append(value)
            self._sizes.append(size)
            self._depths.append(depth)
        _need(not len(self._numbers), "table: it is longer than its header declares")

    def at(self, place: Any, kind: type = object) -> Any:
        _need(type(place) is int and 0 <= place < len(self._values), "reference to a value")
        value = self._values[place]
        if kind is not object and type(value) is not kind:
            raise InputError(f"the source has a {type(value).__name__} for a {kind.__name__}")
        return value

    def purpose(self, place: Any) -> Purpose:
        whole = self.at(place, tuple)
        _need(whole and type(whole[0]) is str, "purpose")
        self._count("values", self._sizes[place])
        return Purpose(whole[0], whole[1:])

    def _count(self, what: str, more: int) -> None:
        self.totals[what] += more
        check_limit(f"{what} in the source", self.totals[what], _LIMITS[what])

    def _take(self, count: int) -> Cells:
        _need(count <= len(self._numbers), "table: it is shorter than its header declares")
        taken, self._numbers = self._numbers[:count], self._numbers[count:]
        return taken.astype(np.int64)

    def _cells(self, count: int) -> Cells:
        cells = self._take(count)
        if cells.min(initial=0) <= ~LISTED:
            large = cells <= ~LISTED
            places, which = np.unique(~cells[large] - LISTED, return_inverse=True)
            numbers = [self.at(place, int) for place in places.tolist()]
            _need(min(numbers) >= 0, "constant")
            cells[large] = np.array([*map(constant_cell, numbers)], np.int64)[which]
        return cells

    def _int(self, fields: list[Any]) -> int:
        _need(len(fields) == 1 and type(fields[0]) is str and _HEX.fullmatch(fields[0]), "number")
        number = int(fields[0], 16)
        check_limit("bits of a number in the source", number.bit_length(), limits.MAX_SCALAR_BITS)
        return number

    def _three(self, fields: list[Any], what: str) -> list[int]:
        _need(len(fields) == 3, what)
        return [self.at(place, int) for place in fields]

    def _tuple(self, places: list[Any]) -> tuple[tuple[Any, ...], int, int]:
        if not places:
            return (), 1, 1
        inside = {*map(type, places)} == {int} and 0 <= min(places) <= max(places) < len(
            self._values
        )
        _need(inside, "reference to a value")
        size = 1 + sum(map(self._sizes.__getitem__, places))
        depth = 1 + max(map(self._depths.__getitem__, places))
        check_limit("values in the source", size, limits.MAX_SOURCE_VALUES)
        check_limit("levels of tuples", depth, limits.MAX_TUPLE_DEPTH)
        return tuple(map(self._values.__getitem__, places)), size, depth

    def _range(self, fields: list[Any]) -> range:
        start, stop, step = self._three(fields, "range")
        _need(step and max(abs(start), abs(stop)) < LISTED, "range")
        return range(start, stop, step)

    def _scalar(self, fields: list[Any]) -> Scalar:
        scalar = Scalar(*self._three(fields, "type"))
        if scalar not in self._scalars:
            _need(0 < scalar.width < 1 << 64 and min(scalar.p, scalar.modulus) >= 0, "type")
            check_limit("bits of a type in the source", scalar.width, limits.MAX_SCALAR_BITS)
            self._count("bits of distinct fields", scalar.p.bit_length())
            _need(is_type(scalar), "type: it is no field or UInt")
        return self._scalars.setdefault(scalar, scalar)

    def _table(self, fields: list[Any]) -> Table:
        _need(len(fields) >= 2, "table of constants")
        scalar, shape = self.at(fields[0], Scalar), _shape(fields[1:])
        cells = self._cells(math.prod(shape)).reshape(shape)
        _need(cells.max(initial=-1) < 0, "table of constants")
        numbers = decode(cells, np.int64)
        _need(int(numbers.max(initial=0)) < scalar.size, "table: an entry is outside its type")
        return Table(numbers.astype(number_type(scalar.width)), scalar)

    def _graph(self, fields: list[Any]) -> Graph:
        _need(len(fields) == 6 and _is_name(fields[0]) and type(fields[1]) is bool, "graph")
        name, cleaned, params, cell_count, op_count, output_count = fields
        _need(_are_counts(fields[2:]) and max(fields[2:]) < LISTED, "graph")
        self._count("graphs", 1)
        self._count("operations", op_count)
        rows = self._take(6 * op_count).reshape(6, op_count).T.tolist()
        places, which = np.unique(self._take(cell_count), return_inverse=True)
        scalars = [self.at(place, Scalar) for place in places.tolist()]
        types = np.array(scalars, object)[which]
        widths = np.array([scalar.width for scalar in scalars], np.int64)[which]

        _need(all(min(row) >= 0 for row in rows), "operation")
        read = sum(lanes * operands for *_, lanes, operands, _ in rows)
        made = sum(lanes * results for *_, lanes, _, results in rows)
        cells, ops, first, second = self._cells(read + made + output_count), [], 0, read
        for operation, operand_types, attr, lanes, operands, results in rows:
            inputs = cells[first : (first := first + lanes * operands)].reshape(operands, lanes)
            outputs = cells[second : (second := second + lanes * results)].reshape(lanes, results)
            details = self.at(operand_types, tuple), self.at(attr)
            ops.append(Op(self.at(operation, str), inputs.T, outputs, *details))
        graph = Graph(name, params, tuple(ops), cells[second:], types, widths, cleaned)
        self._levels[graph] = max((self._levels[each] + 1 for each in graph.callees()), default=0)
        check_limit("levels of calls in the source", self._levels[graph], limits.MAX_DEPTH)
        return graph
