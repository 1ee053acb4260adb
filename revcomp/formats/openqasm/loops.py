"""The `for` loops of OpenQASM 3, over ranges and sets of constants."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from revcomp.errors import InputError
from revcomp.formats.openqasm.expressions import TYPE, Scope, Variables
from revcomp.formats.openqasm.registers import inclusive, range_parts
from revcomp.formats.openqasm.syntax import shown
from revcomp.netlist.limits import MAX_DEPTH, check_limit

_MAX_STATEMENTS = 10**6
_FOR = re.compile(r"for\b", re.IGNORECASE)
_HEADER = re.compile(
    rf"for\s+(?:{TYPE})?(?P<name>[^\W\d]\w*)\s+in\s*(?P<values>\[[^\[\]]*\]|\{{[^{{}}]*\}})\s*",
    re.IGNORECASE,
)


class Statement(NamedTuple):
    text: str
    line: int


@dataclass
class Loop:
    header: re.Match[str]
    body: list[Loop | Statement] = field(default_factory=list)

    def statements(self, scope: Scope, parameters: Sequence[str]) -> Iterator[Statement]:
        """Each statement that the loop runs, while `scope.variables` has the values for it.

        The `parameters` of an open gate have no values yet, so no range may use one.
        """
        unknown = dict.fromkeys(parameters, math.nan)
        self._count(scope, unknown)
        return self._run(scope, unknown)

    def _run(self, scope: Scope, unknown: Variables) -> Iterator[Statement]:
        outer, (kind, bits, name, _) = scope.variables, self.header.groups()
        for value in self._values(scope, {**unknown, **outer}):
            typed = scope.typed(value, kind, bits) if kind else value
            scope.variables = {**outer, name: typed}
            for item in self.body:
                yield from item._run(scope, unknown) if isinstance(item, Loop) else [item]
            scope.variables = outer

    def _values(self, scope: Scope, variables: Variables) -> Sequence[float]:
        text = self.header["values"]
        if text.startswith("{"):
            return scope.evaluate(text[1:-1], variables)
        return inclusive(*(scope.integer(part, variables) for part in range_parts(text[1:-1])))

    @cached_property
    def _inner(self) -> list[Loop]:
        return [item for item in self.body if isinstance(item, Loop)]

    @cached_property
    def _inner_names(self) -> set[str]:
        """The words in the ranges of the loops inside."""
        words = (re.findall(r"\w+", loop.header["values"]) for loop in self._inner)
        return set().union(*words, *(loop._inner_names for loop in self._inner))

    def _count(self, scope: Scope, variables: Variables) -> int:
        """The statements that the loop runs, where a turn counts for at least one."""
        values, name = self._values(scope, variables), self.header["name"]
        if isinstance(values, range) and values:
            turns = (values[-1] - values.start) // values.step + 1
        else:
            turns = len(values)
        own = max(1, len(self.body) - len(self._inner))
        total, alike = turns * own, name not in self._inner_names
        for value in values[:1] if alike else values:
            check_limit("statements in a loop", total, _MAX_STATEMENTS)
            kind, bits = self.header["type"], self.header["bits"]
            inside = {**variables, name: scope.typed(value, kind, bits) if kind else value}
            total += sum(loop._count(scope, inside) for loop in self._inner) * (
                turns if alike else 1
            )
        check_limit("statements in a loop", total, _MAX_STATEMENTS)
        return total


def leading_loops(text: str, depth: int) -> tuple[list[Loop], str]:
    """The loops whose headers begin the text, each in the body of the one before, and the rest."""
    loops: list[Loop] = []
    start = 0
    while _FOR.match(text, start):
        if not (match := _HEADER.match(text, start)):
            raise InputError(
                f"a loop is read only as for int i in [0:4] or in {{1, 3}}; got {shown(text)}"
            )
        check_limit("levels of loops", depth + len(loops) + 1, MAX_DEPTH)
        loops.append(Loop(match))
        if len(loops) > 1:
            loops[-2].body.append(loops[-1])
        start = match.end()
    return loops, text[start:]
