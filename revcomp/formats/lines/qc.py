"""The `.qc` format of Feynman and PyZX: `.tfc` with spaces, and with Clifford+T gates."""

from __future__ import annotations

import math
from functools import partial

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.lines.tfc import TfcReader, header
from revcomp.formats.lines.writer import LineWriter
from revcomp.netlist import Netlist
from revcomp.quantum import Gate, QuantumNetlist

_ALIASES = {"swap": "f"} | dict.fromkeys(("tof", "cnot", "not", "x"), "t")
_Z = ("z", "zd", "z*", "cz", "ccz")
_PHASES = {
    name + dagger: -angle if dagger else angle
    for name, angle in (("t", math.pi / 4), ("s", math.pi / 2), ("p", math.pi / 2))
    for dagger in ("", "*", "d")
}
_SINGLE = {"h": (Gate.H,), "y": (Gate.Z, Gate.X)}

_SPELLINGS = {
    Gate.X: "X", Gate.CX: "tof", Gate.CCX: "tof", Gate.H: "H", Gate.Z: "Z",
    Gate.S: "S", Gate.SDG: "S*", Gate.T: "T", Gate.TDG: "T*",
}  # fmt: skip


class _Reader(TfcReader):
    def gate(self, name: str, names: list[str]) -> None:
        if name in _Z:
            self.gates.controlled_z(*self.operands(names, 0))
        elif name in _PHASES:
            wires, negated = self.operands(names, 1)
            self.gates.controlled_phase(wires[:-1], wires[-1], _PHASES[name], negated)
        elif name in _SINGLE:
            if len(names) != 1:
                raise InputError(f"{name.upper()} takes 1 wire; got {len(names)}")
            for gate in _SINGLE[name]:
                self.gates.gate(gate, *self.operands(names, 1)[0])
        else:
            super().gate(_ALIASES.get(name, name), names)


def read(path: PathLike, max_gates: int) -> Netlist | QuantumNetlist:
    return _Reader(path, max_gates).circuit()


def _names(width: int) -> list[str]:
    """PyZX takes every word of the header for a wire, so the values in `.c` must name wires."""
    return [str(wire) for wire in range(width)] if width > 1 else ["1"]


write = LineWriter(
    ".qc", partial(header, separator=" ", zeros=False), _Reader.end, _SPELLINGS, names=_names
).write
