"""A sparse quantum state: basis strings with amplitudes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

Word = NDArray[np.uint64]
Index = NDArray[np.intp]


def distinct(words: Sequence[Word], size: int) -> tuple[Index, Index]:
    """One row of each kind among the `size` rows of some columns, and the kind of each row."""
    varying = [word for word in words if size and word.min() != word.max()]
    if not varying:
        return np.zeros(min(size, 1), np.intp), np.zeros(size, np.intp)
    order = np.argsort(varying[0]) if len(varying) == 1 else np.lexsort(varying)
    opens = np.zeros(size, bool)
    opens[0] = True
    for word in varying:
        ranked = word[order]
        opens[1:] |= ranked[1:] != ranked[:-1]
    kinds = np.empty(size, np.intp)
    kinds[order] = np.cumsum(opens) - 1
    return order[opens], kinds


@dataclass
class State:
    """Row i has the amplitude `amplitudes[i]`. Its wire w is bit `slots[w]` of its `words`.

    A wire without a slot is zero in every row, so clean ancillas take no memory. Rows with
    different `tags` never interfere: they are separate states, evolved side by side.
    """

    amplitudes: NDArray[np.complex128] = field(default_factory=lambda: np.ones(1, complex))
    words: list[Word] = field(default_factory=list)
    slots: dict[int, int] = field(default_factory=dict)
    tags: Word | None = None

    def __len__(self) -> int:
        return len(self.amplitudes)

    @classmethod
    def batch(cls, size: int) -> State:
        """`size` separate copies of the zero state, tagged by their number."""
        return cls(np.ones(size, complex), tags=np.arange(size, dtype=np.uint64))

    def probabilities(self) -> NDArray[np.float64]:
        return np.asarray(self.amplitudes.real**2 + self.amplitudes.imag**2)

    def slot(self, wire: int) -> tuple[int, np.uint64]:
        """The word and the bit of a wire, which gets them now if it has none."""
        if wire not in self.slots:
            taken = set(self.slots.values())
            self.slots[wire] = next(slot for slot in count() if slot not in taken)
        word, bit = divmod(self.slots[wire], 64)
        self.pad(word + 1)
        return word, np.uint64(bit)

    def pad(self, words: int) -> None:
        self.words += [np.zeros(len(self), np.uint64) for _ in range(words - len(self.words))]

    def read(self, wires: Iterable[int], rows: Any = slice(None)) -> Word:
        """The number that at most 64 wires hold, lowest bit first."""
        number = np.zeros(len(self.amplitudes[rows]), np.uint64)
        for place, wire in enumerate(wires):
            if wire in self.slots:
                word, bit = self.slot(wire)
                number |= (self.words[word][rows] >> bit & np.uint64(1)) << np.uint64(place)
        return number

    def write(self, wires: Iterable[int], numbers: Any, rows: Any = slice(None)) -> None:
        values = np.asarray(numbers).astype(np.uint64)
        for place, wire in enumerate(wires):
            word, bit = self.slot(wire)
            kept = self.words[word][rows] & ~(np.uint64(1) << bit)
            self.words[word][rows] = kept | (values >> np.uint64(place) & np.uint64(1)) << bit

    def masks(self, wires: Iterable[int]) -> list[np.uint64]:
        """For each word, the bits that belong to `wires`."""
        mask = sum(1 << self.slots[wire] for wire in self.slots.keys() & set(wires))
        return [np.uint64(mask >> 64 * word & 2**64 - 1) for word in range(len(self.words))]

    def any_set(self, wires: Iterable[int]) -> NDArray[np.bool_]:
        found = np.zeros(len(self), bool)
        for word, mask in zip(self.words, self.masks(wires), strict=True):
            found |= (word & mask) != 0
        return found

    def keep(self, rows: NDArray[Any]) -> None:
        self.amplitudes = self.amplitudes[rows]
        self.words = [word[rows] for word in self.words]
        self.tags = None if self.tags is None else self.tags[rows]

    def tidy(self) -> None:
        """Free the slots of wires that are zero, and pack the rest if that saves a word."""
        used = sum(int(np.bitwise_or.reduce(w)) << 64 * i for i, w in enumerate(self.words))
        self.slots = {wire: slot for wire, slot in self.slots.items() if used >> slot & 1}
        if len(self.slots) <= 64 * (len(self.words) - 1):
            wires = sorted(self.slots)
            self.words = [
                self.read(wires[start : start + 64]) for start in range(0, len(wires), 64)
            ]
            self.slots = {wire: slot for slot, wire in enumerate(wires)}
