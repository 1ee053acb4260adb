"""Consecutively numbered basis states, generated as bit planes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from revcomp.simulation.planes import WORD, Planes

ONES = ~np.uint64(0)
# Bit k of the numbers 0..63.
_WITHIN_WORD = [np.uint64(sum((s >> k & 1) << s for s in range(WORD))) for k in range(6)]


def count_into(planes: Planes, rows: Sequence[int], word: int) -> None:
    """Write bit k of each state's number to `rows[k]`."""
    words = np.arange(word, word + planes.shape[1], dtype=np.uint64)
    for k, row in enumerate(rows):
        if k < 6:
            planes[row] = _WITHIN_WORD[k]
        elif word >> k - 6 == int(words[-1]) >> k - 6:
            planes[row] = ONES if word >> k - 6 & 1 else 0
        else:
            planes[row] = (words >> np.uint64(k - 6) & 1) * ONES


@dataclass(frozen=True)
class Patterns:
    """Every pattern of the rows `varied`, with the others at zero."""

    varied: Sequence[int]

    @property
    def states(self) -> int:
        return 1 << len(self.varied)

    def fill(self, planes: Planes, word: int) -> None:
        """Write the states from 64 * `word` on into `planes`, which is zero."""
        count_into(planes, self.varied, word)
