"""Loops of fixed length."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from revcomp.ir import trees
from revcomp.ir.choice import select
from revcomp.ir.errors import misuse
from revcomp.ir.functions import call, cleaned_call
from revcomp.ir.value import Value

T = TypeVar("T")

_UNROLLED = 8


def _name(body: Callable[..., Any]) -> str:
    return str(getattr(body, "__name__", "step")).strip("<>")


def _run(count: int, step: Callable[..., T], name: str, state: T, *shared: Any) -> T:
    if count <= _UNROLLED:
        for _ in range(count):
            state = call(step, name, state, *shared)
        return state
    for part in (count // 2, count - count // 2):
        # A name for each level lets the compiler choose the levels at which it pebbles.
        state = call(
            _run, f"{name}_loop{(count // 2).bit_length()}", part, step, name, state, *shared
        )
    return state


def _length(count: int) -> int:
    if operator.index(count) < 0:
        raise misuse(f"a loop's length must be at least 0; got {count}")
    return count


def repeat(count: int, body: Callable[..., T], state: T, *shared: Any) -> T:
    """Do `state = body(state, *shared)` `count` times, in about 2 log(count) modules."""
    step = getattr(body, "__wrapped__", body)
    return _run(_length(count), step, _name(body), state, *shared)


def fold(body: Callable[..., T], state: T, items: Iterable[Any], *shared: Any) -> T:
    """Do `state = body(state, item, *shared)` for each item, and clean every step at once.

    An item is a tree of values and hashable constants. A step that updates the state in place,
    from values that do not depend on what it updates, leaves no wire behind.
    """
    step = getattr(body, "__wrapped__", body)
    for item in items:
        state = cleaned_call(step, _name(body), state, item, *shared)
    return state


def _padded_step(
    state: T, condition: Callable[..., Value], body: Callable[..., T], *shared: Any
) -> T:
    active = condition(state, *shared)
    advanced = body(trees.mapped(lambda leaf: leaf[...], state), *shared)
    before, after = ([leaf.type for leaf in trees.leaves(side)] for side in (state, advanced))
    if before != after:
        raise misuse(f"a padded loop's state must keep its types; {before} became {after}")
    return cast(T, select(active, advanced, state))


def while_loop(
    bound: int, condition: Callable[..., Value], body: Callable[..., T], state: T, *shared: Any
) -> T:
    """`while condition(state, *shared): state = body(state, *shared)`, padded to `bound` steps.

    Every step runs. Once the condition's bit, the active flag, is 0, the state stays as it is.
    """
    return _run(_length(bound), _padded_step, _name(body), state, condition, body, *shared)
