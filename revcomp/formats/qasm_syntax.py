"""What the OpenQASM readers and writers agree on."""

from revcomp.netlist import Kind
from revcomp.quantum import Gate

GATES = {"x": Kind.X, "cx": Kind.CX, "ccx": Kind.CCX}

# Comments that other tools skip.
METADATA = "@revcomp"
MARKS = {"@and": Kind.AND, "@unand": Kind.UNAND}

# Registers share their name space with the keywords and the gates of qelib1.inc.
_KEYWORDS = "barrier cos creg exp gate if include ln measure opaque pi qreg reset sin sqrt tan"
_QELIB = "ccx ch crz cu1 cu3 cx cy cz h id rx ry rz s sdg t tdg u1 u2 u3 x y z"
RESERVED = frozenset(f"{_KEYWORDS} {_QELIB}".split())

_KEYWORDS_3 = (
    "angle array bit bool box break cal case complex const continue ctrl def default defcal "
    "defcalgrammar delay duration durationof else end euler extern false float for gphase im in "
    "input int inv let mutable negctrl nop output pow pragma qubit readonly return stretch switch "
    "tau true uint void while arccos arcsin arctan ceiling floor log mod popcount rotl rotr real "
    "imag sizeof"
)
_STDGATES = "cp cphase crx cry cswap cu p phase swap sx"
RESERVED_3 = RESERVED | frozenset(f"{_KEYWORDS_3} {_STDGATES}".split())


def head(gate: Gate) -> str:
    """A statement up to its operands, with a % field for a rotation's angle."""
    return f"{gate.spelling}{'(%.16e)' if gate >= Gate.RY else ''} "


def mark_comment(gate: Gate) -> str:
    return next((f" // {mark}" for mark, kind in MARKS.items() if kind.value == gate), "")
