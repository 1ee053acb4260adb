"""The Berlekamp-Massey algorithm, with one arithmetic path for both of its branches."""

from __future__ import annotations

from typing import NamedTuple

from revcomp import ir
from revcomp.decoders.polynomials import eliminate

# How many prefixes of the steps are scopes, and the fewest steps that have one.
_PREFIXES, _SHORTEST = 5, 16


class Recurrence(NamedTuple):
    """sum_j locator[j] * s[i - j] = 0 for every i from `length` on. Its scale is arbitrary."""

    locator: ir.Value
    length: ir.Value


class _Failed(NamedTuple):
    """A recurrence, and by how much it misses the next symbol."""

    locator: ir.Value
    length: ir.Value
    discrepancy: ir.Value


_State = tuple[Recurrence, _Failed, ir.Value]


class Recurrences(NamedTuple):
    """The shortest recurrence C of n symbols, and the spare one B. Their lengths add up to n + 1.

    Both have radius + 1 coefficients, and are right if C's length is within the radius. B may be
    longer, and then wraps around: the powers that it uses are never further apart than C's.
    """

    shortest: Recurrence
    spare: Recurrence
    odd: ir.Value  # whether the length changed an odd number of times


@ir.function
def length_changes(discrepancy: ir.Value, length: ir.Value, spare_length: ir.Value) -> ir.Value:
    return (discrepancy != 0) & (length < spare_length)


@ir.function
def massey_step(
    current: Recurrence, spare: _Failed, odd: ir.Value, window: ir.Value, reach: int
) -> _State:
    """Take in one symbol, and leave one symbol and one bit behind.

    On a length change the two swap roles, so that one update serves. Its pivot is then the shorter
    of the two, and has at most `reach` coefficients.
    """
    latest = _Failed(*current, ir.dot(current.locator, window))
    change = length_changes(latest.discrepancy, latest.length, spare.length)
    (locator, length, discrepancy), spare = ir.cswap(change, latest, spare)
    locator[:reach] = eliminate(
        locator[:reach], discrepancy, spare.locator[:reach], spare.discrepancy
    )
    delayed = ir.concatenate([spare.locator[-1:], spare.locator[:-1]])
    spare = _Failed(delayed, spare.length + 1, spare.discrepancy)
    return Recurrence(locator, length), spare, odd ^ change


def _advanced(state: _State, syndrome: ir.Value, depth: int) -> _State:
    """From the start to the state after these symbols. Before step k the lengths add up to k + 1.

    Early steps are short, so their garbage is the cheapest to uncompute. Each of a few prefixes is
    a scope with a name of its own, for the compiler to choose from.
    """
    size = len(state[0].locator)
    done = 7 * len(syndrome) // 10 if depth < _PREFIXES and len(syndrome) > _SHORTEST else 0
    if done:
        state = ir.function(_advanced, name=f"massey_prefix{depth}")(
            state, syndrome[:done], depth + 1
        )
    for step in range(done, len(syndrome)):
        window, reach = ir.shift(syndrome[step::-1], 0, size), (step + 1) // 2 + 1
        state = massey_step(*state, window, min(reach, size))
    return state


@ir.function
def berlekamp_massey(syndrome: ir.Value, radius: int) -> Recurrences:
    field, counter = syndrome.scalar, ir.counter(len(syndrome) + 1)
    one = ir.shift(ir.constant([1], field), 0, radius + 1)
    spare = _Failed(ir.zeros(one.type), ir.constant(1, counter), one[0])
    start = Recurrence(one, ir.zeros(counter)), spare, ir.zeros(ir.Bit)
    shortest, spare, odd = _advanced(start, syndrome, 0)
    return Recurrences(shortest, Recurrence(spare.locator, spare.length), odd)
