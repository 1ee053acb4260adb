"""What is known of words of symbolic bits, as residues or as bounded integers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from revcomp.netlist.module import Kind
from revcomp.verification.lowering.adders import Gates
from revcomp.verification.lowering.deduction import Unproved
from revcomp.verification.lowering.words.polynomials import (
    Polynomial,
    combination,
    constant,
    product,
    substituted,
    variable,
)

Word = tuple[int, ...]


class Total(NamedTuple):
    """An integer from 0 to `largest` that is congruent to `value`."""

    value: Polynomial
    largest: int


def bits_of(number: int, size: int) -> Word:
    return tuple(Gates.ONE if number >> place & 1 else Gates.ZERO for place in range(size))


def number_on(word: Sequence[int]) -> int | None:
    """The word's number, if it is constant."""
    if not {*word} <= {Gates.ZERO, Gates.ONE}:
        return None
    return sum(1 << place for place, bit in enumerate(word) if bit == Gates.ONE)


class Values:
    """The variables of a polynomial are the module's operands, 0, 1, ..., and ~b for a bit b.

    `gates` takes the result of each call as a new atom or new bits, and so assumes less than is
    true of them. Their ties to the operands are kept here.
    """

    def __init__(self, p: int) -> None:
        self.p, self.width, self.gates = p, (p - 1).bit_length(), Gates(p)
        self.operands: list[Word] = []
        self._atoms: dict[int, Polynomial] = {}
        self._residues: dict[Word, Polynomial] = {}
        self._words: dict[frozenset[tuple[tuple[int, ...], int]], Word] = {}
        self._totals: dict[Word, Total] = {}

    def operand(self) -> Word:
        self.operands.append(self.word(variable(len(self.operands))))
        return self.operands[-1]

    def word(self, value: Polynomial) -> Word:
        """The least residue of `value`. It always gets the same bits."""
        if not any(value):
            return bits_of(value.get((), 0), self.width)
        if (word := self._words.get(key := frozenset(value.items()))) is None:
            atom, bits = self.gates.element()
            word = self._words[key] = tuple(bits)
            self._atoms[atom] = self._residues[word] = value
        return word

    def residue(self, word: Word) -> Polynomial:
        """A polynomial whose least residue is the word."""
        if word not in self._residues:
            if (number := number_on(word)) is not None and number < self.p:
                return constant(self.p, number)
            if (found := self.gates.residue(word)) is None:
                raise Unproved
            self._residues[word] = substituted(self.p, found, self._atoms)
        return self._residues[word]

    def bit(self, bit: int) -> Polynomial:
        number = number_on([bit])
        return variable(~bit) if number is None else constant(self.p, number)

    def learn_masked(self, control: int, word: Word) -> None:
        """A residue, ANDed with a bit, is their product."""
        size = len(word)
        wires = [*word, *[Gates.ZERO] * size, control]
        rows = [(Kind.CCX, 2 * size, place, size + place) for place in range(size)]
        self.gates.run(np.array(rows, np.int32), wires)
        self._residues[tuple(wires[size:-1])] = product(
            self.p, self.bit(control), self.residue(word)
        )

    def total(self, word: Word) -> Total:
        if word in self._totals:
            return self._totals[word]
        if (number := number_on(word)) is None:
            raise Unproved
        return Total(constant(self.p, number), number)

    def new_total(self, size: int, total: Total) -> Word:
        self._totals[word := self.garbage(size)] = total
        return word

    def garbage(self, size: int) -> Word:
        return tuple([self.gates.bit() for _ in range(size)])

    def congruent(self, first: Polynomial, second: Polynomial) -> bool:
        """An operand whose bits occur on their own is written out as their weighted sum."""
        difference = combination(self.p, [(1, first), (-1, second)])
        bits = {~name for monomial in difference for name in monomial if name < 0}
        sums = {
            name: combination(self.p, ((1 << i, self.bit(bit)) for i, bit in enumerate(word)))
            for name, word in enumerate(self.operands if bits else ())
            if bits.intersection(word)
        }
        return not substituted(self.p, difference, sums)

    def equal(self, first: Word, second: Word) -> bool:
        return first == second or self.gates.equal(first, second)

    def is_zero(self, word: Word) -> bool:
        return self.equal(word, (Gates.ZERO,) * len(word))
