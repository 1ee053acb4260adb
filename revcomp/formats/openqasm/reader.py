"""Read OpenQASM 2 and 3: cut lines into statements, and follow the comments that we write.

The parsers of Qiskit and `openqasm3` drop comments, and so marks and metadata.
"""

from __future__ import annotations

import re
import struct
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from revcomp.errors import InputError, InputWarning
from revcomp.files import MAX_LINE, PathLike, parse_json_object, read_lines
from revcomp.formats.conventions import MARKS, METADATA
from revcomp.formats.openqasm.layout import Layout
from revcomp.formats.openqasm.statements import Program
from revcomp.formats.openqasm.syntax import BEGIN, END, SCRATCH, shown
from revcomp.formats.reading.declarations import with_origin
from revcomp.formats.reading.expansion import circuit_of
from revcomp.netlist import Kind, Netlist
from revcomp.netlist.limits import check_limit
from revcomp.quantum import Gate, QuantumNetlist
from revcomp.quantum.definition import ROW

T = TypeVar("T")

_ENDS = re.compile(r"([;{}])")
_COMMENT = re.compile(r"//|/\*")
# These run to the end of their line, whatever it holds.
_DIRECTIVE = re.compile(r"(?:^|(?<=[;{}]))\s*+(@[^\W\d]|#?pragma\b)")
# A brace after this opens a set of numbers, and no block.
_BEFORE_SET = re.compile(r"(\bin|\[)$", re.IGNORECASE)
_REMEMBERED = 2**20
# The gates that are one row and nothing else: no angle, no phase.
_PLAIN = {gate.spelling for gate in Gate if gate < Gate.RY}


def read(path: PathLike, max_gates: int) -> Netlist | QuantumNetlist:
    return _Reader(path, max_gates).circuit(read_lines(path))


class _Reader:
    def __init__(self, path: PathLike, max_gates: int) -> None:
        self._path = path
        self._max_gates = max_gates
        self._program = Program(max_gates)
        self._metadata: dict[str, Any] | None = None
        self._layout = Layout()
        self._names: dict[str, str] = {}
        self._awaits_end = self._in_comment = self._in_set = False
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
            rows, busy = program.body.rows, self._pending or self._in_comment or program.waiting
            last_start = -1 if busy else ROW.size * (self._max_gates - 1)
        self._check_complete(number)
        try:
            made = self._finished()
        except InputError as error:
            raise type(error)(f"{self._path}: {error}") from None
        for number, sentence in program.scope.notes.values():
            warnings.warn(f"{self._path}:{number}: {sentence}", InputWarning, stacklevel=2)
        return made

    def _finished(self) -> Netlist | QuantumNetlist:
        program = self._program
        program.settle()
        program.qubits.reach(self._layout.highest())
        registers = self._restored(program.qubits.widths())
        if not registers:
            raise InputError("the file declares no qreg")
        metadata = self._layout.onto(registers, self._metadata or {})
        metadata = program.resets.onto(registers, metadata)
        for origin in (*sorted(program.origins), *program.scope.notes):
            metadata = with_origin(metadata, origin)
        made = circuit_of(
            program.top, registers, metadata, max_gates=self._max_gates, verbatim=program.ours
        )
        made = program.measurements.onto(made)
        if isinstance(made, QuantumNetlist):
            return replace(made, readout=self._restored(made.readout))
        return made

    def _restored(self, written: Mapping[str, T]) -> dict[str, T]:
        """Under the names that registers had before the writer respelled them."""
        restored = {self._names.get(name, name): value for name, value in written.items()}
        if len(restored) < len(written):
            raise InputError(f"the {BEGIN} comment gives two registers the same name")
        return restored

    def _check_complete(self, last_line: int) -> None:
        if self._pending:
            last_line, missing = self._opened, f"the ; of {shown(' '.join(self._pending))}"
        elif self._in_comment:
            missing = "the */ of a comment"
        elif unfinished := self._program.unfinished():
            missing = unfinished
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
        if "@" in line or "pragma" in line:
            line = self._before_annotation(line)
        code, comment = self._split(line)
        *pieces, rest = _ENDS.split(code) if "{" in code or "}" in code else _statements(code)
        rows, start, toffoli = program.body.rows, len(program.body.rows), None
        for text, end in zip(pieces[::2], pieces[1::2], strict=True):
            if end != ";" and self._continues(text, end):
                self._hold(text + end)
                continue
            before, size = program.body.rows, len(program.body.rows)
            self._statement(" ".join([*self._pending, text]), end, number)
            self._pending, self._pending_size, self._opened = [], 0, number
            self._in_set = False
            if len(before) == size + ROW.size and ROW.unpack_from(before, size)[0] == Kind.CCX:
                toffoli = before, size
        if rest.strip():
            self._hold(rest)

        if not program.repeatable or "{" in code or "}" in code:
            self._known.clear()
            alone = False
        if comment:
            tag, *after = comment.split(None, 1) or [""]
            if toffoli is not None and tag.lower() in MARKS:
                struct.pack_into("=i", *toffoli, MARKS[tag.lower()])
            elif self._tag(tag.lower(), "".join(after)):
                return
            elif not code.strip():
                self._layout.take(comment)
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

    def _before_annotation(self, line: str) -> str:
        match = _DIRECTIVE.search(line)
        if not match or self._in_comment or (self._pending and not match.start()):
            return line
        if _COMMENT.search(line, 0, match.start()) or self._program.scope.version == 2:
            return line
        if not match[1].startswith("@"):
            raise InputError(
                f"a pragma may stand for gates, and is not read; got {shown(line[match.start() :])}"
            )
        self._program.origins.add("skipped annotations")
        return line[: match.start()]

    def _hold(self, text: str) -> None:
        self._pending.append(text)
        self._pending_size += len(text)
        check_limit("characters without a ;", self._pending_size, MAX_LINE)

    def _continues(self, text: str, brace: str) -> bool:
        """Whether the brace after `text` belongs to a set, so that the statement goes on."""
        if brace == "}":
            was, self._in_set = self._in_set, False
            return was
        first = self._pending[0] if self._pending else text
        last = text if text.strip() or not self._pending else self._pending[-1]
        is_gate = first.lower().split(None, 1)[:1] == ["gate"]
        self._in_set = not is_gate and bool(_BEFORE_SET.search(last.rstrip()[-3:]))
        return self._in_set

    def _statement(self, text: str, end: str, number: int) -> None:
        if end == ";":
            self._program.statement(text, number)
        elif end == "{":
            self._program.begin(text, number)
        elif text.strip():
            raise InputError(f"expected a ; after {shown(text)}")
        else:
            self._program.end()

    def _tag(self, tag: str, text: str) -> bool:
        """Follow a comment that begins with `tag`, if it is one that means something."""
        program = self._program
        if tag == METADATA:
            earlier, self._metadata = self._metadata, parse_json_object(text)
            if earlier not in (None, self._metadata):
                raise InputError(f"two {METADATA} comments disagree")
        elif tag == BEGIN:
            program.ours = self._awaits_end = True
            self._names = parse_json_object(text) if text.strip() else {}
            if not all(isinstance(name, str) for name in self._names.values()):
                raise InputError(f"{BEGIN} must map names to names; got {shown(text)}")
        elif tag == END:
            self._awaits_end = False
        elif tag == SCRATCH and program.open:
            width = program.open.width
            if not re.fullmatch(r"[0-9]{1,9}", text.strip()) or int(text) > width:
                raise InputError(f"{SCRATCH} must lie in 0..{width}; got {shown(text)}")
            program.body.scratch = int(text)
        else:
            return False
        return True


def _statements(code: str) -> list[str]:
    """What `_ENDS.split` gives for code without braces, but faster on a long line."""
    return [piece for text in code.split(";") for piece in (text, ";")][:-1]
