"""The order of the methods for circuits that are no permutations gate by gate."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

from revcomp.equivalence import unitary
from revcomp.equivalence.paths import compare_paths
from revcomp.equivalence.problem import Problem
from revcomp.equivalence.qcec import ask_qcec
from revcomp.equivalence.result import Finding
from revcomp.equivalence.zx import reduce_to_identity
from revcomp.errors import TooLargeError

METHODS = ("unitary", "paths", "zx", "qcec")

# Up to this many wires, a whole matrix takes a moment.
_NARROW = 8


def _order(problem: Problem) -> tuple[str, ...]:
    """Those that cannot be held to a share of the time come last."""
    if max(side.circuit.qubits for side in problem.sides) <= _NARROW:
        return ("unitary",)
    if problem.inputs <= unitary.MAX_INPUTS:
        return "paths", "qcec", "unitary", "zx"
    return "paths", "qcec", "zx", "unitary"


def findings(problem: Problem, method: str, deadline: float) -> Iterator[Finding]:
    """What `method` finds, or under "auto" each method in turn."""

    def share(fraction: float) -> float:
        left = deadline - time.monotonic()
        return deadline - (1 - fraction) * left if method == "auto" else deadline

    methods: dict[str, Callable[[], Finding]] = {
        "unitary": lambda: unitary.compare_columns(problem),
        "paths": lambda: compare_paths(problem, share(0.75)),
        "zx": lambda: reduce_to_identity(problem),
        "qcec": lambda: ask_qcec(problem, share(0.25)),
    }
    for name in _order(problem) if method == "auto" else (method,):
        try:
            yield methods[name]()
        except TooLargeError as error:
            yield Finding("undecided", name, str(error))
