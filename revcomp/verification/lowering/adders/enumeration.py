"""Proofs by running every value of the few elements that a word depends on."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from revcomp.verification.lowering.adders.graph import Graph

Polynomial = dict[tuple[int, ...], int]
Column = NDArray[np.int64]
# The free bits of a number, and how many values it takes.
Source = tuple[Sequence[int], int]

_BATCH = 1 << 17


def batches(
    graph: Graph, word: Sequence[int], sources: Sequence[Source]
) -> Iterator[tuple[list[Column], list[int]]]:
    """Columns of the sources' values, and the planes of the word on them."""
    states = math.prod(count for _, count in sources)
    for start in range(0, states, _BATCH):
        rest = np.arange(start, min(states, start + _BATCH))
        columns, free = [], dict[int, int]()
        for bits, count in sources:
            rest, column = np.divmod(rest, count)
            columns.append(column)
            free |= {bit: plane_of(column >> place & 1) for place, bit in enumerate(bits)}
        yield columns, graph.evaluate(word, free, len(rest))


def plane_of(bits: NDArray[np.int64 | np.bool_]) -> int:
    return int.from_bytes(np.packbits(bits.astype(np.uint8), bitorder="little").tobytes(), "little")


def digits(plane: int, states: int) -> NDArray[np.uint8]:
    packed = np.frombuffer(plane.to_bytes(-(-states // 8), "little"), np.uint8)
    return np.unpackbits(packed, count=states, bitorder="little")


def differences(planes: Sequence[int], wanted: Column) -> int:
    """The plane of the states in which a word is not the `wanted` number."""
    found = plane_of(wanted >> min(len(planes), 62) > 0)
    for place, plane in enumerate(planes):
        found |= plane ^ plane_of(wanted >> min(place, 62) & 1)
    return found


def value_of(polynomial: Polynomial, values: Mapping[int, Column], p: int) -> Column | int:
    terms = polynomial.items()
    return sum(math.prod(values[atom] for atom in term) % p * factor for term, factor in terms) % p


def always_zero(graph: Graph, word: Sequence[int], sources: Sequence[Source]) -> bool:
    return not any(any(planes) for _, planes in batches(graph, word, sources))


def guess(graph: Graph, word: Sequence[int], p: int, atoms: dict[int, Source]) -> Polynomial:
    """The polynomial of degree 2 through the points whose coordinates add up to at most 2."""
    points = [t for n in range(3) for t in itertools.combinations_with_replacement(atoms, n)]
    points = [point for point in points if p > 2 or len(set(point)) == len(point)]
    free = {
        bit: sum((point.count(atom) >> place & 1) << at for at, point in enumerate(points))
        for atom, (bits, _) in atoms.items()
        for place, bit in enumerate(bits)
    }
    planes = graph.evaluate(word, free, len(points))
    value = {
        point: sum((plane >> at & 1) << place for place, plane in enumerate(planes))
        for at, point in enumerate(points)
    }
    found = {point: value[point] - value[()] * bool(point) for point in points}
    for point in points:
        if len(point) == 2:
            found[point] += 2 * value[()] - value[point[:1]] - value[point[1:]]
            if point[0] == point[1]:
                found[point] *= (p + 1) // 2
                found[point[:1]] -= found[point]
    return {term: factor % p for term, factor in found.items() if factor % p}


def residue(
    graph: Graph, word: Sequence[int], p: int, atoms: dict[int, Source]
) -> Polynomial | None:
    """The word's polynomial mod p in `atoms`, which are all that it depends on, in rising order."""
    polynomial = guess(graph, word, p, atoms)
    if not atoms:
        return polynomial if sum(bit << place for place, bit in enumerate(word)) < p else None
    for columns, planes in batches(graph, word, list(atoms.values())):
        wanted = value_of(polynomial, dict(zip(atoms, columns, strict=True)), p)
        if differences(planes, wanted + np.zeros_like(columns[0])):
            return None
    return polynomial
