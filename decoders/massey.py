"""The Berlekamp-Massey algorithm, with one arithmetic path for both of its branches."""

from __future__ import annotations

from typing import NamedTuple

from revcomp import ir
from revcomp.decoders.polynomials import eliminate


class Recurrence(NamedTuple):
    """sum_j locator[j] * s[i - j] = 0 for every i from `length` on. Its scale is arbitrary."""

    locator: ir.Value
    length: ir.Value


class _Failed(NamedTuple):
    """A recurrence, and by how much it misses the next symbol."""

    locator: ir.Value
    length: ir.Value
    discrepancy: ir.Value


@ir.function
def length_changes(discrepancy: ir.Value, length: ir.Value, spare_length: ir.Value) -> ir.Value:
    return (discrepancy != 0) & (length < spare_length)


@ir.function
def massey_step(
    current: Recurrence, spare: _Failed, window: ir.Value
) -> tuple[Recurrence, _Failed]:
    """Take in one symbol. On a length change the two swap roles, so that one update serves."""
    latest = _Failed(*current, ir.dot(current.locator, window))
    change = length_changes(latest.discrepancy, latest.length, spare.length)
    latest, spare = ir.cswap(change, latest, spare)
    locator = eliminate(latest.locator, latest.discrepancy, spare.locator, spare.discrepancy)
    delayed = _Failed(ir.shift(spare.locator, 1), spare.length + 1, spare.discrepancy)
    return Recurrence(locator, latest.length), delayed


@ir.function
def berlekamp_massey(syndrome: ir.Value, radius: int) -> tuple[Recurrence, Recurrence]:
    """The shortest recurrence C of n symbols, and the spare one B. Their lengths add up to n + 1.

    Both are cut to radius + 1 coefficients, which changes neither while its length is within
    the radius. Every recurrence of length e is a C + b B with a and b of matching degrees.
    """
    field, counter = syndrome.scalar, ir.counter(2 * len(syndrome) + 1)
    one = ir.shift(ir.constant([1], field), 0, radius + 1)
    current = Recurrence(one, ir.zeros(counter))
    spare = _Failed(ir.shift(one, 1), ir.constant(1, counter), one[0])
    for step in range(len(syndrome)):
        current, spare = massey_step(current, spare, ir.shift(syndrome[step::-1], 0, radius + 1))
    return current, Recurrence(spare.locator, spare.length)
