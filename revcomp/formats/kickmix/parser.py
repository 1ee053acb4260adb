"""Stream the instructions of a `.kmx` file, and collect what it declares."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError, TooLargeError
from revcomp.files import PathLike, parse_json_object, read_blocks
from revcomp.formats.conventions import METADATA
from revcomp.formats.kickmix.scanner import UNREAD, scanned
from revcomp.formats.kickmix.syntax import BEGIN, END, MAX_IDS, OPERANDS, Op, unquoted
from revcomp.netlist.limits import MAX_NAME, MAX_REGISTERS, check_limit

Rows = NDArray[np.int64]

_ID = r"[0-9]+"
_IF = rf"(?: if b(?P<condition>{_ID}))?"
_TEXT = r'"(?P<text>[^"]*)"'
# The lines that the scanner leaves: a pattern, and the same in words.
_FORMS = {
    "REGISTER": (rf" r(?P<register>{_ID})(?: ?{_TEXT})?", 'r0, and optionally "name"'),
    "APPEND_TO_REGISTER": (rf" (?P<member>[qb]{_ID}) r(?P<register>{_ID})", "q0 r0, or b0 r0"),
    "INFO_TAG": (rf" ?{_TEXT}", '"text"'),
    "DEBUG_PRINT": (rf"(?: q(?P<qubit>{_ID}))?(?: b{_ID})?(?: r{_ID})?{_IF}", "q0 b0 r0, or fewer"),
    "Z_POW": (
        rf" q(?P<qubit>{_ID}) (?P<power>[-+]?[0-9]{{1,200}}\.[0-9]{{1,999}}){_IF}",
        "q0 0.25",
    ),
}


class Parser:
    """`qubits`, `members`, `names` and `comments` are whole once `instructions` has ended.

    `members` gives each register's qubits and bits, with bit k as ~k.
    """

    def __init__(self, path: PathLike, max_gates: int) -> None:
        self.path, self.line, self.qubits = path, 0, 0
        self.members: dict[int, list[int]] = {}
        self.names: dict[int, str] = {}
        self.comments: dict[str, dict[str, Any]] = {}
        self._max_gates, self._declared = max_gates, 0

    @contextmanager
    def located(self) -> Iterator[None]:
        """Put the file, and `line` unless it is 0, before the message of an error."""
        try:
            yield
        except InputError as error:
            place = f"{self.path}:{self.line}" if self.line else self.path
            raise type(error)(f"{place}: {error}") from None

    def instructions(self) -> Iterator[Rows]:
        """Rows in the layout of `Op`, a bounded number at a time."""
        before = gates = 0
        for block in read_blocks(self.path):
            text = block.encode(errors="replace")
            rows = scanned(text).astype(np.int64)
            rows[:, 5] += before + 1
            before += text.count(b"\n")
            with self.located():
                if len(unread := np.flatnonzero(rows[:, 0] == UNREAD)):
                    for index in unread.tolist():
                        _, start, end, _, _, self.line = rows[index].tolist()
                        rows[index, :5] = self._read(text[start:end].decode()) or UNREAD
                    rows = rows[rows[:, 0] != UNREAD]
                ops, self.line = rows[:, 0], 0
                gates += int(((ops != Op.PUSH_CONDITION) & (ops != Op.POP_CONDITION)).sum())
                if gates > self._max_gates:
                    raise TooLargeError(
                        f"its first {before:,} lines hold {gates:,} gates, "
                        f"past the limit of {self._max_gates:,}; raise --max-gates"
                    )
            on_qubit = (ops <= Op.HMR) | (ops == Op.Z_POW)
            highest = max(
                rows[:, 3].max(initial=-1, where=on_qubit),
                *(rows[:, column].max(initial=-1, where=ops < Op.HMR) for column in (1, 2)),
            )
            self.qubits = max(self.qubits, int(highest) + 1)
            yield rows
        if not (gates or self.qubits or self.members or self.comments):
            raise InputError(f"{self.path} has no instruction")
        if BEGIN in self.comments and END not in self.comments:
            raise InputError(f"{self.path} is cut short: it has {BEGIN} and no {END}")

    def _read(self, line: str) -> tuple[int, ...] | None:
        code, _, comment = line.partition("#")
        if not code.strip():
            self._comment(comment)
            return None
        words, quote, rest = code.strip().partition('"')
        name, *operands = words.lower().split() or [""]
        name = name.upper()
        got = f"got {code.strip()!r:.80}"
        if name not in _FORMS:
            raise InputError(f"{_fault(name, operands)}; {got}")
        pattern, form = _FORMS[name]
        if not (match := re.fullmatch(pattern, " ".join(["", *operands]) + quote + rest)):
            raise InputError(f"{name} takes {form}; {got}")
        found = {key: value for key, value in match.groupdict().items() if value is not None}
        text = unquoted(found.get("text", ""))
        if "qubit" in found:
            self._qubit(found["qubit"])
        if "register" in found:
            self._declare(_number(found["register"]), found.get("member"), text)
        if "power" not in found:
            return None
        eighths = Fraction(found["power"]) * 4 % 8
        turn = int(eighths) if eighths.denominator == 1 else 8
        condition = _number(found["condition"]) if "condition" in found else -1
        return Op.Z_POW, turn, -1, int(found["qubit"]), condition

    def _qubit(self, digits: str) -> int:
        self.qubits = max(self.qubits, _number(digits) + 1)
        return int(digits)

    def _declare(self, register: int, member: str | None, name: str) -> None:
        check_limit("registers", register + 1, MAX_REGISTERS)
        check_limit("characters in a register's name", len(name), MAX_NAME)
        members = self.members.setdefault(register, [])
        if member:
            self._declared += 1
            check_limit("qubits and bits in registers", self._declared, MAX_IDS)
            members.append(self._qubit(member[1:]) if member[0] == "q" else ~_number(member[1:]))
        elif name:
            self.names[register] = name

    def _comment(self, comment: str) -> None:
        tag, *rest = comment.split(None, 1) or [""]
        if (tag := tag.lower()) in (BEGIN, END, METADATA):
            value = parse_json_object(rest[0]) if rest else {}
            if self.comments.setdefault(tag, value) != value:
                raise InputError(f"two {tag} comments disagree")


def _number(digits: str) -> int:
    if len(digits) > 8 or int(digits) >= MAX_IDS:
        raise TooLargeError(f"an id must be below {MAX_IDS:,}, in 8 digits; got {digits:.20}")
    return int(digits)


def _fault(name: str, operands: list[str]) -> str:
    """Why the scanner left a line that is no declaration."""
    if name not in Op.__members__:
        return "unknown instruction"
    for word in operands:
        if re.fullmatch(rf"[qb]{_ID}", word):
            _number(word[1:])
    form = [f"{letter}{index}" for index, letter in enumerate(OPERANDS[Op[name]][0])]
    if name == Op.PUSH_CONDITION.name:
        return f"expected '{name} if b0'"
    condition = ", and optionally 'if b2'" * (name != Op.POP_CONDITION.name)
    return (
        f"expected '{' '.join([name, *form])}'{' on distinct qubits' * ('q1' in form)}{condition}"
    )
