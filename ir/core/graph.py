"""The traced form of a function: a straight line of operations on cells."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.ir.core.cells import Cells, local, portable
from revcomp.ir.types import Scalar


@dataclass(frozen=True, eq=False)
class Table:
    """Constant data of an operation: a lookup table or a matrix. Equal data is one key."""

    numbers: NDArray[Any]
    scalar: Scalar

    def __post_init__(self) -> None:
        data = self.numbers
        content = tuple(data.flat) if data.dtype == object else data.tobytes()
        object.__setattr__(self, "_key", (self.scalar, data.shape, content))

    def __hash__(self) -> int:
        return hash(vars(self)["_key"])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and vars(self)["_key"] == vars(other)["_key"]


@dataclass(frozen=True, eq=False)
class Op:
    """One operation on many lanes: row i of `outputs` is the operation of row i of `inputs`.

    `types` has the type of each column of `inputs`. A `call` has one lane, and its callee as
    `attr`. So has an `update`, whose inputs are the callee's arguments and then its targets.
    """

    name: str
    inputs: Cells
    outputs: Cells
    types: tuple[Scalar, ...] = ()
    attr: Any = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"inputs": portable(self.inputs)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, inputs=local(state["inputs"]))


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A function at one signature. Cells below `params` are its parameters.

    If it is `cleaned`, the compiler must uncompute the garbage of each call at once.
    """

    name: str
    params: int
    ops: tuple[Op, ...]
    outputs: Cells
    types: NDArray[np.object_]
    widths: Cells
    cleaned: bool = False

    def __repr__(self) -> str:
        return f"<Graph {self.name}: {len(self.ops)} operations>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"outputs": portable(self.outputs)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, outputs=local(state["outputs"]))

    def callees(self) -> list[Graph]:
        return [op.attr for op in self.ops if isinstance(op.attr, Graph)]

    def hierarchy(self) -> list[Graph]:
        """The distinct graphs at and below this one, each after those it calls."""
        done: dict[Graph, None] = {}
        path = [(self, iter(self.callees()))]
        while path:
            callee = next((each for each in path[-1][1] if each not in done), None)
            if callee is None:
                done[path.pop()[0]] = None
            else:
                path.append((callee, iter(callee.callees())))
        return list(done)
