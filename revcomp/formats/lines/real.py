"""RevLib's `.real` format."""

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

_LABEL = re.compile(r'"([^"]*)"|(\S+)')


class _Reader(LineReader):
    begin, end, variables = ".begin", ".end", ".variables"
    labelling = (".inputs", ".outputs")
    keywords = (".numvars", ".variables", *labelling, ".constants", ".garbage")
    ignored = (".version", ".inputbus", ".outputbus", ".state")
    ordered = False

    def ports(self) -> Ports:
        count = self.field(".numvars")
        if count is not None and (stated := " ".join(count)).lstrip("0") != str(self.width):
            raise InputError(f".numvars is {shown(stated)}, but .variables has {self.width} wires")
        constants = np.array(self._flags(".constants"))
        garbage = np.array(self._flags(".garbage"))
        wires = np.arange(self.width)
        return header_ports(wires[constants == "-"], wires[constants == "1"], wires[garbage != "1"])

    def labels(self, ports: Ports) -> Labels:
        """Each wire has a label at either end. The names in `.variables` are none."""
        found = {}
        for side in ("inputs", "outputs"):
            if (words := self.field(f".{side}")) is not None:
                labels = [quoted or bare for quoted, bare in _LABEL.findall(" ".join(words))]
                if self.labels_fit(f".{side}", labels, self.width):
                    found[side] = [labels[wire] for wire in getattr(ports, side)]
        return found

    @classmethod
    def header(cls, width: int, ports: Ports, labels: Labels) -> Header:
        names = numbered(width)
        constants, garbage = np.full(width, "0"), np.full(width, "1")
        constants[ports.ones], constants[ports.inputs], garbage[ports.outputs] = "1", "-", "-"
        ends = {"inputs": constants.tolist(), "outputs": ["g"] * width}
        for side, words in ends.items():
            for place, wire in enumerate(getattr(ports, side).tolist()):
                words[wire] = as_word(labels[side][place]) if side in labels else names[wire]
        return {
            ".version": ["1.0"],
            ".numvars": [str(width)],
            ".variables": names,
            ".inputs": ends["inputs"],
            ".outputs": ends["outputs"],
            ".constants": ["".join(constants)],
            ".garbage": ["".join(garbage)],
        }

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


write = LineWriter(".real", _Reader, TOFFOLIS).write
