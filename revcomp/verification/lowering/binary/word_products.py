"""Linear maps and sums of products in GF(2^b), as polynomials of degree 2 over that field.

Symbols come in words of b: word 0 is the element 1, then come the operands, then a word for each
call of the multiplier. A word of sums is read as a table, with the element that each symbol adds
to it. It is linear over the field where the entries of a word are c, c t, c t^2 and so on.
Factors must be so in the operands, and results in the products, which are then multiplied out.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import partial, reduce
from operator import or_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.netlist import Module
from revcomp.netlist.source import Purpose
from revcomp.verification.lowering import carryless
from revcomp.verification.lowering.binary import affine
from revcomp.verification.lowering.binary.affine import Word, added
from revcomp.verification.lowering.carryless import Words
from revcomp.verification.lowering.deduction import Deduction, Purposes, attempt, require

_KERNELS = ("mul", "rescale", "dot", "mul_add", "mul_sub", "square", "convolve", "linear")

Indices = NDArray[np.int64]
# The numbers of some words, and the coefficient of each.
Form = tuple[Indices, Words]


def _table(word: Word, count: int) -> Words:
    """Entry [i, j] is the element that symbol j of word i adds, for the first `count` words."""
    symbols = count * len(word)
    octets = b"".join(mask.to_bytes(symbols // 8 + 1, "little") for mask in word)
    masks = np.frombuffer(octets, np.uint8).reshape(len(word), -1)
    bits = np.zeros((symbols, 64), np.uint8)
    bits[:, : len(word)] = np.unpackbits(masks, axis=1, count=symbols, bitorder="little").T
    return np.packbits(bits, bitorder="little").view("<u8").reshape(count, -1)


def _times(modulus: int, coefficients: Words) -> Words:
    """The table of a linear form."""
    return np.stack(list(carryless.shifts(modulus, coefficients)), axis=-1)


class _Run(affine.Run):
    def __init__(self, module: Module, purpose: Purpose, multipliers: Collection[Module]) -> None:
        field = purpose.arguments[0][0]
        super().__init__(module, purpose, field.width)
        self.width, self.modulus, self._multipliers = field.width, field.modulus, multipliers
        self.inputs = self.symbols // self.width
        self.factors: list[tuple[Form, Form]] = []

    def call(self, callee: Module, wires: Word, inverse: bool) -> Word:
        """A multiplier's contract covers all states of its wires, and is its own inverse."""
        if callee not in self._multipliers:
            return super().call(callee, wires, inverse)
        x, y, z = (wires[i * self.width : (i + 1) * self.width] for i in range(3))
        self.factors.append((self._form(x), self._form(y)))
        return [*x, *y, *added(z, self.fresh(self.width))]

    def _form(self, word: Word) -> Form:
        used = reduce(or_, word) or 1
        first, last = ((mask.bit_length() - 1) // self.width for mask in (used & -used, used))
        require(last < self.inputs)
        table = _table([mask >> first * self.width for mask in word], last + 1 - first)
        # Word 0 has only its first symbol.
        varying = table[first == 0 :]
        require((varying == _times(self.modulus, varying[:, 0])).all())
        (present,) = table[:, 0].nonzero()
        return first + present, table[present, 0]

    def multiplied(self, left: Form, right: Form) -> Form:
        """Term by term. The monomial of the words i <= j is known as i * inputs + j."""
        low, high = np.minimum(left[0], right[0]), np.maximum(left[0], right[0])
        terms = carryless.product(self.modulus, left[1], right[1])
        return (low * self.inputs + high).ravel(), terms.ravel()


def _products(name: str, count: int, attr: Any) -> Iterator[tuple[int, int, int]]:
    """(result, i, j) for each product of two operands in a result. Operand `count` is 1."""
    if name == "convolve":
        split, powers = attr
        for result, power in enumerate(powers):
            pairs = ((i, split + power - i) for i in range(split))
            yield from ((result, i, j) for i, j in pairs if split <= j < count)
    elif name == "square":
        yield 0, 0, 0
    elif name in ("mul_add", "mul_sub"):
        yield from ((0, 0, count), (0, 1, 2))
    else:
        yield from ((0, i, count // 2 + i) for i in range(count // 2))


def _quadratic(run: _Run, weights: Words, results: Indices, wanted: Form) -> Form:
    """Each result's products plus its `wanted` terms: monomials, and a row of coefficients each."""
    made = [run.multiplied((i[:, None], c[:, None]), right) for (i, c), right in run.factors]
    monomials = np.unique(np.concatenate([wanted[0], *(terms[0] for terms in made)]))
    expanded = np.zeros((len(made), len(monomials)), np.uint64)
    for row, (keys, coefficients) in zip(expanded, made, strict=True):
        np.bitwise_xor.at(row, monomials.searchsorted(keys), coefficients)
    totals = carryless.matrix_product(run.modulus, weights, expanded)
    np.bitwise_xor.at(totals, (results, monomials.searchsorted(wanted[0])), wanted[1])
    return monomials, totals


def _argue(module: Module, purpose: Purpose, multipliers: Collection[Module]) -> None:
    name, (types, attr, _, _) = purpose
    run = _Run(module, purpose, multipliers)
    results, modulus, inputs = run.results(), run.modulus, run.inputs
    tables = np.stack([_table(word, run.symbols // run.width) for word in results])
    # The results minus their meaning: a part that is linear over F_2, and weights of products.
    linear, weights = tables[:, :inputs], tables[:, inputs:, 0]

    starts = [*affine.columns(purpose), ~1]
    words = np.array([0 if start < 0 else 1 + start // run.width for start in starts])
    scales = np.array([~start if start < 0 else 1 for start in starts], np.uint64)
    coefficients = np.zeros((len(results), inputs), np.uint64)
    if name == "linear":
        require(not run.factors and attr.numbers.min() >= 0)
        require(int(attr.numbers.max()) < types[0].size)
        terms = carryless.words(attr.numbers)
        if (scales != 1).any():
            terms = carryless.product(modulus, terms, scales[:-1])
        np.bitwise_xor.at(coefficients.T, words[:-1], terms.T)
    else:
        require((tables[:, inputs:] == _times(modulus, weights)).all())
        require(name != "convolve" or (attr[1].step == 1 and attr[1].start >= 0))
        result, i, j = np.array([*_products(name, len(types), attr)], np.int64).reshape(-1, 3).T
        wanted = run.multiplied((words[i], scales[i]), (words[j], scales[j]))
        monomials, totals = _quadratic(run, weights, result, wanted)
        low, high = np.divmod(monomials, inputs)
        squared = (low == high) & (low > 0)
        require(not totals[:, (low > 0) & ~squared].any())
        coefficients[:, high[low == 0]] = totals[:, low == 0]
        if squared.any():
            # Squaring is linear over F_2, and takes t^k to t^2k.
            units = _times(modulus, carryless.words([1]))
            squares = carryless.product(modulus, units, units)
            linear[:, low[squared]] ^= carryless.product(modulus, totals[:, squared, None], squares)
    linear ^= _times(modulus, coefficients)
    require(not linear[:, 0, 0].any() and not linear[:, 1:].any())


def _multiplies(module: Module, purposes: Purposes, modulus: int) -> bool:
    """Whether it claims to take (x, y, z) to (x, y, z + x y), on no other wires."""
    purpose, width = purposes.get(module), modulus.bit_length() - 1
    if purpose is None or purpose.operation != "xor_product":
        return False
    units, blank = tuple(1 << place for place in range(width)), (0,) * width
    claimed = purpose.arguments == (modulus, units + blank, blank + units, units)
    return claimed and module.width == 3 * width and not module.scratch


def prover(module: Module, purposes: Purposes) -> Deduction | None:
    name, arguments = purpose = purposes[module]
    if name not in _KERNELS or not affine.is_binary_field(field := arguments[0][0]):
        return None
    calls = {
        callee: forward + inverse
        for callee, forward, inverse in module.call_counts()
        if callee.counts.toffoli and _multiplies(callee, purposes, field.modulus)
    }
    gates = module.counts.gates - sum(count * m.counts.gates for m, count in calls.items())
    operands, results, products = len(arguments[0]), len(arguments[3]), sum(calls.values())
    monomials = arguments[1][0] * (operands - arguments[1][0]) if name == "convolve" else operands
    per_bit = (
        (2e-5 if name == "linear" else 6e-5)
        + products * (4e-5 + 2e-9 * module.width + monomials * (2e-8 + 1e-9 * results))
        + results * (2e-6 + operands * 1e-7)
    )
    seconds = affine.seconds(module, gates) + 4e-6 * len(module.ops) + field.width * per_bit
    holds = partial(attempt, partial(_argue, module, purpose, calls))
    return Deduction(seconds, tuple(calls), holds)
