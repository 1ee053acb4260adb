"""Check that a graph is well formed, so that the compiler, the interpreter and proofs can trust it.

The graph need not come from the tracer. The work grows with its size, and no faster.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from revcomp.ir.core.cells import Cells, constant_of, decode, is_known, repeats
from revcomp.ir.core.graph import Graph, Op, Table
from revcomp.ir.core.operations import OPERATIONS
from revcomp.ir.errors import IRError
from revcomp.ir.types import Array, Scalar, is_type

# A type's code is its width, and above these bits a number for its field.
_WIDTH_BITS = 32
_WIDTH = (1 << _WIDTH_BITS) - 1


def check(top: Graph, registers: Mapping[str, Array] | None = None) -> None:
    """Raise IRError unless every graph at and below `top` follows the language's rules.

    With `registers`, `top` must also be the graph of a program on them.
    """
    checker = _Checker(top)
    for graph in top.hierarchy():
        checker.graph(graph)
    _check_updates(top)
    if registers is not None:
        checker.registers(list(registers.values()))


def _need(holds: Any, problem: str) -> None:
    if not holds:
        raise IRError(problem)


def _are_cells(cells: Any, axes: int) -> bool:
    return isinstance(cells, np.ndarray) and cells.dtype == np.int64 and cells.ndim == axes


def _serve(given: Cells, wanted: Cells) -> np.ndarray:
    """Integers also serve as field elements of their width, which is all that `element` does."""
    return np.asarray((given == wanted) | (given == wanted & _WIDTH))


class _Checker:
    """Types are replaced by small numbers, their codes, which numpy compares in bulk."""

    def __init__(self, top: Graph) -> None:
        self._top = top
        self._numbering: dict[Scalar, int] = {}
        self._types: dict[Graph, Cells] = {}
        self._functions: set[Graph] = set()
        # These two go by identity, which is quicker than equality.
        self._tables: set[int] = set()
        self._signatures: dict[tuple[str, int, int], tuple[Cells, Cells]] = {}

    def graph(self, graph: Graph) -> None:
        """The graphs that it calls must have been checked."""
        position = None
        try:
            own = self._types[graph] = self._codes(graph.types.tolist())
            _need(np.array_equal(own & _WIDTH, graph.widths), "its widths are not its types'")
            _need(0 <= graph.params <= len(own), "has more parameters than cells")
            # The last entry answers for constants.
            defined = np.arange(len(own) + 1) < graph.params
            defined[-1] = True
            for position in range(len(graph.ops)):
                self._operation(graph.ops[position], graph, defined)
            position = None
            known = _are_cells(graph.outputs, 1) and _all_defined(graph.outputs, defined)
            _need(known, "returns an undefined value")
        except IRError as error:
            op = "" if position is None else f", operation {position} ({graph.ops[position].name})"
            raise IRError(f"{graph.name}{op}: {error}") from None

    def registers(self, arrays: list[Array]) -> None:
        top, counts = self._top, [array.count for array in arrays]
        widths = self._codes([array.scalar for array in arrays]) & _WIDTH
        fits = sum(counts) == top.params and np.array_equal(
            self._types[top][: top.params], np.repeat(widths, np.array(counts, np.int64))
        )
        _need(fits, f"{top.name}: its parameters are not the registers, as plain integers")
        _need(not len(top.outputs), f"{top.name}: a program returns nothing")

    def _code(self, scalar: Any) -> int:
        _need(isinstance(scalar, Scalar), "has a type that is no scalar")
        if scalar not in self._numbering:
            _need(is_type(scalar) and scalar.width <= _WIDTH, "has a type that is no field or UInt")
            field = len(self._numbering) + 1 if scalar.p else 0
            self._numbering[scalar] = field << _WIDTH_BITS | scalar.width
        return self._numbering[scalar]

    def _codes(self, scalars: Sequence[Any]) -> Cells:
        distinct = dict(zip(map(id, scalars), scalars, strict=True))
        found = {key: self._code(each) for key, each in distinct.items()}
        return np.fromiter(map(found.__getitem__, map(id, scalars)), np.int64, len(scalars))

    def _operation(self, op: Op, graph: Graph, defined: np.ndarray) -> None:
        shaped = _are_cells(op.inputs, 2) and _are_cells(op.outputs, 2)
        _need(shaped and len(op.inputs) == len(op.outputs) > 0, "has no lanes of cells")
        _need(_all_defined(op.inputs, defined), "reads a value before it is defined")
        own, made = self._types[graph], op.outputs.ravel()
        rising = len(made) < 2 or (made[1:] > made[:-1]).all()
        if len(made):
            ordered = made if rising else np.sort(made)
            _need(ordered[0] >= 0 and ordered[-1] < len(own), "has results that are no variables")
        if op.name in ("call", "update"):
            self._call(op, graph)
        else:
            operands, results = self._signature(op)
            constant = op.inputs < 0
            given = own.take(op.inputs, mode="clip") if len(own) else op.inputs
            _need(
                (_serve(given, operands) | constant).all(),
                "an operand has another type than declared",
            )
            if constant.any():
                _check_constants(op, constant)
            fits = op.outputs.shape[1] == len(results) and (own[op.outputs] == results).all()
            _need(fits, "has wrong results")
        _need(not defined[made].any() and (rising or not repeats(made)), "redefines a value")
        defined[made] = True

    def _signature(self, op: Op) -> tuple[Cells, Cells]:
        """The codes of the operands and of the results of a primitive operation."""
        _need(op.name in OPERATIONS, "is no operation")
        counted = type(op.types) is tuple and op.inputs.shape[1] == len(op.types) > 0
        _need(counted, "has the wrong number of operands")
        key = op.name, id(op.types), id(op.attr)
        if key not in self._signatures:
            operation, operands = OPERATIONS[op.name], self._codes(op.types)
            _need(operation.accepts(op.types, op.attr), "has an attribute of the wrong kind")
            if isinstance(op.attr, Table) and id(op.attr) not in self._tables:
                self._table(op.attr)
            elif isinstance(op.attr, Scalar):
                self._code(op.attr)
            if (results := operation.infer(op.types, op.attr)) is None:
                raise IRError(f"takes {operation.takes}")
            self._signatures[key] = operands, self._codes(results)
        return self._signatures[key]

    def _table(self, table: Table) -> None:
        self._code(table.scalar)
        numbers = table.numbers
        whole = numbers.dtype in (np.int64, object)
        fits = whole and 0 <= int(numbers.min()) <= int(numbers.max()) < table.scalar.size
        _need(fits, "its table has an entry outside its type")
        self._tables.add(id(table))

    def _call(self, op: Op, caller: Graph) -> None:
        callee, cells = op.attr, op.inputs[0]
        plain = isinstance(callee, Graph) and len(op.inputs) == 1 and op.types == ()
        _need(plain, "must have a function, one lane and no types")
        distinct = cells.min(initial=0) >= 0 and not repeats(cells)
        _need(distinct, "its arguments and targets must be distinct variables")
        own, theirs = self._types[caller], self._types[callee]
        passed, targets = cells[: callee.params], cells[callee.params :]
        fits = len(passed) == callee.params and _serve(own[passed], theirs[: callee.params]).all()
        _need(fits, f"its arguments do not fit {callee.name}")
        results = callee.outputs
        if op.name == "call":
            if callee not in self._functions:
                computed = results.min(initial=callee.params) >= callee.params
                _need(
                    computed and not repeats(results),
                    f"{callee.name} returns a constant, an argument or one value twice",
                )
                self._functions.add(callee)
            fits = not len(targets) and np.array_equal(own[op.outputs[0]], theirs[results])
            _need(fits, f"its results do not fit {callee.name}")
            return
        _need(caller is self._top, "only a program may update")
        _need((targets < caller.params).all(), "its targets must be registers")
        fits = len(targets) == len(results) and not op.outputs.size
        _need(
            fits and _hold(own[targets] & _WIDTH, callee), f"its targets do not fit {callee.name}"
        )


def _all_defined(cells: Cells, defined: np.ndarray) -> bool:
    inside = cells.max(initial=-1) < len(defined) - 1
    return bool(inside and is_known(cells) and defined[np.maximum(cells, -1)].all())


def _check_constants(op: Op, constant: np.ndarray) -> None:
    """A later cell of the pool may stand for a smaller number, so each is decoded."""
    numbers = decode(np.minimum(op.inputs, -1), np.int64).max(axis=0).tolist()
    for column in np.flatnonzero(constant.any(axis=0)).tolist():
        if (number := numbers[column]) >= op.types[column].size:
            shown = number if number < 1 << 64 else f"a constant of {number.bit_length()} bits"
            raise IRError(f"{shown} is no {op.types[column]!r:.40}")


def _hold(widths: Cells, callee: Graph) -> bool:
    """Whether targets of these widths are as wide as variable results, and hold constant ones."""
    results, variable = callee.outputs, callee.outputs >= 0
    constants = zip(results[~variable].tolist(), widths[~variable].tolist(), strict=True)
    return np.array_equal(widths[variable], callee.widths[results[variable]]) and all(
        constant_of(cell).bit_length() <= width for cell, width in constants
    )


def _check_updates(graph: Graph) -> None:
    """The shared computation is undone at the end, so no update may change what it reads."""
    changed = np.zeros(len(graph.types), bool)
    for op in graph.ops:
        if op.name == "update":
            changed[op.inputs[0, op.attr.params :]] = True
    for op in graph.ops:
        if op.name != "update" and changed[op.inputs[op.inputs >= 0]].any():
            where = f"{graph.name}, {op.attr.name if op.name == 'call' else op.name}"
            raise IRError(f"{where}: reads a register that an update changes; move it into one")
