"""The tail of a cleaned function: the operations that can stay while all the others are undone.

An operation can stay if no undone one reads its results, and if every wire that it takes ends up
holding an output. It may overwrite what the tail has made, and an owned parameter that no undone
operation reads.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from revcomp.compiler.liveness import Mask, Order
from revcomp.compiler.routine import Numbers
from revcomp.compiler.steps import Cleaned, Lanes
from revcomp.ir.core.graph import Graph, Op

# The home of a cell is the parameter whose wires it takes, or one of these.
NEW, UNDONE = -1, -2

MakeStep = Callable[[Op, Mask], Lanes | Cleaned]


class Tail(NamedTuple):
    """The steps that stay, by their position in the order, and the home of each output."""

    steps: dict[int, Lanes | Cleaned]
    homes: Numbers

    @property
    def fresh(self) -> int:
        return sum(step.fresh for step in self.steps.values())


def find_tail(graph: Graph, order: Order, owned: Mask, make_step: MakeStep) -> Tail:
    search = _Search(graph, order, owned, make_step)
    tail = search.run(params_only=False)
    if search.offered_both and tail.fresh:
        # A callee may have put its result on a temporary, where a parameter would have served.
        return min(tail, search.run(params_only=True), key=lambda each: each.fresh)
    return tail


class _Search:
    """Suppose that much can stay, and drop what then leaves garbage, until nothing does."""

    def __init__(self, graph: Graph, order: Order, owned: Mask, make_step: MakeStep) -> None:
        self._graph, self._order, self._owned, self._make_step = graph, order, owned, make_step
        self.offered_both = False

    def run(self, *, params_only: bool) -> Tail:
        staying = self._hopeful()
        while True:
            self.offered_both = False
            steps, replaced, homes = self._placed(staying, params_only)
            staying = self._garbage_free(steps, replaced, homes)
            if len(staying) == len(steps):
                return Tail(steps, homes[self._graph.outputs])

    def _hopeful(self) -> set[int]:
        """Those that work in place, or whose results are all outputs or overwritten in the tail."""
        order, staying = self._order, set()
        read, taken = np.zeros((2, len(self._graph.types) + 1), bool)
        taken[self._graph.outputs] = True
        for position in reversed(range(len(order.ops))):
            made, cells = order.ops[position].outputs, order.cells[position]
            final = order.final[position]
            if not read[made].any() and (final.any() or taken[made].all()):
                staying.add(position)
                taken[cells[final]] = True
            else:
                read[cells] = True
        return staying

    def _placed(
        self, staying: set[int], params_only: bool
    ) -> tuple[dict[int, Lanes | Cleaned], dict[int, Numbers], Numbers]:
        """The steps, the cell that each of their results replaces or -1, and each cell's home."""
        graph, order = self._graph, self._order
        homes = np.full(len(graph.types) + 1, UNDONE)
        homes[: graph.params] = np.where(self._owned, np.arange(graph.params), UNDONE)
        for position, cells in enumerate(order.cells):
            if position not in staying:
                homes[cells] = UNDONE
        steps, replaced = {}, {}
        for position in sorted(staying):
            op, cells, final = order.ops[position], order.cells[position], order.final[position]
            on_params, on_new = final & (homes[cells] >= 0), final & (homes[cells] == NEW)
            if params_only:
                on_new[:] = False
            elif op.name == "call":
                self.offered_both |= bool(on_params.any() and on_new.any())
            elif op.outputs.shape[1] == 1:
                on_new &= ~on_params.any(axis=1, keepdims=True)
            step = steps[position] = self._make_step(op, on_params | on_new)
            padded = np.column_stack([cells, np.full(len(cells), -1)])
            old = replaced[position] = padded[np.arange(len(cells))[:, None], step.sources]
            homes[op.outputs] = np.where(old < 0, NEW, homes[old])
        return steps, replaced, homes

    def _garbage_free(
        self, steps: dict[int, Lanes | Cleaned], replaced: dict[int, Numbers], homes: Numbers
    ) -> set[int]:
        graph, order, staying = self._graph, self._order, set()
        read = np.zeros(len(homes), bool)
        # How many of a cell's wires hold an output in the end.
        useful = np.zeros(len(homes), np.int64)
        useful[graph.outputs] = graph.widths[graph.outputs]
        for position in reversed(range(min(steps, default=len(order.ops)), len(order.ops))):
            made = order.ops[position].outputs
            if (
                position in steps
                and not read[made].any()
                and steps[position].fresh == graph.widths[made[replaced[position] < 0]].sum()
                and ((useful[made] == graph.widths[made]) | (homes[made] >= 0)).all()
            ):
                staying.add(position)
                np.add.at(useful, replaced[position].ravel(), useful[made].ravel())
            else:
                read[order.cells[position]] = True
        return staying
