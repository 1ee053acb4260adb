"""Compare circuits that are no permutations gate by gate, through the columns of their matrices.

Without garbage, the columns must be equal up to one phase for all. With garbage, the kept
outputs must be in the same state for each basis input.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from revcomp.equivalence.problem import Problem, Side
from revcomp.equivalence.result import Difference, Finding
from revcomp.quantum.sparse import SparseSimulator
from revcomp.quantum.state import State, Word, distinct

MAX_INPUTS = 12
TOLERANCE = 1e-9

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


def _numbers(state: State, wires: NDArray[Any]) -> list[Word]:
    return [state.read(wires[start : start + 64].tolist()) for start in range(0, len(wires), 64)]


def _tags(state: State) -> Word:
    assert state.tags is not None
    return state.tags


@dataclass(frozen=True)
class _Mismatch:
    column: int
    reason: str


def _matrices(problem: Problem, states: list[State]) -> tuple[list[Any], NDArray[Any]]:
    """Each side's amplitudes by (input, outputs) and by (input, garbage); each row's input."""
    keys = [
        [_tags(state), *_numbers(state, side.ports.outputs)]
        for side, state in zip(problem.sides, states, strict=True)
    ]
    joined = [np.concatenate(pair) for pair in zip(*keys, strict=True)]
    examples, rows = distinct(joined, len(joined[0]))
    matrices = []
    for side, state, own in zip(
        problem.sides, states, np.split(rows, [len(states[0])]), strict=True
    ):
        others = (
            np.setdiff1d(list(state.slots), side.ports.outputs) if side.has_garbage else np.empty(0)
        )
        kinds, columns = distinct([_tags(state), *_numbers(state, others)], len(state))
        matrices.append(
            sparse.csr_array((state.amplitudes, (own, columns)), (len(examples), len(kinds)))
        )
    return matrices, joined[0][examples].astype(int)


def _mismatch(problem: Problem, states: list[State]) -> _Mismatch | None:
    for name, side, state in zip("AB", problem.sides, states, strict=True):
        dirty = state.any_set(side.ports.clean.tolist()) & (np.abs(state.amplitudes) > TOLERANCE)
        if dirty.any():
            return _Mismatch(int(_tags(state)[dirty].min()), f"dirty ancilla in {name}")
    (first, second), inputs = _matrices(problem, states)
    if problem.a.has_garbage or problem.b.has_garbage:
        gap = abs(first @ first.conj().T - second @ second.conj().T).max(axis=1).toarray().ravel()
        wrong = inputs[gap > TOLERANCE]
        return _Mismatch(int(wrong.min()), "the kept outputs differ") if len(wrong) else None
    overlaps = np.asarray(first.conj().multiply(second).sum(axis=0)).ravel()
    phases = np.exp(1j * np.angle(overlaps))
    for scale, reason in (
        (phases, "the outputs differ"),
        (phases[0], "the phase differs from that of the zero input"),
    ):
        gap = abs(first.multiply(scale) - second).max(axis=1).toarray().ravel()
        if (gap > TOLERANCE).any():
            return _Mismatch(int(inputs[gap > TOLERANCE].min()), reason)
    return None


def compare_columns(problem: Problem) -> Finding:
    """Every column if there are few; else some at random, which can only show a difference."""
    whole = problem.inputs <= MAX_INPUTS
    if whole:
        inputs = np.arange(1 << problem.inputs)[:, None] >> np.arange(problem.inputs) & 1
    else:
        inputs = np.random.default_rng(0).integers(0, 2, (_RANDOM_INPUTS, problem.inputs))
        inputs[0] = 0
    found = _mismatch(problem, [_evolved(side, inputs) for side in problem.sides])
    if found:
        checked = f"The matrices differ by more than {TOLERANCE:g}."
        return Finding("different", "unitary", checked, inputs[found.column].tolist())
    if not whole:
        return Finding("undecided", "unitary", f"{len(inputs)} columns of the matrices agree")
    garbage = problem.a.has_garbage or problem.b.has_garbage
    what = "kept outputs have the same state" if garbage else "images agree, up to one phase,"
    checked = f"The {what} to {TOLERANCE:g} on all 2^{problem.inputs} basis inputs."
    return Finding("equivalent", "unitary", checked)


def replay_column(
    problem: Problem, witness: list[int], partner: Sequence[int] | None = None
) -> Difference | None:
    """Run one input, beside the zero input that fixes the phase, and say how the images differ."""
    inputs = np.array([partner or [0] * len(witness), witness], int)
    states = [_evolved(side, inputs) for side in problem.sides]
    found = _mismatch(problem, states)
    if found is None:
        return None
    terms = []
    for side, state in zip(problem.sides, states, strict=True):
        state.keep(_tags(state) == found.column)
        state.keep(np.argsort(-np.abs(state.amplitudes).round(9), kind="stable")[:_SHOWN_TERMS])
        bits = np.array([state.read([wire]) for wire in range(side.circuit.qubits)]).T
        terms.append(
            [
                {"registers": side.registers(row), "amplitude": [amplitude.real, amplitude.imag]}
                for row, amplitude in zip(bits, state.amplitudes.round(12).tolist(), strict=True)
            ]
        )
    first, second = (side.registers(side.start(inputs[found.column])) for side in problem.sides)
    return Difference(found.reason, first, second, *terms)
