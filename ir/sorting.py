"""Sorting by a network of comparators, which is the same for every input."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from revcomp.ir.choice import cswap, less
from revcomp.ir.functions import function
from revcomp.ir.value import Value

T = TypeVar("T")


def sorting_layers(count: int) -> Iterator[tuple[list[int], list[int]]]:
    """Batcher's odd-even merge sort on `count` items, as layers of disjoint pairs (lows, highs)."""
    merged = 1
    while merged < count:
        gap = merged
        while gap:
            lows = [
                low
                for start in range(gap % merged, count - gap, 2 * gap)
                for low in range(start, min(start + gap, count - gap))
                if low // (2 * merged) == (low + gap) // (2 * merged)
            ]
            yield lows, [low + gap for low in lows]
            gap //= 2
        merged *= 2


@function
def compare_exchange(low: T, high: T, key: Callable[[T], Any]) -> tuple[T, T]:
    return cswap(less(key(high), key(low)), low, high)


def _itself(item: Any) -> Any:
    return item


def sort(items: Iterable[T], key: Callable[[T], Any] = _itself) -> list[T]:
    """Items in increasing order of `key`, as `less` compares. An item is a value or a tuple."""
    if isinstance(items, Value) and len(items.shape) == 1 and key is _itself:
        return list(_sorted_scalars(items))
    ordered = list(items)
    for layer in sorting_layers(len(ordered)):
        for low, high in zip(*layer, strict=True):
            ordered[low], ordered[high] = compare_exchange(ordered[low], ordered[high], key)
    return ordered


def _sorted_scalars(items: Value) -> Any:
    """The same network, with one operation for each layer."""
    row = items[...]
    for lows, highs in sorting_layers(len(row)):
        row[lows], row[highs] = cswap(row[highs] < row[lows], row[lows], row[highs])
    return row
