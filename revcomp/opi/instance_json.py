"""The syntax of an instance file: any spelling with one meaning is read, any other refused."""

from __future__ import annotations

import json
import re
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from revcomp.errors import InputError
from revcomp.files import PathLike, parse_json_object, read_text

MAX_CHARACTERS = 2**27
MAX_DIGITS = 100

_KEYS = ("p", "field", "modulus", "m", "n", "points", "sets")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")


class Fields(NamedTuple):
    p: int | None
    field: int | str | None
    modulus: int | None
    n: int
    points: list[int] | None
    sets: list[list[int]]


def read_fields(path: PathLike) -> Fields:
    text = read_text(path, MAX_CHARACTERS)
    try:
        # Fractions stay text, as a float would round a large residue or hide a small fraction.
        return _fields(parse_json_object(text, object_pairs_hook=_folded, parse_float=_Fraction))
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


class _Fraction(str):
    """A JSON number with a point or an exponent, as written."""

    __slots__ = ()


def _shown(value: Any) -> str:
    text = value if isinstance(value, _Fraction) else json.dumps(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def _folded(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    folded: dict[str, Any] = {}
    for written, value in pairs:
        key = written.strip().lower()
        if key in folded:
            raise InputError(f"the key {_shown(key)} is given twice; keep one")
        folded[key] = value
    return folded


def _fields(content: dict[str, Any]) -> Fields:
    for key in content:
        if key not in _KEYS:
            raise InputError(f"unknown key {_shown(key)}; the keys are {', '.join(_KEYS)}")
    if content.get("p") is None and content.get("field") is None:
        raise InputError('the key "p" is missing, or "field" in its place')
    for key in "n", "sets":
        if key not in content:
            raise InputError(f'the key "{key}" is missing')
    rows = _list('"sets"', content["sets"])
    sets = [_integers(f'"sets"[{index}]', row) for index, row in enumerate(rows)]
    points = None if content.get("points") is None else _integers('"points"', content["points"])
    if content.get("m") is not None and (m := _integer('"m"', content["m"])) != len(sets):
        raise InputError(f'"m" must equal the number of "sets", {len(sets)}; got {_shown(m)}')
    p, modulus = (_optional(content, key) for key in ("p", "modulus"))
    field = content.get("field")
    if not (isinstance(field, str) and ("^" in field or "**" in field)):
        field = _optional(content, "field")
    return Fields(p, field, modulus, _integer('"n"', content["n"]), points, sets)


def _optional(content: dict[str, Any], key: str) -> int | None:
    return None if content.get(key) is None else _integer(f'"{key}"', content[key])


def _list(name: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list in square brackets; got {_shown(value)}")
    return value


def _integers(name: str, value: Any) -> list[int]:
    label = f"each of {name}"
    return [_integer(label, item) for item in _list(name, value)]


def _not_whole(name: str, value: Any) -> InputError:
    return InputError(f"{name} must be a whole number; got {_shown(value)}")


def _integer(name: str, value: Any) -> int:
    if type(value) is int:
        return value
    if not isinstance(value, str) or not _NUMBER.fullmatch(text := value.strip()):
        raise _not_whole(name, value)
    # JSON fixes what the point in a number means; in a string it may separate thousands.
    if not isinstance(value, _Fraction) and _THOUSANDS.fullmatch(text):
        raise InputError(f"{name} is ambiguous as {_shown(value)}; write it without the point")
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise _not_whole(name, value) from None
    if number.adjusted() >= MAX_DIGITS:
        raise InputError(f"{name} may have {MAX_DIGITS} digits; got {_shown(value)}")
    if number != number.to_integral_value():
        raise _not_whole(name, value)
    if not text.lstrip("+-").isdigit() and number.copy_abs() >= 2**53:
        raise InputError(f"{name} may have been rounded to {_shown(value)}; write its digits only")
    return int(number)
