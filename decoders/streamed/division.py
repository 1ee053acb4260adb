"""Unique decoding within 4 ell symbols, on the promise that there are at most ell errors.

Division steps, after Bernstein and Yang, make Berlekamp-Massey's choices on two rows of residuals,
and so consume the syndrome in place. What stays is their record, and the top symbol that each step
drops from the pivot. The syndrome's series is a fraction, evaluator over locator, and those two
polynomials would leave the same record and drop only zeros. So the steps, run backwards with no
dropped symbols, turn the record into them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.basis import in_powers_of_x, slope
from revcomp.decoders.code import Code, Group
from revcomp.decoders.massey import Recurrence, length_changes
from revcomp.decoders.polynomials import eliminate
from revcomp.decoders.streamed.signs import sign_of_products, vanishes


class _Row(NamedTuple):
    residual: ir.Value  # what its recurrence leaves of the symbols to come
    length: ir.Value


class _Record(NamedTuple):
    discrepancy: ir.Value
    change: ir.Value


@ir.function
def division_step(current: _Row, spare: _Row) -> tuple[_Row, _Row, _Record]:
    change = length_changes(current.residual[0], current.length, spare.length)
    (row, length), (pivot, spare_length) = ir.cswap(change, current, spare)
    current = _Row(eliminate(row[1:], row[0], pivot[1:], pivot[0]), length)
    spare = _Row(pivot[: max(1, len(row) - 1)], spare_length + 1)
    return current, spare, _Record(row[0], change)


class _Packed(NamedTuple):
    """The spare row from the left, with ell + 1 - `length` symbols, and the current from the right.

    Either may be long, but together they only fill the array.
    """

    rows: ir.Value
    length: ir.Value
    spare_length: ir.Value


@ir.function
def add_within(
    entry: ir.Value, factor: ir.Value, pivot: ir.Value, length: ir.Value, longest: int
) -> ir.Value:
    return entry + factor * ir.select(length <= longest, pivot, 0)


@ir.function
def restore(rows: ir.Value, length: ir.Value, ell: int, longest: int) -> ir.Value:
    """Undo an elimination. The pivot is the shorter row, so it ends before the middle."""
    factor = rows[-1] / rows[0]
    for place in range(1, len(rows) // 2):
        if place <= ell - longest:
            rows[-1 - place] = rows[-1 - place] + factor * rows[place]
        else:
            rows[-1 - place] = add_within(
                rows[-1 - place], factor, rows[place], length, ell - place
            )
    return rows


@ir.function
def step_back(packed: _Packed, record: _Record, ell: int, longest: int) -> _Packed:
    """Take a discrepancy back in, at a length of at most `longest`. A swap is a mirroring."""
    rows = ir.concatenate([packed.rows, record.discrepancy[None]])
    rows, low = restore(rows, packed.length, ell, longest), np.arange(len(rows) // 2)
    (rows[low], length), (rows[-1 - low], spare_length) = ir.cswap(
        record.change, (rows[low], packed.length), (rows[-1 - low], packed.spare_length - 1)
    )
    return _Packed(rows, length, spare_length)


class Fraction(NamedTuple):
    """The symbol at a root of the locator is the evaluator over the locator's slope."""

    locator: ir.Value
    evaluator: ir.Value
    groups: tuple[Group, ...]

    def sign(self, code: Code, group: Group, key: ir.Value) -> ir.Value:
        points = code.points_at(group)
        in_error = vanishes(ir.evaluate(self.locator, points))
        inverse = ir.select(in_error, slope(self.locator, points), 0).inverse()
        return sign_of_products(key[: len(group)], ir.evaluate(self.evaluator, points), inverse)


@ir.function
def key_equation(syndrome: ir.Value, ell: int, *, exact: bool) -> tuple[ir.Value, ir.Value]:
    """The locator and the evaluator. Unless `exact`, both are off by a power of X."""
    counter, one = ir.counter(2 * ell + 1), ir.constant([1], syndrome.scalar)
    current = _Row(syndrome[: 2 * ell], ir.zeros(counter))
    spare, records = _Row(ir.shift(one, 0, 2 * ell), ir.constant(1, counter)), []
    for _ in range(2 * ell):
        current, spare, record = division_step(current, spare)
        records.append(record)
    packed = _Packed(spare.residual, current.length, spare.length)
    for step in reversed(range(2 * ell)):
        packed = step_back(packed, records[step], ell, min(step + 1, ell))
    pair = packed.rows[: ell + 1], ir.shift(packed.rows[:ell:-1], 1, ell + 1)
    locator, evaluator = (
        in_powers_of_x(Recurrence(part, current.length), ell) if exact else part[::-1]
        for part in pair
    )
    return locator, evaluator


def by_division(code: Code, syndrome: ir.Value, *, span: int) -> Fraction:
    """The narrowest unique decoder. It divides at every point."""
    return Fraction(*key_equation(syndrome, code.ell, exact=0 in code.points), code.groups(span))
