"""Dot products and constant linear maps, which reduce mod p once for several terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from revcomp.arithmetic import field, reduction
from revcomp.arithmetic.field import element, element_width
from revcomp.arithmetic.integers import Wide, add_into, ripple
from revcomp.arithmetic.logic import constant_bits
from revcomp.arithmetic.purposes import recorded
from revcomp.netlist import Module
from revcomp.netlist.builder import Bits, Builder

# Up to this many terms are summed on temporary wires, which leaves no garbage.
_SHORT_SUM = 4
# A product takes b^2 temporary wires but only its reduction is shared, so wide fields share less.
_SHARED_BITS = 48


@cache
def _products(p: int, squares: tuple[bool, ...], first: bool) -> Module:
    """(x1, y1, x2, y2, ..., z) -> z + sum xi yi, with no yi for a square. If `first`, z is zero."""
    width = element_width(p)
    b = Builder(f"add_products_{p}", (2 * len(squares) - sum(squares) + 1) * width)
    *operands, target = (range(start, start + width) for start in range(0, b.top, width))

    def residue() -> Bits:
        total, remaining = Wide([], 0), iter(operands)
        for square in squares:
            x = next(remaining)
            term = field.wide_product(b, p, x, x if square else next(remaining))
            largest = total.largest + term.largest
            bits = ripple(b, term.bits, total.bits, largest.bit_length())
            total = Wide(bits, largest, total.offset + term.offset)
        return field.reduced(b, p, total)

    if first:
        with b.computed(residue) as value:
            b.xor(value, target)
    else:
        field.accumulate(b, p, target, residue)
    return recorded(b.finish(), "add_products", p, squares, first)


def dot(b: Builder, p: int, left: Sequence[Bits], right: Sequence[Bits]) -> Bits:
    """The sum of left[i] * right[i], on consecutive new wires and without garbage."""
    width = element_width(p)
    out, most = b.alloc(width), max(1, min(_SHORT_SUM, _SHARED_BITS // width))
    groups: list[list[list[int]]] = [[]]
    for x, y in zip(left, right, strict=True):
        starts = list(dict.fromkeys([x[0], y[0]]))
        # A module's operands must be distinct wires.
        if len(groups[-1]) == most or any(start in term for term in groups[-1] for start in starts):
            groups.append([])
        groups[-1].append(starts)
    modules = [
        _products(p, tuple(len(term) == 1 for term in group), index == 0)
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
def _largest_share(p: int, factor: int) -> int:
    return _share(Builder("trial", element_width(p)), p, factor).largest


@lru_cache(maxsize=1 << 14)
def _multiple(p: int, total: int, factor: int) -> _Multiple:
    width = element_width(p)
    b = Builder(f"add_multiple_{p}", width + total)
    with b.computed(lambda: _share(b, p, factor)) as value:
        add_into(b, range(width, width + total), value.bits)
    module = recorded(b.finish(), "add_multiple", p, total, factor, value.offset, value.largest)
    return _Multiple(module, value.offset)


@cache
def _divider(p: int, total: int) -> Module:
    """A number below p * 2^(total - b) -> its residue, and above it the quotient's complement."""
    width = element_width(p)
    b = Builder(f"divide_{p}", total)
    for place in reversed(range(total - width)):
        field.reduce_once(b, p, range(place, place + width + 1))
    return recorded(b.finish(), "divide", p, total)


def linear(b: Builder, p: int, row: Sequence[int], vector: Sequence[Bits]) -> Bits:
    """The sum of row[i] * vector[i] for constants `row`, on consecutive new wires.

    A long sum adds up in a wide integer. Dividing that by p in place leaves the residue on its
    low wires, and the short quotient above them as garbage.
    """
    width = element_width(p)
    used = [(bits, factor) for bits, factor in zip(vector, row, strict=True) if factor]
    if len(used) <= _SHORT_SUM or p == 2:
        out = b.alloc(width)
        short = [(element(p, bits), factor) for bits, factor in used]
        with b.computed(lambda: field.combination(b, p, short)) as value:
            b.xor(value, out)
        return out
    largest = p - 1 + sum(_largest_share(p, factor) for _, factor in used)
    size = width + (largest // p).bit_length()
    terms = [_multiple(p, size, factor) for _, factor in used]
    total = b.copy(constant_bits(sum(term.offset for term in terms) % p, size))
    starts = np.array([(bits[0], total[0], b.top) for bits, _ in used])
    lengths = np.array([(width, size, term.module.scratch) for term in terms])
    b.calls([term.module for term in terms], np.arange(len(terms)), starts, lengths)
    b.call(_divider(p, size), total)
    return total[:width]
