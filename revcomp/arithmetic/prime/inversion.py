"""Inverses in F_p, with 0 for 0: a table for small p, the binary Euclidean algorithm beyond."""

from __future__ import annotations

from functools import cache
from itertools import pairwise

from revcomp.arithmetic.integers import add_if, less, subtract_from
from revcomp.arithmetic.logic import constant_bits, exchange, xor_table
from revcomp.arithmetic.prime import field, horner
from revcomp.arithmetic.purposes import recorded
from revcomp.arithmetic.styles import WIDE, Style
from revcomp.netlist import Module
from revcomp.netlist.builder import Bits, Builder


def _shift_down(b: Builder, bits: Bits) -> None:
    """Halve an even number in place."""
    for low, high in pairwise(bits):
        b.cx(high, low)
        b.cx(low, high)


def _branch(b: Builder, f: list[int], g: list[int]) -> tuple[int, int]:
    """Two new wires: whether f is odd, and whether it is also below g. The low bit of f goes."""
    odd, swap = b.copy(f[:1])[0], b.reserve(1)
    with b.computed(lambda: less(b, f[1:], g[1:])) as smaller:
        b.and_(odd, smaller, swap)
    b.cx(odd, f[0])
    return odd, swap


def _registers(width: int, count: int) -> list[list[int]]:
    return [list(range(start, start + width)) for start in range(0, count * width, width)]


@cache
def _euclid_step(p: int) -> Module:
    """One step on (f, g, u, v), where g is odd, f = u x and g = v x mod p.

    It at least halves f * g, and leaves two new wires of garbage: the branches that it took.
    """
    width = field.element_width(p)
    b = Builder(f"euclid_step_{p}", 4 * width)
    f, g, u, v = _registers(width, 4)
    odd, swap = _branch(b, f, g)
    exchange(b, swap, f[1:] + u, g[1:] + v)
    with b.computed(lambda: [b.and_(odd, bit) for bit in g[1:]]) as masked:
        subtract_from(b, f[1:], masked)
    with b.computed(lambda: [b.and_(odd, bit) for bit in v]) as masked:
        b.call(field.adder(p), u + masked, inverse=True)
    _shift_down(b, f)
    b.call(horner.doubler(p), u, inverse=True)
    return recorded(b.finish(), "euclid_step", p)


@cache
def _gcd_step(width: int) -> Module:
    """The part of that step on (f, g), which records the branches."""
    b = Builder(f"gcd_step_{width}", 2 * width)
    f, g = _registers(width, 2)
    odd, swap = _branch(b, f, g)
    exchange(b, swap, f[1:], g[1:])
    b.flip(f[1:])
    add_if(b, odd, f[1:], g[1:])
    b.flip(f[1:])
    _shift_down(b, f)
    return recorded(b.finish(), "gcd_step", width)


@cache
def _bezout_step(p: int) -> Module:
    """The part on (u, v), which follows the branches (odd, swap)."""
    width = field.element_width(p)
    b = Builder(f"bezout_step_{p}", 2 * width + 2)
    (u, v), odd, swap = _registers(width, 2), 2 * width, 2 * width + 1
    exchange(b, swap, u, v)
    b.call(field.controlled_adder(p), [*u, *v, odd], inverse=True)
    b.call(horner.doubler(p), u, inverse=True)
    return recorded(b.finish(), "bezout_step", p)


def _euclid(b: Builder, p: int, x: Bits) -> Bits:
    """The fewest Toffolis, and 7b wires of garbage."""
    width = len(x)
    f, g, u, v = (b.copy(bits) for bits in (x, *(constant_bits(c, width) for c in (p, 1, 0))))
    # f * g starts below 2^(2b), so f is 0 or 1 after 2b - 1 steps, and either way g = 1.
    for _ in range(2 * width - 1):
        b.call(_euclid_step(p), f + g + u + v)
        b.reserve(2)
    return v


def _replayed_euclid(b: Builder, p: int, x: Bits) -> Bits:
    """No garbage, and 6b wires of scratch: record the branches, follow them, and unrecord them.

    The record takes x to zero in place. Its wires then hold u, which ends as f / x, also zero.
    """
    width = len(x)
    out = b.alloc(width)

    def record() -> tuple[int, list[Bits]]:
        g, branches = b.copy(constant_bits(p, width)), list[Bits]()
        for _ in range(2 * width):
            b.call(_gcd_step(width), [*x, *g])
            branches.append(b.alloc(2))
        return g[-1], branches

    with b.computed(record) as (was_zero, branches):
        # g ends as 1, or as p if x = 0. In that case u starts at 0, and so both stay there.
        b.x(x[0])
        b.cx(was_zero, x[0])
        for taken in branches:
            b.call(_bezout_step(p), [*x, *out, *taken])
    return out


def inverse(b: Builder, p: int, x: Bits, style: Style = WIDE) -> Bits:
    """1/x on consecutive new wires."""
    if p > style.table:
        return (_euclid if style.method == "parallel" else _replayed_euclid)(b, p, x)
    out = b.alloc(len(x))
    xor_table(b, x, [0] + [pow(value, -1, p) for value in range(1, p)], out)
    return out
