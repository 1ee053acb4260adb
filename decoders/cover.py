"""List decoding by erasures: guess t = 2 ell - n error positions, and decode the rest uniquely."""

from __future__ import annotations

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.forney import chien_forney
from revcomp.decoders.massey import Recurrence, berlekamp_massey
from revcomp.decoders.turan import covering_sets


def _times(field: ir.Scalar, points: list[int], length: int) -> np.ndarray:
    """The matrix that multiplies `length` coefficients by the product of 1 - point * z."""
    matrix = np.eye(length + len(points), length, dtype=object)
    for point in points:
        matrix[1:] = field.arithmetic.sub(matrix[1:], field.arithmetic.mul(point, matrix[:-1]))
    return matrix


@ir.function
def erasure_decoding(code: Code, syndrome: ir.Value, erased: tuple[int, ...]) -> Recurrence:
    """The erasures' own locator, times the shortest recurrence of what it leaves unexplained."""
    points, count = [code.points[position] for position in erased], len(erased)
    unexplained = ir.linear(_times(code.field, points, code.n)[count : code.n], syndrome)
    locator, length = berlekamp_massey(unexplained, code.ell - count).shortest
    total = length.resize(code.n.bit_length() + 1) + count
    return Recurrence(ir.linear(_times(code.field, points, len(locator)), locator), total)


@ir.function
def erasure_candidate(code: Code, syndrome: ir.Value, erased: tuple[int, ...]) -> Candidate:
    return chien_forney(code, syndrome, erasure_decoding(code, syndrome, erased))


def covering(code: Code, syndrome: ir.Value) -> list[Candidate]:
    """One candidate for each set of a covering family. Their number is exponential in t."""
    sets = covering_sets(code.m, code.ell, 2 * code.ell - code.n)
    return [erasure_candidate(code, syndrome, erased) for erased in sets]
