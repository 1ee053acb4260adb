"""Long comparisons and counts in blocks: twice the ANDs, on 2 sqrt(n) wires in place of n.

Each function takes one block if it has no more than `longest` bits.
"""

from __future__ import annotations

import math
from functools import partial

from revcomp.arithmetic import integers, logic
from revcomp.netlist.builder import ONE, ZERO, Bits, Builder


def _blocks(length: int) -> list[slice]:
    size = math.isqrt(length - 1) + 1
    return [slice(start, start + size) for start in range(0, length, size)]


def equal_onto(b: Builder, left: Bits, right: Bits, out: int, longest: float) -> None:
    """out = (left == right), for `out` zero."""
    if len(left) <= longest:
        logic.equal_onto(b, left, right, out)
        return

    def agreements() -> Bits:
        blocks = _blocks(len(left))
        wires = b.alloc(len(blocks))
        for block, wire in zip(blocks, wires, strict=True):
            logic.equal_onto(b, left[block], right[block], wire)
        return wires

    with b.computed(agreements) as agreed:
        logic.equal_onto(b, agreed, [ONE] * len(agreed), out)


def less(b: Builder, left: Bits, right: Bits, longest: float) -> int:
    """Whether left < right. It leaves garbage, and scrambles the operands' wires."""
    *lower, last = _blocks(len(left)) if len(left) > longest else [slice(None)]
    carry = ZERO
    for block in lower:
        kept = b.reserve(1)
        with b.computed(partial(integers.less, b, left[block], right[block], carry)) as out:
            b.cx(out, kept)
        carry = kept
    return integers.less(b, left[last], right[last], carry)


def count_onto(b: Builder, bits: Bits, out: Bits, longest: float) -> None:
    """out = the number of set bits, for `out` zero."""
    size = int(min(len(bits), longest))
    for start in range(0, len(bits), size):
        block = bits[start : start + size]
        with b.computed(partial(integers.population, b, block, len(block).bit_length())) as ones:
            if start:
                integers.add_into(b, out[: (start + len(block)).bit_length()], ones)
            else:
                b.xor(ones, out)
