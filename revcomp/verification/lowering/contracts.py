"""What a module must do, from its recorded purpose: on which wires, for which values."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from revcomp.arithmetic.field import element_width
from revcomp.arithmetic.purposes import Purpose
from revcomp.ir.core.cells import constant_of
from revcomp.ir.core.operations import OPERATIONS, Numbers, Types, evaluate
from revcomp.ir.fields import number_type
from revcomp.ir.types import Scalar
from revcomp.proving import Formulas
from revcomp.verification.lowering import carryless, schoolbook
from revcomp.verification.lowering.schoolbook import Word

Columns = Sequence[Numbers]


@dataclass(frozen=True)
class Port:
    """An operand: `count` values from `least` on. If `kept`, the module leaves it unchanged."""

    name: str
    wires: range
    count: int
    kept: bool = True
    least: int = 0


@dataclass(frozen=True)
class Contract:
    """The operands lie end to end from wire 0, and every other wire starts at zero.

    `meaning` gives a column of numbers for each result from one for each operand, in about
    `steps` passes over them. `formula` gives the same on words, where a solver stands a chance.

    A module that `accumulates` adds to its last operand a number that depends on the others only.
    Several numbers would do, so `meaning` gets the actual result too, and returns it if it does.

    If `degree` is not 0, each operand is 0 or takes every bit pattern, and each bit of `meaning` is
    a polynomial in their bits of at most that degree.
    """

    operands: Sequence[Port]
    results: Sequence[range]
    meaning: Callable[[Columns], Columns]
    steps: int
    formula: Callable[[Formulas, Sequence[Word]], list[Word]] | None = None
    accumulates: bool = False
    degree: int = 0

    @property
    def states(self) -> int:
        return math.prod(port.count for port in self.operands)

    @property
    def dtype(self) -> Any:
        return number_type(max(map(len, [*(port.wires for port in self.operands), *self.results])))


# The operations of a binary field that are polynomials of low degree: that, and their results.
_BINARY: dict[str, tuple[int, Callable[[int, carryless.Words, Any], Any]]] = {
    **dict.fromkeys(("add", "sub"), (1, lambda m, x, attr: [x[0] ^ x[1]])),
    **dict.fromkeys(("mul", "rescale", "dot"), (2, lambda m, x, attr: [carryless.dot(m, x)])),
    **dict.fromkeys(
        ("mul_add", "mul_sub"), (2, lambda m, x, attr: [x[0] ^ carryless.dot(m, x[1:])])
    ),
    "linear": (1, lambda m, x, attr: carryless.matrix_product(m, carryless.words(attr.numbers), x)),
    "residue": (1, lambda m, x, attr: x),
}


def _kernel(
    name: str, types: Types, attr: Any, pattern: Sequence[int], starts: Sequence[int]
) -> Contract:
    """The arguments are those of `kernels.kernel`, and the first wire of each result."""
    ports: dict[int, Port] = {}
    end = 0
    for column, (scalar, entry) in enumerate(zip(types, pattern, strict=True)):
        if entry // 2 == column:
            wires = range(end, end := end + scalar.width)
            ports[column] = Port(f"x{column}", wires, scalar.size, kept=entry % 2 == 0)
    scalars = OPERATIONS[name].infer(types, attr)
    assert scalars is not None
    dtype = number_type(max(scalar.width for scalar in {*types, *scalars}))
    modulus = scalars[0].modulus

    def spread(operands: Sequence[Any], fixed: Callable[[int], Any]) -> list[Any]:
        passed = dict(zip(ports, operands, strict=True))
        return [passed[e // 2] if e >= 0 else fixed(constant_of(e)) for e in pattern]

    def meaning(operands: Columns) -> Columns:
        columns = np.broadcast_arrays(*spread(operands, lambda c: np.array([c], dtype)))
        if modulus and name in _BINARY:
            found = _BINARY[name][1](modulus, carryless.words(columns), attr)
            return [column.astype(dtype) for column in found]
        return list(evaluate(name, np.stack(columns)[None], types, attr)[0])

    def formula(f: Formulas, operands: Sequence[Word]) -> list[Word]:
        columns = zip(spread(operands, schoolbook.constant), types, strict=True)
        return schoolbook.FORMULAS[name](
            f, scalars[0].p, [schoolbook.sized(x, t.width) for x, t in columns]
        )

    results = [range(start, start + t.width) for start, t in zip(starts, scalars, strict=True)]
    steps = len(types) * (len(results) if name == "linear" else 1) + len(results)
    if modulus and name in _BINARY:
        degree, steps = _BINARY[name][0] if ports else 0, steps * scalars[0].width
        return Contract([*ports.values()], results, meaning, steps, degree=degree)
    known = name in schoolbook.FORMULAS
    return Contract([*ports.values()], results, meaning, steps, formula if known else None)


def _add_mod(p: int) -> Contract:
    return _kernel("add", (Scalar(element_width(p), p),) * 2, None, (1, 2), (0,))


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


def _xor_multiple(modulus: int, factor: int) -> Contract:
    width = modulus.bit_length() - 1
    ports = [
        Port("x", range(width), 1 << width),
        Port("z", range(width, 2 * width), 1 << width, kept=False),
    ]

    def meaning(operands: Columns) -> Columns:
        x, z = operands
        multiple = carryless.product(modulus, carryless.words(x), carryless.words([factor]))
        return [z ^ multiple.astype(z.dtype)]

    return Contract(ports, [ports[1].wires], meaning, 4 * width, degree=1)


def _xor_product(
    modulus: int, left: Sequence[int], right: Sequence[int], basis: Sequence[int], first: bool
) -> Contract:
    """z grows by the coordinates in `basis` of a product, whose factors are sums of elements.

    Each wire before z chooses its element of `left` for one factor, and of `right` for the other.
    """
    width, bits = modulus.bit_length() - 1, len(left)
    spans = [range(start, min(bits, start + width)) for start in range(0, bits, width)]
    ports = [Port(name, span, 1 << len(span)) for name, span in zip("xy", spans, strict=False)]
    z = Port("z", range(bits, bits + len(basis)), 1 if first else 1 << len(basis), kept=False)

    def factor(elements: Sequence[int], operands: Columns) -> carryless.Words:
        total = carryless.words([0])
        for span, column in zip(spans, operands, strict=False):
            chosen = elements[span.start : span.stop]
            total = total ^ carryless.combination(chosen, carryless.words(column))
        return total

    def meaning(operands: Columns) -> Columns:
        product = carryless.product(modulus, factor(left, operands), factor(right, operands))
        return [operands[-1] ^ carryless.coordinates(basis, product).astype(operands[-1].dtype)]

    return Contract([*ports, z], [z.wires], meaning, 12 * width, degree=2)


_LEAVES: dict[str, Callable[..., Contract]] = {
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
    "xor_multiple": _xor_multiple,
    "xor_product": partial(_xor_product, first=False),
    "product": partial(_xor_product, first=True),
}


def contract_of(purpose: Purpose) -> Contract:
    if purpose.operation in _LEAVES:
        return _LEAVES[purpose.operation](*purpose.arguments)
    return _kernel(purpose.operation, *purpose.arguments)
