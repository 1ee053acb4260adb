"""The contracts of the leaves of the arithmetic mod a prime."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from operator import index

import numpy as np

from revcomp.ir.types import Scalar
from revcomp.proving import Formulas
from revcomp.verification.lowering import schoolbook
from revcomp.verification.lowering.contracts.contract import Columns, Contract, Port
from revcomp.verification.lowering.contracts.kernels import kernel_contract
from revcomp.verification.lowering.schoolbook import Word


def element_width(p: int) -> int:
    return (p - 1).bit_length()


def _add_mod(p: int) -> Contract:
    return kernel_contract("add", (Scalar(element_width(p), p),) * 2, None, (1, 2), (0,))


def _add_mod_if(p: int) -> Contract:
    width = element_width(p)
    ports = [
        Port("z", range(width), p, kept=False),
        Port("x", range(width, 2 * width), p),
        Port("c", range(2 * width, 2 * width + 1), 2),
    ]

    def formula(f: Formulas, operands: Sequence[Word]) -> list[Word]:
        z, x, (c,) = operands
        return [schoolbook.add_mod(f, p, z, schoolbook.choose(f, c, x, []))]

    return Contract(ports, [range(width)], lambda v: [(v[0] + v[1] * v[2]) % p], 4, formula)


def _double(p: int) -> Contract:
    wires = range(element_width(p))

    def formula(f: Formulas, operands: Sequence[Word]) -> list[Word]:
        return [schoolbook.add_mod(f, p, operands[0], operands[0])]

    port = Port("z", wires, p, kept=False)
    return Contract([port], [wires], lambda v: [2 * v[0] % p], 2, formula)


def _signed_row(width: int) -> Contract:
    """z grows, mod 2^(width + 1), by 2^width - y if c is set, and else by y."""
    ports = [
        Port("z", range(width + 1), 2 << width, kept=False),
        Port("y", range(width + 1, 2 * width + 1), 1 << width),
        Port("c", range(2 * width + 1, 2 * width + 2), 2),
    ]

    def meaning(operands: Columns) -> Columns:
        z, y, c = operands
        return [(z + np.where(c == 1, (1 << width) - y, y)) % (2 << width)]

    def formula(f: Formulas, operands: Sequence[Word]) -> list[Word]:
        z, y, (c,) = operands
        negated = schoolbook.subtract(f, schoolbook.constant(1 << width), y)[0]
        return [schoolbook.add(f, z, schoolbook.choose(f, c, negated, y))]

    return Contract(ports, [ports[0].wires], meaning, 5, formula)


def _add_products(p: int, squares: Sequence[bool], first: bool) -> Contract:
    width = element_width(p)
    pairs = [(f"x{i}", f"x{i}" if square else f"y{i}") for i, square in enumerate(squares)]
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    ports = [Port(name, range(i * width, (i + 1) * width), p) for i, name in enumerate(names)]
    target = range(len(names) * width, (len(names) + 1) * width)

    def meaning(operands: Columns) -> Columns:
        value = dict(zip(names, operands, strict=False))
        return [sum((value[x] * value[y] % p for x, y in pairs), start=operands[-1]) % p]

    total = Port("z", target, 1 if first else p, kept=False)
    return Contract([*ports, total], [target], meaning, len(ports) + 2)


def _add_multiple(p: int, size: int, factor: int, offset: int, largest: int) -> Contract:
    """The total grows, mod 2^size, by at most `largest`, and mod p by factor * x - offset."""
    width = element_width(p)
    total = range(width, width + size)
    factor, offset = index(factor) % p, index(offset) % p  # so that no product overflows

    def meaning(columns: Columns) -> Columns:
        x, before, after = columns
        added, residue = (after - before) % (1 << size), (factor * x - offset) % p
        allowed = (added <= largest) & (added % p == residue)
        # Where even the residue is too large, nothing is allowed, and `after` must not pass.
        instead = np.where(added == residue, residue + 1, residue)
        return [np.where(allowed, after, (before + instead) % (1 << size))]

    ports = [Port("x", range(width), p), Port("total", total, 1 << size, kept=False)]
    return Contract(ports, [total], meaning, 12, accumulates=True)


def _divide(p: int, size: int) -> Contract:
    """The residue, and above it the complement of the quotient."""
    width = element_width(p)
    places = size - width

    def formula(f: Formulas, operands: Sequence[Word]) -> list[Word]:
        rest, complement = operands[0][places:], list[int]()
        for bit in reversed(operands[0][:places]):
            rest, below = schoolbook.reduce_once(f, p, [bit, *rest])
            complement.insert(0, below)
        return [rest, complement]

    def meaning(operands: Columns) -> Columns:
        return [operands[0] % p, (1 << places) - 1 - operands[0] // p]

    port = Port("total", range(size), p << places, kept=False)
    return Contract([port], [range(width), range(width, size)], meaning, 4, formula)


def _gcd_step(width: int) -> Contract:
    """If f is odd, put the larger of f and g first and subtract; then halve. Record both tests."""
    ports = [
        Port("f", range(width), 1 << width, kept=False),
        Port("g % 2", range(width, width + 1), 1, least=1),
        Port("g // 2", range(width + 1, 2 * width), 1 << width - 1, kept=False),
    ]

    def meaning(operands: Columns) -> Columns:
        f, low, high = operands
        g, odd = low + 2 * high, f % 2
        swap = np.where(f < g, odd, 0)
        f, g = np.where(swap == 1, g, f), np.where(swap == 1, f, g)
        return [(f - odd * g) // 2, g, odd, swap]

    def formula(s: Formulas, operands: Sequence[Word]) -> list[Word]:
        f, low, high = operands
        g, odd = low + high, f[0]
        swap = s.and_(odd, schoolbook.less(s, f, g))
        f, g = schoolbook.choose(s, swap, g, f), schoolbook.choose(s, swap, f, g)
        return [
            schoolbook.subtract(s, f, schoolbook.choose(s, odd, g, []))[0][1:],
            g,
            [odd],
            [swap],
        ]

    return Contract(ports, _step_spans(width), meaning, 8, formula)


def _step_spans(width: int) -> list[range]:
    """Two numbers, then the two branches of a step."""
    return [range(*ends) for ends in pairwise([0, width, *range(2 * width, 2 * width + 3)])]


def _bezout_step(p: int) -> Contract:
    """u and v follow the branches of f and g, mod p."""
    spans = _step_spans(element_width(p))
    ports = [
        Port("u", spans[0], p, kept=False),
        Port("v", spans[1], p, kept=False),
        Port("odd", spans[2], 2),
        Port("swap", spans[3], 2),
    ]

    def meaning(operands: Columns) -> Columns:
        u, v, odd, swap = operands
        u, v = np.where(swap == 1, v, u), np.where(swap == 1, u, v)
        return [(u - odd * v) * ((p + 1) // 2) % p, v]

    def formula(s: Formulas, operands: Sequence[Word]) -> list[Word]:
        u, v, (odd,), (swap,) = operands
        u, v = schoolbook.choose(s, swap, v, u), schoolbook.choose(s, swap, u, v)
        u = schoolbook.subtract_mod(s, p, u, schoolbook.choose(s, odd, v, []))
        return [schoolbook.add(s, u, schoolbook.choose(s, u[0], schoolbook.constant(p), []))[1:], v]

    return Contract(ports, spans[:2], meaning, 8, formula)


def _euclid_step(p: int) -> Contract:
    """Both of those steps, on (f, g, u, v)."""
    width = element_width(p)
    spans = [range(i * width, (i + 1) * width) for i in range(4)]
    gcd, bezout = _gcd_step(width), _bezout_step(p)
    ports = [*gcd.operands, Port("u", spans[2], p, kept=False), Port("v", spans[3], p, kept=False)]

    def meaning(operands: Columns) -> Columns:
        f, g, *branches = gcd.meaning(operands[:3])
        return [f, g, *bezout.meaning([*operands[3:], *branches])]

    def formula(s: Formulas, operands: Sequence[Word]) -> list[Word]:
        assert gcd.formula is not None
        assert bezout.formula is not None
        f, g, *branches = gcd.formula(s, operands[:3])
        return [f, g, *bezout.formula(s, [*operands[3:], *branches])]

    return Contract(ports, spans, meaning, 16, formula)


LEAVES: dict[str, Callable[..., Contract]] = {
    "add_mod": _add_mod,
    "add_mod_if": _add_mod_if,
    "double": _double,
    "signed_row": _signed_row,
    "add_products": _add_products,
    "add_multiple": _add_multiple,
    "divide": _divide,
    "gcd_step": _gcd_step,
    "bezout_step": _bezout_step,
    "euclid_step": _euclid_step,
}
