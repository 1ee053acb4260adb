"""Some coefficients of a product of polynomials."""

from __future__ import annotations

import operator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from revcomp.ir.algebra import dot
from revcomp.ir.arrays import zeros
from revcomp.ir.core.cells import ZERO
from revcomp.ir.errors import misuse
from revcomp.ir.value import Value, along_rows, constant


class Reach(NamedTuple):
    """The powers that matter in each factor and in their product, and how many pairs meet there."""

    first: range
    second: range
    product: range
    pairs: int

    @classmethod
    def of(cls, first: NDArray[np.bool_], second: NDArray[np.bool_], wanted: range) -> Reach:
        """From the coefficients to count in each factor, and the wanted powers of the product."""
        i, j = np.nonzero(np.outer(first, second))
        inside = (i + j >= wanted.start) & (i + j < wanted.stop)
        if not inside.any():
            return cls(range(0), range(0), range(0), 0)
        low, high, both = (
            range(int(powers.min()), int(powers.max()) + 1)
            for powers in (i[inside], j[inside], (i + j)[inside])
        )
        return cls(low, high, both, int(inside.sum()))

    @property
    def points(self) -> int:
        """The products of evaluation and interpolation, or of its best transpose."""
        return sum(sorted(map(len, (self.first, self.second, self.product)))[:2]) - 1


def convolve(first: Value, second: Any, start: int, stop: int) -> Value:
    """The coefficients start..stop-1 of the product of two vectors, constant terms first.

    Those outside the product are 0. A binary field with enough points takes one field product for
    each point; elsewhere, or if that is no fewer, each coefficient is a dot product.
    """
    field, start, stop = first.scalar, operator.index(start), operator.index(stop)
    second = constant(second, field)
    if not field.p or len(first.shape) != 1 or len(second.shape) != 1:
        raise misuse(
            f"convolve takes two vectors of field elements; got {first.type} and {second.type}"
        )
    if stop < start:
        raise misuse(f"convolve needs start <= stop; got {start} and {stop}")
    wanted, result = range(start, stop), zeros(field[stop - start])
    low, high, powers, _ = Reach.of(first.cells != ZERO, second.cells != ZERO, wanted)
    variable = Reach.of(first.cells >= 0, second.cells >= 0, wanted)
    if field.modulus and 0 < variable.points < min(variable.pairs, field.p + 1):
        factors = [first[low.start : low.stop], second[high.start : high.stop]]
        least = powers.start - low.start - high.start
        found = along_rows("convolve", factors, (len(low), range(least, least + len(powers))))
        result[powers.start - start : powers.stop - start] = found
        return result
    for power in powers:
        terms = np.arange(max(0, power + 1 - len(second)), min(power + 1, len(first)))
        result[power - start] = dot(first[terms], second[power - terms])
    return result
