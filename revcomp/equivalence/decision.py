"""Try the methods from the cheapest up, until one decides or the time is over."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from revcomp.equivalence import quantum_methods, unitary
from revcomp.equivalence.deadline import until
from revcomp.equivalence.miter import solve_miter
from revcomp.equivalence.problem import Problem, pair_up
from revcomp.equivalence.result import Difference, Equivalence, Finding
from revcomp.equivalence.running import RATE, Runner
from revcomp.equivalence.specification import match_specification
from revcomp.equivalence.structure import match_structure
from revcomp.errors import InputError, TooLargeError
from revcomp.files import PathLike
from revcomp.formats import MAX_FLAT_GATES, load
from revcomp.netlist import Netlist
from revcomp.params import check_choice
from revcomp.quantum import QuantumNetlist

Circuit = Netlist | QuantumNetlist | PathLike

METHODS = ("auto", "exhaustive", "sat", *quantum_methods.METHODS)
DEFAULT_TIMEOUT = 60.0

_AT_ONCE, _LONG = 1.0, 20.0
# Gates per second that become formulas.
_SAT_RATE = 2e5


def _classical(runner: Runner, method: str, deadline: float) -> Iterator[Finding]:
    problem = runner.problem
    if method == "sat":
        yield solve_miter(problem, deadline)
        return
    if method == "auto":
        if finding := match_structure(problem):
            yield finding
        yield runner.random()
    varied = runner.varied_inputs()
    seconds = 2.0 ** min(len(varied), 200) * (problem.gates + 100) / RATE
    if (
        method == "auto"
        and seconds > _LONG
        and (proof := match_specification(problem, min(deadline - time.monotonic(), seconds)))
    ):
        yield proof
    if method == "exhaustive":
        if len(varied) > 62:
            raise TooLargeError(
                f"2^{len(varied)} inputs are too many to enumerate; use --method sat"
            )
    elif seconds > deadline - time.monotonic():
        yield solve_miter(problem, deadline)
        return
    elif seconds > max(_AT_ONCE, 10 * problem.gates / _SAT_RATE):
        # A proof often takes a moment where enumeration, which is sure to end, takes long.
        yield solve_miter(problem, time.monotonic() + seconds / 8)
    yield runner.exhaustive(varied)


def _attempts(
    circuits: Sequence[Circuit], all_wires: bool, method: str, max_gates: int, deadline: float
) -> Iterator[Equivalence]:
    """The state of knowledge after each method. A counterexample counts only once replayed."""
    a, b = (
        load(c, max_gates=max_gates) if isinstance(c, str | os.PathLike) else c for c in circuits
    )
    problem = pair_up(a, b, all_wires)
    yield Equivalence("undecided", "none", problem.matching, "")
    replay: Callable[[Finding], Difference | None]
    if method not in quantum_methods.METHODS and all(side.is_classical for side in problem.sides):
        runner = Runner(problem)
        findings, replay = _classical(runner, method, deadline), lambda f: runner.replay(f.witness)
    elif method in ("auto", *quantum_methods.METHODS):
        findings = quantum_methods.findings(problem, method, deadline)
        replay = lambda f: unitary.replay_column(problem, list(f.witness), f.partner)  # noqa: E731
    else:
        raise InputError(f"--method {method} needs circuits that are permutations gate by gate")
    for finding in findings:
        difference = None
        if finding.verdict == "different":
            difference = finding.difference or replay(finding)
            if difference is None:
                finding = Finding("undecided", finding.method, "a counterexample failed its replay")
        yield Equivalence(
            finding.verdict,
            finding.method,
            problem.matching,
            finding.checked,
            difference,
            finding.assumptions,
            finding.gap,
        )


def check_equivalence(
    a: Circuit,
    b: Circuit,
    *,
    all_wires: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    method: str = "auto",
    max_gates: int = MAX_FLAT_GATES,
) -> Equivalence:
    """Whether two circuits, or circuit files, compute the same function.

    That is on their declared inputs and outputs, with ancillas that end at zero; or with
    `all_wires`, as whole permutations. The answer comes within `timeout` seconds.
    """
    check_choice("--method", method, METHODS)
    if not timeout > 0:
        raise InputError(f"--timeout must be a positive number of seconds; got {timeout}")
    deadline = time.monotonic() + timeout
    last, learned = Equivalence("undecided", "none", "none", ""), []
    try:
        for last in until(
            deadline, partial(_attempts, (a, b), all_wires, method, max_gates, deadline)
        ):
            if last.verdict != "undecided":
                return last
            learned.append(last.checked)
    except TimeoutError:
        learned.append(f"the limit of {timeout:g} s was reached")
    except ChildProcessError as error:
        learned.append(str(error))
    checked = f"No proof and no counterexample: {'; '.join(filter(None, learned))}."
    return Equivalence("undecided", last.method, last.matching, checked)
