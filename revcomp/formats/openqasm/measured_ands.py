"""Clear a known AND by measurement (Gidney, arXiv 1709.06648), as the text formats write it.

Measuring the target in the X basis leaves the phase (-1)^(a b) if the outcome is 1, and a CZ on
the controls takes that away.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from revcomp.errors import InputError
from revcomp.formats.conventions import CONTROL_REFUSED
from revcomp.formats.openqasm.registers import Registers
from revcomp.formats.openqasm.syntax import head, mark_comment, shown
from revcomp.netlist.erasure import Step
from revcomp.quantum import Gate

# The register of one bit that takes every outcome.
OUTCOME = "and_out"

_CONDITION = re.compile(r"if\s*\(([^()=]*)(?:==\s*(?:1|true)\s*)?\)(.*)", re.IGNORECASE | re.DOTALL)
_CZ = re.compile(r"cz\s([^,]*),([^,]*)")
_RESET = re.compile(r"reset\s(.*)", re.IGNORECASE | re.DOTALL)
_UNAND = re.compile(
    rf"{head(Gate.UNAND)}([^,\n]+,[^,\n]+),([^;\n]+);{mark_comment(Gate.UNAND)}\n".encode()
)
# How the steps of a sum's erasure are printed. `measured` then replaces each ccz.
STEP_HEADS: dict[int, str] = {Step.Z: "cz ", Step.CZ: "ccz ", Step.RELEASE: "reset "}
_CCZ = re.compile(rb"ccz ([^,\n]+,[^,\n]+),([^;\n]+);\n")
_CORRECTION = {
    2: "measure \\2 -> {bit}[0];\nif({bit}==1) cz \\1;\n",
    3: "{bit}[0] = measure \\2;\nif ({bit}[0]) cz \\1;\n",
}


def measured(text: bytes, version: int, bit: str) -> bytes:
    """Lines of OpenQASM 2 or 3, with a measurement into `bit` for each Toffoli that is erased."""
    correction = _CORRECTION[version].format(bit=bit).encode()
    return _CCZ.sub(correction, _UNAND.sub(b"h \\2;\n%breset \\2;\n" % correction, text))


@dataclass
class Outcome:
    """A measurement of `wire` straight after an H. If an `if` follows, it must clear an AND."""

    wire: int
    register: str
    bit: int
    line: int
    tested: bool = False
    in_braces: bool = False
    controls: tuple[int, ...] = ()

    def test(self, text: str, bits: Registers) -> str | None:
        """What follows the condition, if the text begins by asking whether this outcome is 1."""
        if self.tested or not (match := _CONDITION.fullmatch(text)):
            return None
        register, places = bits.locate(match[1])
        alone = [places] if isinstance(places, int) else list(places[:2])
        self.tested = (register, alone) == (self.register, [self.bit])
        return match[2].strip() if self.tested else None

    def follow(self, text: str, qubit: Callable[[str], object]) -> bool:
        """Take in the CZ, and then the reset. Return whether the AND is now cleared."""
        match = (_RESET if self.controls else _CZ).fullmatch(text)
        operands = map(qubit, match.groups() if match else ())
        wires = tuple(wire for wire in operands if isinstance(wire, int))
        if len({*wires, self.wire}) == 3:
            self.controls = wires
            return False
        if self.controls and not self.in_braces and wires == (self.wire,):
            return True
        raise InputError(f"{CONTROL_REFUSED}; got {shown(text)}")
