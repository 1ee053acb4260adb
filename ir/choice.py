"""What stands in for branches and indexing by data: both sides run, and a bit chooses."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar, overload

from revcomp.ir import trees
from revcomp.ir.algebra import table_of
from revcomp.ir.arrays import zeros
from revcomp.ir.errors import misuse
from revcomp.ir.types import Scalar
from revcomp.ir.value import Value, along_rows, constant, elementwise, operand

T = TypeVar("T")


def _paired(name: str, first: Any, second: Any) -> tuple[Any, list[tuple[Value, Value]]]:
    """The form of two trees, and their values side by side. Plain numbers take the other's type."""
    left, right = trees.leaves(first), trees.leaves(second)
    if not left and not right:
        raise misuse(f"{name} needs a value on one side; use ir.constant to give numbers a type")
    if not right:
        return first, [(leaf, operand(second, leaf.scalar)) for leaf in left]
    if not left:
        return second, [(operand(first, leaf.scalar), leaf) for leaf in right]
    if len(left) != len(right):
        raise misuse(f"{name} needs as many values on each side; got {len(left)} and {len(right)}")
    return first, list(zip(left, right, strict=True))


@overload
def select(condition: Value, if_set: Value, if_clear: Value | int) -> Value: ...
@overload
def select(condition: Value, if_set: Any, if_clear: Any) -> Any: ...
def select(condition: Value, if_set: Any, if_clear: Any) -> Any:
    """`if_set` where the bit is 1, else `if_clear`. Each may be a tuple of values."""
    form, pairs = _paired("select", if_set, if_clear)
    return trees.rebuilt(form, [elementwise("select", condition, *pair)[0] for pair in pairs])


def cswap(condition: Value, first: T, second: T) -> tuple[T, T]:
    """(second, first) where the bit is 1, else (first, second). It takes no new wires."""
    form, pairs = _paired("cswap", first, second)
    swapped = [elementwise("cswap", condition, *pair) for pair in pairs]
    left, right = ([pair[side] for pair in swapped] for side in (0, 1))
    return trees.rebuilt(form, left), trees.rebuilt(form, right)


def lookup(table: Any, index: Value, scalar: Scalar | None = None) -> Value:
    """`table[index]` for a table of constants, and 0 past its end.

    The entries have type `scalar`, or else that of the index.
    """
    entries = constant(table, scalar or index.scalar)
    if entries.recorder is not None or len(entries.shape) != 1:
        raise misuse(f"lookup takes a list of constants; got {entries.type}; use ir.take")
    return elementwise("lookup", index, attr=table_of(entries))[0]


def take(array: Value, index: Value) -> Value:
    """`array[index]` along the first axis for a single index, and 0 past its end."""
    if index.shape:
        raise misuse(f"take needs a single index; got {index.type}")
    blank = zeros(array.scalar[array.shape[1:]])
    rows = list(array) or [blank]
    for digit in index.bits():
        rows += [blank] * (len(rows) % 2)
        rows = [select(digit, odd, even) for even, odd in zip(rows[::2], rows[1::2], strict=True)]
    return rows[0]


def _compare(name: str, first: Value | Sequence[Value], second: Value | Sequence[Value]) -> Value:
    left, right = ([leaf.reshape(-1) for leaf in trees.leaves(side)] for side in (first, second))
    if not left or [len(row) for row in left] != [len(row) for row in right]:
        shapes = [[leaf.shape for leaf in trees.leaves(side)] for side in (first, second)]
        raise misuse(f"{name} needs two sides of one shape; got {shapes[0]} and {shapes[1]}")
    return along_rows(name, left + right)[0]


def equal(first: Value | Sequence[Value], second: Value | Sequence[Value]) -> Value:
    """One bit: whether two arrays, or tuples of arrays, agree everywhere."""
    return _compare("equal", first, second)


def less(first: Value | Sequence[Value], second: Value | Sequence[Value]) -> Value:
    """One bit: whether `first` comes before `second`, with the first element most significant."""
    return _compare("less", first, second)
