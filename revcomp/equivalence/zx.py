"""Prove two large quantum circuits equal by reducing A followed by B's inverse in PyZX."""

from __future__ import annotations

import cmath
import math
from typing import Any

import numpy as np

from revcomp.equivalence.layout import laid_out
from revcomp.equivalence.problem import Problem, Side
from revcomp.equivalence.result import Finding
from revcomp.formats import to_pyzx
from revcomp.quantum import Gate


def _rounding(side: Side, circuit: Any) -> float:
    """A bound, in operator norm, on what writing the side's angles as fractions of pi changed."""
    angles = (a for g in side.circuit.flat_gates() for a in g.angles[g.rows[:, 0] >= Gate.RY])
    phases = (gate.phase for gate in circuit.gates if gate.name in ("ZPhase", "XPhase"))
    return sum(
        abs(cmath.exp(1j * angle) - cmath.exp(1j * math.pi * (phase % 2))) / 2
        for angle, phase in zip(angles, phases, strict=True)
    )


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
    """Equal matrices on all wires are the same channel, whatever is garbage or measured.

    A reduction that stalls proves nothing, so this never answers "different".
    """
    width = max(side.circuit.qubits for side in problem.sides)
    shared = max(problem.inputs, len(problem.a.ports.outputs))
    first, second = (to_pyzx(laid_out(side, width, shared)) for side in problem.sides)
    if _rounding(problem.a, first) + _rounding(problem.b, second) > problem.tolerance:
        return Finding("undecided", "zx", "PyZX's angles are rounded by more than the tolerance")
    if not first.verify_equality(second):
        return Finding("undecided", "zx", "the ZX diagram did not reduce to the identity")
    if not all(map(_returns_zeros, problem.sides)):
        return Finding("undecided", "zx", "the ZX diagrams did not show that ancillas end at zero")
    checked = "PyZX reduced one circuit followed by the other's inverse to the identity."
    return Finding("equivalent", "zx", checked)
