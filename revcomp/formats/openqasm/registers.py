"""The registers that an OpenQASM file declares, and the operands that name their qubits."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from revcomp.errors import InputError
from revcomp.formats.openqasm.expressions import Scope
from revcomp.formats.openqasm.gates import look_up
from revcomp.formats.openqasm.syntax import shown
from revcomp.netlist.limits import MAX_NAME, MAX_QUBITS, MAX_REGISTERS, check_limit

# One wire, or those of a register, a slice or a set.
Place = int | Sequence[int]

_NAME, _INDEX = r"(?P<name>[^\W\d]\w*)", r"\[(?P<index>[^\[\]]*)\]"
_OPERAND = re.compile(rf"{_NAME}(?:\s*{_INDEX})?")
_SIZE_FIRST = re.compile(rf"(?:{_INDEX}\s*)?{_NAME}")
_LITERAL = re.compile(r"\s*[0-9]{1,18}\s*")
_PHYSICAL = re.compile(r"\$([0-9]{1,18})")
_COMMA_OR_SET = re.compile(r",|\{[^{}]*\}")
_REMEMBERED = 2**20


class Registers:
    """Registers of one `kind`, "qreg" or "creg", laid end to end."""

    def __init__(self, kind: str, scope: Scope) -> None:
        self._kind, self._scope = kind, scope
        self._unit = "qubit" if kind == "qreg" else "bit"
        self._wires: dict[str, range] = {}
        self._names: dict[str, str] = {}
        self._scalars: set[str] = set()
        self._physical = False
        self._count = 0
        # The wire of each operand seen so far that has no variable, by its exact text.
        self.known: dict[str, int] = {}

    def widths(self) -> dict[str, int]:
        """Of the registers that are not empty. Physical qubits form the register `q`."""
        if self._physical:
            return {"q": self._count}
        return {name: len(wires) for name, wires in self._wires.items() if wires}

    def declare(self, text: str, *, size_first: bool) -> tuple[str, int]:
        """Take in `q[4]`, or with `size_first` the `[4] q` of OpenQASM 3: a name and a width."""
        match = (_SIZE_FIRST if size_first else _OPERAND).fullmatch(text.strip())
        size = match["index"] if match else None
        if not match or not (size_first if size is None else self._is_read(size)):
            example = "qubit[4] q" if size_first else "q[4]"
            raise InputError(f"expected a register such as {example}, then ; but got {shown(text)}")
        name, width = match["name"], 1 if size is None else self._integer(size)
        if width < 0:
            raise InputError(f"a register's size cannot be negative; got {shown(text)}")
        check_limit("characters in a register's name", len(name), MAX_NAME)
        check_limit("registers", len(self._wires) + 1, MAX_REGISTERS)
        check_limit(f"{self._unit}s", self._count + width, MAX_QUBITS)
        if name in self._wires:
            raise InputError(f"register {name!r} is declared twice")
        if self._physical:
            raise InputError("a file cannot mix registers with physical qubits such as $0")
        self._wires[name], self._names[name] = range(self._count, self._count + width), name
        if size is None:
            self._scalars.add(name)
        self._count += width
        return name, width

    def reach(self, wire: int) -> None:
        """Physical qubits are not declared: the device has those up to the highest one named."""
        if self._physical:
            self._count = max(self._count, wire + 1)
            check_limit("qubits", self._count, MAX_QUBITS)

    def operand(self, text: str) -> Place:
        if not self._wires and (match := _PHYSICAL.fullmatch(text.strip())):
            self._physical = True
            self.reach(wire := int(match[1]))
        else:
            name, place = self.locate(text)
            start = self._wires[name].start
            if isinstance(place, range):
                return range(start + place.start, start + place.stop, place.step)
            if not isinstance(place, int):
                return [start + index for index in place]
            wire = start + place
        index = text.partition("[")[2].partition("]")[0]
        if len(self.known) < _REMEMBERED and _LITERAL.fullmatch(index or "0"):
            self.known[text] = wire
        return wire

    def locate(self, text: str) -> tuple[str, Place]:
        """The register that an operand names, and the indices in it."""
        match = _OPERAND.fullmatch(text.strip())
        if not match or not (match["index"] is None or self._is_read(match["index"])):
            raise InputError(
                f"expected a {self._unit} such as q[0], then , or ; but got {shown(text)}"
            )
        if (name := look_up(self._names, match["name"])) is None:
            raise InputError(f"no {self._kind} {shown(match['name'])} is declared")
        if match["index"] is None:
            return name, 0 if name in self._scalars else range(len(self._wires[name]))
        index = match["index"].strip()
        if index.startswith("{") and index.endswith("}"):
            return name, [self._index(name, member) for member in index[1:-1].split(",")]
        return name, self._slice(name, index) if ":" in index else self._index(name, index)

    def _is_read(self, index: str) -> bool:
        return self._scope.version == 3 or bool(_LITERAL.fullmatch(index))

    def _integer(self, text: str) -> int:
        if _LITERAL.fullmatch(text):
            return int(text)
        return self._scope.integer(text, self._scope.variables)

    def _index(self, name: str, text: str) -> int:
        index, width = self._integer(text), len(self._wires[name])
        if not -width <= index < width:
            lowest = -width if index < 0 else 0
            raise InputError(f"an index of {name} must lie in {lowest}..{width - 1}; got {index}")
        return index % width

    def _slice(self, name: str, text: str) -> range:
        first, step, last = range_parts(text)
        stride = self._integer(step)
        ends = ("0", "-1") if stride > 0 else ("-1", "0")
        start, stop = self._index(name, first or ends[0]), self._index(name, last or ends[1])
        if not (indices := inclusive(start, stride, stop)):
            raise InputError(f"the slice {shown(text)} of {name} is empty")
        return indices if len(indices) > 1 else range(start, start + 1)


def range_parts(text: str) -> tuple[str, str, str]:
    """The start, the step and the end of `a:b` or `a:step:b`."""
    first, *rest = (part.strip() for part in text.split(":", 3))
    if len(rest) not in (1, 2):
        raise InputError(f"expected a range such as 0:4 or 0:2:4; got {shown(text)}")
    return first, "".join(rest[:-1]) or "1", rest[-1]


def inclusive(start: int, step: int, end: int) -> range:
    if not step:
        raise InputError("a range's step cannot be 0")
    return range(start, end + (1 if step > 0 else -1), step)


def split_operands(text: str) -> list[str]:
    if "{" not in text:
        return text.split(",") if text.strip() else []
    commas = [match.start() for match in _COMMA_OR_SET.finditer(text) if match[0] == ","]
    return [text[a + 1 : b] for a, b in zip([-1, *commas], [*commas, len(text)], strict=True)]


def members(place: Place) -> Sequence[int]:
    return range(place, place + 1) if isinstance(place, int) else place


def spans(places: Sequence[Place]) -> Iterator[range]:
    for wires in map(members, places):
        yield from [wires] if isinstance(wires, range) else (range(w, w + 1) for w in wires)
