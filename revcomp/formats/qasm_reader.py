"""Read flat OpenQASM 2 of x, cx and ccx, as written by us or edited by hand."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterable
from typing import Any

import numpy as np

from revcomp.errors import InputError, TooLargeError
from revcomp.files import MAX_LINE, PathLike, parse_json_object, read_lines
from revcomp.formats.qasm_syntax import GATES, MARKS, METADATA
from revcomp.netlist import ANCILLAS, Kind, Module, Netlist
from revcomp.netlist.limits import MAX_NAME, MAX_QUBITS, MAX_REGISTERS, check_limit

_ROW = struct.Struct("=4i")
_OPERAND = re.compile(r"([A-Za-z_]\w*)(?:\s*\[\s*(\d{1,18})\s*\])?", re.ASCII)
_KEYWORD = re.compile(r"\w*")
_REMEMBERED = 2**20


def read(path: PathLike, max_gates: int) -> Netlist:
    return _Reader(path, max_gates).netlist(read_lines(path))


def _shown(text: str) -> str:
    text = text.strip()
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


class _Reader:
    def __init__(self, path: PathLike, max_gates: int) -> None:
        self._path = path
        self._max_gates = max_gates
        self._rows = bytearray()
        self._registers: dict[str, range] = {}
        self._qubits = 0
        self._metadata: dict[str, Any] = {}
        self._started = False
        # The pieces of a statement whose semicolon is still to come.
        self._pending: list[str] = []
        self._pending_size = 0
        # A compiled circuit repeats its lines and operands many times; each is parsed once.
        self._known_lines: dict[str, bytes] = {}
        self._known_wires: dict[str, int] = {}

    def netlist(self, lines: Iterable[str]) -> Netlist:
        rows, known, pending = self._rows, self._known_lines, self._pending
        last_start = _ROW.size * (self._max_gates - 1)
        opened = 1
        for number, line in enumerate(lines, 1):
            if not pending:
                row = known.get(line)
                if row is not None and len(rows) <= last_start:
                    rows += row
                    continue
                opened = number
            try:
                self._line(line)
            except InputError as error:
                where = f"{opened}-{number}" if opened < number else number
                raise type(error)(f"{self._path}:{where}: {error}") from None
            if ";" in line.partition("//")[0]:
                opened = number
        if pending:
            unfinished = _shown(" ".join(pending))
            raise InputError(f"{self._path}:{opened}: the file ends before the ; of {unfinished}")
        if not self._registers:
            raise InputError(f"{self._path}: the file declares no qreg")
        widths = {name: len(wires) for name, wires in self._registers.items()}
        scratch = widths[ANCILLAS] if next(reversed(widths)) == ANCILLAS else 0
        ops = np.frombuffer(rows, np.int32).reshape(-1, 4)
        return Netlist(Module("main", self._qubits, scratch, ops), widths, self._metadata)

    def _line(self, line: str) -> None:
        code, _, comment = line.partition("//")
        *statements, rest = code.split(";")
        alone = len(statements) == 1 and not self._pending
        if statements and self._pending:
            statements[0] = " ".join([*self._pending, statements[0]])
            self._pending.clear()
            self._pending_size = 0

        start, toffoli = len(self._rows), None
        for statement in statements:
            if self._statement(statement) is Kind.CCX:
                toffoli = len(self._rows) - _ROW.size
        if rest.strip():
            self._pending.append(rest)
            self._pending_size += len(rest)
            check_limit("characters without a ;", self._pending_size, MAX_LINE)

        tag, *after = comment.split(None, 1) or [""]
        if tag == METADATA:
            self._metadata = parse_json_object("".join(after))
            return
        if toffoli is not None and tag.lower() in MARKS:
            struct.pack_into("=i", self._rows, toffoli, MARKS[tag.lower()])
        if alone and not self._pending and len(self._rows) - start == _ROW.size and len(line) < 200:
            if len(self._known_lines) >= _REMEMBERED:
                self._known_lines.clear()
            self._known_lines[line] = bytes(self._rows[start:])

    def _statement(self, statement: str) -> Kind | None:
        """Take in one statement; if it is a gate, return its kind."""
        words = statement.split(None, 1)
        if not words:
            return None
        kind = GATES.get(words[0].lower())
        if kind is None or not self._started:
            self._declaration(statement.strip())
            return None
        operands = words[1].split(",") if len(words) > 1 else []
        if len(operands) != kind + 1:
            raise InputError(
                f"{words[0]} takes {kind + 1} qubit(s) and then a ;, but got {_shown(statement)}"
            )
        try:
            wires = [self._known_wires[operand] for operand in operands]
        except KeyError:
            places = [self._operand(operand) for operand in operands]
            wires = [place for place in places if isinstance(place, int)]
            if len(wires) < len(places):
                self._broadcast(kind, places, statement)
                return kind
        if len(set(wires)) < len(wires):
            raise InputError(f"a gate's qubits must be distinct; got {_shown(statement)}")
        self._make_room(1)
        self._rows += _ROW.pack(kind, *(*wires[:-1], -1, -1)[:2], wires[-1])
        return kind

    def _operand(self, text: str) -> int | range:
        """The wire of `name[index]`, or the wires of `name`."""
        match = _OPERAND.fullmatch(text.strip())
        if not match:
            raise InputError(f"expected a qubit such as q[0], then , or ; but got {_shown(text)}")
        name, index = match.groups()
        if name not in self._registers:
            raise InputError(f"no qreg {_shown(name)} is declared")
        wires = self._registers[name]
        if index is None:
            return wires
        if int(index) >= len(wires):
            raise InputError(f"an index of {name} must lie in 0..{len(wires) - 1}; got {index}")
        if len(self._known_wires) < _REMEMBERED:
            self._known_wires[text] = wires[int(index)]
        return wires[int(index)]

    def _broadcast(self, kind: Kind, places: list[int | range], statement: str) -> None:
        """A gate on whole registers stands for one gate at each index."""
        sizes = {len(place) for place in places if isinstance(place, range)}
        if len(sizes) > 1:
            raise InputError(f"a gate's registers must be equally wide; got {_shown(statement)}")
        spans = [range(p, p + 1) if isinstance(p, int) else p for p in places]
        if any(a[0] in b or b[0] in a for i, a in enumerate(spans) for b in spans[:i]):
            raise InputError(f"a gate's qubits must be distinct; got {_shown(statement)}")
        size = sizes.pop()
        self._make_room(size)
        rows = np.full((size, 4), -1, np.int32)
        rows[:, 0] = kind
        for column, span in zip((*range(1, len(spans)), 3), spans, strict=True):
            rows[:, column] = np.arange(span.start, span.stop, dtype=np.int32)
        self._rows += rows.data

    def _make_room(self, gates: int) -> None:
        if len(self._rows) // _ROW.size + gates > self._max_gates:
            raise TooLargeError(
                f"the file has more than {self._max_gates:,} gates; raise --max-gates to read it"
            )

    def _declaration(self, statement: str) -> None:
        rest = _KEYWORD.sub("", statement, count=1)
        keyword, rest = statement[: len(statement) - len(rest)].lower(), rest.strip()
        if not self._started:
            if keyword != "openqasm" or rest not in ("2", "2.0"):
                raise InputError(f"the file must begin with OPENQASM 2.0; got {_shown(statement)}")
            self._started = True
        elif keyword == "include":
            if rest[1:-1].lower() != "qelib1.inc":
                raise InputError(f"only qelib1.inc can be included; got {_shown(rest)}")
        elif keyword == "qreg":
            self._declare(*self._name_and_size(rest))
        # These two do nothing, but are parsed so that a lost semicolon cannot hide a gate.
        elif keyword == "creg":
            self._name_and_size(rest)
        elif keyword == "barrier":
            for operand in rest.split(","):
                self._operand(operand)
        else:
            raise InputError(
                f"a netlist has only the gates {', '.join(GATES)}; got {_shown(statement)}"
            )

    def _name_and_size(self, text: str) -> tuple[str, int]:
        match = _OPERAND.fullmatch(text)
        if not match or not int(match[2] or 0):
            raise InputError(f"expected a register such as q[4], then a ; but got {_shown(text)}")
        return match[1], int(match[2])

    def _declare(self, name: str, width: int) -> None:
        check_limit("characters in a register's name", len(name), MAX_NAME)
        check_limit("registers", len(self._registers) + 1, MAX_REGISTERS)
        check_limit("qubits", self._qubits + width, MAX_QUBITS)
        if name in self._registers:
            raise InputError(f"register {name!r} is declared twice")
        self._registers[name] = range(self._qubits, self._qubits + width)
        self._qubits += width
