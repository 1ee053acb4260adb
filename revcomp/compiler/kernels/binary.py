"""The kernels of a binary field. They are the same in every style."""

from __future__ import annotations

from typing import Any

import numpy as np

from revcomp.arithmetic.binary import convolution, multiples, networks, products
from revcomp.arithmetic.binary.algebra import BinaryField
from revcomp.arithmetic.logic import constant_bits
from revcomp.arithmetic.styles import Style
from revcomp.compiler.kernels import bits
from revcomp.compiler.kernels.operands import (
    Build,
    Operand,
    Operands,
    Sum,
    halves,
    own,
    widest,
)
from revcomp.ir.convolution import Reach
from revcomp.netlist.builder import Bits, Builder


def _field(operand: Operand) -> BinaryField:
    return BinaryField(operand.scalar.modulus)


def _add_product(b: Builder, target: Bits, x: Operand, y: Operand) -> None:
    field = _field(x)
    if x.constant is not None and y.constant is not None:
        b.xor(constant_bits(field.mul(x.constant, y.constant), field.width), target)
    elif x.constant is not None:
        multiples.add_multiple(b, field, x.constant, y.bits, target)
    elif y.constant is not None:
        multiples.add_multiple(b, field, y.constant, x.bits, target)
    elif x.bits == y.bits:
        b.call(products.powerer(field), [*x.bits, *target])
    else:
        b.call(products.multiplier(field), [*x.bits, *y.bits, *target])


def _dot(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    out = b.alloc(widest(operands))
    for x, y in zip(*halves(operands), strict=True):
        _add_product(b, out, x, y)
    return [Sum(out)]


def _mul_add(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    z, x, y = operands
    in_place = z.owned and z.bits not in (x.bits, y.bits)
    target = z.bits if in_place else Sum(b.copy(z.bits))
    _add_product(b, target, x, y)
    return [target]


def _rescale(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    x, factor = operands
    if not x.owned or not factor.constant:
        return _dot(b, operands, attr, style)
    multiples.rescale(b, _field(x), x.bits, factor.constant)
    return [x.bits]


def _square(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    (x,) = operands
    if not x.owned:
        return _dot(b, [x, x], attr, style)
    networks.apply(b, _field(x).frobenius(1), x.bits)
    return [x.bits]


def _convolve(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    """Constant coefficients take no point: their multiples of the other factor are added apart."""
    (split, powers), field = attr, _field(operands[0])
    results = [b.alloc(field.width) for _ in powers]
    starts = np.array([x.bits[0] if x.constant is None else -1 for x in operands])
    first, second = starts[:split], starts[split:]
    reach = Reach.of(first >= 0, second >= 0, powers)
    if reach.pairs:
        least = reach.product.start - reach.first.start - reach.second.start
        targets = np.array([results[power - powers.start][0] for power in reach.product])
        factors = first[reach.first], second[reach.second]
        convolution.add_product(b, field, *factors, range(least, least + len(targets)), targets)
    for i, j in np.argwhere((first < 0)[:, None] | (second < 0)).tolist():
        x, y = operands[i], operands[split + j]
        if i + j in powers and 0 not in (x.constant, y.constant):
            _add_product(b, results[i + j - powers.start], x, y)
    return [Sum(out) for out in results]


def _inverse_if(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    wanted, x = operands
    return [products.staged_inverse(b, _field(x), x.bits, wanted.bits[0])]


def _inverse(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    (x,) = operands
    out = b.alloc(len(x.bits))
    products.add_inverse(b, _field(x), x.bits, out)
    return [Sum(out)]


def _linear(b: Builder, operands: Operands, matrix: Any, style: Style) -> list[Bits]:
    field = _field(operands[0])
    starts = np.array([(x.bits if x.constant is None else own(b, x))[0] for x in operands])
    rows: list[Bits] = [b.alloc(field.width) for _ in matrix.numbers]
    for factors, out in zip(matrix.numbers, rows, strict=True):
        multiples.add_multiples(b, field, factors, starts, out[0])
    return rows


BUILDS: dict[str, Build] = {
    "add": bits.BUILDS["xor"],
    "sub": bits.BUILDS["xor"],
    "mul": _dot,
    "mul_add": _mul_add,
    "mul_sub": _mul_add,
    "rescale": _rescale,
    "square": _square,
    "convolve": _convolve,
    "inverse": _inverse,
    "inverse_if": _inverse_if,
    "dot": _dot,
    "linear": _linear,
    "residue": lambda b, operands, scalar, style: [own(b, operands[0], scalar.width)],
}
