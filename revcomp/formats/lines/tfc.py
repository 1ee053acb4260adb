"""The `.tfc` format of Maslov's benchmarks."""

from __future__ import annotations

import re

import numpy as np

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.lines.reader import Header, Labels, LineReader, header_ports, shown
from revcomp.formats.lines.writer import TOFFOLIS, LineWriter, as_word, numbered
from revcomp.netlist import Netlist
from revcomp.netlist.ports import Ports
from revcomp.quantum import QuantumNetlist

# A label that every reader takes for a wire's name. Gate lines are padded to the longest.
_PLAIN = re.compile(r"(?!.*(BEGIN|END))\w{1,16}", re.ASCII)


class TfcReader(LineReader):
    begin, end, variables = "BEGIN", "END", ".v"
    labelling = (".v", ".ol")
    keywords = (".v", ".i", ".o", ".ol", ".c")
    ignored = (".ov",)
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

    def labels(self, ports: Ports) -> Labels:
        """`.ol` labels the outputs. Without it, the names of the wires serve as labels.

        They do not where `.i` or `.o` reorders the wires: that order is then the meaning, as when
        an optimiser leaves a swap to `.o`.
        """
        names, outputs = self.field(".v") or [], self.field(".ol")
        if outputs is None:
            if any((np.diff(wires) < 0).any() for wires in (ports.inputs, ports.outputs)):
                return {}
            outputs = [names[wire] for wire in ports.outputs]
        elif not self.labels_fit(".ol", outputs, len(ports.outputs)):
            return {}
        return {"inputs": [names[wire] for wire in ports.inputs], "outputs": outputs}

    @classmethod
    def header(cls, width: int, ports: Ports, labels: Labels) -> Header:
        names = numbered(width)
        for wire, label in zip(ports.inputs, labels.get("inputs", ()), strict=False):
            if _PLAIN.fullmatch(label):
                names[wire] = label
        if len({name.casefold() for name in names}) < width:
            names = numbered(width)
        fields = port_fields(names, ports)
        if (outputs := list(map(as_word, labels.get("outputs", fields[".o"])))) != fields[".o"]:
            fields[".ol"] = outputs
        values = constant_values(width, ports)
        return fields | ({".c": values} if values else {})

    def _listed(self, keyword: str) -> list[int]:
        names = self.field(keyword)
        wires = list(range(self.width) if names is None else map(self.wire, names))
        if len(set(wires)) < len(wires):
            raise InputError(f"{keyword} names a wire twice")
        return wires


def read(path: PathLike, max_gates: int) -> Netlist | QuantumNetlist:
    return TfcReader(path, max_gates).circuit()


def port_fields(names: list[str], ports: Ports) -> Header:
    return {
        ".v": names,
        ".i": [names[wire] for wire in ports.inputs],
        ".o": [names[wire] for wire in ports.outputs],
    }


def constant_values(width: int, ports: Ports) -> list[str]:
    """The words of `.c`."""
    ones = np.isin(np.setdiff1d(np.arange(width), ports.inputs), ports.ones)
    return ["1" if one else "0" for one in ones]


write = LineWriter(".tfc", TfcReader, TOFFOLIS, separator=",").write
