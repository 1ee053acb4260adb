"""The files that a program may include. Every program has the gates of `STANDARD`."""

from typing import NamedTuple


class Library(NamedTuple):
    """`gates` has the header and the statements of each further gate.

    The `disputed` gates have a body in the file that differs from the gate that tools mean.
    """

    version: int
    gates: tuple[tuple[str, str], ...] = ()
    disputed: tuple[str, ...] = ()


# Quantinuum's native gates, which the file leaves opaque, with the meanings that tket gives them.
_QUANTINUUM = (
    ("Rz(t) a", "rz(t) a"),
    ("U1q(t, axis) a", "rz(-axis) a; rx(t) a; rz(axis) a"),
    ("RZZ(t) a, b", "rzz(t) a, b"),
    ("ZZ a, b", "rzz(pi / 2) a, b"),
    (
        "Rxxyyzz(xx, yy, zz) a, b",
        "rxx(xx) a, b; sdg a; sdg b; rxx(yy) a, b; s a; s b; rzz(zz) a, b",
    ),
)

LIBRARIES = {
    "qelib1.inc": Library(2),
    "stdgates.inc": Library(3),
    "hqslib1.inc": Library(2, _QUANTINUUM, ("cu3", "c3sqrtx")),
}
