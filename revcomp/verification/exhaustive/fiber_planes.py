"""The reference's fibers as bit planes, for states whose lowest bits are `syn`."""

from __future__ import annotations

import numpy as np

from revcomp.params import Params
from revcomp.reference import fiber_table
from revcomp.simulation.planes import WORD, Planes, pack_bits


class FiberPlanes:
    """Serves ranges of `words` words, a power of two. Threads may share one."""

    def __init__(self, params: Params, words: int) -> None:
        self._params, self._table = params, fiber_table(params)
        self._slots = self._table.longest
        self._patterns = 1 << (params.n * params.bits)
        self._states = words * WORD
        # When a range holds every pattern, all ranges have the same fibers.
        self._shared = self._build(0) if self._patterns <= self._states else None

    def at(self, word: int) -> tuple[Planes, Planes]:
        """`entries` [slots, m*b, words] and `valid` [slots, words] of the range from `word`."""
        return self._shared or self._build(word * WORD % self._patterns)

    def _build(self, start: int) -> tuple[Planes, Planes]:
        table, count = self._table, min(self._states, self._patterns)
        rows = table.rows(start, start + count)
        slot, state = table.ranks[rows], table.syndromes[rows] - start
        symbols = np.zeros((self._slots, self._params.m, count), table.errors.dtype)
        symbols[slot, :, state] = table.errors[rows]
        valid = np.zeros((self._slots, count), np.bool_)
        valid[slot, state] = True

        def planes(bits: np.ndarray) -> Planes:
            whole = pack_bits(np.tile(bits, WORD // count) if count < WORD else bits)
            return np.tile(whole, self._states // max(count, WORD))

        entries = np.stack([planes(symbols & (1 << k)) for k in range(self._params.bits)], axis=2)
        return entries.reshape(self._slots, -1, entries.shape[-1]), planes(valid)
