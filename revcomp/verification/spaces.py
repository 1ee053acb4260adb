"""Numbered sets of basis states, generated as bit planes.

A row is a wire of the registers other than `anc`, with `syn` first. In every space `syn` holds the
lowest bits of the state's number, so the fibers repeat with that period.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from revcomp.simulation.planes import WORD, Planes

ONES = ~np.uint64(0)
# Bit k of the numbers 0..63.
_WITHIN_WORD = [np.uint64(sum((s >> k & 1) << s for s in range(WORD))) for k in range(6)]

RANDOM_PROBES = 64


def _count_into(planes: Planes, rows: Sequence[int], word: int) -> None:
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
        _count_into(planes, self.varied, word)


@dataclass(frozen=True)
class Probes:
    """Every `syn` pattern under each of some settings of the rows `varied`.

    The settings are all zeros, all ones, each single bit, and seeded random bits.
    """

    syndrome_bits: int
    varied: Sequence[int]

    @property
    def settings(self) -> int:
        return 2 + len(self.varied) + RANDOM_PROBES

    @property
    def states(self) -> int:
        return self.settings * max(WORD, 1 << self.syndrome_bits)

    def fill(self, planes: Planes, word: int) -> None:
        """Write the states from 64 * `word` on into `planes`, which is zero."""
        _count_into(planes, range(self.syndrome_bits), word)
        setting = np.arange(word, word + planes.shape[1]) >> max(0, self.syndrome_bits - 6)
        random = setting >= 2 + len(self.varied)
        rng = np.random.default_rng(word)
        for k, row in enumerate(self.varied):
            planes[row, (setting == 1) | (setting == 2 + k)] = ONES
            planes[row, random] = rng.integers(0, 1 << WORD, random.sum(), np.uint64)
