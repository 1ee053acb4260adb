"""What one point of the streamed layout adds to the syndrome and to the tag."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np

from revcomp.arithmetic.binary import multiples
from revcomp.arithmetic.binary.algebra import BinaryField
from revcomp.arithmetic.logic import constant_bits, equal_onto
from revcomp.arithmetic.prime import sums
from revcomp.arithmetic.styles import WIDE, for_constants
from revcomp.netlist import Builder, Module
from revcomp.params import Params


def column_adders(params: Params) -> Iterator[Module]:
    """For each point a, on [symbol, syn]: syn_j += symbol * a^j."""
    p, width = params.p, params.bits
    style = for_constants(WIDE, p, min(p, params.m * params.n))
    binary = BinaryField(params.modulus) if params.modulus else None
    targets = width * np.arange(1, params.n + 1)

    @cache
    def adder(factor: int) -> Module:
        b = Builder(f"add_times_{factor}_mod_{p}", 2 * width)
        sums.add_multiples(b, p, range(width, 2 * width), [(range(width), factor)], False, style)
        return b.finish()

    for point, column in enumerate(params.field.arithmetic.powers(params.points, params.n)):
        b = Builder(f"add_column_{point}", width * (params.n + 1))
        if binary:
            multiples.add_multiples(b, binary, column, np.zeros_like(targets), targets)
        else:
            factors, which = np.unique(column[column != 0], return_inverse=True)
            modules = [adder(factor) for factor in factors.tolist()]
            starts, lengths = np.zeros((len(which), 3), int), np.full((len(which), 3), width)
            starts[:, 1], starts[:, 2] = targets[column != 0], b.top
            lengths[:, 2] = np.array([module.scratch for module in modules])[which]
            b.calls(modules, which, starts, lengths)
        yield b.finish()


def tag_writers(params: Params) -> Iterator[Module]:
    """For each point i, on [weight, bit, tag]: under the bit, field weight - 1 ^= i + 1."""
    digits, width = params.ell.bit_length(), params.m.bit_length()
    tests = []
    for to_go in range(1, params.tag_fields + 1):
        b = Builder(f"has_{to_go}_to_go", digits + 2)
        equal_onto(
            b, range(digits + 1), constant_bits(to_go + (1 << digits), digits + 1), b.top - 1
        )
        tests.append(b.finish())
    for point in range(params.m):
        b = Builder(f"write_tag_{point}", digits + 1 + width * len(tests))
        flag = b.reserve(1)
        # The weight is at most the number of points that are left.
        for field, test in enumerate(tests[: params.m - point]):
            start = digits + 1 + field * width
            b.call(test, [*range(digits + 1), flag])
            b.xor(constant_bits(point + 1, width, flag), range(start, start + width))
            b.call(test, [*range(digits + 1), flag], inverse=True)
        b.top -= 1
        yield b.finish()
