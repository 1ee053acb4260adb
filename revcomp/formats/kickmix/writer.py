"""Stream a netlist as kickmix's text, with every erasure as a measurement.

The bits of classical registers come first, and then those of outcomes, which are reused. The sign
is a wire that was measured from the start and gave 1, so a flip of it is a phase with no condition.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from revcomp.formats.conventions import METADATA
from revcomp.formats.kickmix.syntax import BEGIN, END, MAX_IDS, SIGN, quoted
from revcomp.formats.metadata import metadata_json
from revcomp.jit import compiled
from revcomp.netlist import Netlist, kinds
from revcomp.netlist.erasure import measured_steps
from revcomp.netlist.limits import check_limit
from revcomp.netlist.module import Mask, Table

Text = NDArray[np.uint8]

# The numbers of `Kind` and `Step`, repeated so that a cached kernel depends on no other file.
_UNAND, _MEASURE, _MIX, _RELEASE = 4, 16, 20, 21
# A flip, or a phase, is word number _FLIP or _PHASE plus the number of qubits that control it.
_WORDS = [b"X", b"CX", b"CCX", b"NEG", b"Z", b"CZ", b"BIT_INVERT", b"HMR", b" q", b" b", b" if b"]
_WORDS += [b"PUSH_CONDITION", b"POP_CONDITION\n", b"\n"]
_FLIP, _PHASE = 0, 3
_INVERT, _HMR, _QUBIT, _BIT, _IF, _PUSH, _POP, _NEWLINE = range(6, 14)
_LETTERS = np.frombuffer(b"".join(_WORDS), np.uint8)
_STARTS = np.cumsum([0, *map(len, _WORDS)])
# No step prints more: a measurement, and a phase under three conditions.
_STEP_BYTES = 160


@compiled
def _put(text: Text, at: int, word: int, number: int) -> int:
    """Print a word, then the number unless it is negative. Return the new end of the text."""
    for index in range(_STARTS[word], _STARTS[word + 1]):
        text[at] = _LETTERS[index]
        at += 1
    if number >= 0:
        rest, at = number, at + 1
        while rest >= 10:
            rest, at = rest // 10, at + 1
        place = at
        while place == at or number:
            place -= 1
            text[place], number = 48 + number % 10, number // 10
    return at


@compiled
def _print(steps: Table, qubit: Table, bit: Table, free: Table, text: Text) -> int:
    """A wire has its entry in `qubit` or `bit`, in both while it is measured, and else -1.

    `free` is a stack of unused bits, whose height is its entry 0.
    """
    at, conditions = 0, np.empty(3, np.int32)
    for row in range(len(steps)):
        kind, first, second, target = steps[row, 0], steps[row, 1], steps[row, 2], steps[row, 3]
        if kind in (_UNAND, _MEASURE):
            bit[target] = free[free[0]]
            free[0] -= 1
            at = _put(text, _put(text, at, _HMR, -1), _QUBIT, qubit[target])
            at = _put(text, _put(text, at, _BIT, bit[target]), _NEWLINE, -1)
        if kind == _MIX:
            at = _put(text, _put(text, at, _INVERT, -1), _BIT, bit[first])
            at = _put(text, _put(text, at, _IF, bit[target]), _NEWLINE, -1)
        elif kind not in (_MEASURE, _RELEASE):
            count = controls = 0
            for wire in (first, second):
                if wire >= 0 and qubit[wire] >= 0:
                    controls += 1
                elif wire >= 0:
                    conditions[count] = bit[wire]
                    count += 1
            if kind >= _UNAND and bit[target] >= 0:
                conditions[count] = bit[target]
                count += 1
            for index in range(count - 1):
                at = _put(text, _put(text, at, _PUSH, -1), _IF, conditions[index])
                at = _put(text, at, _NEWLINE, -1)
            at = _put(text, at, (_FLIP if kind < _UNAND else _PHASE) + controls, -1)
            for wire in (first, second):
                if wire >= 0 and qubit[wire] >= 0:
                    at = _put(text, at, _QUBIT, qubit[wire])
            if kind < _UNAND:
                at = _put(text, at, _QUBIT, qubit[target])
            if count:
                at = _put(text, at, _IF, conditions[count - 1])
            at = _put(text, at, _NEWLINE, -1)
            for _ in range(count - 1):
                at = _put(text, at, _POP, -1)
        if kind in (_UNAND, _RELEASE):
            free[0] += 1
            free[free[0]], bit[target] = bit[target], -1
    return at


def _numbered(chosen: Mask) -> Table:
    return np.where(chosen, np.cumsum(chosen) - 1, -1).astype(np.int32)


def _header(netlist: Netlist, qubit: Table, bit: Table) -> Iterator[str]:
    signs = [name for name in netlist.registers if netlist.kinds.get(name) == kinds.SIGN]
    named = {SIGN: [signs[0], list(netlist.registers).index(signs[0])]} if signs else {}
    yield f"# {BEGIN} {json.dumps(named)}\n"
    if netlist.metadata:
        yield f"# {METADATA} {metadata_json(netlist)}\n"
    for number, name in enumerate(name for name in netlist.registers if name not in signs):
        letter, ids = ("b", bit) if name in netlist.kinds else ("q", qubit)
        yield f"REGISTER r{number} {quoted(name)}\n"
        for wire in netlist.wires(name):
            yield f"APPEND_TO_REGISTER {letter}{ids[wire]} r{number}\n"


def write(netlist: Netlist, stream: BinaryIO) -> None:
    check_limit("wires in a .kmx file", netlist.width, MAX_IDS)
    classical, sign = netlist.of_kind(kinds.CLASSICAL), netlist.of_kind(kinds.SIGN)
    qubit, bit = _numbered(~classical & ~sign), _numbered(classical)
    stream.writelines(line.encode() for line in _header(netlist, qubit, bit))
    outcomes = classical.sum() + np.arange(netlist.qubits)
    free = np.array([len(outcomes), *outcomes[::-1]], np.int32)
    for steps in measured_steps(netlist.top, measured=sign):
        text = np.empty(_STEP_BYTES * len(steps), np.uint8)
        stream.write(text[: _print(steps, qubit, bit, free, text)].data)
    stream.write(f"# {END}\n".encode())
