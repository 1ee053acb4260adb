"""Try the methods from the cheapest up, until one decides or the time is over."""

from __future__ import annotations

import functools
import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from numbers import Real

from revcomp.equivalence import quantum_methods, unitary
from revcomp.equivalence.deadline import until
from revcomp.equivalence.lowering import carry_programs, match_lowerings
from revcomp.equivalence.miter import MAX_GATES, solve_miter
from revcomp.equivalence.problem import DEFAULT_TOLERANCE, Problem, pair_up
from revcomp.equivalence.result import Equivalence, Finding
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

METHODS = ("auto", "exhaustive", "sat", "lowering", *quantum_methods.METHODS)
DEFAULT_TIMEOUT = 60.0

# Rounding errors of the simulation reach about a tenth of the least tolerance.
_TOLERANCES = 1e-12, 0.1
_AT_ONCE, _LONG = 1.0, 20.0
# Gates per second that become formulas.
_SAT_RATE = 2e5


def _by_lowering(problem: Problem, enumeration: float, deadline: float) -> Iterator[Finding]:
    """SAT is often quicker on few gates. If a later method may still decide, it keeps some time."""
    if problem.gates <= _AT_ONCE * _SAT_RATE:
        yield solve_miter(problem, min(deadline, time.monotonic() + _AT_ONCE))
    left = deadline - time.monotonic()
    if enumeration < left:
        deadline -= (left + enumeration) / 2
    elif problem.gates <= MAX_GATES:
        deadline -= left / 2
    yield match_lowerings(problem, deadline)


def _classical(runner: Runner, method: str, deadline: float) -> Iterator[Finding]:
    problem = runner.problem
    if method == "sat":
        yield solve_miter(problem, deadline)
        return
    if method == "lowering":
        yield match_lowerings(problem, deadline)
        return
    if method == "auto":
        if finding := match_structure(problem):
            yield finding
        yield runner.random()
    varied = runner.varied_inputs()
    seconds = 2.0 ** min(len(varied), 200) * (problem.gates + 100) / RATE
    if method == "auto" and seconds > _LONG:
        if proof := match_specification(problem, min(deadline - time.monotonic(), seconds)):
            yield proof
        if carry_programs(problem):
            yield from _by_lowering(problem, seconds, deadline)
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


def _replay(runner: Runner, finding: Finding) -> Finding | None:
    difference = runner.replay(finding.witness)
    return finding._replace(difference=difference) if difference else None


def _attempts(
    circuits: Sequence[Circuit],
    posed: Callable[..., Problem],
    method: str,
    max_gates: int,
    deadline: float,
) -> Iterator[Equivalence]:
    """The state of knowledge after each method. A counterexample counts only once replayed."""
    a, b = (
        load(c, max_gates=max_gates) if isinstance(c, str | os.PathLike) else c for c in circuits
    )
    problem = posed(a, b)
    assumed = problem.assumptions
    yield Equivalence("undecided", "none", problem.matching, "", None, assumed)
    replay: Callable[[Finding], Finding | None]
    if method not in quantum_methods.METHODS and all(side.is_classical for side in problem.sides):
        runner = Runner(problem)
        findings, replay = _classical(runner, method, deadline), functools.partial(_replay, runner)
    elif method in ("auto", *quantum_methods.METHODS):
        findings = quantum_methods.findings(problem, method, deadline)
        replay = functools.partial(unitary.replay, problem)
        assumed += (f"amplitudes within {problem.tolerance:g} count as equal (--tolerance)",)
    else:
        raise InputError(f"--method {method} needs circuits that are permutations gate by gate")
    for finding in findings:
        if finding.verdict == "different" and finding.difference is None:
            failed = Finding("undecided", finding.method, "a counterexample failed its replay")
            finding = replay(finding) or failed
        yield Equivalence(
            finding.verdict,
            finding.method,
            problem.matching,
            finding.checked,
            finding.difference,
            tuple(dict.fromkeys(assumed + finding.assumptions)),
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
    partial: bool = False,
    ancillas_a: str | None = None,
    ancillas_b: str | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Equivalence:
    """Whether two circuits, or circuit files, compute the same function.

    That is on their declared inputs and outputs, with ancillas that end at zero; or with
    `all_wires`, as whole permutations. The answer comes within `timeout` seconds.

    `partial` makes unmeasured qubits garbage. `ancillas_a` and `ancillas_b` declare clean ancillas,
    as "work" or "q[4],q[6..9]". Amplitudes within `tolerance` count as equal.
    """
    check_choice("--method", method, METHODS)
    if not timeout > 0:
        raise InputError(f"--timeout must be a positive number of seconds; got {timeout}")
    least, most = _TOLERANCES
    if not (isinstance(tolerance, Real) and least <= float(tolerance) <= most):
        raise InputError(f"--tolerance must lie between {least:g} and {most:g}; got {tolerance}")
    if all_wires and (partial or ancillas_a is not None or ancillas_b is not None):
        raise InputError("--all-wires compares every wire, so it takes no --partial or ancillas")
    posed = functools.partial(
        pair_up,
        all_wires=all_wires,
        partial=partial,
        ancillas_a=ancillas_a,
        ancillas_b=ancillas_b,
        tolerance=float(tolerance),
    )
    deadline = time.monotonic() + timeout
    last, learned = Equivalence("undecided", "none", "none", ""), []
    try:
        for last in until(
            deadline, functools.partial(_attempts, (a, b), posed, method, max_gates, deadline)
        ):
            if last.verdict != "undecided":
                return last
            learned.append(last.checked)
    except TimeoutError:
        learned.append(f"the limit of {timeout:g} s was reached")
    except ChildProcessError as error:
        learned.append(str(error))
    checked = f"No proof and no counterexample: {'; '.join(filter(None, learned))}."
    return replace(last, checked=checked)
