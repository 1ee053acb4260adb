"""Bit planes: row i holds bit i of many states, state s in bit s % 64 of word s // 64."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Planes = NDArray[np.uint64]

WORD = 64
# Transposing spends a byte on each bit, so it goes in batches of about this many.
_BATCH_BITS = 1 << 24


def word_count(states: int) -> int:
    return -(-states // WORD)


def pack_bits(bits: NDArray[Any]) -> Planes:
    """Planes from an array whose last axis has one entry, zero or not, per state."""
    packed = np.packbits(bits, axis=-1, bitorder="little")
    padded = np.zeros((*bits.shape[:-1], 8 * word_count(bits.shape[-1])), np.uint8)
    padded[..., : packed.shape[-1]] = packed
    return padded.view("<u8").astype(np.uint64, copy=False)


def unpack_bits(planes: Planes, states: int) -> NDArray[np.uint8]:
    """The inverse of `pack_bits`."""
    octets = np.ascontiguousarray(planes, "<u8").view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=states, bitorder="little")


def to_planes(values: Sequence[int], width: int) -> Planes:
    """The planes of a register of `width` bits that holds one of `values` in each state."""
    planes = np.zeros((width, word_count(len(values))), np.uint64)
    size, words = -(-width // 8), _batch_words(width)
    for word in range(0, planes.shape[1], words):
        batch = values[word * WORD : (word + words) * WORD]
        octets = np.frombuffer(b"".join(v.to_bytes(size, "little") for v in batch), np.uint8)
        bits = np.unpackbits(octets.reshape(len(batch), size), 1, width, "little")
        planes[:, word : word + words] = pack_bits(bits.T)
    return planes


def from_planes(planes: Planes, states: int) -> list[int]:
    """The register's value in each of the first `states` states."""
    if not planes.any():
        return [0] * states
    values: list[int] = []
    words = _batch_words(len(planes))
    for word in range(0, word_count(states), words):
        bits = unpack_bits(planes[:, word : word + words], min(words * WORD, states - len(values)))
        octets = np.packbits(bits.T, axis=1, bitorder="little")
        values += [int.from_bytes(row.tobytes(), "little") for row in octets]
    return values


def numbers_of(planes: Planes, states: int) -> NDArray[Any]:
    """`from_planes` as an array: of int64 if that holds them, and else of objects."""
    if len(planes) > 62:
        return np.array(from_planes(planes, states), object)
    return np.asarray((1 << np.arange(len(planes))) @ unpack_bits(planes, states))


def _batch_words(width: int) -> int:
    return max(1, _BATCH_BITS // (WORD * max(width, 1)))
