"""Dot products and constant linear maps, with one reduction for each sum.

The terms add up in a wide integer. Dividing that by p in place leaves the residue on its low
wires, and the quotient above them as the only garbage.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import accumulate

import numpy as np

from revcomp.arithmetic import field, reduction
from revcomp.arithmetic.field import element, element_width
from revcomp.arithmetic.integers import Wide, add_into
from revcomp.arithmetic.logic import constant_bits
from revcomp.netlist import Module
from revcomp.netlist.builder import Bits, Builder

# Up to this many constant multiples are summed in temporary wires, which leaves no garbage.
_SHORT_ROW = 4


@dataclass(frozen=True)
class _Term:
    """A module on (operands, total) that adds a number: at most `largest`, `offset` too little."""

    module: Module
    largest: int
    offset: int


def _term(name: str, operands: int, total: int, compute: Callable[[Builder], Wide]) -> _Term:
    b = Builder(name, operands + total)
    with b.computed(partial(compute, b)) as value:
        add_into(b, range(operands, operands + total), value.bits)
    return _Term(b.finish(), value.largest, value.offset)


@cache
def _product_term(p: int, total: int, square: bool) -> _Term:
    width = element_width(p)
    x, y = range(width), range(width) if square else range(width, 2 * width)
    return _term(f"add_product_{p}", y.stop, total, lambda b: field.wide_product(b, p, x, y))


@lru_cache(maxsize=1 << 14)
def _multiple_term(p: int, total: int, factor: int) -> _Term:
    width = element_width(p)
    terms = [(element(p, range(width)), factor)]
    window = field.best_window(p)
    return _term(
        f"add_multiple_{p}", width, total, lambda b: reduction.congruent(b, p, window, terms)
    )


@lru_cache(maxsize=1 << 14)
def _multiple_bound(p: int, factor: int) -> int:
    width = element_width(p)
    terms = [(element(p, range(width)), factor)]
    return reduction.congruent(Builder("trial", width), p, field.best_window(p), terms).largest


@cache
def _divider(p: int, total: int) -> Module:
    """A number below p * 2^(total - b) -> its residue, and above it the quotient's complement."""
    width = element_width(p)
    b = Builder(f"divide_{p}", total)
    for place in reversed(range(total - width)):
        field.reduce_once(b, p, range(place, place + width + 1))
    return b.finish()


def _total_width(p: int, largest: int) -> int:
    return element_width(p) + (largest // p).bit_length()


def _summed(b: Builder, p: int, terms: Sequence[_Term], starts: np.ndarray, width: int) -> Bits:
    """Run the terms on the elements at `starts` [term, operand], or -1 for none, and reduce."""
    total = b.copy(constant_bits(sum(term.offset for term in terms) % p, width))
    modules = {term.module: None for term in terms}
    position = {module: index for index, module in enumerate(modules)}
    which = np.array([position[term.module] for term in terms])
    lengths = np.where(starts >= 0, element_width(p), 0)
    scratch = np.array([module.scratch for module in modules])[which]
    used = np.array([module.width for module in modules])[which] - scratch - lengths.sum(axis=1)
    b.calls(
        list(modules),
        which,
        np.column_stack([starts, np.full((len(terms), 2), [total[0], b.top])]),
        np.column_stack([lengths, used, scratch]),
    )
    b.call(_divider(p, width), total)
    return total[: element_width(p)]


def dot(b: Builder, p: int, left: Sequence[Bits], right: Sequence[Bits]) -> Bits:
    """The sum of left[i] * right[i], on consecutive new wires."""
    width = element_width(p)
    if p == 2:
        parity = b.alloc(1)
        for x, y in zip(left, right, strict=True):
            b.ccx(x[0], y[0], parity[0])
        return parity
    each = _product_term(p, 2 * width + 1, False).largest
    bounds = list(accumulate([each] * len(left), initial=p - 1))[1:]
    starts = np.array(
        [(x[0], -1 if x[0] == y[0] else y[0]) for x, y in zip(left, right, strict=True)]
    )
    terms = [
        _product_term(p, bound.bit_length(), bool(second < 0))
        for bound, second in zip(bounds, starts[:, 1], strict=True)
    ]
    return _summed(b, p, terms, starts, _total_width(p, bounds[-1]))


def linear(b: Builder, p: int, row: Sequence[int], vector: Sequence[Bits]) -> Bits:
    """The sum of row[i] * vector[i] for constants `row`, on consecutive new wires."""
    used = [(bits, factor) for bits, factor in zip(vector, row, strict=True) if factor]
    if len(used) <= _SHORT_ROW or p == 2:
        out = b.alloc(element_width(p))
        short = [(element(p, bits), factor) for bits, factor in used]
        with b.computed(lambda: field.combination(b, p, short)) as value:
            b.xor(value, out)
        return out
    width = _total_width(p, p - 1 + sum(_multiple_bound(p, factor) for _, factor in used))
    terms = [_multiple_term(p, width, factor) for _, factor in used]
    return _summed(b, p, terms, np.array([[bits[0]] for bits, _ in used]), width)
