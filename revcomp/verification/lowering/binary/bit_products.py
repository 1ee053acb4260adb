"""Modules of degree at most 2 in their operands' bits, by their algebraic normal forms.

Each Toffoli gives a symbol, and so does each AND of the schoolbook formula. The sum of a result
and its formula must vanish once those symbols are multiplied out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from revcomp.netlist import Module
from revcomp.netlist.source import Purpose
from revcomp.verification.lowering.binary import affine
from revcomp.verification.lowering.binary.affine import Word, added, combined, places
from revcomp.verification.lowering.deduction import Deduction, Purposes, attempt, require


class _Run(affine.Run):
    def __init__(self, module: Module, purpose: Purpose) -> None:
        super().__init__(module, purpose)
        self._inputs = self.symbols
        self._products: dict[tuple[int, int], int] = {}
        self._factors: list[tuple[int, int]] = []

    def toffoli(self, first: int, second: int) -> int:
        """(u + a)(v + c) = u v + c u + a v + a c, for the constants a and c."""
        a, c = first & 1, second & 1
        u, v = first ^ a, second ^ c
        total = c * u ^ a * v ^ a & c
        if not u or not v:
            return total
        pair = min(u, v), max(u, v)
        if pair not in self._products:
            require(not pair[1] >> self._inputs)
            self._products[pair] = self.symbols
            self._factors.append(pair)
            self.symbols += 1
        return total ^ 1 << self._products[pair]

    def vanishes(self, total: int) -> bool:
        """`partners[i]` has bit j for the monomial x_i x_j, and x_i x_i is linear."""
        linear, partners = total & (1 << self._inputs) - 1, defaultdict[int, int](int)
        for product in places(total >> self._inputs):
            u, v = self._factors[product]
            linear ^= u & v
            for one, other in (u, v), (v, u):
                for place in places(one):
                    partners[place] ^= other
        return not linear and not any(partners.values())

    def product(self, modulus: int, x: Word, y: Word) -> Word:
        width, total = len(x), [0] * (2 * len(x) - 1)
        for i, first in enumerate(x):
            for j, second in enumerate(y):
                total[i + j] ^= self.toffoli(first, second)
        for power in reversed(range(width, len(total))):
            for place in places(modulus ^ 1 << width):
                total[power - width + place] ^= total[power]
        return total[:width]

    def parity(self, words: Sequence[Word]) -> int:
        total = 0
        for mask, value in zip(words, words[len(words) // 2 :], strict=False):
            for first, second in zip(mask, value, strict=True):
                total ^= self.toffoli(first, second)
        return total


def _constant(number: int, width: int) -> Word:
    return combined([number], [1], width)


def _width(modulus: int) -> int:
    require(4 <= modulus < 1 << 65)
    return modulus.bit_length() - 1


def _multiple(module: Module, purpose: Purpose) -> None:
    modulus, factor = purpose.arguments
    width, run = _width(modulus), _Run(module, purpose)
    x, z = run.before[:width], run.before[width : 2 * width]
    wanted = added(z, run.product(modulus, x, _constant(factor, width)))
    require(all(map(run.vanishes, added(run.results()[0], wanted))))


def _product(module: Module, purpose: Purpose) -> None:
    """What z gains, read in the basis, is the product. So it is the product's coordinates."""
    modulus, left, right, basis = purpose.arguments
    width, run = _width(modulus), _Run(module, purpose)
    require(len(left) == len(right) <= 2 * width)
    v, z = run.before[: len(left)], run.before[len(left) : len(left) + len(basis)]
    gained = combined(basis, added(run.results()[0], z), width)
    require(affine.independent(basis))
    wanted = run.product(modulus, combined(left, v, width), combined(right, v, width))
    require(all(map(run.vanishes, added(gained, wanted))))


# The one result of a kernel, from its operands.
_ANY_TYPE: dict[str, Callable[[_Run, list[Word]], Word]] = {
    "load": lambda run, x: x[0],
    "parity": lambda run, x: [run.parity(x)],
    "parity_onto": lambda run, x: [x[0][0] ^ run.parity(x[1:])],
}
_IN_FIELD: dict[str, Callable[[_Run, list[Word]], Word]] = {
    **dict.fromkeys(("add", "sub"), lambda run, x: added(*x)),
    "residue": lambda run, x: x[0] + [0] * (len(run.contract.results[0]) - len(x[0])),
}


def _kernel(module: Module, purpose: Purpose) -> None:
    name, types, run = purpose.operation, purpose.arguments[0], _Run(module, purpose)
    operands = [
        run.before[start : start + t.width] if start >= 0 else _constant(~start, t.width)
        for start, t in zip(affine.columns(purpose), types, strict=True)
    ]
    (result,) = run.results()
    wanted = (_ANY_TYPE | _IN_FIELD)[name](run, operands)
    require(all(map(run.vanishes, added(result, wanted))))


def prover(module: Module, purposes: Purposes) -> Deduction | None:
    name, arguments = purpose = purposes[module]
    seconds = affine.seconds(module, module.counts.gates)
    if name == "xor_multiple":
        argument = _multiple
        seconds += 4e-7 * arguments[0].bit_length() ** 2
    elif name in ("xor_product", "product"):
        argument = _product
        seconds += 2e-6 * arguments[0].bit_length() ** 3
    elif name in _ANY_TYPE or (
        name in _IN_FIELD
        and affine.is_binary_field(arguments[1] if name == "residue" else arguments[0][0])
    ):
        argument = _kernel
        seconds += 5e-6 * module.width + 2e-9 * module.width**2
    else:
        return None
    return Deduction(seconds, (), partial(attempt, partial(argument, module, purpose)))
