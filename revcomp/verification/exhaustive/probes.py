"""A numbered set of basis states that probes the registers beside `syn`.

A row is a wire of the registers other than `anc`, with `syn` first. `syn` holds the lowest bits
of the state's number, so the fibers repeat with that period.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from revcomp.simulation.patterns import ONES, count_into
from revcomp.simulation.planes import WORD, Planes

RANDOM_PROBES = 64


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
        count_into(planes, range(self.syndrome_bits), word)
        setting = np.arange(word, word + planes.shape[1]) >> max(0, self.syndrome_bits - 6)
        random = setting >= 2 + len(self.varied)
        rng = np.random.default_rng(word)
        for k, row in enumerate(self.varied):
            planes[row, (setting == 1) | (setting == 2 + k)] = ONES
            planes[row, random] = rng.integers(0, 1 << WORD, random.sum(), np.uint64)
