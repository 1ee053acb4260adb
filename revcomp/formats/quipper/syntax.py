"""From the lines of a Quipper file to its circuits, as lists of statements."""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from revcomp.errors import InputError
from revcomp.files import PathLike, read_lines
from revcomp.formats.reading.expansion import check_size
from revcomp.netlist.limits import MAX_MODULES, check_limit

_ANY_CASE = re.ASCII | re.IGNORECASE
_KINDS = {
    kind.lower(): kind
    for kind in (
        *("QGate", "QRot", "GPhase", "QInit0", "QInit1", "QTerm0", "QTerm1"),
        *("QMeas", "QDiscard", "CDiscard", "Subroutine"),
    )
}
_TEXT = r'"(?:[^"\\]|\\.)*+"'
_NUMBER = r"[-+]?[\d.]++(?:[eE][-+]?\d++)?"
_WIRES = r"[\d,\s]*+"
_TAIL = (
    r"(?:\s*with\s+controls\s*=\s*\[(?P<controls>[^\]]*+)\])?(?P<fixed>\s*with\s+nocontrol)?"
    rf"(?:\s*with\s+anchors\s*=\s*\[{_WIRES}\])?"
)
_OPERANDS = rf"(?P<inverse>\*?)\s*\((?P<wires>{_WIRES})\)"
_STATEMENTS = [
    re.compile(pattern + _TAIL, _ANY_CASE)
    for pattern in (
        rf"(?P<kind>QGate)\[(?P<name>{_TEXT})\]{_OPERANDS}",
        rf"(?P<kind>QRot)\[(?P<name>{_TEXT}),\s*(?P<value>{_NUMBER})\]{_OPERANDS}",
        rf"(?P<kind>GPhase)\(\)\s*with\s+t\s*=\s*(?P<value>{_NUMBER})",
        rf"(?P<kind>Q(?:Init|Term)[01]|QMeas|[QC]Discard)\((?P<wires>{_WIRES})\)",
        rf"(?P<kind>Subroutine)(?:\(x(?P<times>\d{{1,18}})\))?"
        rf"\[(?P<name>{_TEXT}),\s*shape\s*(?P<shape>{_TEXT})\]{_OPERANDS}"
        rf"\s*->\s*\((?P<results>{_WIRES})\)",
    )
]
_CLASSICAL = re.compile(r"CNot|CGate|CSwap|CInit|CTerm|DTerm|QPrep|QUnprep", _ANY_CASE)
_WIRE = re.compile(r"(\d{1,18})", _ANY_CASE)
_CONTROL = re.compile(r"([-+])\s*(\d{1,18})c?", _ANY_CASE)
_TYPED = re.compile(r"(\d{1,18})\s*:\s*(Qbit|Cbit)", _ANY_CASE)


class Statement(NamedTuple):
    """`controls` pairs a wire with its value. Controls on a call skip a `fixed` statement."""

    kind: str
    name: str
    shape: str
    value: float
    inverse: bool
    wires: tuple[int, ...]
    results: tuple[int, ...]
    times: int
    controls: tuple[tuple[int, bool], ...]
    fixed: bool


@dataclass(eq=False)
class Body:
    """`inputs` and `outputs` say of each wire whether it is a qubit.

    `numbers` has the line of `Inputs:`, of each statement, and of `Outputs:`.
    """

    name: str = "main"
    controllable: bool = True
    inputs: dict[int, bool] = field(default_factory=dict)
    outputs: dict[int, bool] = field(default_factory=dict)
    statements: list[Statement] = field(default_factory=list)
    numbers: array[int] = field(default_factory=lambda: array("q"))


def _shown(text: str) -> str:
    return repr(text[:40])


def _begins(line: str, keyword: str) -> bool:
    return line[: len(keyword)].lower() == keyword.lower()


def _items(pattern: re.Pattern[str], text: str, what: str) -> list[tuple[str, ...]]:
    """Public files may end a list with a comma."""
    found = []
    for item in text.strip().removesuffix(",").split(",") if text.strip() else ():
        if not (match := pattern.fullmatch(item.strip())):
            raise InputError(f"expected {what}; got {_shown(item.strip())}")
        found.append(match.groups())
    return found


def _wires(text: str) -> tuple[int, ...]:
    return tuple(int(wire) for (wire,) in _items(_WIRE, text, "a wire's number"))


def _typed_wires(text: str) -> dict[int, bool]:
    items = [] if text.strip().lower() == "none" else _items(_TYPED, text, "a wire like 0:Qbit")
    wires = {int(wire): kind.lower() == "qbit" for wire, kind in items}
    if len(wires) < len(items):
        raise InputError("a wire is listed twice")
    return wires


def _value(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"expected a finite number; got {_shown(text)}")


def _statement(line: str) -> Statement:
    match = next(filter(None, (pattern.fullmatch(line) for pattern in _STATEMENTS)), None)
    if match is None:
        if classical := _CLASSICAL.match(line):
            raise InputError(f"{classical[0]} works on classical wires, which are not supported")
        raise InputError(f"expected a gate or Outputs:; got {_shown(line)}")
    parts = {key: text for key, text in match.groupdict().items() if text}
    controls = _items(_CONTROL, parts.get("controls", ""), "a control like +0 or -0")
    return Statement(
        kind=_KINDS[parts["kind"].lower()],
        name=parts.get("name", "")[1:-1],
        shape=parts.get("shape", "")[1:-1],
        value=_value(parts.get("value", "0")),
        inverse="inverse" in parts,
        wires=_wires(parts.get("wires", "")),
        results=_wires(parts.get("results", "")),
        times=int(parts.get("times", 1)),
        controls=tuple((int(wire), sign == "+") for sign, wire in controls),
        fixed="fixed" in parts,
    )


class Parser:
    """`number` is the line that an error is about."""

    def __init__(self, path: PathLike, max_gates: int) -> None:
        self.number = 1
        self._max_gates, self._count = max_gates, 0
        self._lines = self._meaningful(path)
        # Files repeat their lines many times.
        self._statement = lru_cache(2**16)(_statement)

    def parse(self) -> tuple[Body, dict[tuple[str, str], Body]]:
        """The main circuit, and the subroutines by name and shape."""
        first = next(self._lines, "")
        if not _begins(first, "Inputs:"):
            raise InputError(
                "a file that ends in .quipper or has no suffix is read as Quipper's text format, "
                f"which starts with Inputs:; got {_shown(first)}"
            )
        main = self._filled(Body(), first)
        subroutines: dict[tuple[str, str], Body] = {}
        for line in self._lines:
            name = self._after("Subroutine:", line)[1:-1]
            key = name, self._after("Shape:", next(self._lines, ""))[1:-1]
            if key in subroutines:
                raise InputError(f"subroutine {_shown(name)} is defined twice")
            check_limit("subroutines", len(subroutines) + 1, MAX_MODULES)
            controllable = self._after("Controllable:", next(self._lines, "")).lower() == "yes"
            subroutines[key] = self._filled(Body(name[:40], controllable), next(self._lines, ""))
        return main, subroutines

    def _meaningful(self, path: PathLike) -> Iterator[str]:
        for self.number, line in enumerate(read_lines(path), 1):
            if (text := line.strip()) and text[0] != "#" and not _begins(text, "Comment["):
                yield text

    def _after(self, keyword: str, line: str) -> str:
        if not _begins(line, keyword):
            raise InputError(f"expected {keyword}; got {_shown(line)}")
        return line[len(keyword) :].strip()

    def _filled(self, body: Body, first: str) -> Body:
        body.inputs = _typed_wires(self._after("Inputs:", first))
        body.numbers.append(self.number)
        for line in self._lines:
            body.numbers.append(self.number)
            if _begins(line, "Outputs:"):
                body.outputs = _typed_wires(self._after("Outputs:", line))
                return body
            self._count += 1
            check_size(self._count, self._max_gates)
            body.statements.append(self._statement(line))
        raise InputError("the file ends before Outputs:; it may be truncated")
