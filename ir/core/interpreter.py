"""Run graphs on numbers, a batch at a time. This defines what the gates must compute."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from revcomp.ir.core.cells import Cells, decode
from revcomp.ir.core.graph import Graph
from revcomp.ir.core.operations import evaluate
from revcomp.ir.errors import misuse
from revcomp.ir.fields import Numbers, number_type
from revcomp.ir.types import Array, whole_numbers


def _read(store: Numbers, cells: Cells) -> Numbers:
    constant = cells < 0
    if not constant.any():
        return store[cells]
    numbers = decode(cells[constant], np.int64)
    found = np.empty((*cells.shape, store.shape[1]), np.result_type(store, numbers))
    found[~constant] = store[cells[~constant]]
    found[constant] = numbers[:, None]
    return found


def run_graph(graph: Graph, arguments: Numbers) -> Numbers:
    """The numbers [cell, batch] of every cell, from those of the parameters."""
    dtype = number_type(int(graph.widths.max(initial=1)))
    store = np.zeros((len(graph.types), arguments.shape[1]), dtype)
    store[: graph.params] = arguments
    for op in graph.ops:
        if not isinstance(op.attr, Graph):
            store[op.outputs] = evaluate(op.name, _read(store, op.inputs), op.types, op.attr)
            continue
        passed, targets = np.split(op.inputs[0], [op.attr.params])
        results = _read(run_graph(op.attr, store[passed]), op.attr.outputs)
        if op.name == "call":
            store[op.outputs[0]] = results
        else:
            store[targets] ^= results.astype(dtype)
    return store


def run_registers(
    graph: Graph, registers: Mapping[str, Array], inputs: Mapping[str, Any]
) -> dict[str, Any]:
    """A program's final registers, from the first content of some of them."""
    if unknown := sorted(inputs.keys() - registers.keys()):
        raise misuse(f"there is no register {unknown[0]}; there are {', '.join(registers)}")
    given, batches = {}, []
    for name, array in registers.items():
        numbers = whole_numbers(inputs.get(name, np.zeros(array.shape, int)))
        leading = numbers.ndim - len(array.shape)
        if leading < 0 or numbers.shape[leading:] != array.shape:
            raise misuse(f"{name} has type {array}; got the shape {numbers.shape}")
        limit = 1 << array.scalar.width
        if numbers.size and not 0 <= int(numbers.min()) <= int(numbers.max()) < limit:
            raise misuse(f"{name} holds numbers in 0..{limit - 1}; got some outside")
        given[name] = numbers
        batches.append(numbers.shape[:leading])
    batch = np.broadcast_shapes(*batches)
    rows = [
        np.broadcast_to(given[name], batch + array.shape).reshape(math.prod(batch), array.count).T
        for name, array in registers.items()
    ]
    store = run_graph(graph, np.concatenate(rows))
    final = np.split(store, np.cumsum([len(row) for row in rows]))
    return {
        name: numbers.T.reshape(batch + array.shape)
        for (name, array), numbers in zip(registers.items(), final, strict=False)
    }
