"""The printed form of a program."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import groupby

import numpy as np

from revcomp.ir.core.cells import Cells, constant_of
from revcomp.ir.core.graph import Graph, Op, Table
from revcomp.ir.types import Array

_SHOWN_ENTRIES = 32


def _cells(cells: Cells) -> str:
    """`%3` is a variable, `%3..%7` a run of them, and a bare number a constant."""
    listed: list[int] = cells.ravel().tolist()
    if len(set(listed)) == 1:
        listed = listed[:1]
    parts = []
    for _, members in groupby(enumerate(listed), key=lambda pair: pair[1] - pair[0]):
        run = [cell for _, cell in members]
        parts += [str(constant_of(cell)) for cell in run if cell < 0]
        run = [cell for cell in run if cell >= 0]
        parts += [f"%{run[0]}..%{run[-1]}"] if len(run) > 2 else [f"%{cell}" for cell in run]
    return parts[0] if len(parts) == 1 else f"[{' '.join(parts)}]"


def _typed(graph: Graph, cells: Cells) -> str:
    groups = groupby(cells.ravel().tolist(), key=lambda cell: graph.types[cell])
    return ", ".join(f"{_cells(np.array(list(group)))}: {scalar}" for scalar, group in groups)


def _lines(graph: Graph, op: Op, names: Mapping[Graph, str]) -> list[str]:
    if op.name == "update":
        passed, targets = op.inputs[0, : op.attr.params], op.inputs[0, op.attr.params :]
        return [f"{_cells(targets)} ^= {names[op.attr]}({_cells(passed)})"]
    if op.name == "call":
        return [f"{_typed(graph, op.outputs)} = {names[op.attr]}({_cells(op.inputs)})"]
    data = ""
    if isinstance(op.attr, Table):
        numbers = op.attr.numbers
        small = numbers.size <= _SHOWN_ENTRIES
        data = f" by {numbers.tolist() if small else op.attr.scalar[numbers.shape]}"
    if op.inputs.shape[1] <= 3 and op.outputs.shape[1] <= 2:
        results = ", ".join(_typed(graph, column) for column in op.outputs.T)
        return [f"{results} = {op.name}({', '.join(map(_cells, op.inputs.T))}){data}"]
    if op.name == "convolve":
        split, powers = op.attr
        return [
            f"{_typed(graph, outputs)} = convolve"
            f"({_cells(inputs[:split])}, {_cells(inputs[split:])}, {powers.start}, {powers.stop})"
            for inputs, outputs in zip(op.inputs, op.outputs, strict=True)
        ]
    sides = 2 if op.name in ("dot", "equal", "less", "parity") else 1
    return [
        f"{_typed(graph, outputs)} = {op.name}"
        f"({', '.join(map(_cells, inputs.reshape(sides, -1)))}){data}"
        for inputs, outputs in zip(op.inputs, op.outputs, strict=True)
    ]


def show(top: Graph, registers: Mapping[str, Array], kinds: Mapping[str, str]) -> str:
    """Every function, callees first, and then the program. Operations act lane by lane."""
    names: dict[Graph, str] = {}
    versions: Counter[str] = Counter()
    blocks = []
    for graph in top.hierarchy():
        versions[graph.name] += 1
        names[graph] = graph.name + (f".{versions[graph.name]}" if versions[graph.name] > 1 else "")
        body = [line for op in graph.ops for line in _lines(graph, op, names)]
        if graph is top:
            declared, start = [], 0
            for name, array in registers.items():
                kind = f"{kinds[name]} " if name in kinds else ""
                cells = _cells(np.arange(start, start + array.count))
                declared.append(f"{name}: {kind}{array} = {cells}")
                start += array.count
            head = f"program {names[graph]}({', '.join(declared)}):"
        else:
            head = f"function {names[graph]}({_typed(graph, np.arange(graph.params))}):"
            body.append(f"return {_cells(graph.outputs)}")
        blocks.append("\n    ".join([head, *body]))
    return "\n\n".join(blocks)
