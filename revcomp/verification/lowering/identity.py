"""Whether two programs are the same operations on the same cells, whatever their names."""

from __future__ import annotations

from functools import cache

import numpy as np

from revcomp.ir import Program
from revcomp.ir.core.graph import Graph, Op


def same_program(first: Program, second: Program) -> bool:
    """The work grows with the distinct functions. Two traces of one source are the same."""

    def same_op(a: Op, b: Op) -> bool:
        calls = isinstance(a.attr, Graph) and isinstance(b.attr, Graph)
        return (
            (a.name, a.types) == (b.name, b.types)
            and np.array_equal(a.inputs, b.inputs)
            and np.array_equal(a.outputs, b.outputs)
            and (same_graph(a.attr, b.attr) if calls else bool(a.attr == b.attr))
        )

    @cache
    def same_graph(a: Graph, b: Graph) -> bool:
        return a is b or (
            (a.params, len(a.ops), a.types.tolist()) == (b.params, len(b.ops), b.types.tolist())
            and np.array_equal(a.outputs, b.outputs)
            and all(map(same_op, a.ops, b.ops))
        )

    registers = [list(program.registers.items()) for program in (first, second)]
    return registers[0] == registers[1] and same_graph(first.graph, second.graph)
