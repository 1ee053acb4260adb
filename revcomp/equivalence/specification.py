"""Two indexers are equal if each is proved to meet the same specification."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from revcomp.equivalence.problem import Problem
from revcomp.equivalence.result import Finding
from revcomp.equivalence.running import RATE
from revcomp.errors import InputError
from revcomp.formats.metadata import recorded_params
from revcomp.netlist import ANCILLAS
from revcomp.verification import verify


def _paired_by_name(problem: Problem) -> bool:
    """Whether `anc` is clean, and each other wire is an input and an output with its namesake."""
    a, b = problem.sides
    names = [name for name in a.circuit.registers if name != ANCILLAS]
    if any(len(a.circuit.wires(name)) != len(b.circuit.wires(name)) for name in names):
        return False
    places = []
    for side in problem.sides:
        data = [wire for name in names for wire in side.circuit.wires(name)]
        ports, place = side.ports, np.full(side.circuit.qubits, -1)
        place[data] = np.arange(len(data))
        places += [place[ports.inputs], place[ports.outputs]]
        if side.has_garbage or ports.clean.tolist() != list(side.circuit.wires(ANCILLAS)):
            return False
        if not np.array_equal(np.sort(places[-1]), np.arange(len(data))):
            return False
    return all(np.array_equal(places[0], other) for other in places[1:])


def match_specification(problem: Problem, seconds: float) -> Finding | None:
    """A proof, if one comes within `seconds`. Metadata only suggests which specification to try."""
    if not _paired_by_name(problem):
        return None
    with suppress(InputError):
        params = recorded_params(problem.a.circuit) or recorded_params(problem.b.circuit)
        if params is None or problem.gates << params.n * params.bits > 5 * RATE * seconds:
            return None
        netlists = (side.circuit.classical() for side in problem.sides)
        if all(verify(n, params, method="compositional").verdict == "verified" for n in netlists):
            checked = (
                "Each circuit was verified compositionally, on all basis states, as the indexer "
                f"for {params.sizes}, ell={params.ell}, "
                f"sigma={params.sigma}."
            )
            return Finding("equivalent", "specification", checked)
    return None
