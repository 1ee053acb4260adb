"""The `.qc` format of Feynman and PyZX: `.tfc` with spaces, and with Clifford+T gates."""

from __future__ import annotations

import math

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.lines.reader import Header, Labels
from revcomp.formats.lines.tfc import TfcReader, constant_values, port_fields
from revcomp.formats.lines.writer import LineWriter
from revcomp.netlist import Netlist
from revcomp.netlist.ports import Ports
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
    @classmethod
    def header(cls, width: int, ports: Ports, labels: Labels) -> Header:
        """PyZX takes every word of a header for a wire: `.c` must name wires, and `.ol` cannot."""
        names = [str(wire) for wire in range(width)] if width > 1 else ["1"]
        values = constant_values(width, ports)
        return port_fields(names, ports) | ({".c": values} if "1" in values else {})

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


write = LineWriter(".qc", _Reader, _SPELLINGS).write
