"""The table of primitive operations: for each its type rule, its meaning and its shortcuts.

The tracer, the checker and the interpreter all read this table.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from revcomp.ir.core.cells import ONE, ZERO, Cells
from revcomp.ir.core.graph import Table
from revcomp.ir.fields import Numbers, number_type
from revcomp.ir.types import Bit, Scalar, counter

Types = tuple[Scalar, ...]
# Lanes that need no operation, and the cells that are their results.
Shortcut = tuple[Any, Sequence[Cells | int]]


@dataclass(frozen=True)
class Operation:
    """`evaluate` maps numbers [operand, lane, batch] to one array [lane, batch] per result.

    Its results are reduced to their types afterwards. `infer` gives None for wrong types.
    It may assume an operand, and an `attr` that `accepts` has passed.
    """

    takes: str
    infer: Callable[[Types, Any], Types | None]
    evaluate: Callable[[Numbers, Types, Any], Sequence[Any]]
    shortcuts: Callable[[Cells, Types], list[Shortcut]] = lambda cells, types: []
    accepts: Callable[[Types, Any], bool] = lambda types, attr: attr is None


def common(first: Scalar, second: Scalar) -> Scalar | None:
    """The type in which two operands meet: their field, or the wider integer."""
    if (first.p, first.modulus) != (second.p, second.modulus):
        return None
    return first if first.width >= second.width else second


def _binary(types: Types, attr: Any) -> Types | None:
    met = common(*types) if len(types) == 2 else None
    return (met,) if met else None


def _bitwise(types: Types, attr: Any) -> Types | None:
    return None if types[0].p else _binary(types, attr)


def _in_field(arity: int) -> Callable[[Types, Any], Types | None]:
    """The rule for `arity` elements of one field; 0 stands for any even number."""

    def infer(types: Types, attr: Any) -> Types | None:
        counted = len(types) == arity if arity else len(types) % 2 == 0
        return types[:1] if counted and types[0].p and len(set(types)) == 1 else None

    return infer


def _linear_rule(types: Types, attr: Any) -> Types | None:
    rows, columns = attr.numbers.shape
    fits = columns == len(types) and attr.scalar.p and set(types) == {attr.scalar}
    return (attr.scalar,) * rows if fits else None


def _comparison(types: Types, attr: Any) -> Types | None:
    half = len(types) // 2
    pairs = set(zip(types[:half], types[half:], strict=False))
    return (Bit,) if len(types) == 2 * half and all(common(*pair) for pair in pairs) else None


def _selection(types: Types, attr: Any) -> Types | None:
    return _binary(types[1:], attr) if types[0] == Bit else None


def _exchange(types: Types, attr: Any) -> Types | None:
    return types[1:] if len(types) == 3 and types[0] == Bit and types[1] == types[2] else None


def _lookup_rule(types: Types, attr: Any) -> Types | None:
    fits = len(types) == 1 and 1 <= len(attr.numbers) <= types[0].size
    return (attr.scalar,) if fits else None


def _is_table(axes: int) -> Callable[[Types, Any], bool]:
    return lambda t, a: isinstance(a, Table) and a.numbers.ndim == axes and a.numbers.size > 0


def _is_field(types: Types, attr: Any) -> bool:
    return isinstance(attr, Scalar) and attr.p > 0


def _are_flags(types: Types, attr: Any) -> bool:
    """A parity may say of each operand whether it is classical."""
    return attr is None or (type(attr) is tuple and [*map(type, attr)] == [bool] * len(types))


def _are_powers(types: Types, attr: Any) -> bool:
    if type(attr) is not tuple or [*map(type, attr)] != [int, range]:
        return False
    return bool(attr[1].step == 1 and 0 <= attr[1].start < attr[1].stop < len(types))


def _halves(x: Numbers) -> tuple[Numbers, Numbers]:
    return x[: len(x) // 2], x[len(x) // 2 :]


def _sum(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    return [types[0].arithmetic.add(*x) if types[0].p else x[0] + x[1]]


def _difference(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    return [types[0].arithmetic.sub(*x) if types[0].p else x[0] - x[1]]


def _product(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    return [types[0].arithmetic.mul(*x)]


def _mul_add(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    field = types[0].arithmetic
    return [field.add(x[0], field.mul(x[1], x[2]))]


def _mul_sub(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    field = types[0].arithmetic
    return [field.sub(x[0], field.mul(x[1], x[2]))]


def _inverse(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    return [types[0].arithmetic.power(x[0], -1)]


def _dot(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    field = types[0].arithmetic
    return [field.sum(field.mul(*_halves(x)))]


def _convolution_rule(types: Types, attr: Any) -> Types | None:
    """`attr` has the length of the first factor, and the powers wanted of the product."""
    split, powers = attr
    fits = types[0].modulus and len(set(types)) == 1 and 0 < split < len(types)
    return types[:1] * len(powers) if fits else None


def _convolution(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    (split, powers), field = attr, types[0].arithmetic
    places = np.add.outer(np.arange(split), np.arange(len(x) - split))
    meeting = (np.nonzero(places == power) for power in powers)
    return [field.sum(field.mul(x[i], x[split + j])) for i, j in meeting]


def _linear(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    field = types[0].arithmetic
    return [field.sum(field.mul(row[row != 0, None, None], x[row != 0])) for row in attr.numbers]


def _residue_rule(types: Types, attr: Any) -> Types | None:
    """Every bit pattern is an element of a binary field, so there no bit says whether it is."""
    if len(types) != 1 or types[0].p or types[0].width > attr.width:
        return None
    return (attr,) if attr.modulus else (attr, Bit)


def _less(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    less = np.zeros(x.shape[1:], bool)
    for left, right in reversed(list(zip(*_halves(x), strict=True))):
        less = np.where(left == right, less, left < right)
    return [less]


def _lookup(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    inside = x[0] < len(attr.numbers)
    return [np.where(inside, attr.numbers[np.where(inside, x[0], 0).astype(np.int64)], 0)]


def _parity_rule(types: Types, attr: Any) -> Types | None:
    return (Bit,) if len(types) % 2 == 0 and len({t.width for t in types}) == 1 else None


def _parity(x: Numbers, types: Types, attr: Any) -> list[Numbers]:
    """A result is reduced to its type, which here leaves the lowest bit of the sum."""
    word = np.bitwise_xor.reduce(np.bitwise_and(*_halves(x)), axis=0)
    return [sum((word >> place & 1 for place in range(1, types[0].width)), start=word & 1)]


def _neutral(cell: int, *, left: bool) -> Callable[[Cells, Types], list[Shortcut]]:
    """x op cell = x, and cell op x = x too if `left`. A narrower x must still be widened."""

    def shortcuts(c: Cells, types: Types) -> list[Shortcut]:
        widest = max(types[0].width, types[1].width)
        sides = [side for side in ((0, 1) if left else (0,)) if types[side].width == widest]
        return [(c[1 - side] == cell, [c[side]]) for side in sides]

    return shortcuts


def _product_shortcuts(c: Cells, types: Types) -> list[Shortcut]:
    found: list[Shortcut] = [((c[0] == ZERO) | (c[1] == ZERO), [ZERO])]
    if types[0].p or types == (Bit, Bit):
        found += _neutral(ONE, left=True)(c, types)
    return found


def _difference_shortcuts(left: bool) -> Callable[[Cells, Types], list[Shortcut]]:
    return lambda c, types: [(c[0] == c[1], [ZERO]), *_neutral(ZERO, left=left)(c, types)]


def _select_shortcuts(c: Cells, types: Types) -> list[Shortcut]:
    if types[1] != types[2]:
        return []
    return [((c[0] == ONE) | (c[1] == c[2]), [c[1]]), (c[0] == ZERO, [c[2]])]


def _any_shortcuts(c: Cells, types: Types) -> list[Shortcut]:
    found: list[Shortcut] = [((c < ZERO).any(axis=0), [ONE])]
    if set(types) == {Bit}:
        found.append(((c >= 0).sum(axis=0) == 1, [c.max(axis=0)]))
    return found


_PAIR = "two elements of one field, or two integers"
_FIELD = "elements of one field"
_ROWS = "two rows of matching types"

OPERATIONS: dict[str, Operation] = {
    "add": Operation(_PAIR, _binary, _sum, _neutral(ZERO, left=True)),
    "sub": Operation(_PAIR, _binary, _difference, _difference_shortcuts(False)),
    "mul": Operation(_FIELD, _in_field(2), _product, _product_shortcuts),
    "mul_add": Operation(_FIELD, _in_field(3), _mul_add),
    "mul_sub": Operation(_FIELD, _in_field(3), _mul_sub),
    "rescale": Operation(_FIELD, _in_field(2), _product, _product_shortcuts),
    "inverse": Operation("a field element", _in_field(1), _inverse),
    "inverse_if": Operation(
        "a bit, then an element of a binary field",
        lambda t, a: t[1:] if len(t) == 2 and t[0] == Bit and t[1].modulus else None,
        lambda x, t, a: _inverse(x[:1] * x[1:], t[1:], a),
    ),
    "square": Operation(
        "an element of a binary field",
        lambda t, a: t if len(t) == 1 and t[0].modulus else None,
        lambda x, t, a: [t[0].arithmetic.mul(x[0], x[0])],
    ),
    "convolve": Operation(
        "two vectors over one binary field", _convolution_rule, _convolution, accepts=_are_powers
    ),
    "dot": Operation(_FIELD, _in_field(0), _dot),
    "linear": Operation(
        "one field element per column of the matrix", _linear_rule, _linear, accepts=_is_table(2)
    ),
    "xor": Operation(
        "bits or integers", _bitwise, lambda x, t, a: [x[0] ^ x[1]], _difference_shortcuts(True)
    ),
    "and": Operation(
        "bits or integers", _bitwise, lambda x, t, a: [x[0] & x[1]], _product_shortcuts
    ),
    "equal": Operation(_ROWS, _comparison, lambda x, t, a: [np.equal(*_halves(x)).all(axis=0)]),
    "less": Operation(_ROWS, _comparison, _less),
    "any": Operation(
        "any values", lambda t, a: (Bit,), lambda x, t, a: [(x != 0).any(axis=0)], _any_shortcuts
    ),
    "parity": Operation("two rows of one width", _parity_rule, _parity, accepts=_are_flags),
    "parity_onto": Operation(
        "a bit, then two rows of one width",
        lambda t, a: _parity_rule(t[1:], a) if t[0] == Bit else None,
        lambda x, t, a: [x[0] + _parity(x[1:], t[1:], a)[0]],
        accepts=_are_flags,
    ),
    "load": Operation("one value", lambda t, a: t if len(t) == 1 else None, lambda x, t, a: [x[0]]),
    "count": Operation(
        "bits",
        lambda t, a: (counter(len(t)),) if set(t) == {Bit} else None,
        lambda x, t, a: [x.sum(axis=0)],
    ),
    "select": Operation(
        f"a bit, then {_PAIR}",
        _selection,
        lambda x, t, a: [np.where(x[0] != 0, x[1], x[2])],
        _select_shortcuts,
    ),
    "cswap": Operation(
        "a bit, then two values of one type",
        _exchange,
        lambda x, t, a: [np.where(x[0] != 0, x[2], x[1]), np.where(x[0] != 0, x[1], x[2])],
        lambda c, t: [((c[0] == ZERO) | (c[1] == c[2]), [c[1], c[2]]), (c[0] == ONE, [c[2], c[1]])],
    ),
    "lookup": Operation(
        "an index with a value for each entry of the table",
        _lookup_rule,
        _lookup,
        accepts=_is_table(1),
    ),
    "split": Operation(
        "one value",
        lambda t, a: (Bit,) * t[0].width if len(t) == 1 else None,
        lambda x, t, a: [x[0] >> place for place in range(t[0].width)],
    ),
    "join": Operation(
        "bits",
        lambda t, a: (Scalar(len(t)),) if set(t) == {Bit} else None,
        lambda x, t, a: [sum((bit << place for place, bit in enumerate(x)), start=0 * x[0])],
    ),
    "integer": Operation(
        "one value",
        lambda t, a: (Scalar(t[0].width),) if len(t) == 1 else None,
        lambda x, t, a: [x[0]],
    ),
    "residue": Operation(
        "an integer no wider than the field's elements",
        _residue_rule,
        lambda x, t, a: [x[0]] if a.modulus else [x[0], x[0] < a.p],
        accepts=_is_field,
    ),
}


def evaluate(name: str, numbers: Numbers, types: Types, attr: Any) -> Numbers:
    """An operation on numbers [lane, operand, batch], giving numbers [lane, result, batch]."""
    operation = OPERATIONS[name]
    results = operation.infer(types, attr)
    assert results is not None
    dtype = number_type(max(scalar.width for scalar in {*types, *results}))
    raw = operation.evaluate(numbers.astype(dtype).swapaxes(0, 1), types, attr)
    exact = [value.astype(np.int64) if value.dtype == bool else value for value in raw]
    return np.stack([v.astype(dtype) % t.size for v, t in zip(exact, results, strict=True)], 1)
