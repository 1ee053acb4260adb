"""Write a small construction once for each shape of its operands, then copy its gates.

A program has thousands of kernels that differ only in their constants. They are made of the
same few additions and tables on other wires.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from revcomp.netlist.builder import ONE, ZERO, Bits, Builder
from revcomp.netlist.module import Kind, Table

# It takes a builder, bits and its further arguments, writes gates but no calls, and gives bits.
Construction = Callable[..., Bits]

# The end of every list of labels. The constants are negative, so each is its own index.
_FIXED = (*range(Kind.CALL), ONE, ZERO)


class _Stencil(NamedTuple):
    """Each entry of `rows` and `result` is an index into the wires followed by `_FIXED`."""

    rows: Table
    result: Bits
    new: int
    scratch: int


@lru_cache(maxsize=1 << 14)
def _stencil(construct: Construction, shape: tuple[int, ...], *arguments: Hashable) -> _Stencil:
    ports = max((ZERO, *shape)) + 1
    b = Builder("stencil", ports)
    result = construct(b, shape, *arguments)
    rows = b.finish().ops
    rows[:, 0] += b.width
    return _Stencil(rows, result, b.width - ports, b.width - b.top)


def stamped(b: Builder, construct: Construction, bits: Bits, *arguments: Hashable) -> list[int]:
    """`construct(b, bits, *arguments)`, from the gates that it wrote for bits of this shape."""
    wires: dict[int, int] = {}
    shape = tuple([bit if bit < 0 else wires.setdefault(bit, len(wires)) for bit in bits])
    rows, result, new, scratch = _stencil(construct, shape, *arguments)
    labels = [*wires, *range(b.reserve(new), b.top), *_FIXED]
    b.top -= scratch
    b.gates(np.array(labels, np.int32).take(rows))
    return [labels[bit] for bit in result]
