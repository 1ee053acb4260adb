"""Reduce sums of multiples of binary numbers mod p.

Each number is cut into windows, and a small table gives each window's share of the sum as a
residue. Bits whose share is a power of two need no table. The shares are added as integers,
and the same is done to their sum until one conditional subtraction is enough.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from revcomp.arithmetic.integers import Wide, ripple, times_constant
from revcomp.arithmetic.logic import constant_bits, padded, table
from revcomp.netlist.builder import ONE, ZERO, Bits, Builder

# A number and the constant that multiplies it.
Term = tuple[Wide, int]

_LAST_WINDOW = 5


def is_mersenne(p: int) -> bool:
    return p & (p + 1) == 0


@dataclass
class _Shares:
    """Numbers whose sum is congruent to a sum of terms."""

    b: Builder
    p: int
    window: int
    rows: list[Wide] = field(default_factory=list)
    tables: list[tuple[Bits, list[int]]] = field(default_factory=list)
    offset: int = 0
    # Whether a negated element may be one row. Then the rows add up to at least `least`.
    negated_rows: bool = False
    least: int = 0

    def add(self, value: Wide, factor: int) -> None:
        p, width = self.p, (self.p - 1).bit_length()
        factor %= p
        self.offset += value.offset * factor
        value = Wide(value.bits[: value.largest.bit_length()], value.largest)
        small = min(factor, p - factor)
        if not factor or not value.largest:
            return
        if is_mersenne(p) and small.bit_count() == 1:
            self._add_rotated(value, small.bit_length() - 1, factor != small)
        elif value.largest == p - 1 and self._is_one_row(factor):
            self._add_row(value.bits, value.largest, factor != small)
            self.least += (self.rows[-1].largest - value.largest) * (factor != small)
        elif len(value.bits) > self.window and self._shifts_are_cheaper(len(value.bits), small):
            product = value if small == 1 else times_constant(self.b, value, small)
            cut = width if is_mersenne(p) else width - 1
            self._add_row(product.bits[:cut], product.largest, factor != small)
            high = Wide(product.bits[cut:], product.largest >> cut)
            self.add(high, (1 if factor == small else -1) << cut)
        else:
            self._add_tables(value, factor)

    def _is_one_row(self, factor: int) -> bool:
        """For a whole element. In the smallest fields a table is cheaper still."""
        return self.p > 8 and (factor == 1 or (factor == self.p - 1 and self.negated_rows))

    def _shifts_are_cheaper(self, bits: int, factor: int) -> bool:
        width = (self.p - 1).bit_length()
        overflow = max(0, bits + (factor - 1).bit_length() - (width - 1))
        per_window = width + 2**self.window - self.window - 1
        shifts = (factor.bit_count() - 1) * bits + width + overflow / self.window * per_window
        return overflow < bits and (factor == 1 or shifts < bits / self.window * per_window)

    def _add_row(self, bits: Bits, largest: int, negative: bool) -> None:
        full = sum(1 << place for place, bit in enumerate(bits) if bit != ZERO)
        if negative:
            bits = [bit if bit == ZERO else self.b.copy([bit])[0] for bit in bits]
            self.b.flip([bit for bit in bits if bit != ZERO])
            self.offset -= full
        self.rows.append(Wide(bits, full if negative else min(full, largest)))

    def _add_rotated(self, value: Wide, places: int, negative: bool) -> None:
        """Mod 2^b - 1, a power of two rotates each b bits."""
        width = self.p.bit_length()
        for start in range(0, len(value.bits), width):
            bits = padded(value.bits[start:], width)
            rotated = bits[width - places :] + bits[: width - places]
            self._add_row(rotated, value.largest >> start << places, negative)

    def _add_tables(self, value: Wide, factor: int) -> None:
        bits = len(value.bits)
        count = -(-bits // self.window)
        for part in range(count):
            start, stop = bits * part // count, bits * (part + 1) // count
            entries = min(1 << stop - start, (value.largest >> start) + 1)
            shares = [(digit << start) * factor % self.p for digit in range(entries)]
            self.tables.append((value.bits[start:stop], shares))

    def settle(self) -> int:
        """Move the offset into a table if there is one, and give the largest possible sum."""
        self.offset = (self.offset + self.least) % self.p
        if self.tables:
            index, shares = self.tables[0]
            self.tables[0] = index, [(share + self.offset) % self.p for share in shares]
            self.offset = 0
        self.offset -= self.least
        rows = sum(row.largest for row in self.rows)
        return rows + sum(max(shares) for _, shares in self.tables) + self.offset

    def total(self, constant: int, width: int) -> list[int]:
        """The sum of the rows, the tables and `constant`, mod 2^width, on wires of its own."""
        b, total, largest = self.b, list[int](), 0
        # The first table takes the constant for free, and a negative one fills the width.
        for index, shares in self.tables:
            largest += max(shares) + constant % (1 << width)
            row = table(b, index, [share + constant for share in shares], width)
            total = ripple(b, row, total, min(width, largest.bit_length()))
            constant = 0
        for row_value in self.rows:
            carry = ONE if constant % 2 and total else ZERO
            constant -= carry == ONE
            largest += row_value.largest + (carry == ONE)
            total = ripple(b, total, row_value.bits, min(width, largest.bit_length()), carry)
        return ripple(b, total, constant_bits(constant, width), width)


def _shares(
    b: Builder, p: int, window: int, terms: Sequence[Term], offset: int, negated_rows: bool = False
) -> _Shares:
    shares = _Shares(b, p, window, offset=offset, negated_rows=negated_rows)
    for value, factor in terms:
        shares.add(value, factor)
    return shares


def largest_congruent(b: Builder, p: int, window: int, terms: Sequence[Term]) -> int:
    """The `largest` of `congruent`, found without writing its tables and their sum."""
    shares = _shares(b, p, window, terms, 0)
    return shares.settle() - shares.offset


def congruent(b: Builder, p: int, window: int, terms: Sequence[Term]) -> Wide:
    """A number of little more than b bits that is congruent to the sum of the terms."""
    shares = _shares(b, p, window, terms, 0)
    largest = shares.settle() - shares.offset
    return Wide(shares.total(0, largest.bit_length()), largest, shares.offset)


def residue(b: Builder, p: int, window: int, terms: Sequence[Term], offset: int = 0) -> list[int]:
    """The sum of the terms and `offset`, mod p."""
    width = (p - 1).bit_length()
    if p == 2:
        parity = b.copy(constant_bits(offset + sum(v.offset * f for v, f in terms), 1))
        for value, factor in terms:
            b.xor(value.bits[: factor % 2], parity)
        return parity
    shares = _shares(b, p, window, terms, offset, negated_rows=True)
    largest = shares.settle()
    if largest < p:
        return shares.total(shares.offset, width)
    if largest < 2 * p:
        *difference, negative = shares.total(shares.offset - p, width + 1)
        return ripple(b, difference, constant_bits(p, width, negative), width)
    total = Wide(shares.total(shares.offset, largest.bit_length()), largest)
    excess = len(total.bits) - (width - 1)
    return residue(b, p, excess if excess <= _LAST_WINDOW else window, [(total, 1)])
