"""Prove two large quantum circuits equal by reducing A followed by B's inverse in PyZX."""

from __future__ import annotations

from typing import Any

import numpy as np

from revcomp.equivalence.problem import Problem, Side
from revcomp.equivalence.result import Finding
from revcomp.formats import to_pyzx
from revcomp.quantum import Block, Call, QuantumNetlist


def _laid_out(side: Side, width: int) -> tuple[Any, list[int]]:
    """The circuit on (inputs, constant ones, zeros), and where its outputs lie."""
    ports, place = side.ports, np.full(side.circuit.qubits, -1)
    place[ports.inputs] = np.arange(len(ports.inputs))
    place[ports.ones] = len(ports.inputs) + np.arange(len(ports.ones))
    place[place < 0] = len(ports.inputs) + len(ports.ones) + np.arange(np.count_nonzero(place < 0))
    block = Block("laid_out", width, (Call(side.circuit.top, place.astype(np.int32)),))
    return to_pyzx(QuantumNetlist(block, {"q": width})), place[ports.outputs].tolist()


def _returns_zeros(side: Side) -> bool:
    """Whether the diagram, fed with the constants, reduces to a lone |0> on each clean wire."""
    import pyzx

    if not len(side.ports.clean):
        return True
    fed = np.full(side.circuit.qubits, "0")
    fed[side.ports.inputs], fed[side.ports.ones] = "/", "1"
    graph = to_pyzx(side.circuit).to_graph()
    graph.apply_state("".join(fed))
    pyzx.full_reduce(graph)
    for wire in side.ports.clean.tolist():
        output = graph.outputs()[wire]
        (spider,) = graph.neighbors(output)
        kinds = graph.type(spider), graph.edge_type(graph.edge(output, spider))
        zero = (
            (pyzx.VertexType.Z, pyzx.EdgeType.HADAMARD),
            (pyzx.VertexType.X, pyzx.EdgeType.SIMPLE),
        )
        if graph.vertex_degree(spider) != 1 or graph.phase(spider) != 0 or kinds not in zero:
            return False
    return True


def reduce_to_identity(problem: Problem) -> Finding:
    """A reduction that stalls proves nothing, so this never answers "different"."""
    width = max(side.circuit.qubits for side in problem.sides)
    if len(problem.a.ports.ones) == len(problem.b.ports.ones):
        (first, ours), (second, theirs) = (_laid_out(side, width) for side in problem.sides)
        if (
            ours == theirs
            and first.verify_equality(second)
            and all(map(_returns_zeros, problem.sides))
        ):
            checked = "PyZX reduced one circuit followed by the other's inverse to the identity."
            return Finding("equivalent", "zx", checked)
    return Finding("undecided", "zx", "the ZX diagram did not reduce to the identity")
