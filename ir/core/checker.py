"""Check that a graph is well formed, so that the compiler can trust it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from revcomp.ir.core.cells import Cells, constant_of, repeats
from revcomp.ir.core.graph import Graph, Op
from revcomp.ir.core.operations import OPERATIONS
from revcomp.ir.errors import IRError
from revcomp.ir.types import Scalar

# A type's code is its width, and above these bits a number for its field.
_WIDTH_BITS = 32


def check(top: Graph) -> None:
    """Raise IRError unless every graph at and below `top` follows the language's rules."""
    numbering: dict[Scalar, int] = {}

    def code(scalar: Scalar) -> int:
        field = numbering.setdefault(scalar, len(numbering) + 1) if scalar.p else 0
        return field << _WIDTH_BITS | scalar.width

    def codes(scalars: Sequence[Scalar]) -> Cells:
        """Small numbers in place of types, which numpy then compares in bulk."""
        identities = list(map(id, scalars))
        distinct = dict(zip(identities, scalars, strict=True))
        found = {key: code(each) for key, each in distinct.items()}
        return np.fromiter(map(found.__getitem__, identities), np.int64, len(identities))

    types: dict[Graph, Cells] = {}
    for graph in top.hierarchy():
        own = types[graph] = codes(graph.types.tolist())
        defined = np.arange(len(own)) < graph.params
        for position, op in enumerate(graph.ops):
            where = f"{graph.name}, operation {position} ({op.name})"
            _need(_all_defined(op.inputs, defined), where, "reads a value before it is defined")
            if isinstance(op.attr, Graph):
                _check_call(op, graph, types, where)
                _need(op.name == "call" or graph is top, where, "only a program may update")
            else:
                results = _result_types(op, where)
                fits = _serve(own[np.maximum(op.inputs, 0)], codes(op.types)) | (op.inputs < 0)
                _need(fits.all(), where, "an operand has another type than declared")
                fits = op.outputs.shape == (len(op.inputs), len(results))
                _need(
                    fits and (own[op.outputs] == codes(results)).all(), where, "has wrong results"
                )
            before = np.count_nonzero(defined)
            defined[op.outputs] = True
            _need(np.count_nonzero(defined) == before + op.outputs.size, where, "redefines a value")
        _need(_all_defined(graph.outputs, defined), graph.name, "returns an undefined value")
    _check_updates(top)


def _serve(given: Cells, wanted: Cells) -> np.ndarray:
    """Integers also serve as field elements of their width, which is all that `element` does."""
    return np.asarray((given == wanted) | (given == wanted % (1 << _WIDTH_BITS)))


def _need(holds: bool | np.bool_, where: str, problem: str) -> None:
    if not holds:
        raise IRError(f"{where}: {problem}")


def _all_defined(cells: Cells, defined: np.ndarray) -> bool:
    return bool(cells.max(initial=-1) < len(defined) and defined[cells[cells >= 0]].all())


def _result_types(op: Op, where: str) -> tuple[Scalar, ...]:
    _need(op.name in OPERATIONS, where, "is no operation")
    _need(op.inputs.shape[1] == len(op.types), where, "has the wrong number of operands")
    results = OPERATIONS[op.name].infer(op.types, op.attr)
    if results is None:
        raise IRError(f"{where}: takes {OPERATIONS[op.name].takes}")
    for column in np.nonzero((op.inputs < 0).any(axis=0))[0]:
        largest = constant_of(int(op.inputs[:, column].min()))
        _need(largest < op.types[column].size, where, f"{largest} is no {op.types[column]}")
    return results


def _check_call(op: Op, caller: Graph, types: dict[Graph, Cells], where: str) -> None:
    callee, cells = op.attr, op.inputs[0]
    distinct = cells.min(initial=0) >= 0 and not repeats(cells)
    _need(distinct, where, "its arguments and targets must be distinct variables")
    passed, targets = cells[: callee.params], cells[callee.params :]
    given, wanted = types[caller][passed], types[callee][: callee.params]
    fits = len(given) == len(wanted) and bool(_serve(given, wanted).all())
    _need(fits, where, f"its arguments do not fit {callee.name}")
    if op.name == "call":
        fits = np.array_equal(types[caller][op.outputs[0]], types[callee][callee.outputs])
        _need(fits and not len(targets), where, f"its results do not fit {callee.name}")
    else:
        _need(len(targets) == len(callee.outputs), where, f"its targets do not fit {callee.name}")
        _need((targets < caller.params).all(), where, "its targets must be registers")


def _check_updates(graph: Graph) -> None:
    """The shared computation is undone at the end, so no update may change what it reads."""
    changed = np.zeros(len(graph.types), bool)
    for op in graph.ops:
        if op.name == "update":
            changed[op.inputs[0, op.attr.params :]] = True
    for op in graph.ops:
        if op.name != "update":
            where = f"{graph.name}, {op.attr.name if op.name == 'call' else op.name}"
            reads = changed[op.inputs[op.inputs >= 0]].any()
            _need(not reads, where, "reads a register that an update changes; move it into one")
