"""What the statements of OpenQASM 2 and 3 mean.

Either version's declarations, modifiers and measurements are taken in both.
"""

from __future__ import annotations

import re

from revcomp.errors import InputError
from revcomp.formats.conventions import CONTROL_REFUSED
from revcomp.formats.openqasm.broadcast import broadcast
from revcomp.formats.openqasm.expressions import TYPE, Scope
from revcomp.formats.openqasm.gates import Application, Template, look_up, parse_application
from revcomp.formats.openqasm.libraries import LIBRARIES
from revcomp.formats.openqasm.loops import Loop, Statement, leading_loops
from revcomp.formats.openqasm.measured_ands import Outcome
from revcomp.formats.openqasm.registers import Place, Registers, members, spans, split_operands
from revcomp.formats.openqasm.resets import Resets
from revcomp.formats.openqasm.syntax import MODULE_PREFIX, shown
from revcomp.formats.reading.expansion import check_size, check_steps
from revcomp.formats.reading.measurements import Measurements
from revcomp.netlist.limits import MAX_MODULES, MAX_NAME, check_limit
from revcomp.quantum import Gate
from revcomp.quantum.definition import FLIPS, ROW, Definition
from revcomp.quantum.many_controls import recognised

_KEYWORD = re.compile(r"\w*")
_VERSION = re.compile(r"openqasm\s+(2(\.0)?|3(\.\d+)?)", re.IGNORECASE)
_INCLUDE = re.compile(r"""include\s*["']([^"']*)["']""", re.IGNORECASE)
_HEADER = re.compile(r"gate\s+(\w+)\s*(?:\(([^()]*)\))?([^()]*)", re.IGNORECASE)
_NAMES = re.compile(r"\s*\w+\s*(?:,\s*\w+\s*)*+")
_MEASURE = re.compile(r"measure\b", re.IGNORECASE)
_CONSTANT = re.compile(rf"{TYPE}(?P<name>[^\W\d]\w*)\s*=(?P<value>.*)", re.IGNORECASE | re.DOTALL)
_DURATION = re.compile(r"^\[[^\[\]]*\]")
_FLIPS = {gate.spelling: gate for gate in FLIPS}
_DECLARATIONS = ("include", "const", "qreg", "qubit", "creg", "bit")
_REFUSED = {
    "openqasm": "the version must be 2.0 or 3, in the first statement",
    "opaque": "an opaque gate has no definition",
    "for": "a loop needs OpenQASM 3",
    "if": CONTROL_REFUSED,
    **dict.fromkeys(
        ("else", "while", "switch", "break", "continue", "end"),
        "classical control is not read",
    ),
    **dict.fromkeys(
        "def defcal cal extern let input output int uint float angle bool array box".split(),  # noqa: SIM905
        "subroutines, calibrations, variables, aliases and boxes are not read",
    ),
}


class Program:
    """`body` is the definition that takes the next gate: the open one, or else `top`.

    `origins` has phrases for a verdict that need no note.
    """

    def __init__(self, max_gates: int) -> None:
        self._max_gates = max_gates
        self.scope = Scope()
        self.qubits, self._bits = Registers("qreg", self.scope), Registers("creg", self.scope)
        self.top = self.body = Definition("main", 0)
        self.measurements, self.resets = Measurements(), Resets(self.top)
        self.origins: set[str] = set()
        self.open: Template | None = None
        # Like `.rnl`, a hierarchy of our own may stand for any number of gates.
        self.ours = False
        self._gates: dict[str, Template] = {}
        self._formals: dict[str, int] = {}
        self._surplus = 0.0
        self._included: set[str] = set()
        self._disputed: dict[str, str] = {}
        # For each brace that a loop has opened, the loops whose headers stand before it.
        self._loops: list[list[Loop]] = []
        self._outcome: Outcome | None = None
        self._written: set[str] = set()

    @property
    def repeatable(self) -> bool:
        """Whether a line that gave one row will give the same row again."""
        return not self.measurements and not (self.open and self.open.parameters)

    @property
    def waiting(self) -> bool:
        """Whether the next statement is part of something longer."""
        return bool(self._loops or self._outcome)

    def unfinished(self) -> str | None:
        """What must still come before the file may end."""
        if self._loops:
            return "the } of a loop"
        if self._outcome and self._outcome.tested:
            return "the reset that clears a measured AND"
        return f"the }} of gate {self.open.name}" if self.open else None

    def statement(self, text: str, line: int) -> None:
        """Take in the text before a semicolon."""
        if not (text := text.strip()) or (not self.scope.version and self._version(text)):
            return
        if not self._loops and text[:3].lower() != "for":
            self._run(text, line)
            return
        loops, rest = self._leading_loops(text)
        if loops and rest:
            loops[-1].body.append(Statement(rest, line))
        self._take(loops[0] if loops else Statement(text, line))

    def begin(self, text: str, line: int) -> None:
        """Take in the text before an opening brace."""
        text, outcome = text.strip(), self._outcome
        self.scope.version = self.scope.version or 3
        loops, rest = self._leading_loops(text)
        nested = self.open or self._loops or (outcome and outcome.tested)
        if loops and not rest:
            self._loops.append(loops)
        elif outcome and not nested and self._test(outcome, text) == "":
            outcome.in_braces = True
        elif not nested and (match := _HEADER.fullmatch(text)):
            self.settle()
            self._begin_gate(*match.groups(""))
        else:
            expected = "expected a loop, or gate NAME QUBITS outside any block, before {"
            raise InputError(f"{_REFUSED.get(_keyword(rest).lower(), expected)}; got {shown(text)}")

    def end(self) -> None:
        """Take in a closing brace."""
        if self._loops:
            self._take(self._loops.pop()[0])
        elif self._outcome and self._outcome.in_braces and self._outcome.controls:
            self._outcome.in_braces = False
        elif self.open is None:
            raise InputError("this } closes no gate definition or loop")
        else:
            if not self.open.parameters:
                body = self.body if self.ours else recognised(self.body)
                self.open.instances[()] = body, self._surplus
            self._gates[self.open.name] = self.open
            self.open, self.body = None, self.top

    def settle(self) -> None:
        """Take a measurement that no `if` has followed as a final one."""
        if held := self._outcome:
            self._outcome = None
            self._written.add(held.register)
            self.measurements.add([held.wire], held.register, [held.bit], f"line {held.line}")

    def _version(self, text: str) -> bool:
        """Whether the first statement gives the version. It is optional from version 3 on."""
        if stated := _VERSION.fullmatch(text):
            self.scope.version = int(stated[1][0])
            return True
        library = LIBRARIES.get(_included(text))
        self.scope.version = library.version if library else 3
        return False

    def _leading_loops(self, text: str) -> tuple[list[Loop], str]:
        if self.scope.version < 3:
            return [], text
        return leading_loops(text, sum(map(len, self._loops)))

    def _take(self, item: Loop | Statement) -> None:
        if self._loops:
            self._loops[-1][-1].body.append(item)
            return
        if isinstance(item, Statement):
            self._run(*item)
            return
        steps = self.top.steps
        for text, line in item.statements(self.scope, self.open.parameters if self.open else ()):
            try:
                self._run(text, line)
            except InputError as error:
                values = ", ".join(f"{n} = {value}" for n, value in self.scope.variables.items())
                raise type(error)(f"in line {line}, with {values[:80]}: {error}") from None
            check_steps(self.top.steps - steps, self._max_gates)

    def _begin_gate(self, name: str, parameters: str, formals: str) -> None:
        check_limit("characters in a gate's name", len(name), 2 * MAX_NAME)
        check_limit("gate definitions", len(self._gates) + 1, MAX_MODULES)
        if name in self._gates:
            raise InputError(f"gate {name} is defined twice")
        self._formals = {formal: wire for wire, formal in enumerate(_names(formals))}
        width, self._surplus = len(self._formals), 0.0
        self.open = Template(name, width, _names(parameters) if parameters.strip() else [])
        self.body = Definition(MODULE_PREFIX.sub("", name) if self.ours else name, width)

    def _run(self, text: str, line: int) -> None:
        self.scope.line = line
        if self._outcome and self._clears_and(self._outcome, text):
            return
        if not self._flip(text) and not self._directive(text):
            application, operands = parse_application(text, self._gates)
            if isinstance(gate := application.gate, str) and gate in self._disputed:
                raise InputError(
                    f"the body of {gate} in {self._disputed[gate]} is not the gate that tket "
                    "means by it; decompose it, or include qelib1.inc"
                )
            self._apply(application, split_operands(operands), text)

    def _test(self, outcome: Outcome, text: str) -> str | None:
        # A file's own gate of that name need not be a CZ.
        return None if "cz" in self._gates else outcome.test(text, self._bits)

    def _clears_and(self, outcome: Outcome, text: str) -> bool:
        """Whether the statement continues a measured AND, whose H then becomes an UNAND."""
        if not outcome.tested:
            if (rest := self._test(outcome, text)) is None:
                self.settle()
                return False
            text = rest
        if outcome.follow(text, self.qubits.operand):
            wires = [*outcome.controls, outcome.wire]
            self.measurements.check_untouched("a measured AND", spans(wires))
            del self.top.rows[-ROW.size :]
            self.top.put(Gate.UNAND, wires)
            self._outcome = None
            self.origins.add("measured ANDs")
        return True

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

    def _directive(self, text: str) -> bool:
        """Take in a statement that is no gate, if this is one."""
        word = _keyword(text)
        keyword, rest = word.lower(), text[len(word) :].strip()
        if word in self._gates:
            return False
        if keyword == "barrier" or (keyword == "delay" and _DURATION.match(rest)):
            # It does nothing, but is parsed so that a lost semicolon cannot hide a gate.
            for operand in dict.fromkeys(split_operands(_DURATION.sub("", rest))):
                self._operand(operand)
            return True
        target, assigns, value = text.partition("=")
        measures = bool(assigns and _MEASURE.match(value := value.strip()))
        if keyword in _REFUSED and not (measures and word in self._bits.widths()):
            raise InputError(f"{_REFUSED[keyword]}; got {shown(text)}")
        if not measures and keyword not in (*_DECLARATIONS, "measure", "reset"):
            return False
        if self.open:
            raise InputError(f"gate {self.open.name} may hold only gates; got {shown(text)}")
        if self.scope.variables and keyword in _DECLARATIONS:
            raise InputError(f"a declaration inside a loop is not read; got {shown(text)}")
        if measures:
            if keyword == "bit":
                target = self._declare(keyword, target[len(word) :])
            self._measure(value[len("measure") :], target)
        elif keyword == "measure":
            operand, arrow, target = rest.partition("->")
            self._measure(operand, target if arrow else None)
        elif keyword == "reset":
            place = self.qubits.operand(rest)
            self.measurements.check_untouched(shown(text), spans([place]))
            self.resets.add(members(place))
        elif keyword == "include":
            self._include(_included(text), rest)
        elif keyword == "const":
            self._constant(rest)
        else:
            self._declare(keyword, rest)
        return True

    def _declare(self, keyword: str, text: str) -> str:
        registers = self.qubits if keyword.startswith("q") else self._bits
        name, width = registers.declare(text, size_first=keyword.endswith("bit"))
        if registers is self._bits:
            self.measurements.declare(name, width)
        return name

    def _constant(self, text: str) -> None:
        if self.scope.version < 3 or not (match := _CONSTANT.fullmatch(text)):
            raise InputError(
                f"only an int, uint or float of OpenQASM 3 is read as a const; got {shown(text)}"
            )
        value = self.scope.number(match["value"], {})
        self.scope.define(match["name"], self.scope.typed(value, match["type"], match["bits"]))

    def _include(self, name: str, text: str) -> None:
        if name not in LIBRARIES:
            raise InputError(f"only {', '.join(LIBRARIES)} can be included; got {shown(text)}")
        if name in self._included:
            return
        self._included.add(name)
        self._disputed |= dict.fromkeys(LIBRARIES[name].disputed, name)
        for header, body in LIBRARIES[name].gates:
            self.begin(f"gate {header}", self.scope.line)
            for statement in body.split(";"):
                self.statement(statement, self.scope.line)
            self.end()

    def _measure(self, operand: str, target: str | None) -> None:
        wires, line = members(self.qubits.operand(operand)), self.scope.line
        if target is None:
            self.measurements.add(wires, None, (), f"line {line}")
            return
        register, place = self._bits.locate(target)
        if len(bits := members(place)) != len(wires):
            raise InputError(f"measure needs a bit for each qubit; got {shown(target)}")
        turned = len(wires) == 1 and self.top.rows.endswith(ROW.pack(Gate.H, -1, -1, wires[0]))
        if turned and register not in self._written:
            self._outcome = Outcome(wires[0], register, bits[0], line)
        else:
            self._written.add(register)
            self.measurements.add(wires, register, bits, f"line {line}")

    def _operand(self, text: str) -> Place:
        if self.open is None:
            return self.qubits.operand(text)
        if (wire := look_up(self._formals, text.strip())) is None:
            raise InputError(f"gate {self.open.name} has no qubit {shown(text)}")
        return wire

    def _apply(self, application: Application, operands: list[str], text: str) -> None:
        known, scope = self._formals if self.open else self.qubits.known, self.scope
        # Each text is parsed once, so that a line of millions of repeats is refused quickly.
        found = {o: known[o] if o in known else self._operand(o) for o in dict.fromkeys(operands)}
        places = list(found.values())
        wires = [place for place in places if isinstance(place, int)]
        if len(found) < len(operands) or len(set(wires)) < len(wires):
            raise InputError(f"a gate's qubits must be distinct; got {shown(text)}")
        if self.open and self.open.parameters:
            self.open.add(application, wires, scope.variables)
            return
        if self.measurements and not self.open:
            self.measurements.check_untouched(shown(text), spans(places))
        steps, single = self.body.steps, len(wires) == len(places)
        slots = wires if single else range(len(places))
        step, surplus = application.step(slots, scope, scope.variables)
        self._surplus += surplus
        if single:
            self.body.add(step)
        else:
            broadcast(self.top, step, places, 0 if self.ours else self.top.size, self._max_gates)
        self._check_size()
        if not self.ours and not self.open:
            check_steps(self.body.steps - steps, self._max_gates)

    def _check_size(self) -> None:
        body = self.body
        check_size(
            len(body.rows) // ROW.size if self.ours or self.open else body.size, self._max_gates
        )


def _keyword(text: str) -> str:
    return text[: len(text) - len(_KEYWORD.sub("", text, count=1))]


def _included(text: str) -> str:
    match = _INCLUDE.fullmatch(text)
    return match[1].lower() if match else ""


def _names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if not _NAMES.fullmatch(text) or len(set(names)) < len(names):
        raise InputError(f"expected distinct names with commas between them; got {shown(text)}")
    return names
