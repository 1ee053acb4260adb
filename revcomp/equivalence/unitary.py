"""Compare circuits that are no permutations gate by gate, through the columns of their matrices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.equivalence.channels import Gap, is_classical, tags, widest_gap
from revcomp.equivalence.problem import BASIS_ONLY, Problem, Side
from revcomp.equivalence.result import Difference, Finding
from revcomp.quantum.sparse import SparseSimulator
from revcomp.quantum.state import State

MAX_INPUTS = 12

_RANDOM_INPUTS = 16
_SHOWN_TERMS = 8


def _evolved(side: Side, inputs: NDArray[Any]) -> State:
    """The images of the basis states whose input bits are the rows of `inputs`."""
    state = State.batch(len(inputs))
    for wire, bits in zip(side.ports.inputs.tolist(), inputs.T, strict=True):
        state.write([wire], bits)
    for wire in side.ports.ones.tolist():
        state.write([wire], np.ones(len(inputs)))
    SparseSimulator().apply(state, side.circuit.whole())
    return state


def _image(state: State, tag: int) -> State:
    image = replace(state)
    image.keep(tags(state) == tag)
    return image


def _terms(side: Side, state: State, tag: int) -> list[dict[str, Any]]:
    image = _image(state, tag)
    image.keep(np.argsort(-np.abs(image.amplitudes).round(9), kind="stable")[:_SHOWN_TERMS])
    bits = np.array([image.read([wire]) for wire in range(side.circuit.qubits)]).T
    return [
        {"registers": side.registers(row), "amplitude": [amplitude.real, amplitude.imag]}
        for row, amplitude in zip(bits, image.amplitudes.round(12).tolist(), strict=True)
    ]


def _difference(
    problem: Problem, inputs: NDArray[Any], states: list[State], gap: Gap
) -> Difference:
    """On one input alone, if that shows it."""
    partner = None
    for tag in dict.fromkeys([gap.tag, gap.partner]):
        alone = widest_gap(problem, [_image(state, tag) for state in states])
        if alone.size > max(problem.tolerance, gap.size / 4):
            reason = alone.reason
            break
    else:
        tag, partner = gap.tag, problem.a.registers(problem.a.start(inputs[gap.partner]))
        other = "another input" if inputs[gap.partner].any() else "the zero input"
        reason = f"the phase differs from that of {other}"
        if problem.has_garbage:
            reason = f"{gap.reason} on a superposition with {other}"
    first, second = (side.registers(side.start(inputs[tag])) for side in problem.sides)
    ours, theirs = (_terms(*pair, tag) for pair in zip(problem.sides, states, strict=True))
    return Difference(reason, first, second, ours, theirs, partner)


def compare(
    problem: Problem, inputs: NDArray[Any], evolved: Callable[..., State] = _evolved
) -> Finding:
    """Run the gates on some distinct inputs. "equivalent" speaks of their span alone."""
    states = [evolved(side, inputs) for side in problem.sides]
    basis_only = problem.has_garbage and all(
        is_classical(side, state, problem.tolerance)
        for side, state in zip(problem.sides, states, strict=True)
    )
    gap = widest_gap(problem, states, basis_only=basis_only)
    if gap.size > problem.tolerance:
        difference = _difference(problem, inputs, states, gap)
        checked = f"The matrices differ by more than {problem.tolerance:g}."
        return Finding("different", "unitary", checked, difference=difference, gap=gap.size)
    where = f"to {problem.tolerance:g} on all 2^{problem.inputs} basis inputs"
    if basis_only:
        checked = f"The kept outputs have the same value {where}."
        return Finding("equivalent", "unitary", checked, assumptions=(BASIS_ONLY,))
    if problem.has_garbage:
        checked = f"The kept outputs have the same state {where} and their superpositions."
    else:
        phase = "a phase for each outcome" if problem.measured.any() else "one phase"
        checked = f"The images agree, up to {phase}, {where}."
    return Finding("equivalent", "unitary", checked)


def _sample(problem: Problem) -> NDArray[Any]:
    """Zero and random inputs. Garbage leaves coherence mostly between near ones, so pairs too."""
    rng = np.random.default_rng(0)
    inputs = rng.integers(0, 2, (_RANDOM_INPUTS, problem.inputs))
    inputs[0] = 0
    if problem.has_garbage and problem.inputs:
        flips = rng.permutation(problem.inputs)[:_RANDOM_INPUTS, None] == np.arange(problem.inputs)
        inputs = np.vstack([inputs, inputs[: len(flips)] ^ flips])
    return np.unique(inputs, axis=0)


def compare_columns(problem: Problem) -> Finding:
    """Every column if there are few; else some at random, which can only show a difference."""
    if problem.inputs <= MAX_INPUTS:
        numbers = np.arange(1 << problem.inputs)[:, None]
        return compare(problem, numbers >> np.arange(problem.inputs) & 1)
    inputs = _sample(problem)
    found = compare(problem, inputs)
    if found.verdict == "different":
        return found
    return Finding("undecided", "unitary", f"{len(inputs)} columns of the matrices agree")


def replay(problem: Problem, finding: Finding) -> Finding | None:
    """Another method's finding with the difference that the gates show on its inputs, if any."""
    partner = [0] * problem.inputs if finding.partner is None else finding.partner
    inputs = np.unique(np.array([partner, finding.witness], int), axis=0)
    found = compare(problem, inputs)
    if found.assumptions:
        # Superpositions count only once some input shows that a circuit is not classical.
        found = compare(problem, np.unique(np.vstack([inputs, _sample(problem)]), axis=0))
    if found.difference is None:
        return None
    return finding._replace(difference=found.difference, gap=found.gap)
