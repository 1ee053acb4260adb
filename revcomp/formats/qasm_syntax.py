"""What the OpenQASM 2 reader and writer agree on."""

from revcomp.netlist import Kind

GATES = {"x": Kind.X, "cx": Kind.CX, "ccx": Kind.CCX}

# Comments that other tools skip.
METADATA = "@revcomp"
MARKS = {"@and": Kind.AND, "@unand": Kind.UNAND}

# Registers share their name space with the keywords and the gates of qelib1.inc.
_KEYWORDS = "barrier cos creg exp gate if include ln measure opaque pi qreg reset sin sqrt tan"
_QELIB = "ccx ch crz cu1 cu3 cx cy cz h id rx ry rz s sdg t tdg u1 u2 u3 x y z"
RESERVED = frozenset(f"{_KEYWORDS} {_QELIB}".split())
