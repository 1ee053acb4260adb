"""Positions of errors that are hard for a decoder that works on blocks of points.

A block is taken to be a stretch of some order of the positions: their own, or coset by coset.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

from revcomp.params import Params

_LARGEST_SUBGROUP = 64

Cells = Sequence[Sequence[int]]  # the positions in order, in sets that no block divides


def subgroup_orders(params: Params) -> list[int]:
    """The orders of the small subgroups that cut the points into cosets, not all single."""
    orders = (d for d in range(2, _LARGEST_SUBGROUP + 1) if (params.p - 1) % d == 0)
    return [d for d in orders if 1 < len(cosets(params, d)) < params.m]


def cosets(params: Params, order: int) -> Cells:
    """The positions whose points have equal `order`-th powers, by their first position."""
    cells: dict[int, list[int]] = {}
    for position, point in enumerate(params.points):
        cells.setdefault(pow(point, order, params.p), []).append(position)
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
