"""The states of the binary Euclidean algorithm on an element x of b bits, for an odd prime p.

It starts from (f, g, u, v) = (x, p, 1, 0). By the contracts of its steps, g stays odd, gcd(f, g)
stays as it is, f = u x and g = v x mod p, and f g, which starts below 2^(2b), at least halves.

- If x is not 0, then after 2b - 1 steps f g <= 1, so that g = 1 and v = 1/x. After 2b steps f = 0,
  and so u = 0.
- If x = 0, then f is never odd, so g stays p and v stays 0. So does u, if it starts at 0.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from revcomp.netlist.module import Kind
from revcomp.verification.lowering.adders import Gates
from revcomp.verification.lowering.deduction import require
from revcomp.verification.lowering.words.polynomials import Polynomial
from revcomp.verification.lowering.words.values import Values, Word, bits_of

STEPS = ("euclid_step", "gcd_step", "bezout_step")


def steps(values: Values, x: Word, inverse: Polynomial) -> Iterator[tuple[tuple[str, Word], Word]]:
    """Each leaf with allowed operands, and its results. `inverse` stands for 1/x, with 0 for 0."""
    p, b = values.p, values.width
    require(p % 2)
    zero, found = bits_of(0, b), values.word(inverse)
    flags = [is_zero := values.gates.bit()]
    values.gates.run(np.array([(Kind.X, -1, -1, 0)], np.int32), flags)

    def between(count: int) -> list[Word]:
        return [values.garbage(2 * b) for _ in range(count)]

    gcd = (Gates.ONE, *(is_zero if p >> place & 1 else Gates.ZERO for place in range(1, b)))
    numbers = [x + bits_of(p, b), *between(2 * b - 1), zero + gcd]
    factors = [bits_of(1, b) + zero, *between(2 * b - 2), values.garbage(b) + found]
    for k in range(2 * b - 1):
        yield ("euclid_step", numbers[k] + factors[k]), numbers[k + 1] + factors[k + 1]

    # Where the branches are recorded first, u starts as whether x is not 0.
    factors = [(*flags, *zero[1:], *zero), *between(2 * b - 1), zero + found]
    for k in range(2 * b):
        branches = values.garbage(2)
        yield ("gcd_step", numbers[k]), numbers[k + 1] + branches
        yield ("bezout_step", factors[k] + branches), factors[k + 1] + branches
