"""Cut the points into blocks, so that some block holds a given share of the errors.

If block i is searched for curves that meet A_i of its points, an error escapes only with at most
A_i - 1 positions in each. So none of weight ell does, while those and the points left out number
less than ell. The searches are quadratic, so g blocks divide their cost by g.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from revcomp.decoders.interpolation import least_design
from revcomp.decoders.roots.scan import precision
from revcomp.decoders.turan import group_sizes


class Block(NamedTuple):
    points: int
    agreement: int


class Plan(NamedTuple):
    """How many blocks of each shape there are, and the shape of Q unless they are sieved.

    `work` is roughly the products that it takes to search them and to count what they give.
    """

    work: float
    blocks: tuple[tuple[Block, int], ...]
    multiplicity: int = 0
    y_degree: int = 0

    def each(self) -> Iterator[Block]:
        return (block for block, count in self.blocks for _ in range(count))


def _counts(most: int) -> list[int]:
    """The numbers of blocks that are worth trying."""
    return sorted({round(1.07**step) for step in range(int(math.log(most, 1.07)) + 1)} | {most})


def _shares(total: int, count: int) -> list[tuple[int, int]]:
    """An even split, as (share, how many have it), the larger first."""
    each, larger = divmod(total, count)
    return [(share, many) for share, many in ((each + 1, larger), (each, count - larger)) if many]


def sieved_sets(block: Block, terms: int) -> int:
    groups = group_sizes(block.points, block.agreement, terms).items()
    return sum(count * math.comb(members, terms) for members, count in groups)


def most_dense(block: Block, terms: int) -> int:
    """A bound on the lines that a sieve finds dense: two meet in fewer than `terms` points."""
    sets, covered = sieved_sets(block, terms), 0
    for found in range(min(sets, block.agreement + 1) if terms > 1 else sets):
        covered += block.agreement - found * (terms - 1)
        if covered > block.points:
            return found
    return sets


def sieve_plan(m: int, ell: int, terms: int, *, narrow: bool = False) -> Plan:
    """The cheapest blocks for t <= 2. Each kept line holds wires, so `narrow` keeps fewer."""
    counting = m * (4 if narrow else 1)

    def plan(count: int) -> Plan:
        (size, larger), shares = divmod(m, count), _shares(ell - 1, count)
        blocks = []
        for share, many in shares:
            longer = min(many, larger)
            larger -= longer
            shapes = (size + 1, longer), (size, many - longer)
            blocks += [(Block(points, share + 1), times) for points, times in shapes if times]
        work = sum(
            times * (sieved_sets(block, terms) * block.points + most_dense(block, terms) * counting)
            if count > 1
            else sieved_sets(block, terms) * counting
            for block, times in blocks
        )
        return Plan(work * (0.06, 0.4)[terms - 1], tuple(blocks))

    return min(map(plan, _counts(max(1, (ell - 1) // terms))))


def _interpolating(m: int, ell: int, terms: int, s: int, y_degree: int, count: int) -> Plan | None:
    """The smallest `count` blocks that meet the inequality of `least_design`, if any do."""

    def blocks(total: int) -> list[tuple[Block, int]]:
        found = []
        for share, many in _shares(total, count):
            freedom = (y_degree + 1) * (2 * s * (share + 1) - y_degree * (terms - 1))
            found.append((Block((freedom - 1) // (s * (s + 1)), share + 1), many))
        return found

    def suffices(total: int) -> bool:
        shapes = blocks(total)
        covered = sum(block.points * many for block, many in shapes) + ell - 1 - total
        return covered >= m and all(block.points >= block.agreement for block, _ in shapes)

    total = bisect_left(range(ell), True, key=suffices)
    if total == ell:
        return None
    powers = precision(y_degree, terms, 0)
    roots = y_degree * terms * (y_degree**2 * (powers / 4 + 2) + 4 * terms)
    work = 0.0
    for block, many in blocks(total):
        steps = block.points * math.comb(s + 1, 2)
        koetter = steps * (steps / 2 + powers) * (y_degree + 0.6)
        work += many * (koetter + roots + y_degree * m * (1 + terms / 4))
    return Plan(work, tuple(blocks(total)), s, y_degree)


def interpolation_plan(m: int, ell: int, terms: int, *, single: bool = False) -> Plan:
    """The cheapest blocks for t >= 3. With Ly >= s, lighter errors are roots of the same Q."""
    s, y_degree, _ = least_design(m, ell, terms - 1, slack=0)
    counts = [1] if single else _counts(max(1, (ell - 1) // terms))
    plans = (
        _interpolating(m, ell, terms, s, degree, count)
        for degree in range(y_degree, y_degree + (1 if single else 4))
        for count in counts
    )
    return min(plan for plan in plans if plan)
