"""Positions of errors that are hard for a decoder that works on blocks of points.

A block is taken to be a stretch of some order of the positions: their own, or coset by coset.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

from revcomp.params import Params
from revcomp.reference.fields import field_of

_LARGEST_SUBGROUP = 64

Cells = Sequence[Sequence[int]]  # the positions in order, in sets that no block divides


def subgroup_orders(params: Params) -> list[int]:
    """The orders of the small subgroups that cut the points into cosets, not all single.

    They are multiplicative; or, for an even order in a binary field, the elements below it.
    """
    sizes = (params.p - 1, params.p) if params.modulus else (params.p - 1,)
    orders = (d for d in range(2, _LARGEST_SUBGROUP + 1) if any(size % d == 0 for size in sizes))
    return [d for d in orders if 1 < len(cosets(params, d)) < params.m]


def cosets(params: Params, order: int) -> Cells:
    """The positions of each coset of that subgroup, by their first position."""
    if params.modulus and order % 2 == 0:
        names = [point // order for point in params.points]
    else:
        names = field_of(params).powers(params.points, order + 1)[-1].tolist()
    cells: dict[int, list[int]] = {}
    for position, name in enumerate(names):
        cells.setdefault(name, []).append(position)
    return list(cells.values())


def bunched(cells: Cells, weight: int, rng: random.Random) -> list[int]:
    """All in one block of a random size, or filling it and the cells that follow."""
    size = _any_scale(max(1, len(cells) // 2), rng)
    start = size * rng.randrange(len(cells) // size)
    block = _joined(cells[start : start + size])
    if weight <= len(block):
        return rng.sample(block, weight)
    return _joined([*cells[start:], *cells[:start]])[:weight]


def spread(cells: Cells, weight: int, rng: random.Random) -> list[int]:
    """At even steps, so that every block of every size has its share, rounded up or down."""
    order = _joined(cells)
    phase = rng.randrange(len(order))
    return [order[(k * len(order) + phase) // weight] for k in range(weight)]


def trailing(cells: Cells, weight: int, rng: random.Random) -> list[int]:
    """The last positions, which blocks may leave out, and the rest spread over the others."""
    order, last = _joined(cells), _any_scale(weight, rng)
    return order[-last:] + (spread([order[:-last]], weight - last, rng) if last < weight else [])


def _joined(cells: Cells) -> list[int]:
    return [position for cell in cells for position in cell]


def _any_scale(most: int, rng: random.Random) -> int:
    """A number in 1..most whose logarithm is about uniform."""
    return min(most, int((most + 1) ** rng.random()))
