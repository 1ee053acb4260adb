"""Lift both circuits to permutations with phases, over shared names, and compare those."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from revcomp.equivalence import unitary
from revcomp.equivalence.paths.forms import ONE, Form, Forms
from revcomp.equivalence.paths.lifting import evolved, forms_for, lifted, rounding
from revcomp.equivalence.paths.path_sum import PathSum
from revcomp.equivalence.paths.search import search_ones, search_phases
from revcomp.equivalence.problem import BASIS_ONLY, Problem
from revcomp.equivalence.result import Finding
from revcomp.errors import TooLargeError

MAX_GATES = 10**7

_RANDOM_INPUTS = 4
_PROVERS = {"exhaustive": "enumeration", "sat": "SAT"}


def compare_paths(problem: Problem, deadline: float) -> Finding:
    if problem.gates > MAX_GATES:
        raise TooLargeError(
            f"{problem.gates:,} gates are past the limit of {MAX_GATES:,} for sums over paths"
        )
    error = sum(map(rounding, problem.sides))
    if not error <= problem.tolerance:
        return Finding("undecided", "paths", "sums over paths need angles in multiples of pi/4")
    zero = [0] * problem.inputs
    suspects: Iterable[Sequence[Sequence[int]]]
    try:
        found = _compare_lifted(problem, deadline)
    except TooLargeError as stall:
        found = Finding("undecided", "paths", str(stall))
    if found.verdict == "equivalent":
        return found
    if found.verdict == "different":
        suspects = [[found.partner or zero, found.witness]]
        found = Finding("undecided", "paths", "the sums over paths differ within the tolerance")
    else:
        # A fault that leaves a superposition mostly does so on every input.
        bits = np.random.default_rng(0).integers(0, 2, (_RANDOM_INPUTS, problem.inputs))
        suspects = [[zero], *([zero, each] for each in bits.tolist())]
    for inputs in suspects:
        rows = np.unique(np.array(inputs, int), axis=0)
        ran = unitary.compare(problem, rows, partial(evolved, deadline=deadline))
        if ran.gap is not None and ran.gap > problem.tolerance + 2 * error:
            checked = f"Summed over paths, the circuits' images differ by {ran.gap:.3g}."
            return ran._replace(method="paths", checked=checked)
    return found


def _compare_lifted(problem: Problem, deadline: float) -> Finding:
    forms = forms_for(problem.inputs, problem.sides)
    # Real Toffolis go first, since theirs are the simplest products to name.
    sides = sorted(problem.sides, key=lambda side: not side.is_classical)
    sums = [lifted(side, forms, deadline) for side in sides]
    outputs, clean = [], []
    for side, total in zip(sides, sums, strict=True):
        outputs.append([total.wires[wire] for wire in side.ports.outputs])
        clean += [total.wires[wire] for wire in side.ports.clean]
    phases_count = not (problem.has_garbage or problem.measured.all())
    if any(form & forms.paths for form in (*outputs[0], *outputs[1], *clean)) or (
        phases_count and any(total.variables for total in sums)
    ):
        return Finding("undecided", "paths", "a sum over paths did not reduce to a permutation")
    goals = sorted({*clean, *(a ^ b for a, b in zip(*outputs, strict=True))} - {0})
    measured = [outputs[0][index] for index in np.flatnonzero(problem.measured)]
    if any(goal & ONE for goal in goals):
        return Finding("different", "paths", "", [0] * problem.inputs)
    phase, provers = _phase_gap(*sums) if phases_count else {}, set()
    for found in _searches(forms, goals, phase, measured, deadline):
        if found.verdict != "equivalent":
            return found._replace(method="paths")
        provers.add(_PROVERS[found.method])
    how = f"{' and '.join(sorted(provers))} proved equal" if provers else "are identical"
    checked = (
        f"Sums over paths reduce both circuits, on all 2^{problem.inputs} inputs, to "
        f"{'outputs and phases' if phases_count else 'outputs'} that {how}"
        f"{', with ancillas that end at zero' if clean else ''}."
    )
    assumptions = (BASIS_ONLY,) if problem.has_garbage else ()
    return Finding("equivalent", "paths", checked, assumptions=assumptions)


def _phase_gap(first: PathSum, second: PathSum) -> dict[Form, int]:
    gap = Counter(first.phase)
    gap.subtract(second.phase)
    return {form: weight % 8 for form, weight in gap.items() if weight}


def _searches(
    forms: Forms, goals: list[Form], phase: dict[Form, int], measured: list[Form], deadline: float
) -> Iterator[Finding]:
    if goals:
        yield search_ones(forms, goals, deadline)
    if phase:
        yield search_phases(forms, phase, measured, deadline)
