"""RevLib's `.real` format."""

from __future__ import annotations

import numpy as np

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.lines.reader import LineReader, header_ports, shown
from revcomp.formats.lines.writer import TOFFOLIS, LineWriter
from revcomp.netlist import Netlist
from revcomp.netlist.ports import Ports
from revcomp.quantum import QuantumNetlist


class _Reader(LineReader):
    begin, end, variables = ".begin", ".end", ".variables"
    keywords = (".numvars", ".variables", ".constants", ".garbage")
    # `.inputs` and `.outputs` hold labels, which may repeat and are not names of wires.
    ignored = (".version", ".inputs", ".outputs", ".inputbus", ".outputbus", ".state")
    ordered = False

    def ports(self) -> Ports:
        count = self.field(".numvars")
        if count is not None and (stated := " ".join(count)).lstrip("0") != str(self.width):
            raise InputError(f".numvars is {shown(stated)}, but .variables has {self.width} wires")
        constants = np.array(self._flags(".constants"))
        garbage = np.array(self._flags(".garbage"))
        wires = np.arange(self.width)
        return header_ports(wires[constants == "-"], wires[constants == "1"], wires[garbage != "1"])

    def _flags(self, keyword: str) -> list[str]:
        words = self.field(keyword)
        flags = "-" * self.width if words is None else "".join(words)
        if len(flags) != self.width or flags.strip("-01"):
            raise InputError(
                f"{keyword} must have -, 0 or 1 for each of the {self.width} "
                f"wires; got {shown(flags)}"
            )
        return list(flags)


def read(path: PathLike, max_gates: int) -> Netlist | QuantumNetlist:
    return _Reader(path, max_gates).circuit()


def _header(names: list[str], ports: Ports) -> list[str]:
    constants, garbage = np.full(len(names), "0"), np.full(len(names), "1")
    constants[ports.ones], constants[ports.inputs], garbage[ports.outputs] = "1", "-", "-"
    return [
        ".version 1.0",
        f".numvars {len(names)}",
        f".variables {' '.join(names)}",
        f".inputs {' '.join(np.where(constants == '-', names, constants))}",
        f".outputs {' '.join(np.where(garbage == '-', names, 'g'))}",
        f".constants {''.join(constants)}",
        f".garbage {''.join(garbage)}",
        _Reader.begin,
    ]


write = LineWriter(".real", _header, _Reader.end, TOFFOLIS).write
