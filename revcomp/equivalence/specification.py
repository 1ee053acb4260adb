"""Two indexers are equal if each is proved to meet the same specification."""

from __future__ import annotations

from contextlib import suppress

from revcomp.equivalence.problem import Problem, paired_by_name
from revcomp.equivalence.result import Finding
from revcomp.equivalence.running import RATE
from revcomp.errors import InputError
from revcomp.formats.metadata import recorded_params
from revcomp.verification import verify


def match_specification(problem: Problem, seconds: float) -> Finding | None:
    """A proof, if one comes within `seconds`. Metadata only suggests which specification to try."""
    if not paired_by_name(problem):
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
