"""The steps that a function runs, with a kernel chosen for each lane."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from revcomp.arithmetic.styles import Style
from revcomp.compiler.kernels import kernel
from revcomp.compiler.liveness import Mask
from revcomp.compiler.routine import Numbers, Routine
from revcomp.ir.core.cells import repeats
from revcomp.ir.core.graph import Graph, Op
from revcomp.ir.types import Bit


@dataclass(frozen=True, eq=False)
class Lanes:
    """A primitive operation whose lane i runs `routines[which[i]]`, and leaves `fresh` wires."""

    op: Op
    routines: list[Routine]
    which: Numbers
    fresh: int

    @property
    def sources(self) -> Numbers:
        """For [lane, result], the operand that it replaces, or the number of operands."""
        return np.asarray(np.array([routine.sources for routine in self.routines])[self.which])


@dataclass(frozen=True, eq=False)
class Call:
    """A call or an update. `owned` marks the arguments that nothing reads afterwards."""

    op: Op
    owned: Mask


@dataclass(frozen=True, eq=False)
class Schedule:
    graph: Graph
    steps: list[Lanes | Call]


@dataclass(frozen=True, eq=False)
class Scope:
    """A function that is undone at once: `steps` run, results are taken, and `steps` run backwards.

    Taking them is a copy of the outputs that `copied` marks, and the `tail`: steps that leave no
    garbage, and so need not be undone. Together they leave `fresh` wires. `homes` has for each
    output the parameter whose wires it takes, or -1.
    """

    graph: Graph
    steps: list[Lanes | Call]
    tail: list[Lanes | Cleaned]
    copied: Mask
    fresh: int
    homes: Numbers


@dataclass(frozen=True, eq=False)
class Update:
    """`steps` run, the outputs are XORed into the targets, and `steps` run backwards.

    If the only output is a parity, that is no step: `direct` runs on the target and its operands.
    """

    graph: Graph
    steps: list[Lanes | Call]
    direct: Lanes | None


@dataclass(frozen=True, eq=False)
class Cleaned:
    """A call in a tail. It is cleaned, which costs no more than undoing it with its caller."""

    op: Op
    scope: Scope

    @property
    def fresh(self) -> int:
        return self.scope.fresh

    @property
    def sources(self) -> Numbers:
        return np.where(self.scope.homes < 0, self.scope.graph.params, self.scope.homes)[None]


def _first_columns(cells: Numbers) -> Numbers:
    """For each operand, the first column of its lane that holds the same cell."""
    if not repeats(cells):
        return np.arange(cells.shape[1])
    order = np.argsort(cells, axis=1, kind="stable")
    ranked = np.take_along_axis(cells, order, axis=1)
    opens = np.ones(cells.shape, bool)
    opens[:, 1:] = ranked[:, 1:] != ranked[:, :-1]
    leader = np.maximum.accumulate(np.where(opens, np.arange(cells.shape[1]), 0), axis=1)
    first = np.empty_like(cells)
    np.put_along_axis(first, order, np.take_along_axis(order, leader, axis=1), axis=1)
    return first


@lru_cache(maxsize=1 << 10)
def _all_first(lanes: int) -> Numbers:
    return np.broadcast_to(np.int64(0), lanes)


def parity_onto(op: Op, style: Style) -> Lanes:
    """A parity of one lane, as a step that XORs it into the wire of its result."""
    inputs = np.column_stack([op.outputs, op.inputs])
    classical = op.attr and (False, *op.attr)
    onto = Op("parity_onto", inputs, op.outputs, (Bit, *op.types), classical)
    step = step_of(onto, inputs == op.outputs, style)
    assert isinstance(step, Lanes)
    return step


def step_of(op: Op, owned: Mask, style: Style) -> Lanes | Call:
    """An operation that may overwrite the operands `owned`."""
    if isinstance(op.attr, Graph):
        return Call(op, owned[0, : op.attr.params])
    patterns = np.where(op.inputs < 0, op.inputs, 2 * _first_columns(op.inputs) + owned)
    if len(patterns) == 1 or (patterns == patterns[0]).all():
        routine = kernel(op.name, op.types, op.attr, tuple(patterns[0].tolist()), style)
        return Lanes(
            op,
            [routine],
            _all_first(len(patterns)),
            routine.fresh * len(patterns),
        )
    distinct: dict[tuple[int, ...], int] = {}
    which = np.array([distinct.setdefault(tuple(row), len(distinct)) for row in patterns.tolist()])
    routines = [kernel(op.name, op.types, op.attr, pattern, style) for pattern in distinct]
    return Lanes(op, routines, which, int(np.array([r.fresh for r in routines])[which].sum()))
