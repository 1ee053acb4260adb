"""Inverses in GF(2^b), by the exponent that each of their stages reaches.

A stage multiplies two conjugates of earlier powers of x, perhaps within a subfield, and so gives
another power. Every exponent is positive, so 0 stays 0, and else it counts mod 2^b - 1.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from revcomp.ir.fields import is_irreducible
from revcomp.netlist import Kind, Module
from revcomp.netlist.source import Purpose
from revcomp.verification.lowering import carryless
from revcomp.verification.lowering.binary import affine
from revcomp.verification.lowering.binary.affine import Word, added
from revcomp.verification.lowering.deduction import Deduction, Purposes, Unproved, attempt, require

Elements = tuple[int, ...]


class _Power(NamedTuple):
    """The coordinates of x^exponent in a basis, times the bit `wanted` if it is masked."""

    exponent: int
    masked: bool
    basis: Elements


def _images(units: Sequence[int], elements: Sequence[int]) -> Elements:
    """Under the linear map that takes the unit vectors to `units`."""
    require(all(0 <= element < 1 << len(units) for element in elements))
    return tuple(carryless.combination(units, carryless.words(elements)).tolist())


class _Run(affine.Run):
    def __init__(self, module: Module, purpose: Purpose, stages: Mapping[Module, Purpose]) -> None:
        super().__init__(module, purpose)
        field, (*condition, start) = purpose.arguments[0][-1], affine.columns(purpose)
        require(start >= 0 and is_irreducible(field.modulus))
        require(all(wire >= 0 or wire == ~1 for wire in condition))
        self._stages, self._modulus, self._order = stages, field.modulus, field.size - 1
        self._wanted = self.before[0] if start else None
        self._units = tuple(1 << place for place in range(field.width))
        self._squares = self._product(self._units, self._units)
        self._embeddings = {field.modulus: self._units}
        self._words: dict[_Power, Word] = {}
        self._meanings: dict[int, tuple[_Power, int]] = {}
        self._name(_Power(1, False, self._units), self.before[start : start + field.width])

    def inverse(self) -> Word:
        return self._word(_Power(self._order - 1, self._wanted is not None, self._units))

    def toffoli(self, first: int, second: int) -> int:
        other = first if second == self._wanted else second
        require(self._wanted in (first, second) and other in self._meanings)
        power, place = self._meanings[other]
        return self._word(power._replace(masked=True))[place]

    def call(self, callee: Module, wires: Word, inverse: bool) -> Word:
        if callee not in self._stages:
            return super().call(callee, wires, inverse)
        name, (modulus, left, right, basis) = self._stages[callee]
        require(len(left) == len(right) <= 2 * (modulus.bit_length() - 1))
        require(len(wires) == len(left) + len(basis) and not callee.scratch)
        operands, target = wires[: len(left)], wires[len(left) :]
        require(all(wire in self._meanings for wire in operands))
        into = self._embedding(modulus, self._meanings[operands[0]][0].basis)
        first, second = (self._factor(_images(into, side), operands) for side in (left, right))
        exponent, basis = (first[0] + second[0]) % self._order, _images(into, basis)
        require(self._spans(basis, exponent))
        after = added(target, self._word(_Power(exponent, first[1] or second[1], basis)))
        # The contract of a `product` speaks only of a target that starts at zero.
        require(name == "xor_product" or not any(after if inverse else target))
        return operands + after

    def _name(self, power: _Power, word: Word) -> None:
        self._words[power] = word
        self._meanings |= {symbol: (power, place) for place, symbol in enumerate(word)}

    def _word(self, power: _Power) -> Word:
        if power not in self._words:
            self._name(power, self.fresh(len(power.basis)))
        return self._words[power]

    def _product(self, x: Sequence[int], y: Sequence[int]) -> Elements:
        return tuple(carryless.product(self._modulus, *map(carryless.words, (x, y))).tolist())

    def _embedding(self, modulus: int, guess: Elements) -> Elements:
        """The images of 1, t, t^2, ... of another field: the powers of a root of its modulus."""
        if modulus not in self._embeddings:
            require(modulus >> len(guess) == 1 and len(guess) > 1 and is_irreducible(modulus))
            last = _images(guess, [modulus ^ 1 << len(guess)])
            require(guess[0] == 1 and self._product(guess, guess[1:2]) == guess[1:] + last)
            self._embeddings[modulus] = guess
        return self._embeddings[modulus]

    def _factor(self, elements: Elements, wires: Word) -> tuple[int, bool]:
        """The exponent and mask of the sum of the elements that the wires choose."""
        chosen = [(wire, element) for wire, element in zip(wires, elements, strict=True) if element]
        require(chosen)
        power = self._meanings[chosen[0][0]][0]
        require([wire for wire, _ in chosen] == self._words[power])
        exponent, conjugates = power.exponent, power.basis
        for _ in self._units:
            if conjugates == tuple(element for _, element in chosen):
                return exponent, power.masked
            exponent, conjugates = 2 * exponent, _images(self._squares, conjugates)
        raise Unproved

    def _spans(self, basis: Elements, exponent: int) -> bool:
        """Whether it is a basis of the subfield of its size, in which x^exponent always lies."""
        conjugates = basis
        for _ in basis:
            conjugates = _images(self._squares, conjugates)
        within = exponent * (2 ** len(basis) - 1) % self._order == 0
        return within and conjugates == basis and affine.independent(basis)


def _argue(module: Module, purpose: Purpose, stages: Mapping[Module, Purpose]) -> None:
    run = _Run(module, purpose, stages)
    require(run.results() == [run.inverse()])


def prover(module: Module, purposes: Purposes) -> Deduction | None:
    name, arguments = purpose = purposes[module]
    if name not in ("inverse", "inverse_if") or not affine.is_binary_field(arguments[0][-1]):
        return None
    stages = {
        callee: purposes[callee]
        for callee in module.callees
        if callee in purposes and purposes[callee].operation in ("product", "xor_product")
    }
    others = sum((f + i) * m.counts.gates for m, f, i in module.call_counts() if m not in stages)
    calls = int((module.ops[:, 0] >= Kind.CALL).sum())
    seconds = affine.seconds(module, others) + calls * 5e-6 * arguments[0][-1].width ** 2
    holds = partial(attempt, partial(_argue, module, purpose, stages))
    return Deduction(seconds, tuple(stages), holds)
