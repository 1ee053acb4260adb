"""Tuples, lists and dicts of values, as functions take and return them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import numpy as np

from revcomp.ir.errors import misuse
from revcomp.ir.value import Value

T = TypeVar("T")


def _only_integers(tree: Any) -> bool:
    """Tuples of points or positions are long and common, so they are not walked."""
    return type(tree) is tuple and {int}.issuperset(map(type, tree))


def leaves(tree: Any) -> list[Value]:
    """The values in a tree, in order."""
    if isinstance(tree, Value):
        return [tree]
    if _only_integers(tree):
        return []
    if isinstance(tree, dict):
        tree = list(tree.values())
    return (
        [leaf for part in tree for leaf in leaves(part)] if isinstance(tree, tuple | list) else []
    )


def mapped(change: Callable[[Value], Any], tree: T) -> T:
    """A tree of the same form, with `change` applied to each value in order."""
    if isinstance(tree, Value):
        return cast(T, change(tree))
    if isinstance(tree, dict):
        return cast(T, {name: mapped(change, part) for name, part in tree.items()})
    if isinstance(tree, tuple | list) and not _only_integers(tree):
        rebuild = getattr(tree, "_make", type(tree))
        return cast(T, rebuild([mapped(change, part) for part in tree]))
    return tree


def rebuilt(tree: T, values: list[Value]) -> T:
    """A tree of the same form that holds `values`."""
    remaining = iter(values)
    return mapped(lambda _: next(remaining), tree)


def signature(tree: Any) -> Hashable:
    """What a trace depends on: the form of the tree, its values' types and its other content."""
    if isinstance(tree, Value):
        return tree.scalar, tree.shape
    if _only_integers(tree):
        return int, tree
    if isinstance(tree, dict):
        return dict, signature(list(tree.items()))
    if isinstance(tree, tuple | list):
        return type(tree), tuple(signature(part) for part in tree)
    if isinstance(tree, np.ndarray):
        return np.ndarray, tree.shape, tuple(tree.ravel().tolist())
    if not isinstance(tree, Hashable):
        raise misuse(f"an argument must be a value or hashable; got a {type(tree).__name__}")
    return type(tree), tree
