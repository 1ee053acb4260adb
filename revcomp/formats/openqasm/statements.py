"""What the statements of OpenQASM 2 and 3 mean. Either version's forms are taken in both."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from revcomp.errors import InputError
from revcomp.formats.openqasm.gates import Application, Template, look_up, parse_application
from revcomp.formats.openqasm.registers import Registers, span
from revcomp.formats.openqasm.syntax import MODULE_PREFIX, shown
from revcomp.formats.reading.expansion import check_size, check_steps
from revcomp.formats.reading.measurements import Measurements
from revcomp.netlist.limits import MAX_MODULES, MAX_NAME, check_limit
from revcomp.quantum import Gate
from revcomp.quantum.definition import FLIPS, ROW, Definition
from revcomp.quantum.many_controls import recognised

_KEYWORD = re.compile(r"\w*")
_VERSION = re.compile(r"openqasm\s+(2(\.0)?|3(\.\d+)?)", re.IGNORECASE)
_HEADER = re.compile(r"gate\s+(\w+)\s*(?:\(([^()]*)\))?([^()]*)", re.IGNORECASE)
_NAMES = re.compile(r"\s*\w+\s*(?:,\s*\w+\s*)*+")
_MEASURE = re.compile(r"measure\b", re.IGNORECASE)
_LIBRARIES = ("qelib1.inc", "stdgates.inc")
_FLIPS = {gate.spelling: gate for gate in FLIPS}
_REFUSED = {
    "reset": "reset is not reversible",
    "opaque": "an opaque gate has no definition",
    **dict.fromkeys(("if", "else", "while", "switch"), "classical control is not read"),
    **dict.fromkeys(
        "for def defcal let const input output int uint float angle bool box delay".split(),  # noqa: SIM905
        "only registers, gates, barriers and final measurements are read",
    ),
}


class Program:
    """`body` is the definition that takes the next gate: the open one, or else `top`."""

    def __init__(self, source: str, max_gates: int) -> None:
        self._source, self._max_gates = source, max_gates
        self.version = 0
        self.qubits, self._bits = Registers("qreg"), Registers("creg")
        self.measurements = Measurements()
        self.top = self.body = Definition("main", 0)
        self.open: Template | None = None
        # Like `.rnl`, a hierarchy of our own may stand for any number of gates.
        self.ours = False
        self._gates: dict[str, Template] = {}
        self._formals: dict[str, int] = {}

    @property
    def repeatable(self) -> bool:
        """Whether a line that gave one row will give the same row again."""
        return not self.measurements and not (self.open and self.open.parameters)

    def statement(self, text: str, line: int) -> None:
        """Take in the text before a semicolon."""
        if not (text := text.strip()):
            return
        if not self.version:
            if not (version := _VERSION.fullmatch(text)):
                raise InputError(f"the file must begin with OPENQASM 2.0 or 3.0; got {shown(text)}")
            self.version = int(version[1][0])
        elif not self._flip(text) and not self._directive(text, line):
            application, operands = parse_application(text, self._gates)
            self._apply(application, operands.split(",") if operands.strip() else [], text)

    def begin_gate(self, text: str, line: int) -> None:
        """Take in the text before an opening brace."""
        if not self.version or self.open or not (match := _HEADER.fullmatch(text.strip())):
            self.statement(text, line)
            raise InputError(f"expected gate NAME QUBITS before {{; got {shown(text)}")
        name = match[1]
        check_limit("characters in a gate's name", len(name), 2 * MAX_NAME)
        check_limit("gate definitions", len(self._gates) + 1, MAX_MODULES)
        if name in self._gates:
            raise InputError(f"gate {name} is defined twice")
        parameters = _names(match[2]) if (match[2] or "").strip() else []
        self._formals = {formal: wire for wire, formal in enumerate(_names(match[3]))}
        self.open = Template(name, len(self._formals), parameters)
        self.body = Definition(MODULE_PREFIX.sub("", name) if self.ours else name, self.open.width)

    def end_gate(self, line: int) -> None:
        if self.open is None:
            raise InputError("this } closes no gate definition")
        if not self.open.parameters:
            place = f"{self._source}:{line}"
            self.open.instances[()] = self.body if self.ours else recognised(self.body, place)
        self._gates[self.open.name] = self.open
        self.open, self.body = None, self.top

    def _flip(self, text: str) -> bool:
        """The short way for x, cx and ccx on operands that are already known."""
        name, _, operands = text.partition(" ")
        gate = _FLIPS.get(name)
        if gate is None or name in self._gates or not self.repeatable:
            return False
        known = self._formals if self.open else self.qubits.known
        try:
            wires = [known[operand] for operand in operands.split(",")]
        except KeyError:
            return False
        if not gate + 1 == len(wires) == len(set(wires)):
            return False
        self.body.put(gate, wires)
        self._check_size()
        return True

    def _directive(self, text: str, line: int) -> bool:
        """Take in a statement that is no gate, if this is one."""
        rest = _KEYWORD.sub("", text, count=1)
        word, rest = text[: len(text) - len(rest)], rest.strip()
        keyword = word.lower()
        if word in self._gates:
            return False
        if keyword == "barrier":
            # It does nothing, but is parsed so that a lost semicolon cannot hide a gate.
            for operand in dict.fromkeys(rest.split(",")) if rest else []:
                self._operand(operand)
            return True
        target, assigns, value = text.partition("=")
        measures = bool(assigns and _MEASURE.match(value := value.strip()))
        if keyword in _REFUSED and not (measures and word in self._bits.widths()):
            raise InputError(f"{_REFUSED[keyword]}; got {shown(text)}")
        if not measures and keyword not in ("include", "qreg", "qubit", "creg", "bit", "measure"):
            return False
        if self.open:
            raise InputError(f"gate {self.open.name} may hold only gates; got {shown(text)}")
        if measures:
            if keyword == "bit":
                target = self._bits.declare(target[len(word) :], size_first=True)
            self._measure(value[len("measure") :], target, line)
        elif keyword == "measure":
            operand, arrow, target = rest.partition("->")
            self._measure(operand, target if arrow else None, line)
        elif keyword == "include":
            if rest[1:-1].lower() not in _LIBRARIES:
                raise InputError(
                    f"only {' or '.join(_LIBRARIES)} can be included; got {shown(rest)}"
                )
        else:
            registers = self.qubits if keyword.startswith("q") else self._bits
            registers.declare(rest, size_first=keyword.endswith("bit"))
        return True

    def _measure(self, operand: str, target: str | None, line: int) -> None:
        wires = span(self.qubits.operand(operand))
        if target is not None and len(span(self._bits.operand(target))) != len(wires):
            raise InputError(f"measure needs a bit for each qubit; got {shown(target)}")
        self.measurements.add(wires, f"line {line}")

    def _operand(self, text: str) -> int | range:
        if self.open is None:
            return self.qubits.operand(text)
        if (wire := look_up(self._formals, text.strip())) is None:
            raise InputError(f"gate {self.open.name} has no qubit {shown(text)}")
        return wire

    def _apply(self, application: Application, operands: list[str], text: str) -> None:
        known = self._formals if self.open else self.qubits.known
        places: list[int | range]
        try:
            wires = list(map(known.__getitem__, operands))
            places = [*wires]
        except KeyError:
            # Each text is parsed once, so that a line of millions of repeats is refused quickly.
            found = {
                o: known[o] if o in known else self._operand(o) for o in dict.fromkeys(operands)
            }
            places = [found[operand] for operand in operands]
            wires = [place if isinstance(place, int) else place[0] for place in places]
        if len(set(wires)) < len(wires):
            raise InputError(f"a gate's qubits must be distinct; got {shown(text)}")
        if self.open and self.open.parameters:
            self.open.add(application, wires)
            return
        if self.measurements and not self.open:
            self.measurements.check_untouched(shown(text), map(span, places))
        steps = self.body.steps
        if places == wires:
            self.body.add(application.step(wires, {}))
        else:
            self._broadcast(application, places, text)
        self._check_size()
        if not self.ours and not self.open:
            check_steps(self.body.steps - steps, self._max_gates)

    def _broadcast(self, application: Application, places: list[int | range], text: str) -> None:
        """A gate on whole registers stands for one gate at each index."""
        sizes = {len(place) for place in places if isinstance(place, range)}
        if len(sizes) > 1:
            raise InputError(f"a gate's registers must be equally wide; got {shown(text)}")
        spans = sorted(map(span, places), key=lambda wires: wires.start)
        if any(before.stop > after.start for before, after in pairwise(spans)):
            raise InputError(f"a gate's qubits must be distinct; got {shown(text)}")
        size, step = sizes.pop(), application.step(range(len(places)), {})
        once = Definition("once", len(places))
        once.add(step)
        check_size(size * once.size + (0 if self.ours else self.top.size), self._max_gates)
        rows = np.frombuffer(once.rows, np.int32).reshape(-1, 4)
        if once.steps or (rows[:, 0] >= Gate.RY).any():
            check_steps(size * once.size, self._max_gates)
            for index in range(size):
                wires = [place if isinstance(place, int) else place[index] for place in places]
                self.top.add(step._replace(wires=wires))
        elif len(rows):
            # The last entry serves the -1 of an absent control.
            starts = np.array([*(span(place).start for place in places), -1], np.int32)
            strides = np.array([*(isinstance(place, range) for place in places), 0], np.int32)
            table = np.empty((size, len(rows), 4), np.int32)
            indices = np.arange(size, dtype=np.int32)[:, None, None]
            table[..., 0] = rows[:, 0]
            table[..., 1:] = starts[rows[:, 1:]] + indices * strides[rows[:, 1:]]
            self.top.rows += table.data

    def _check_size(self) -> None:
        body = self.body
        check_size(
            len(body.rows) // ROW.size if self.ours or self.open else body.size, self._max_gates
        )


def _names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if not _NAMES.fullmatch(text) or len(set(names)) < len(names):
        raise InputError(f"expected distinct names with commas between them; got {shown(text)}")
    return names
