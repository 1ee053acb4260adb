"""Inverses in F_p, with 0 for 0: a table for small p, the binary Euclidean algorithm beyond."""

from __future__ import annotations

from functools import cache
from itertools import pairwise

from revcomp.arithmetic import field, horner
from revcomp.arithmetic.integers import add_if, less, subtract_from
from revcomp.arithmetic.logic import constant_bits, exchange, xor_table
from revcomp.arithmetic.purposes import recorded
from revcomp.arithmetic.styles import WIDE, Style
from revcomp.netlist import Module
from revcomp.netlist.builder import Bits, Builder


def _shift_down(b: Builder, bits: Bits) -> None:
    """Halve an even number in place."""
    for low, high in pairwise(bits):
        b.cx(high, low)
        b.cx(low, high)


@cache
def _euclid_step(p: int, narrow: bool = False) -> Module:
    """One step on (f, g, u, v), where g is odd, f = u x and g = v x mod p.

    It at least halves f * g, and leaves two new wires of garbage: the branches that it took.
    A `narrow` step controls its additions, and so needs no masked copies.
    """
    width = field.element_width(p)
    b = Builder(f"euclid_step_{p}", 4 * width)
    f, g, u, v = (list(range(start, start + width)) for start in range(0, 4 * width, width))
    odd, swap = b.copy(f[:1])[0], b.reserve(1)
    with b.computed(lambda: less(b, f[1:], g[1:])) as smaller:
        b.and_(odd, smaller, swap)
    exchange(b, swap, f[1:] + u, g[1:] + v)
    b.cx(odd, f[0])
    if narrow:
        b.flip(f[1:])
        add_if(b, odd, f[1:], g[1:])
        b.flip(f[1:])
        b.call(field.controlled_adder(p), [*u, *v, odd], inverse=True)
    else:
        with b.computed(lambda: [b.and_(odd, bit) for bit in g[1:]]) as masked:
            subtract_from(b, f[1:], masked)
        with b.computed(lambda: [b.and_(odd, bit) for bit in v]) as masked:
            b.call(field.adder(p), u + masked, inverse=True)
    _shift_down(b, f)
    b.call(horner.doubler(p), u, inverse=True)
    return recorded(b.finish(), "euclid_step", p)


def inverse(b: Builder, p: int, x: Bits, style: Style = WIDE) -> Bits:
    """1/x on consecutive new wires. Past the tables, the default leaves 7b wires of garbage."""
    if p <= style.table:
        out = b.alloc(len(x))
        xor_table(b, x, [0] + [pow(value, -1, p) for value in range(1, p)], out)
        return out
    if style.method == "parallel":
        return _euclid(b, p, x)
    out = b.alloc(len(x))
    with b.computed(lambda: _euclid(b, p, x, narrow=True)) as value:
        b.xor(value, out)
    return out


def _euclid(b: Builder, p: int, x: Bits, narrow: bool = False) -> Bits:
    width = len(x)
    f, g, u, v = (b.copy(bits) for bits in (x, *(constant_bits(c, width) for c in (p, 1, 0))))
    # f * g starts below 2^(2b), so f is 0 or 1 after 2b - 1 steps, and either way g = 1.
    for _ in range(2 * width - 1):
        b.call(_euclid_step(p, narrow), f + g + u + v)
        b.reserve(2)
    return v
