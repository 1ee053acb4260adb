"""Products mod an odd p as integers, a row at a time and in place, on about 3b wires of scratch.

Each function leaves garbage that is linear in b, and undoing it costs as much as it did.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from revcomp.arithmetic.integers import Wide, add_into, add_without_carries
from revcomp.arithmetic.logic import table
from revcomp.arithmetic.prime import field
from revcomp.arithmetic.prime.field import element_width
from revcomp.arithmetic.purposes import recorded
from revcomp.netlist import Module
from revcomp.netlist.builder import Bits, Builder


@cache
def _signed_row(width: int) -> Module:
    """(z, y, c) -> z + 2^b - y if c is set, else z + y, where z has b + 1 bits."""
    b = Builder(f"signed_row_{width}", 2 * width + 2)
    y, subtract = range(width + 1, 2 * width + 1), 2 * width + 1
    b.flip(y, subtract)
    add_into(b, range(width + 1), y, subtract)
    b.flip(y, subtract)
    return recorded(b.finish(), "signed_row", width)


def _lifted_product(b: Builder, x: Bits, y: Bits) -> Bits:
    """x * y + 2^(2b - 1) - 1 on 2b + 1 new wires, after Litinski (arXiv:2410.00899)."""
    width = len(x)
    total = b.alloc(2 * width + 2)
    b.xor(y, total)
    b.flip(total[:width])
    subtract = b.reserve(1)
    for place, bit in enumerate(x):
        b.x(subtract)
        b.cx(bit, subtract)
        b.call(_signed_row(width), [*total[place : place + width + 1], *y, subtract])
        b.cx(bit, subtract)
        b.x(subtract)
    b.top -= 1
    add_into(b, total[width:], x)
    add_into(b, total[width:], y)
    return total[1:]


def _windows(p: int, bits: Bits, factor: int) -> Iterator[tuple[Bits, list[int]]]:
    """Each window of a number's bits, and the table of its share of factor * number mod p."""
    size = min(range(1, 6), key=lambda w: (element_width(p) + 2**w - w - 1) / w)
    for start in range(0, len(bits), size):
        index = bits[start : start + size]
        yield index, [(digit << start) * factor % p for digit in range(1 << len(index))]


def share_bounds(p: int, factor: int) -> Wide:
    """The most that `add_share` adds, and what it falls short of factor * x by, mod p."""
    full = (1 << element_width(p)) - 1
    if factor in (1, p - 1):
        return Wide([], p - 1) if factor == 1 else Wide([], full, -full)
    windows = _windows(p, range(element_width(p)), factor)
    return Wide([], sum(max(shares) for _, shares in windows))


def add_share(b: Builder, p: int, total: Bits, x: Bits, factor: int) -> None:
    """total += factor * x, up to a constant and a multiple of p, a window of x at a time."""
    if factor in (1, p - 1):
        with b.computed(lambda: b.flip(x if factor > 1 else ())):
            add_into(b, total, x)
        return
    for index, shares in _windows(p, x, factor):
        with b.computed(partial(table, b, index, shares, len(x))) as share:
            add_into(b, total, share)


def _wired_table(b: Builder, index: Bits, values: list[int], width: int) -> list[int]:
    return [bit if bit >= 0 else b.copy([bit])[0] for bit in table(b, index, values, width)]


def product(b: Builder, p: int, x: Bits, y: Bits) -> Bits:
    """x * y mod p. The integer's high half is folded onto its low one. x may be y."""
    width = len(x)
    lifted = _lifted_product(b, x, y)
    windows = list(_windows(p, lifted[width:], 1 << width))
    shares = windows[0][1]
    shares[:] = [(share + 1 - (1 << 2 * width - 1)) % p for share in shares]
    largest = (1 << width) + sum(max(shares) for _, shares in windows)
    total = [*lifted[:width], *b.alloc((largest // p).bit_length())]
    for index, shares in windows:
        with b.computed(partial(_wired_table, b, index, shares, len(total))) as share:
            add_without_carries(b, total, share)
    b.call(field.divider(p, len(total)), total)
    return total[:width]
