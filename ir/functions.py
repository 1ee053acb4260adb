"""Functions: traced once per signature, and one module each in the netlist."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from revcomp.ir import trees
from revcomp.ir.core.cells import Cells, distinct_variables, renamed
from revcomp.ir.core.graph import Graph
from revcomp.ir.core.passes import optimise
from revcomp.ir.core.recorder import Recorder, shared_recorder
from revcomp.ir.value import Value

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Traced:
    """A function at one signature.

    `graph` takes the distinct variables of the arguments that `params` lists. The cells of
    `result` index all of those variables, followed by the graph's outputs.
    """

    graph: Graph
    params: Cells
    result: Any


def all_cells(tree: Any) -> Cells:
    rows = (leaf.cells.ravel() for leaf in trees.leaves(tree))
    return np.concatenate([np.empty(0, np.int64), *rows])


def with_cells(tree: R, recorder: Recorder | None, cells: Cells) -> R:
    """A tree of the same form and types whose values hold `cells`."""
    values, start = [], 0
    for leaf in trees.leaves(tree):
        own = cells[start : start + leaf.cells.size].reshape(leaf.shape)
        values.append(Value(recorder, leaf.scalar, own))
        start += own.size
    return trees.rebuilt(tree, values)


def run_body(
    body: Callable[..., Any], name: str, arguments: Any, local: Cells, traced: dict[Any, Any]
) -> tuple[Recorder, Any]:
    """Record `body` on (args, kwargs) whose cells are renumbered to `local`."""
    values = trees.leaves(arguments)
    scalars = np.repeat(
        np.array([v.scalar for v in values], object), [v.cells.size for v in values]
    )
    params = np.empty(local.max(initial=-1) + 1, object)
    params[local[local >= 0]] = scalars[local >= 0]
    if len(params) < np.count_nonzero(local >= 0):
        # A cell that comes both as an integer and through `element` is an integer.
        plain = np.repeat([not v.scalar.p for v in values], [v.cells.size for v in values])
        params[local[plain & (local >= 0)]] = scalars[plain & (local >= 0)]
    recorder = Recorder(name, params, traced)
    args, kwargs = with_cells(arguments, recorder, local)
    result = body(*args, **kwargs)
    shared_recorder([recorder, *(leaf.recorder for leaf in trees.leaves(result))])
    return recorder, result


def _trace(
    body: Callable[..., Any], name: str, arguments: Any, local: Cells, traced: dict[Any, Any]
) -> Traced:
    recorder, result = run_body(body, name, arguments, local, traced)
    cells = all_cells(result)
    # A result that is a constant or an argument is no output: the caller already has it.
    computed = cells >= recorder.params
    outputs, positions = distinct_variables(cells[computed])
    cells[computed] = recorder.params + positions
    graph, params = optimise(recorder.finish(outputs))
    return Traced(graph, params, with_cells(result, None, cells))


def call(body: Callable[..., R], name: str, /, *args: Any, **kwargs: Any) -> R:
    """Run `body` as a function called `name`."""
    return _call(body, name, (args, kwargs), cleaned=False)


def cleaned_call(body: Callable[..., R], name: str, /, *args: Any) -> R:
    """Run `body` as a function called `name`, whose garbage is always uncomputed at once."""
    return _call(body, name, (args, {}), cleaned=True)


def _call(body: Callable[..., R], name: str, arguments: Any, *, cleaned: bool) -> R:
    values = trees.leaves(arguments)
    recorder = shared_recorder(leaf.recorder for leaf in values)
    variables, local = distinct_variables(all_cells(values))
    if recorder is None:
        args, kwargs = with_cells(arguments, None, local)
        return body(*args, **kwargs)
    key = (body, name, cleaned, trees.signature(arguments), local.tobytes())
    traced: Traced | None = recorder.traced.get(key)
    if traced is None:
        traced = _trace(body, name, arguments, local, recorder.traced)
        if cleaned:
            traced = replace(traced, graph=replace(traced.graph, cleaned=True))
        recorder.traced[key] = traced
    outputs = recorder.call(traced.graph, variables[traced.params])
    cells = renamed(all_cells(traced.result), np.concatenate([variables, outputs]))
    return cast(R, with_cells(traced.result, recorder, cells))


def function(body: Callable[P, R], *, name: str | None = None) -> Callable[P, R]:
    """Make a Python function an IR function.

    It is traced once for each signature: its values' types and constant elements, and its
    other arguments. Each call is a scope whose garbage the compiler may uncompute early.
    It chooses by name, which is that of `body` unless you give another.
    """

    @functools.wraps(body)
    def calling(*args: P.args, **kwargs: P.kwargs) -> R:
        return call(body, name or body.__name__, *args, **kwargs)

    return calling
