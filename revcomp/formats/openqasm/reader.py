"""Read OpenQASM 2 and 3: cut lines into statements, and follow the comments that we write.

The parsers of Qiskit and `openqasm3` drop comments, and so marks and metadata.
"""

from __future__ import annotations

import re
import struct
import warnings
from collections.abc import Iterable
from typing import Any

from revcomp.errors import InputError, InputWarning
from revcomp.files import MAX_LINE, PathLike, parse_json_object, read_lines
from revcomp.formats.conventions import MARKS, METADATA
from revcomp.formats.openqasm import measured_ands
from revcomp.formats.openqasm.statements import Program
from revcomp.formats.openqasm.syntax import BEGIN, END, SCRATCH, shown
from revcomp.formats.reading.expansion import circuit_of
from revcomp.netlist import Kind, Netlist
from revcomp.netlist.limits import check_limit
from revcomp.quantum import Gate, QuantumNetlist
from revcomp.quantum.definition import ROW

_ENDS = re.compile(r"([;{}])")
_COMMENT = re.compile(r"//|/\*")
_REMEMBERED = 2**20
# The gates that are one row and nothing else: no angle, no phase.
_PLAIN = {gate.spelling for gate in Gate if gate < Gate.RY}


def read(path: PathLike, max_gates: int) -> Netlist | QuantumNetlist:
    return _Reader(path, max_gates).circuit(read_lines(path))


class _Reader:
    def __init__(self, path: PathLike, max_gates: int) -> None:
        self._path = path
        self._max_gates = max_gates
        self._program = Program(str(path), max_gates)
        self._metadata: dict[str, Any] = {}
        self._names: dict[str, str] = {}
        self._awaits_end = self._in_comment = False
        # The pieces of a statement whose semicolon is still to come, and its first line.
        self._pending: list[str] = []
        self._pending_size = 0
        self._opened = 1
        # A compiled circuit repeats its lines many times; each is parsed once.
        self._known: dict[str, bytes] = {}

    def circuit(self, lines: Iterable[str]) -> Netlist | QuantumNetlist:
        program, known = self._program, self._known
        rows, last_start, number = program.body.rows, -1, 1
        for number, line in enumerate(lines, 1):
            row = known.get(line)
            if row is not None and len(rows) <= last_start:
                rows += row
                continue
            try:
                self._line(line, number)
            except InputError as error:
                where = f"{self._opened}-{number}" if self._opened < number else number
                raise type(error)(f"{self._path}:{where}: {error}") from None
            rows, between = program.body.rows, not (self._pending or self._in_comment)
            last_start = ROW.size * (self._max_gates - 1) if between else -1
        self._check_complete(number)
        written = program.qubits.widths()
        registers = {self._names.get(name, name): width for name, width in written.items()}
        try:
            if not registers:
                raise InputError("the file declares no qreg")
            if len(registers) < len(written):
                raise InputError(f"the {BEGIN} comment gives two registers the same name")
            measured = program.measurements.registers(registers, str(self._path))
            return circuit_of(
                program.top,
                registers,
                self._metadata,
                measured,
                self._max_gates,
                verbatim=program.ours,
            )
        except InputError as error:
            raise type(error)(f"{self._path}: {error}") from None

    def _check_complete(self, last_line: int) -> None:
        if self._pending:
            last_line, missing = self._opened, f"the ; of {shown(' '.join(self._pending))}"
        elif self._in_comment:
            missing = "the */ of a comment"
        elif self._program.open:
            missing = f"the }} of gate {self._program.open.name}"
        elif self._awaits_end:
            missing = f"its last line, // {END}, so it was cut short"
        else:
            return
        raise InputError(f"{self._path}:{last_line}: the file ends before {missing}")

    def _split(self, line: str) -> tuple[str, str]:
        """The code of a line, and its comment after //."""
        if not self._in_comment and "/*" not in line:
            code, _, comment = line.partition("//")
            return code, comment
        pieces: list[str] = []
        start = 0
        while True:
            if self._in_comment:
                if (start := line.find("*/", start)) < 0:
                    return " ".join(pieces), ""
                self._in_comment, start = False, start + 2
            match = _COMMENT.search(line, start)
            pieces.append(line[start : match.start() if match else None])
            if not match or match[0] == "//":
                return " ".join(pieces), line[match.end() :] if match else ""
            self._in_comment, start = True, match.end()

    def _line(self, line: str, number: int) -> None:
        program = self._program
        alone = not self._pending and not self._in_comment
        if not self._pending:
            self._opened = number
        code, comment = self._split(line)
        *pieces, rest = _ENDS.split(code) if "{" in code or "}" in code else _statements(code)
        rows, start, toffoli = program.body.rows, len(program.body.rows), None
        for text, end in zip(pieces[::2], pieces[1::2], strict=True):
            before, size = program.body.rows, len(program.body.rows)
            self._statement(" ".join([*self._pending, text]), end, number)
            self._pending, self._pending_size, self._opened = [], 0, number
            if len(before) == size + ROW.size and ROW.unpack_from(before, size)[0] == Kind.CCX:
                toffoli = before, size
        if rest.strip():
            self._pending.append(rest)
            self._pending_size += len(rest)
            check_limit("characters without a ;", self._pending_size, MAX_LINE)

        if not program.repeatable or "{" in code or "}" in code:
            self._known.clear()
            alone = False
        if comment:
            tag, *after = comment.split(None, 1) or [""]
            if toffoli is not None and tag.lower() in MARKS:
                struct.pack_into("=i", *toffoli, MARKS[tag.lower()])
            elif self._tag(tag.lower(), "".join(after), number):
                return
        if (
            alone
            and len(pieces) == 2
            and len(line) < 200
            and not (self._pending or self._in_comment)
            and rows is program.body.rows
            and len(rows) - start == ROW.size
            and code.split(None, 1)[0].lower() in _PLAIN
        ):
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            self._known[line] = bytes(rows[start:])

    def _statement(self, text: str, end: str, number: int) -> None:
        if end == ";":
            self._program.statement(text, number)
        elif end == "{":
            self._program.begin_gate(text, number)
        elif text.strip():
            raise InputError(f"expected a ; after {shown(text)}")
        else:
            self._program.end_gate(number)

    def _tag(self, tag: str, text: str, number: int) -> bool:
        """Follow a comment that begins with `tag`, if it is one that means something."""
        program = self._program
        if tag == METADATA:
            self._metadata = parse_json_object(text)
        elif tag == BEGIN:
            program.ours = self._awaits_end = True
            self._names = parse_json_object(text) if text.strip() else {}
            if not all(isinstance(name, str) for name in self._names.values()):
                raise InputError(f"{BEGIN} must map names to names; got {shown(text)}")
        elif tag == measured_ands.TAG:
            raise InputError(measured_ands.UNREADABLE)
        elif tag == END:
            self._awaits_end = False
        elif tag == SCRATCH and program.open:
            width = program.open.width
            if not re.fullmatch(r"[0-9]{1,9}", text.strip()) or int(text) > width:
                raise InputError(f"{SCRATCH} must lie in 0..{width}; got {shown(text)}")
            program.body.scratch = int(text)
        elif tag in ("i", "o") and not program.version:
            order = text.split()
            if all(map(str.isdigit, order)) and order != [*map(str, range(len(order)))]:
                message = f"{self._path}:{number}: MQT's layout comment // {tag} is not applied"
                warnings.warn(message, InputWarning, stacklevel=2)
        else:
            return False
        return True


def _statements(code: str) -> list[str]:
    """What `_ENDS.split` gives for code without braces, but faster on a long line."""
    return [piece for text in code.split(";") for piece in (text, ";")][:-1]
