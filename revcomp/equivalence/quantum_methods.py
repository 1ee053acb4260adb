"""The order of the methods for circuits that are no permutations gate by gate."""

from __future__ import annotations

from collections.abc import Iterator

from revcomp.equivalence import unitary
from revcomp.equivalence.problem import Problem
from revcomp.equivalence.result import Finding
from revcomp.equivalence.zx import reduce_to_identity
from revcomp.errors import TooLargeError

METHODS = ("unitary", "paths", "zx", "qcec")


def findings(problem: Problem, method: str, deadline: float) -> Iterator[Finding]:
    """What `method` finds, or under "auto" each method in turn."""
    methods = {"unitary": unitary.compare_columns, "zx": reduce_to_identity}
    names = list(methods) if problem.inputs <= unitary.MAX_INPUTS else list(reversed(methods))
    for name in names:
        if method in ("auto", name):
            try:
                yield methods[name](problem)
            except TooLargeError as error:
                yield Finding("undecided", name, str(error))
