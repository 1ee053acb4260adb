"""Rewrites of a traced graph. Each keeps the graph's meaning."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from revcomp.ir.core.cells import ZERO, Cells, renamed
from revcomp.ir.core.graph import Graph, Op
from revcomp.ir.types import Bit


def _lanes(op: Op, chosen: np.ndarray) -> Op:
    return op if chosen.all() else replace(op, inputs=op.inputs[chosen], outputs=op.outputs[chosen])


def _use_counts(graph: Graph) -> Cells:
    cells = np.concatenate([graph.outputs, *(op.inputs.ravel() for op in graph.ops)])
    return np.bincount(cells[cells >= 0], minlength=len(graph.types))


def remove_dead_code(graph: Graph) -> Graph:
    """Drop each lane of each operation whose results nothing needs."""
    # The last entry answers for constants.
    live = np.zeros(len(graph.types) + 1, bool)
    live[np.maximum(graph.outputs, -1)] = True
    kept = []
    for op in reversed(graph.ops):
        needed = live[op.outputs]
        count = np.count_nonzero(needed)
        if count or op.name == "update":
            kept.append(op if count == needed.size else _lanes(op, needed.max(axis=1)))
            live[np.maximum(kept[-1].inputs, -1)] = True
    return replace(graph, ops=tuple(reversed(kept)))


def fuse_products(graph: Graph) -> Graph:
    """Turn z + x*y and z - x*y into one operation where nothing else reads the product."""
    if not any(op.name == "mul" for op in graph.ops):
        return graph
    single = _use_counts(graph) == 1
    # The last row answers for constants.
    fusable = np.zeros(len(single) + 1, bool)
    factors = np.zeros((len(single) + 1, 2), np.int64)
    ops = []
    for op in graph.ops:
        if op.name == "mul":
            fusable[op.outputs[:, 0]] = single[op.outputs[:, 0]]
            factors[op.outputs[:, 0]] = op.inputs
        for side in {"add": (1, 0), "sub": (1,)}.get(op.name, ()):
            fused = fusable[np.maximum(op.inputs[:, side], -1)]
            if fused.any():
                part = _lanes(op, fused)
                inputs = np.column_stack([part.inputs[:, 1 - side], factors[part.inputs[:, side]]])
                ops.append(Op(f"mul_{op.name}", inputs, part.outputs, op.types[:1] * 3))
                op = _lanes(op, ~fused)
        if len(op.inputs):
            ops.append(op)
    return remove_dead_code(replace(graph, ops=tuple(ops)))


def specialise_binary(graph: Graph) -> Graph:
    """Give x*x and the inverse of select(bit, x, 0) operations of their own, in binary fields."""
    if not any(op.name in ("mul", "inverse") and op.types[0].modulus for op in graph.ops):
        return graph
    single = _use_counts(graph) == 1
    # The bit and the element of each masked value that is read once. The last row is for constants.
    masked = np.full((len(single) + 1, 2), -1)
    ops = []
    for op in graph.ops:
        if op.name == "select":
            fusable = (op.inputs[:, 2] == ZERO) & single[op.outputs[:, 0]]
            masked[op.outputs[fusable, 0]] = op.inputs[fusable, :2]
        elif op.name in ("mul", "inverse") and op.types[0].modulus:
            if op.name == "mul":
                special = Op("square", op.inputs[:, :1], op.outputs, op.types[:1])
                chosen = op.inputs[:, 0] == op.inputs[:, 1]
            else:
                inputs = masked[np.maximum(op.inputs[:, 0], -1)]
                special = Op("inverse_if", inputs, op.outputs, (Bit, *op.types))
                chosen = (inputs >= 0).all(axis=1)
            ops += [_lanes(op, ~chosen), _lanes(special, chosen)]
            continue
        ops.append(op)
    return remove_dead_code(replace(graph, ops=tuple(op for op in ops if len(op.inputs))))


def compact(graph: Graph, *, keep_params: bool) -> tuple[Graph, Cells]:
    """Renumber the cells without gaps. Also gives the parameters that remain."""
    params = np.arange(graph.params)
    if not keep_params:
        params = params[_use_counts(graph)[: graph.params] > 0]
    cells = np.concatenate([params, *(op.outputs.ravel() for op in graph.ops)])
    if np.array_equal(cells, np.arange(len(graph.types))) and len(params) == graph.params:
        return graph, params
    names = np.zeros(len(graph.types), np.int64)
    names[cells] = np.arange(len(cells))
    ops = tuple(
        replace(op, inputs=renamed(op.inputs, names), outputs=names[op.outputs]) for op in graph.ops
    )
    outputs = renamed(graph.outputs, names)
    types, widths = graph.types[cells], graph.widths[cells]
    return Graph(graph.name, len(params), ops, outputs, types, widths), params


def optimise(graph: Graph, *, keep_params: bool = False) -> tuple[Graph, Cells]:
    """Every pass in turn. Also gives the parameters that remain."""
    graph = specialise_binary(fuse_products(remove_dead_code(graph)))
    return compact(graph, keep_params=keep_params)
