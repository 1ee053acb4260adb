"""The `.tfc` format of Maslov's benchmarks."""

from __future__ import annotations

from functools import partial

import numpy as np

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.lines.reader import LineReader, header_ports, shown
from revcomp.formats.lines.writer import TOFFOLIS, LineWriter
from revcomp.netlist import Netlist
from revcomp.netlist.ports import Ports
from revcomp.quantum import QuantumNetlist


class TfcReader(LineReader):
    begin, end, variables = "BEGIN", "END", ".v"
    keywords = (".v", ".i", ".o", ".c")
    ignored = (".ol", ".ov")
    ordered = True

    def words(self, line: str) -> list[str]:
        return super().words(line.replace(",", " "))

    def ports(self) -> Ports:
        inputs, outputs = self._listed(".i"), self._listed(".o")
        constants = np.setdiff1d(np.arange(self.width), inputs)
        words = self.field(".c")
        values = "".join(words) if words else "0" * len(constants)
        if len(values) != len(constants) or values.strip("01"):
            raise InputError(
                f".c must have 0 or 1 for each of the {len(constants)} wires that are not in .i; "
                f"got {shown(' '.join(words or []))}"
            )
        ones = [wire for wire, value in zip(constants, values, strict=True) if value == "1"]
        return header_ports(inputs, ones, outputs)

    def _listed(self, keyword: str) -> list[int]:
        names = self.field(keyword)
        wires = list(range(self.width) if names is None else map(self.wire, names))
        if len(set(wires)) < len(wires):
            raise InputError(f"{keyword} names a wire twice")
        return wires


def read(path: PathLike, max_gates: int) -> Netlist | QuantumNetlist:
    return TfcReader(path, max_gates).circuit()


def header(names: list[str], ports: Ports, *, separator: str, zeros: bool) -> list[str]:
    """`zeros` says whether `.c` is written when every constant is 0."""
    fields = {
        ".v": names,
        ".i": [names[wire] for wire in ports.inputs],
        ".o": [names[wire] for wire in ports.outputs],
    }
    ones = np.isin(np.setdiff1d(np.arange(len(names)), ports.inputs), ports.ones)
    if ones.any() or (zeros and len(ones)):
        fields[".c"] = np.where(ones, "1", "0").tolist()
    return [*(f"{key} {separator.join(words)}" for key, words in fields.items()), TfcReader.begin]


write = LineWriter(
    ".tfc", partial(header, separator=",", zeros=True), TfcReader.end, TOFFOLIS, separator=","
).write
