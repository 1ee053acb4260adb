"""The instructions of a `.kmx` file, and the words of its lines."""

import re
from enum import IntEnum

from revcomp.errors import InputError

MAX_IDS = 10**7
MAX_CONDITIONS = 10**3

# Our comments. The first names the sign and gives its place among the registers.
BEGIN, END, SIGN = "@revcomp-begin", "@revcomp-end", "sign"


class Op(IntEnum):
    """An instruction is a row (op, first, second, last operand, condition, line).

    Its operands end in column 3, except that a CX or CZ has its first in column 1, as in
    `Module.ops`, and HMR has its bit there. What is absent is -1.
    """

    X = 0
    CX = 1
    CCX = 2
    Z = 3
    CZ = 4
    CCZ = 5
    NEG = 6
    SWAP = 7
    R = 8
    HMR = 9
    BIT_INVERT = 10
    BIT_STORE0 = 11
    BIT_STORE1 = 12
    PUSH_CONDITION = 13
    POP_CONDITION = 14
    Z_POW = 15  # column 1 has its eighths of a turn, or 8 for any other angle


# The letter of each operand, and its column.
OPERANDS: dict[Op, tuple[str, tuple[int, ...]]] = {
    **dict.fromkeys((Op.X, Op.Z, Op.R), ("q", (3,))),
    **dict.fromkeys((Op.CX, Op.CZ, Op.SWAP), ("qq", (1, 3))),
    **dict.fromkeys((Op.CCX, Op.CCZ), ("qqq", (1, 2, 3))),
    **dict.fromkeys((Op.BIT_INVERT, Op.BIT_STORE0, Op.BIT_STORE1), ("b", (3,))),
    **dict.fromkeys((Op.NEG, Op.PUSH_CONDITION, Op.POP_CONDITION), ("", ())),
    Op.HMR: ("qb", (3, 1)),
}

_ESCAPES = {"\\": r"\B", '"': r"\Q", "#": r"\P", "\n": r"\n", "\r": r"\r"}


def quoted(text: str) -> str:
    if not text.isascii():
        raise InputError(f"a name in a .kmx file must be ASCII; got {text!r}")
    return '"' + text.translate(str.maketrans(_ESCAPES)) + '"'


def unquoted(text: str) -> str:
    """What stands between two quotes, with its escapes undone."""
    if re.search(r"\\(?![BQPnr])", text):
        raise InputError("a backslash must be followed by B, Q, P, n or r")
    plain = {escape: letter for letter, escape in _ESCAPES.items()}
    return re.sub(r"\\.", lambda escape: plain[escape[0]], text)
