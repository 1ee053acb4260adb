"""List decoding by erasures: guess t = 2 ell - n error positions, and decode the rest uniquely."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.forney import chien_forney
from revcomp.decoders.massey import Recurrence, berlekamp_massey


def group_sizes(m: int, ell: int, size: int) -> dict[int, int]:
    """Groups of positions such that any ell positions have `size` in one group: size -> how many.

    This is Turan's construction. With g groups and r positions left out, a set that has fewer
    than `size` in each group has at most g (size - 1) + r = ell - 1 members.
    """
    groups, left_out = divmod(ell - 1, size - 1) if size > 1 else (1, ell - 1)
    each, larger = divmod(m - left_out, groups)
    return {each: groups - larger, each + 1: larger}


def covering_sets(m: int, ell: int, size: int) -> list[tuple[int, ...]]:
    """Sets of `size` positions, one of which lies in every set of ell positions."""
    sets: list[tuple[int, ...]] = []
    start = 0
    for members, count in group_sizes(m, ell, size).items():
        for _ in range(count):
            sets += combinations(range(start, start + members), size)
            start += members
    return sets


def _times(p: int, points: list[int], length: int) -> np.ndarray:
    """The matrix that multiplies `length` coefficients by the product of 1 - point * z."""
    matrix = np.eye(length + len(points), length, dtype=object)
    for point in points:
        matrix[1:] = (matrix[1:] - point * matrix[:-1]) % p
    return matrix


@ir.function
def erasure_decoding(code: Code, syndrome: ir.Value, erased: tuple[int, ...]) -> Recurrence:
    """The erasures' own locator, times the shortest recurrence of what it leaves unexplained."""
    points, count = [code.points[position] for position in erased], len(erased)
    unexplained = ir.linear(_times(code.p, points, code.n)[count : code.n], syndrome)
    (locator, length), _ = berlekamp_massey(unexplained, code.ell - count)
    total = length.resize(code.n.bit_length() + 1) + count
    return Recurrence(ir.linear(_times(code.p, points, len(locator)), locator), total)


@ir.function
def erasure_candidate(code: Code, syndrome: ir.Value, erased: tuple[int, ...]) -> Candidate:
    return chien_forney(code, syndrome, erasure_decoding(code, syndrome, erased))


def covering(code: Code, syndrome: ir.Value) -> list[Candidate]:
    """One candidate for each set of a covering family. Their number is exponential in t."""
    sets = covering_sets(code.m, code.ell, 2 * code.ell - code.n)
    return [erasure_candidate(code, syndrome, erased) for erased in sets]
