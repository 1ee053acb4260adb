"""Instances of Optimal Polynomial Intersection: their rules, and random ones."""

from __future__ import annotations

import json
import reprlib
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from revcomp.errors import InputError, TooLargeError
from revcomp.field_choice import Names, OverField, checked_field, field_keys, field_words
from revcomp.files import PathLike, check_json_size, write_atomically
from revcomp.opi.instance_json import MAX_CHARACTERS, read_fields
from revcomp.params import checked_points, checked_sizes, whole_number

if TYPE_CHECKING:
    from revcomp.ir import Scalar

MAX_MEMBERS = 10**7

_KEYS = Names('"p"', '"field"', '"modulus"', 'the number of "sets"', '"n"')


def _checked_set(p: int, index: int, values: Iterable[int]) -> tuple[int, ...]:
    name = f'"sets"[{index}]'
    label = f"each of {name}"
    members = sorted(x if type(x) is int else whole_number(label, x) for x in values)
    if not members:
        raise InputError(f"{name} is empty; a set needs 1 to {p - 1} values")
    for value in members[0], members[-1]:
        if not 0 <= value < p:
            raise InputError(
                f"{name} has {reprlib.repr(value)}, which is outside the field 0..{p - 1}"
            )
    for value, following in pairwise(members):
        if value == following:
            raise InputError(f"{name} must have distinct values; {value} is repeated")
    if len(members) == p:
        raise InputError(f"{name} is full, with all {p} values; a set needs 1 to {p - 1}")
    return tuple(members)


@dataclass(frozen=True, init=False)
class Instance(OverField):
    """Find a polynomial of degree below `n` that maps many points into their sets.

    `sets[i]` belongs to `points[i]`. It is sorted, and neither empty nor the whole field.
    `points=None` stands for the default points of `Params`, and the field is given as there.
    """

    p: int
    n: int
    points: tuple[int, ...]
    sets: tuple[tuple[int, ...], ...]
    modulus: int | None

    def __init__(
        self,
        p: int | None = None,
        n: int | None = None,
        points: Sequence[int] | None = None,
        sets: Sequence[Iterable[int]] = (),
        *,
        field: int | str | Scalar | None = None,
        modulus: int | None = None,
    ) -> None:
        if points is not None and len(points) != len(sets):
            raise InputError(
                f'"sets" must have one set for each of the {len(points)} points; got {len(sets)}'
            )
        chosen = checked_field(p, field, modulus, _KEYS)
        p, (m, n) = chosen.p, checked_sizes(chosen.p, len(sets), n, _KEYS)
        points = checked_points(p, m, points, name='"points"')
        checked = tuple(_checked_set(p, index, values) for index, values in enumerate(sets))
        vars(self).update(p=p, n=n, points=points, sets=checked, modulus=chosen.modulus or None)

    @property
    def m(self) -> int:
        return len(self.points)

    @property
    def densities(self) -> tuple[float, ...]:
        """The share of the field that each set holds."""
        return tuple(len(members) / self.p for members in self.sets)

    def score(self, coefficients: Sequence[int]) -> float:
        """The share of points that a polynomial maps into their sets; constant term first."""
        terms = [whole_number("each coefficient", term) for term in coefficients]
        if len(terms) != self.n:
            raise InputError(f"a polynomial must have n={self.n} coefficients; got {len(terms)}")
        for term in terms:
            if not 0 <= term < self.p:
                raise InputError(f"each coefficient must lie in 0..{self.p - 1}; got {term}")
        arithmetic, satisfied = self.field.arithmetic, 0
        points, values = arithmetic.array(self.points), arithmetic.array([0] * self.m)
        for term in reversed(terms):
            values = arithmetic.add(arithmetic.mul(values, points), term)
        for value, members in zip(values.tolist(), self.sets, strict=True):
            place = bisect_left(members, value)
            satisfied += place < len(members) and members[place] == value
        return satisfied / self.m

    def __repr__(self) -> str:
        return f"<Instance {field_words(self.field)}, m={self.m}, n={self.n}>"


def random_instance(
    p: int | None = None,
    m: int | None = None,
    n: int | None = None,
    seed: int = 0,
    points: Sequence[int] | None = None,
    *,
    field: int | str | Scalar | None = None,
    modulus: int | None = None,
    set_size: int | None = None,
) -> Instance:
    """Each set is uniform among those of `set_size` values; by default floor(p/2), balanced."""
    chosen = checked_field(p, field, modulus)
    p, (m, n) = chosen.p, checked_sizes(chosen.p, m, n)
    seed = whole_number("--seed", seed)
    if seed < 0:
        raise InputError(f"--seed must be at least 0; got {seed}")
    size = p // 2 if set_size is None else whole_number("--set-size", set_size)
    if not 0 < size < p:
        raise InputError(f"--set-size must lie in 1..{p - 1}; got {size}")
    if m * size > MAX_MEMBERS:
        raise TooLargeError(
            f"a random instance may list {MAX_MEMBERS:,} values; "
            f"m={m} sets of {size:,} would list {m * size:,}"
        )
    points = checked_points(p, m, points)
    import numpy as np

    generator = np.random.default_rng(seed)
    sets = [np.sort(generator.choice(p, size, replace=False)).tolist() for _ in points]
    return Instance(field=chosen, n=n, points=points, sets=sets)


def load_instance(path: PathLike) -> Instance:
    """Read an instance file. An error names the file and the key."""
    fields = read_fields(path)
    try:
        return Instance(**fields._asdict())
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def save_instance(instance: Instance, path: PathLike) -> None:
    """Write an instance file atomically, with one set on each line."""
    sets = ",\n".join(f"    {json.dumps(members)}" for members in instance.sets)
    field = "".join(f'  "{key}": {value},\n' for key, value in field_keys(instance.field).items())
    text = (
        f'{{\n{field}  "n": {instance.n},\n'
        f'  "points": {json.dumps(instance.points)},\n  "sets": [\n{sets}\n  ]\n}}\n'
    )
    if len(text) > MAX_CHARACTERS:
        raise TooLargeError(
            f"an instance file may have {MAX_CHARACTERS:,} characters; this needs {len(text):,}"
        )
    check_json_size(text)
    with write_atomically(path) as stream:
        stream.write(text.encode())
