"""Products and inverses in GF(2^b), as modules that add one sum of products to a register."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from revcomp.arithmetic.binary import networks
from revcomp.arithmetic.binary.algebra import BinaryField, Span, identity, image
from revcomp.arithmetic.binary.quadratic import Pair, Product, pairs, terms
from revcomp.arithmetic.purposes import PURPOSES, recorded
from revcomp.netlist import Module
from revcomp.netlist.builder import ONE, Bits, Builder


def _adder(name: str, product: Product, candidates: Sequence[Pair] = ()) -> Module:
    """(v, z) -> (v, z + product). The candidates are by default those of any product."""
    field, left, right, basis = product
    b = Builder(f"{name}_GF{1 << field.width}", len(left) + len(basis))
    found = terms(product, candidates or pairs(field, left, right))
    networks.add_terms(b, found, len(left), len(basis))
    return recorded(b.finish(), "xor_product", field.modulus, left, right, basis)


def _apart(left: Sequence[int], right: Sequence[int]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Maps on two registers, as maps on both together."""
    return (*left, *[0] * len(right)), (*[0] * len(left), *right)


@cache
def multiplier(field: BinaryField, squarings: int = 0) -> Module:
    """(x, y, z) -> (x, y, z + x y), with y first squared so many times."""
    same = identity(field.width)
    return _adder("xor_product", Product(field, *_apart(same, field.frobenius(squarings)), same))


@cache
def powerer(field: BinaryField, first: int = 0, second: int = 0) -> Module:
    """(x, z) -> (x, z + x^(2^first + 2^second)). A square takes only CNOTs."""
    maps = field.frobenius(first), field.frobenius(second)
    return _adder("xor_power", Product(field, *maps, identity(field.width)))


@cache
def _tower(field: BinaryField) -> tuple[BinaryField, Module, Module]:
    """The subfield of half the width, and modules that add x x' and x' y for the conjugate x'.

    With x = a + c t, the norm x x' takes the one product a c, and x' y takes a y and c y.
    """
    half, same = field.width // 2, identity(field.width)
    (sub, basis), conjugate = field.subfield(half), field.frobenius(half)
    halves = Span([*basis, *(field.mul(2, element) for element in basis)])
    c, a = zip(*(divmod(halves.coordinates(unit), 1 << half) for unit in same), strict=True)
    norm = _adder("xor_norm", Product(field, same, conjugate, basis), pairs(sub, a, c))
    # The conjugate of t is t plus an element of the subfield.
    low = [halves.coordinates(image(conjugate, unit)) % (1 << half) for unit in same]
    both = [pair for part in (low, c) for pair in pairs(sub, *_apart(part, identity(half)))]
    return sub, norm, _adder("xor_scaled", Product(field, *_apart(conjugate, basis), same), both)


@cache
def _erasable(adder: Module, operands: int) -> Module:
    """The same gates for a target that is zero, which a measurement can then erase."""
    sums = range(operands, adder.width) if adder.counts.toffoli else range(0)
    module = replace(adder, name=adder.name.removeprefix("xor_"), sums=sums)
    return recorded(module, "product", *PURPOSES[adder].arguments)


def _stage(b: Builder, module: Module, operands: Bits) -> Bits:
    """New wires that hold what a module adds."""
    out = b.alloc(module.width - len(operands))
    b.call(_erasable(module, len(operands)), [*operands, *out])
    return out


def _last_stage(b: Builder, field: BinaryField, x: Bits, wanted: int = ONE) -> tuple[Module, Bits]:
    """Run all stages of wanted/x but the last, and give that one with its operands.

    The bit `wanted` masks the innermost norm, which is the narrowest factor of the result.
    An odd width has no half, and takes Itoh and Tsujii's chain of the powers x^(2^k - 1).
    """
    if field.width % 2 == 0 and field.width > 2:
        sub, norm, scaled = _tower(field)
        return scaled, [*x, *_stage(b, *_last_stage(b, sub, _stage(b, norm, x), wanted))]
    if wanted != ONE:
        x = [b.and_(wanted, wire) for wire in x]
    if field.width == 2:
        return powerer(field), x
    power, k = x, 1
    for digit in f"{field.width // 2:b}"[1:]:
        power, k = _stage(b, powerer(field, 0, k), power), 2 * k
        if digit == "1":
            power, k = _stage(b, multiplier(field, 1), [*x, *power]), k + 1
    return powerer(field, 1, k + 1), power


def staged_inverse(b: Builder, field: BinaryField, x: Bits, wanted: int = ONE) -> Bits:
    """New wires that hold wanted/x, with 0 for 0. The stages stay, so undoing takes no Toffoli."""
    return _stage(b, *_last_stage(b, field, x, wanted))


def add_inverse(b: Builder, field: BinaryField, x: Bits, target: Bits) -> None:
    """target += 1/x, with 0 for 0."""
    with b.computed(lambda: _last_stage(b, field, x)) as (module, operands):
        b.call(module, [*operands, *target])
