"""Dot products and constant linear maps, which reduce mod p once for several terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial

import numpy as np

from revcomp.arithmetic.integers import Wide, add_into, ripple
from revcomp.arithmetic.logic import constant_bits
from revcomp.arithmetic.prime import field, horner, reduction, serial
from revcomp.arithmetic.prime.field import element, element_width
from revcomp.arithmetic.purposes import recorded
from revcomp.arithmetic.styles import WIDE, Style
from revcomp.netlist import Module
from revcomp.netlist.builder import Bits, Builder

# A product takes b^2 temporary wires but only its reduction is shared, so wide fields share less.
_SHARED_BITS = 48

# An element, and the constant that multiplies it.
Multiples = list[tuple[Bits, int]]


def _deliver(b: Builder, p: int, target: Bits, residue: Callable[[], Bits], first: bool) -> None:
    """Compute a residue, add it to the target, which is zero if `first`, and uncompute it."""
    if first:
        with b.computed(residue) as value:
            b.xor(value, target)
    else:
        field.accumulate(b, p, target, residue)


@cache
def _products(p: int, squares: tuple[bool, ...], first: bool, method: str) -> Module:
    """(x1, y1, x2, y2, ..., z) -> z + sum xi yi, with no yi for a square. If `first`, z is zero."""
    width = element_width(p)
    b = Builder(f"add_products_{p}", (2 * len(squares) - sum(squares) + 1) * width)
    *operands, target = (range(start, start + width) for start in range(0, b.top, width))

    def residue() -> Bits:
        if method == "serial":
            return serial.product(b, p, operands[0], operands[-1])
        total, remaining = Wide([], 0), iter(operands)
        for square in squares:
            x = next(remaining)
            term = field.wide_product(b, p, x, x if square else next(remaining))
            largest = total.largest + term.largest
            bits = ripple(b, term.bits, total.bits, largest.bit_length())
            total = Wide(bits, largest, total.offset + term.offset)
        return field.reduced(b, p, total)

    if method == "horner":
        horner.add_product(b, p, target, operands[0], operands[-1], first)
    else:
        _deliver(b, p, target, residue, first)
    return recorded(b.finish(), "add_products", p, squares, first)


def add_product(
    b: Builder, p: int, target: Bits, x: Bits, y: Bits, sign: int, first: bool, style: Style
) -> None:
    """target += sign * x * y, where x may be y. If `first`, the target is zero."""
    method = style.method_in(p)
    if method != "parallel":
        module = _products(p, (x == y,), first and sign > 0, method)
        b.call(module, [*x, *(y if x != y else ()), *target], inverse=sign < 0)
    elif first or sign > 0 or field.negates_cheaply(p):
        _deliver(b, p, target, partial(field.product, b, p, x, y, sign), first)
    else:
        field.accumulate(b, p, target, partial(field.product, b, p, x, y), subtract=True)


def _group_size(p: int, style: Style) -> int:
    return max(1, min(style.products, _SHARED_BITS // element_width(p)))


def dot(b: Builder, p: int, left: Sequence[Bits], right: Sequence[Bits], style: Style) -> Bits:
    """The sum of left[i] * right[i], on consecutive new wires and without garbage."""
    width = element_width(p)
    out, most = b.alloc(width), _group_size(p, style)
    groups: list[list[list[int]]] = [[]]
    for x, y in zip(left, right, strict=True):
        starts = list(dict.fromkeys([x[0], y[0]]))
        # A module's operands must be distinct wires.
        if len(groups[-1]) == most or any(start in term for term in groups[-1] for start in starts):
            groups.append([])
        groups[-1].append(starts)
    modules = [
        _products(p, tuple(len(term) == 1 for term in group), index == 0, style.method_in(p))
        for index, group in enumerate(groups)
    ]
    runs = np.zeros((2, len(groups), 2 * most + 2), np.int64)
    for row, (group, module) in enumerate(zip(groups, modules, strict=True)):
        operands = [start for term in group for start in term]
        runs[0, row, : len(operands)], runs[1, row, : len(operands)] = operands, width
        runs[:, row, -2:] = (out[0], b.top), (width, module.scratch)
    b.calls(modules, np.arange(len(modules)), *runs)
    return out


@dataclass(frozen=True)
class _Multiple:
    """A module on (x, total) that adds a number congruent to factor * x - offset."""

    module: Module
    offset: int


def _share(b: Builder, p: int, factor: int) -> Wide:
    terms = [(element(p, range(element_width(p))), factor)]
    return reduction.congruent(b, p, field.best_window(p), terms)


@lru_cache(maxsize=1 << 14)
def _largest_share(p: int, factor: int, method: str) -> int:
    if method == "serial":
        return serial.share_bounds(p, factor).largest
    b = Builder("trial", element_width(p))
    terms = [(element(p, range(b.top)), factor)]
    return reduction.largest_congruent(b, p, field.best_window(p), terms)


@lru_cache(maxsize=1 << 14)
def _multiple(p: int, total: int, factor: int, method: str = WIDE.method) -> _Multiple:
    width = element_width(p)
    b = Builder(f"add_multiple_{p}", width + total)
    if method == "serial":
        serial.add_share(b, p, range(width, width + total), range(width), factor)
        value = serial.share_bounds(p, factor)
    else:
        with b.computed(lambda: _share(b, p, factor)) as value:
            add_into(b, range(width, width + total), value.bits)
    module = recorded(b.finish(), "add_multiple", p, total, factor, value.offset, value.largest)
    return _Multiple(module, value.offset)


def _divided_total(b: Builder, p: int, used: Multiples, method: str) -> Bits:
    """Add up in a wide integer. Dividing that by p in place leaves the residue on its low
    wires, and the short quotient above them as garbage."""
    width = element_width(p)
    largest = p - 1 + sum(_largest_share(p, factor, method) for _, factor in used)
    size = width + (largest // p).bit_length()
    terms = [_multiple(p, size, factor, method) for _, factor in used]
    total = b.copy(constant_bits(sum(term.offset for term in terms) % p, size))
    starts = np.array([(bits[0], total[0], b.top) for bits, _ in used])
    lengths = np.array([(width, size, term.module.scratch) for term in terms])
    b.calls([term.module for term in terms], np.arange(len(terms)), starts, lengths)
    b.call(field.divider(p, size), total)
    return total[:width]


def _add_loaded(
    b: Builder, p: int, target: Bits, terms: Multiples, first: bool, style: Style
) -> None:
    """Each constant goes onto scratch by X gates, so that one module serves them all."""
    width, most = element_width(p), _group_size(p, style)
    for start in range(0, len(terms), most):
        group = terms[start : start + most]
        module = _products(p, (False,) * len(group), first and not start, style.method_in(p))
        loads = [bit for _, factor in group for bit in constant_bits(factor, width)]
        with b.computed(partial(b.copy, loads)) as loaded:
            pairs = [[*x, *loaded[i * width : (i + 1) * width]] for i, (x, _) in enumerate(group)]
            b.call(module, [*(wire for pair in pairs for wire in pair), *target])


def _merged(p: int, terms: Multiples) -> Multiples:
    """One term for each distinct element, with its factor from 1 to p - 1."""
    factors: dict[int, tuple[Bits, int]] = {}
    for bits, factor in terms:
        factors[bits[0]] = bits, (factors.get(bits[0], (bits, 0))[1] + factor) % p
    return [term for term in factors.values() if term[1]]


def add_multiples(
    b: Builder, p: int, target: Bits, terms: Multiples, first: bool, style: Style
) -> None:
    """target += a sum of constant multiples, with no garbage. If `first`, the target is zero."""
    terms, method = _merged(p, terms), style.method_in(p)
    if method == "horner":
        horner.add_multiples(b, p, target, terms, first)
        return
    plain = [(bits, factor) for bits, factor in terms if factor in (1, p - 1)]
    if method == "parallel" and not style.shared and (len(plain) < len(terms) or len(terms) > 1):
        short = [(element(p, bits), factor) for bits, factor in terms]
        _deliver(b, p, target, lambda: field.combination(b, p, short), first)
        return
    if others := [(bits, factor) for bits, factor in terms if factor not in (1, p - 1)]:
        if style.shared:
            _add_loaded(b, p, target, others, first, style)
        else:
            _deliver(b, p, target, lambda: _divided_total(b, p, others, method), first)
    for index, (bits, factor) in enumerate(sorted(plain, key=lambda term: term[1])):
        if first and not others and not index and (factor == 1 or method == "parallel"):
            term = [(element(p, bits), factor)]
            _deliver(b, p, target, partial(field.combination, b, p, term), True)
        else:
            b.call(field.adder(p), [*target, *bits], inverse=factor != 1)


def _multiple_of(b: Builder, p: int, x: Bits, factor: int, method: str) -> Bits:
    if method == "serial":
        return _divided_total(b, p, [(x, factor)], method)
    return field.combination(b, p, [(element(p, x), factor)])


def rescale(b: Builder, p: int, x: Bits, factor: int, style: Style) -> None:
    """x *= factor, a non-zero constant: make the product, clear x from it, and swap."""
    scaled = b.alloc(len(x))
    add_multiples(b, p, scaled, [(x, factor)], True, style)
    back = pow(factor, -1, p)
    if style.method_in(p) == "horner" or style.shared:
        add_multiples(b, p, x, [(scaled, -back)], False, style)
    else:
        # These methods deliver by XOR, which clears as well as it sets.
        _deliver(b, p, x, partial(_multiple_of, b, p, scaled, back, style.method_in(p)), True)
    b.xor(scaled, x)
    b.xor(x, scaled)
    b.top -= len(x)


def linear(b: Builder, p: int, row: Sequence[int], vector: Sequence[Bits], style: Style) -> Bits:
    """The sum of row[i] * vector[i] for constants `row`, on consecutive new wires."""
    used = [(bits, factor) for bits, factor in zip(vector, row, strict=True) if factor]
    method = style.method_in(p)
    if len(used) > style.multiples and p > 2 and method != "horner" and not style.shared:
        return _divided_total(b, p, used, method)
    out = b.alloc(element_width(p))
    add_multiples(b, p, out, used, True, style)
    return out
