"""Measure how far apart two circuits are, from their images of some basis inputs.

A side's amplitudes form a matrix M. A row is an input with a value of the outputs. A column is
what the environment learns: the garbage and the measured outputs. The channel is M M^dagger, and
without garbage that fixes each column up to a phase.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from revcomp.equivalence.problem import Problem, Side
from revcomp.quantum.state import Index, State, Word, distinct

# The mean square of 16 complex normal numbers is below 1/25 of its expectation once in 10^16.
_PROBES, _MARGIN = 16, 5
_CHUNK_ENTRIES = 1 << 22


class Gap(NamedTuple):
    """The largest difference found. It shows on input number `tag`, beside `partner`."""

    size: float
    tag: int
    partner: int
    reason: str


def tags(state: State) -> Word:
    assert state.tags is not None
    return state.tags


def _numbers(state: State, wires: NDArray[Any]) -> list[Word]:
    return [state.read(wires[start : start + 64].tolist()) for start in range(0, len(wires), 64)]


def _first_largest(sizes: NDArray[Any]) -> int:
    """Rounding errors do not break a tie."""
    return int(np.argmax(sizes >= sizes.max() * (1 - 1e-6)))


def is_classical(side: Side, state: State, tolerance: float) -> bool:
    """Whether each input gives one value of the outputs."""
    keys = [tags(state), *_numbers(state, side.ports.outputs)]
    examples, rows = distinct(keys, len(state))
    weights = np.bincount(rows, state.probabilities())
    likely = tags(state)[examples[weights > tolerance**2]]
    return len(np.unique(likely)) == len(likely)


def widest_gap(problem: Problem, states: list[State], *, basis_only: bool = False) -> Gap:
    """`states` has each side's images, tagged by input. `basis_only` ignores superpositions."""
    gaps, dirty = [], []
    for name, side, state in zip("AB", problem.sides, states, strict=True):
        clean = side.ports.clean.tolist()
        dirty.append(state.any_set(clean))
        if dirty[-1].any():
            row = _first_largest(np.abs(state.amplitudes) * dirty[-1])
            what = side.dirt([wire for wire in clean if state.read([wire], [row])[0]])
            tag = int(tags(state)[row])
            gaps.append(Gap(float(abs(state.amplitudes[row])), tag, tag, f"{what} in {name}"))
    if max((gap.size for gap in gaps), default=0) <= problem.tolerance:
        first, second, inputs = _matrices(problem, states, dirty, basis_only)
        if problem.has_garbage:
            size, row, other = _density_gap(first, second, problem.tolerance)
            reason = "the kept outputs differ"
        else:
            (size, row, other), reason = _column_gap(first, second, inputs), "the outputs differ"
        gaps.append(Gap(size, int(inputs[row]), int(inputs[other]), reason))
    return gaps[_first_largest(np.array([gap.size for gap in gaps]))]


def _matrices(
    problem: Problem, states: list[State], dirty: list[NDArray[np.bool_]], basis_only: bool
) -> tuple[Any, Any, Index]:
    """Each side's matrix without its `dirty` terms, and the input of each row."""
    row_keys, column_keys = [], []
    for side, state in zip(problem.sides, states, strict=True):
        row_keys.append([*_numbers(state, side.ports.outputs), tags(state)])
        outcomes = _numbers(state, side.ports.outputs[problem.measured])
        column_keys.append([*outcomes, tags(state)] if basis_only else outcomes)

    def numbered(keys: list[list[Word]]) -> tuple[Index, list[Index]]:
        joined = [np.concatenate(pair) for pair in zip(*keys, strict=True)]
        examples, kinds = distinct(joined, sum(map(len, states)))
        return examples, np.split(kinds, [len(states[0])])

    (examples, rows), (seen, columns) = numbered(row_keys), numbered(column_keys)
    matrices = []
    for index, (side, state) in enumerate(zip(problem.sides, states, strict=True)):
        kinds, own = seen, columns[index]
        if side.has_garbage:
            garbage = _numbers(state, np.intersect1d(side.garbage, list(state.slots)))
            kinds, own = distinct([own.astype(np.uint64), *garbage], len(state))
        terms = np.where(dirty[index], 0, state.amplitudes), (rows[index], own)
        matrices.append(sparse.csr_array(terms, (len(examples), len(kinds))))
    inputs = np.concatenate([tags(state) for state in states])[examples]
    return matrices[0], matrices[1], inputs.astype(np.intp)


def _column_gap(first: Any, second: Any, inputs: Index) -> tuple[float, int, int]:
    """The largest difference in an amplitude, its row, and a row of the input that set its phase.

    The phase of each column is set by the input that has most weight in it.
    """
    rows = np.arange(len(inputs))
    by_input = sparse.csr_array((np.ones(len(rows)), (inputs, rows)))
    weights = (by_input @ abs(first).power(2)).tocsc()
    weights.data = weights.data.astype(np.float32)
    weights.sort_indices()
    leaders = np.asarray(weights.argmax(axis=0)).ravel()
    overlaps = (by_input @ first.conj().multiply(second))[leaders, np.arange(len(leaders))]
    turned = first @ sparse.diags_array(np.exp(1j * np.angle(overlaps)))
    gaps = abs(turned - second).tocsr().tocoo()
    if not gaps.nnz:
        return 0.0, 0, 0
    worst = _first_largest(gaps.data)
    leader = int(np.argmax(inputs == leaders[gaps.col[worst]]))
    return float(gaps.data[worst]), int(gaps.row[worst]), leader


def _density_gap(first: Any, second: Any, tolerance: float) -> tuple[float, int, int]:
    """The largest entry found in the difference of the channels, with its row and column.

    That matrix is too large to form. Its products with random vectors tell which rows may hold an
    entry above `tolerance`, and those are computed, the heaviest first, until one does.
    """
    both = sparse.hstack([first, second], format="csr")
    signed = sparse.hstack([first, -second], format="csr").conj().T.tocsr()
    size, rng = both.shape[0], np.random.default_rng(0)
    squares = np.zeros(size)
    for _ in range(_PROBES):
        probe = rng.normal(0, np.sqrt(0.5), 2 * size).view(complex)
        squares += np.abs(both @ (signed @ probe)) ** 2 / _PROBES
    suspects = np.flatnonzero(np.sqrt(squares) * _MARGIN > tolerance)
    suspects = suspects[np.argsort(-squares[suspects])]
    found, step = (0.0, 0, 0), max(1, _CHUNK_ENTRIES // size)
    for start in range(0, len(suspects), step):
        rows = np.sort(suspects[start : start + step])
        gaps = abs(both[rows] @ signed).tocoo()
        if gaps.nnz:
            worst = _first_largest(gaps.data)
            found = float(gaps.data[worst]), int(gaps.col[worst]), int(rows[gaps.row[worst]])
        if found[0] > tolerance:
            break
    return found
