"""Turan's families: few sets of positions, one of which lies inside any error."""

from __future__ import annotations

from itertools import accumulate, combinations, pairwise


def group_sizes(m: int, ell: int, size: int) -> dict[int, int]:
    """Groups of positions such that any ell positions have `size` in one group: size -> how many.

    With g groups and r positions left out, a set that has fewer than `size` in each group has at
    most g (size - 1) + r = ell - 1 members.
    """
    groups, left_out = divmod(ell - 1, size - 1) if size > 1 else (1, ell - 1)
    each, larger = divmod(m - left_out, groups)
    return {each: groups - larger, each + 1: larger}


def group_ranges(m: int, ell: int, size: int) -> list[range]:
    sizes = [members for members, count in group_sizes(m, ell, size).items() for _ in range(count)]
    return [range(*ends) for ends in pairwise(accumulate(sizes, initial=0))]


def covering_sets(m: int, ell: int, size: int) -> list[tuple[int, ...]]:
    """Sets of `size` positions, one of which lies in every set of ell positions."""
    return [chosen for group in group_ranges(m, ell, size) for chosen in combinations(group, size)]
