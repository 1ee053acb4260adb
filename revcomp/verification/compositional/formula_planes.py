"""Evaluate formulas on bit planes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from revcomp.jit import compiled
from revcomp.proving.formulas import AND, VARIABLE, Formulas
from revcomp.simulation.planes import Planes

_TILE = 64  # words, so that the values of all nodes stay in the cache


@dataclass(frozen=True, eq=False)
class Evaluator:
    """Some literals as a straight-line program. Step i gives node i + 1; node 0 is false."""

    steps: NDArray[np.int64]  # (operation, left, right), or (VARIABLE, row of the planes, 0)
    outputs: NDArray[np.int64]

    @classmethod
    def of(cls, formulas: Formulas, literals: Sequence[int], rows: Mapping[int, int]) -> Evaluator:
        """`rows` gives the row of the planes for the literal of each variable."""
        cone = formulas.cone(literals)
        numbers = {node: number for number, node in enumerate([0, *cone])}

        def moved(literal: int) -> int:
            return 2 * numbers[literal >> 1] + (literal & 1)

        def step(node: int) -> tuple[int, int, int]:
            operation, left, right = formulas.nodes[node]
            if operation == VARIABLE:
                return operation, rows[2 * node], 0
            return operation, moved(left), moved(right)

        steps = np.array([step(node) for node in cone], np.int64).reshape(-1, 3)
        return cls(steps, np.array([moved(literal) for literal in literals], np.int64))

    def __call__(self, planes: Planes) -> Planes:
        """A plane for each literal."""
        results = np.empty((len(self.outputs), planes.shape[1]), np.uint64)
        _evaluate(self.steps, self.outputs, planes, results)
        return results


@compiled
def _evaluate(
    steps: NDArray[np.int64], outputs: NDArray[np.int64], planes: Planes, results: Planes
) -> None:
    values = np.zeros((len(steps) + 1, _TILE), np.uint64)
    for first in range(0, planes.shape[1], _TILE):
        words = min(_TILE, planes.shape[1] - first)
        for i in range(len(steps)):
            operation, left, right, out = steps[i, 0], steps[i, 1], steps[i, 2], values[i + 1]
            if operation == VARIABLE:
                for w in range(words):
                    out[w] = planes[left, first + w]
                continue
            a, b = values[left >> 1], values[right >> 1]
            flip_a, flip_b = np.uint64(-(left & 1)), np.uint64(-(right & 1))
            if operation == AND:
                for w in range(words):
                    out[w] = (a[w] ^ flip_a) & (b[w] ^ flip_b)
            else:
                for w in range(words):
                    out[w] = a[w] ^ flip_a ^ b[w] ^ flip_b
        for i in range(len(outputs)):
            a, flip_a = values[outputs[i] >> 1], np.uint64(-(outputs[i] & 1))
            for w in range(words):
                results[i, first + w] = a[w] ^ flip_a
