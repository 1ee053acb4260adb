"""Record operations while a function runs, folding constants and repeats as they come."""

from __future__ import annotations

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.ir.core.cells import Cells, decode, encode
from revcomp.ir.core.graph import Graph, Op
from revcomp.ir.core.operations import OPERATIONS, Types, evaluate
from revcomp.ir.errors import misuse


class Recorder:
    """The body of one function while it is traced. `traced` is shared by a whole program."""

    def __init__(self, name: str, params: NDArray[np.object_], traced: dict[Any, Any]) -> None:
        self.name = name
        self.params = len(params)
        self.traced = traced
        self.open = True
        self._ops: list[Op] = []
        self._types = [params]
        self._widths = [np.fromiter(map(attrgetter("width"), params), np.int64, len(params))]
        self._cells = len(params)
        self._seen: dict[Any, Cells] = {}

    def record(self, name: str, inputs: Cells, types: Types, results: Types, attr: Any) -> Cells:
        """The cells [lane, result] of a primitive operation."""
        widths = np.array([scalar.width for scalar in results])
        return self._add(name, inputs, types, np.array(results, object), widths, attr)

    def call(self, callee: Graph, arguments: Cells) -> Cells:
        """The cells of a call's outputs."""
        types, widths = callee.types[callee.outputs], callee.widths[callee.outputs]
        return self._add("call", arguments[None], (), types, widths, callee).ravel()

    def update(self, callee: Graph, arguments: Cells, targets: Cells) -> None:
        inputs = np.concatenate([arguments, targets])[None]
        self._ops.append(Op("update", inputs, np.empty((1, 0), np.int64), (), callee))

    def finish(self, outputs: Cells) -> Graph:
        self.open = False
        types, widths = np.concatenate(self._types), np.concatenate(self._widths)
        return Graph(self.name, self.params, tuple(self._ops), outputs, types, widths)

    def _add(
        self, name: str, inputs: Cells, types: Types, results: Any, widths: Cells, attr: Any
    ) -> Cells:
        key = (name, inputs.shape, inputs.tobytes(), types, attr)
        if key not in self._seen:
            lanes = len(inputs)
            count = lanes * len(results)
            outputs = np.arange(self._cells, self._cells + count).reshape(lanes, len(results))
            self._cells += count
            self._types.append(results if lanes == 1 else np.tile(results, lanes))
            self._widths.append(widths if lanes == 1 else np.tile(widths, lanes))
            self._ops.append(Op(name, inputs, outputs, types, attr))
            self._seen[key] = outputs
        return self._seen[key]


def shared_recorder(recorders: Iterable[Recorder | None]) -> Recorder | None:
    """The one function that some values belong to, or None if they are all constants."""
    found = {recorder for recorder in recorders if recorder is not None}
    if len(found) > 1 or any(not recorder.open for recorder in found):
        raise misuse("a value comes from outside this function; pass it in as an argument")
    return found.pop() if found else None


def apply(
    recorder: Recorder | None, name: str, inputs: Cells, types: Types, attr: Any = None
) -> tuple[Cells, Types]:
    """The cells [lane, result] and the types of an operation's results."""
    operation = OPERATIONS[name]
    results = operation.infer(types, attr)
    if results is None:
        found = ", ".join(map(str, types if len(types) <= 4 else dict.fromkeys(types)))
        raise misuse(f"{name} takes {operation.takes}; got {found}")
    shortcuts = [pair for pair in operation.shortcuts(inputs.T, types) if np.count_nonzero(pair[0])]
    if not shortcuts and inputs.size and inputs.max(axis=1).min() >= 0:
        assert recorder is not None
        return recorder.record(name, inputs.copy(), types, results, attr).copy(), results
    outputs = np.empty((len(inputs), len(results)), np.int64)
    pending = np.ones(len(inputs), bool)
    for lanes, cells in shortcuts:
        for column, cell in enumerate(cells):
            np.copyto(outputs[:, column], cell, where=lanes & pending)
        pending &= ~lanes
    constant = pending & (inputs < 0).all(axis=1)
    if constant.any():
        numbers = decode(inputs[constant])[..., None]
        outputs[constant] = encode(evaluate(name, numbers, types, attr)[..., 0])
        pending &= ~constant
    if pending.any():
        assert recorder is not None
        outputs[pending] = recorder.record(name, inputs[pending], types, results, attr)
    return outputs, results
