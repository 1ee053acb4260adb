"""Turn the lines of gates into rows, at the speed of the disk. Other lines are left to Python."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from revcomp.formats.kickmix.syntax import MAX_IDS, OPERANDS, Op
from revcomp.jit import compiled
from revcomp.netlist.module import Table

Text = NDArray[np.uint8]

# The op of a row whose columns 1 and 2 give where its line starts and ends.
UNREAD = -1

_NEWLINE, _SPACE, _TAB, _HASH, _AT, _ZERO, _B, _I, _F = b"\n \t#@0bif"
_NAME, _LETTER, _COLUMN, _CONDITION = 0, 16, 20, 24


def _grammar() -> Table:
    """For each op: its name, its operands' letters, their columns, and if it needs a condition."""
    table = np.zeros((len(OPERANDS), _CONDITION + 1), np.int32)
    for op, (letters, columns) in OPERANDS.items():
        for start, entries in (
            (_NAME, op.name.lower().encode()),
            (_LETTER, letters.encode()),
            (_COLUMN, columns),
        ):
            table[op, start : start + len(entries)] = list(entries)
    table[Op.PUSH_CONDITION, _CONDITION], table[Op.POP_CONDITION, _CONDITION] = 1, -1
    return table


_GRAMMAR = _grammar()


@compiled
def _scan(text: Text, grammar: Table, limit: int, rows: Table) -> int:
    """Each line of `text` ends in a newline. Return how many of `rows` are filled."""
    count = line = at = 0
    while at < len(text):
        start, op, fits = at, -1, True
        for column in range(1, 5):
            rows[count, column] = -1
        # Words are the name, the operands, "if" and the condition.
        operands = conditions = 0
        while fits:
            while text[at] == _SPACE or text[at] == _TAB:
                at += 1
            if text[at] == _NEWLINE or text[at] == _HASH:
                break
            word = at
            while text[at] > _HASH:
                at += 1
            size = at - word
            if op < 0:
                fits = False
                for known in range(len(grammar) if size < _LETTER else 0):
                    same = 0
                    while same < size and grammar[known, same] == text[word + same]:
                        same += 1
                    if same == size and grammar[known, size] == 0:
                        op, fits = known, True
                        break
            elif not conditions and size == 2 and text[word] == _I and text[word + 1] == _F:
                conditions = 1
            else:
                letter, column = grammar[op, _LETTER + operands], grammar[op, _COLUMN + operands]
                if conditions:
                    letter, column, conditions = _B, 4, conditions + 1
                else:
                    operands += 1
                fits, number = 1 < size < 10 and text[word] == letter, 0
                for index in range(word + 1, at if fits else 0):
                    digit = int(text[index]) - _ZERO
                    fits, number = fits and 0 <= digit < 10, 10 * number + digit
                fits = fits and number < limit and conditions <= 2
                rows[count, column] = number
        if fits and op >= 0:
            first, second, last = rows[count, 1], rows[count, 2], rows[count, 3]
            fits = grammar[op, _LETTER + operands] == 0 and conditions != 1
            fits = fits and grammar[op, _CONDITION] != (-1 if conditions else 1)
            if operands > 1 and grammar[op, _LETTER + 1] != _B:
                fits = fits and first != last and second != last and first != second
        while text[at] != _NEWLINE:
            fits = fits and not (op < 0 and text[at] == _AT)
            at += 1
        if not fits:
            op, rows[count, 1], rows[count, 2] = UNREAD, start, at
        rows[count, 0], rows[count, 5] = op, line
        count += op >= 0 or not fits
        at, line = at + 1, line + 1
    return count


def scanned(text: bytes) -> Table:
    """A row for each line that is neither blank nor a plain comment. Lines count from 0."""
    rows = np.empty((text.count(b"\n"), 6), np.int32)
    return rows[: _scan(np.frombuffer(text.lower(), np.uint8), _GRAMMAR, MAX_IDS, rows)]
