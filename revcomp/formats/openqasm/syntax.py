"""What the OpenQASM readers and writers agree on."""

import re

from revcomp.formats.conventions import MARKS
from revcomp.quantum import Gate

# Comments that other tools skip.
BEGIN, END = "@revcomp-begin", "@revcomp-end"
SCRATCH = "@scratch"

# Ports list every wire, so a few bytes must not declare them for a huge register.
MAX_PORTS = 10**6

# What the OpenQASM 3 writer puts before the name of a module.
MODULE_PREFIX = re.compile(r"^G\d+_")

# Registers share their name space with the keywords and the gates of qelib1.inc.
_KEYWORDS = "barrier cos creg exp gate if include ln measure opaque pi qreg reset sin sqrt tan"
_QELIB = "ccx ch crz cu1 cu3 cx cy cz h id rx ry rz s sdg t tdg u1 u2 u3 x y z"
_QISKIT = "c3sqrtx c3x c4x cp crx cry cswap csx cu delay p rc3x rccx rxx rzz swap sx sxdg u u0"
RESERVED = frozenset(f"{_KEYWORDS} {_QELIB} {_QISKIT}".split())

_KEYWORDS_3 = (
    "angle array bit bool box break cal case complex const continue ctrl def default defcal "
    "defcalgrammar delay duration durationof else end euler extern false float for gphase im in "
    "input int inv let mutable negctrl nop output pow pragma qubit readonly return stretch switch "
    "tau true uint void while arccos arcsin arctan ceiling floor log mod popcount rotl rotr real "
    "imag sizeof"
)
_STDGATES = "cphase phase"
RESERVED_3 = RESERVED | frozenset(f"{_KEYWORDS_3} {_STDGATES}".split())


def head(gate: Gate) -> str:
    """A statement up to its operands, with a % field for a rotation's angle."""
    return f"{gate.spelling}{'(%.16e)' if gate >= Gate.RY else ''} "


def mark_comment(gate: Gate) -> str:
    return next((f" // {mark}" for mark, kind in MARKS.items() if kind.value == gate), "")


def shown(text: str) -> str:
    """A piece of a file, short and on one line, for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else f"{text[:40]}...")
