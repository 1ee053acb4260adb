"""The kernels of a prime field."""

from __future__ import annotations

from functools import partial
from typing import Any

from revcomp.arithmetic.logic import constant_bits
from revcomp.arithmetic.prime import field, inversion, sums
from revcomp.arithmetic.styles import Style
from revcomp.compiler.kernels.operands import (
    Build,
    Operand,
    Operands,
    Sum,
    copied_out,
    halves,
    own,
    target_first,
    widest,
)
from revcomp.netlist.builder import Bits, Builder


def _add(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    first, second = target_first(operands)
    target, p = own(b, first), first.scalar.p
    field.add_mod(b, p, target, second.bits)
    return [target]


def _sub(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    first, second = operands
    p, width = first.scalar.p, widest(operands)
    if first.constant is not None:
        terms = [(field.element(p, second.bits), -1)]
        return copied_out(b, width, partial(field.combination, b, p, terms, first.constant))
    target = own(b, first, width)
    if second.constant is not None:
        field.add_mod(b, p, target, constant_bits(-second.constant % p, width))
    else:
        b.call(field.adder(p), [*target, *second.bits], inverse=True)
    return [target]


def _add_product(
    b: Builder, target: Bits, x: Operand, y: Operand, sign: int, first: bool, style: Style
) -> None:
    """target += sign * x * y. If `first`, the target is zero."""
    p = x.scalar.p
    for value, factor in ((x, y.constant), (y, x.constant)):
        if factor is not None:
            sums.add_multiples(b, p, target, [(value.bits, sign * factor)], first, style)
            return
    sums.add_product(b, p, target, x.bits, y.bits, sign, first, style)


def _mul(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    x, y = operands
    if x.scalar.p == 2:
        return _dot(b, operands, attr, style)
    out = b.alloc(len(x.bits))
    _add_product(b, out, x, y, 1, True, style)
    return [out]


def _offset_product(b: Builder, x: Operand, y: Operand, sign: int, offset: int) -> Bits:
    p = x.scalar.p
    for value, factor in ((x, y.constant), (y, x.constant)):
        if factor is not None:
            return field.combination(b, p, [(field.element(p, value.bits), sign * factor)], offset)
    return field.product(b, p, x.bits, y.bits, sign, offset)


def _mul_add(sign: int, b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    z, x, y = operands
    if z.constant is not None and style.method == "parallel" and not style.shared:
        return copied_out(b, len(z.bits), partial(_offset_product, b, x, y, sign, z.constant))
    target = b.copy(z.bits) if z.bits in (x.bits, y.bits) else own(b, z)
    _add_product(b, target, x, y, sign, z.constant == 0, style)
    return [target]


def _rescale(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    x, factor = operands
    if not x.owned or not factor.constant:
        return _mul(b, operands, attr, style)
    sums.rescale(b, x.scalar.p, x.bits, factor.constant, style)
    return [x.bits]


def _inverse(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    (x,) = operands
    out = inversion.inverse(b, x.scalar.p, x.bits, style)
    return [Sum(out) if x.scalar.p <= style.table else out]


def _dot(b: Builder, operands: Operands, attr: Any, style: Style) -> list[Bits]:
    left, right = ([operand.bits for operand in side] for side in halves(operands))
    if operands[0].scalar.p == 2:
        out = Sum(b.alloc(1))
        for x, y in zip(left, right, strict=True):
            b.ccx(x[0], y[0], out[0])
        return [out]
    return [sums.dot(b, operands[0].scalar.p, left, right, style)]


def _linear(b: Builder, operands: Operands, matrix: Any, style: Style) -> list[Bits]:
    vector = [operand.bits for operand in operands]
    rows = matrix.numbers.tolist()
    return [sums.linear(b, matrix.scalar.p, row, vector, style) for row in rows]


def _residue(b: Builder, operands: Operands, scalar: Any, style: Style) -> list[Bits]:
    value, below = own(b, operands[0], scalar.width), b.alloc(1)
    field.reduce_once(b, scalar.p, [*value, *below])
    return [value, below]


BUILDS: dict[str, Build] = {
    "add": _add,
    "sub": _sub,
    "mul": _mul,
    "mul_add": partial(_mul_add, 1),
    "mul_sub": partial(_mul_add, -1),
    "rescale": _rescale,
    "inverse": _inverse,
    "dot": _dot,
    "linear": _linear,
    "residue": _residue,
}
