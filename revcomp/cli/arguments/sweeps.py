"""The flags of the verbs that sweep, which take lists and ranges where others take one value."""

import copy
import inspect
import re
from types import SimpleNamespace
from typing import Annotated, Any

from revcomp.cli.arguments.flags import (
    CompilerFlags,
    ParamFlags,
    given,
    integers,
)
from revcomp.cli.arguments.target import chosen_params
from revcomp.errors import InputError, TooLargeError
from revcomp.field_choice import field_keys, field_order
from revcomp.params import default_sigma

_SIZES = ("p", "field", "modulus", "m", "n")
_NUMBERS = (*_SIZES, "ell", "sigma", "max_qubits", "set_size")
_UNSWEPT = ("points", "weights", "instance")

_POWER = re.compile(r"\^|\*\*")

Lists = dict[str, list[Any]]


def _as_list(parameter: inspect.Parameter) -> inspect.Parameter:
    if parameter.name in _UNSWEPT:
        return parameter
    option = copy.copy(parameter.annotation.__metadata__[0])
    option.metavar += ",..."
    return parameter.replace(annotation=Annotated[str | None, option])


class ParamLists(SimpleNamespace):
    """`ParamFlags` as text, before their lists are split."""

    __signature__ = inspect.Signature(
        [_as_list(parameter) for parameter in inspect.signature(ParamFlags).parameters.values()]
    )


class CompilerLists(SimpleNamespace):
    """`CompilerFlags` as text, before their lists are split."""

    __signature__ = inspect.Signature(
        [_as_list(parameter) for parameter in inspect.signature(CompilerFlags).parameters.values()]
    )


def _numbers(name: str, word: str) -> list[int | str]:
    from revcomp.costs.sweep import MAX_ROWS

    name = name.replace("_", "-")
    if (name, word) == ("ell", "johnson"):
        return [word]
    if name == "field" and _POWER.search(word):
        return [*_powers(word)]
    try:
        ends = [int(end) for end in word.split("..", 1)]
    except ValueError:
        words = ", or johnson" if name == "ell" else ""
        raise InputError(
            f"--{name} must be whole numbers or ranges like 3..5, between commas{words}; "
            f"got {word!r}"
        ) from None
    if ends[-1] < ends[0]:
        raise InputError(f"a range in --{name} must go upward; got {word}")
    if ends[-1] - ends[0] >= MAX_ROWS:
        raise TooLargeError(f"--{name} {word} is past a sweep's limit of {MAX_ROWS:,} rows")
    return list(range(ends[0], ends[-1] + 1))


def _powers(word: str) -> list[int]:
    """A power like 2^8, or the powers of two in a range like 2^8..2^12."""
    low, *high = (field_order(end) for end in word.split("..", 1))
    if not high:
        return [low]
    if low.bit_count() != 1 or high[0].bit_count() != 1 or high[0] < low:
        raise InputError(f"a range of powers in --field must go upward, like 2^8..2^12; got {word}")
    return [1 << degree for degree in range(low.bit_length() - 1, high[0].bit_length())]


def split_lists(*groups: SimpleNamespace) -> Lists:
    """The values of each given flag that can be swept."""
    lists: Lists = {}
    for name, text in (item for group in groups for item in given(group).items()):
        if name not in _UNSWEPT:
            words = [word.strip() for word in text.split(",")]
            numeric = name in _NUMBERS
            lists[name] = [x for word in words for x in _numbers(name, word)] if numeric else words
    return lists


def first_flags(params: ParamLists, lists: Lists) -> tuple[ParamFlags, CompilerFlags]:
    """The first value of each list, as the flags of the other verbs."""
    first = given(params) | {name: values[0] for name, values in lists.items()}
    first |= {name: str(first[name]) for name in ("ell", "field") if name in first}
    options = {name: first.pop(name, None) for name in vars(CompilerFlags())}
    return ParamFlags(**first), CompilerFlags(**options)


def sweep_arguments(params: ParamLists, lists: Lists) -> dict[str, Any]:
    """The keyword arguments of `sweep_costs`."""
    if sigma := default_sigma(params.weights or "paper"):
        lists = {"sigma": [sigma]} | lists
    if params.instance is None and lists.keys() & {"p", "field"} and lists.keys() >= {"m", "n"}:
        points = None if params.points is None else integers("--points", params.points)
        return {**lists, "points": points}
    sizes = {name: lists[name] for name in _SIZES if name in lists}
    if params.instance is not None and any(len(values) > 1 for values in sizes.values()):
        raise InputError("--instance fixes the field, m and n, so they cannot be lists beside it")
    flags, _ = first_flags(ParamLists(points=params.points, instance=params.instance), sizes)
    code = chosen_params(flags)
    rest = {name: values for name, values in lists.items() if name not in _SIZES}
    return {**rest, **field_keys(code.field), "m": code.m, "n": code.n, "points": code.points}
