"""The registers that an OpenQASM file declares, and the operands that name their qubits."""

from __future__ import annotations

import re

from revcomp.errors import InputError
from revcomp.formats.openqasm.gates import look_up
from revcomp.formats.openqasm.syntax import shown
from revcomp.netlist.limits import MAX_NAME, MAX_QUBITS, MAX_REGISTERS, check_limit

_NAME, _INDEX = r"(?P<name>[^\W\d]\w*)", r"\[\s*(?P<index>[0-9]{1,18})\s*\]"
_OPERAND = re.compile(rf"{_NAME}(?:\s*{_INDEX})?")
_SIZE_FIRST = re.compile(rf"(?:{_INDEX}\s*)?{_NAME}")
_PHYSICAL = re.compile(r"\$([0-9]{1,18})")
_REMEMBERED = 2**20


class Registers:
    """Registers of one `kind`, "qreg" or "creg", laid end to end."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._wires: dict[str, range] = {}
        self._scalars: set[range] = set()
        self._physical = False
        self._count = 0
        # The wire of each operand seen so far, by its exact text.
        self.known: dict[str, int] = {}

    def widths(self) -> dict[str, int]:
        return {name: len(wires) for name, wires in self._wires.items()}

    def declare(self, text: str, *, size_first: bool) -> str:
        """Take in `q[4]`, or with `size_first` the `[4] q` of OpenQASM 3. Return the name."""
        match = (_SIZE_FIRST if size_first else _OPERAND).fullmatch(text.strip())
        if not match or not (width := int(match["index"] or size_first)):
            example = "qubit[4] q" if size_first else "q[4]"
            raise InputError(f"expected a register such as {example}, then ; but got {shown(text)}")
        name = match["name"]
        check_limit("characters in a register's name", len(name), MAX_NAME)
        check_limit("registers", len(self._wires) + 1, MAX_REGISTERS)
        check_limit("qubits" if self._kind == "qreg" else "bits", self._count + width, MAX_QUBITS)
        if name in self._wires:
            raise InputError(f"register {name!r} is declared twice")
        if self._physical:
            raise InputError("a file cannot mix registers with physical qubits such as $0")
        self._wires[name] = range(self._count, self._count + width)
        if match["index"] is None:
            self._scalars.add(self._wires[name])
        self._count += width
        return name

    def operand(self, text: str) -> int | range:
        """The wire of `name[index]` or `$index`, or the wires of `name`."""
        if (not self._wires or self._physical) and (match := _PHYSICAL.fullmatch(text.strip())):
            self._physical, self._count = True, max(self._count, int(match[1]) + 1)
            check_limit("qubits", self._count, MAX_QUBITS)
            self._wires["q"] = range(self._count)
            return int(match[1])
        if not (match := _OPERAND.fullmatch(text.strip())):
            raise InputError(f"expected a qubit such as q[0], then , or ; but got {shown(text)}")
        name, index = match["name"], match["index"]
        if (wires := look_up(self._wires, name)) is None:
            raise InputError(f"no {self._kind} {shown(name)} is declared")
        if index is None:
            return wires[0] if wires in self._scalars else wires
        if int(index) >= len(wires):
            raise InputError(f"an index of {name} must lie in 0..{len(wires) - 1}; got {index}")
        if len(self.known) < _REMEMBERED:
            self.known[text] = wires[int(index)]
        return wires[int(index)]


def span(place: int | range) -> range:
    return range(place, place + 1) if isinstance(place, int) else place
