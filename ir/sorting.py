"""Sorting by a network of comparators, which is the same for every input."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from revcomp.ir.choice import cswap, less
from revcomp.ir.functions import function

T = TypeVar("T")


def sorting_network(count: int) -> Iterator[tuple[int, int]]:
    """The comparators (low, high) of Batcher's odd-even merge sort on `count` items."""
    merged = 1
    while merged < count:
        gap = merged
        while gap:
            for start in range(gap % merged, count - gap, 2 * gap):
                for low in range(start, min(start + gap, count - gap)):
                    if low // (2 * merged) == (low + gap) // (2 * merged):
                        yield low, low + gap
            gap //= 2
        merged *= 2


@function
def compare_exchange(low: T, high: T, key: Callable[[T], Any]) -> tuple[T, T]:
    return cswap(less(key(high), key(low)), low, high)


def _itself(item: Any) -> Any:
    return item


def sort(items: Sequence[T], key: Callable[[T], Any] = _itself) -> list[T]:
    """Items in increasing order of `key`, as `less` compares. An item is a value or a tuple."""
    ordered = list(items)
    for low, high in sorting_network(len(ordered)):
        ordered[low], ordered[high] = compare_exchange(ordered[low], ordered[high], key)
    return ordered
