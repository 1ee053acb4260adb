"""Stream the formats that have a header and then one gate a line: `.real`, `.tfc` and `.qc`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from revcomp.errors import InputError
from revcomp.files import MAX_LINE
from revcomp.formats.conventions import MARKS, METADATA
from revcomp.formats.lines.reader import MAX_WIRES, LineReader, recorded_labels
from revcomp.formats.lines.registers import REGISTERS, registers_json
from revcomp.formats.metadata import metadata_json
from revcomp.netlist.limits import check_limit
from revcomp.netlist.ports import declared_ports
from revcomp.quantum import Gate, QuantumNetlist

TOFFOLIS = {Gate.X: "t1", Gate.CX: "t2", Gate.CCX: "t3"}


def numbered(width: int) -> list[str]:
    return [f"q{wire}" for wire in range(width)]


def as_word(label: str) -> str:
    """A label as one word of a header. Our comment keeps it exactly."""
    return "".join(c if c.isprintable() and c not in ' "#,' else "_" for c in label) or "_"


@dataclass(frozen=True)
class LineWriter:
    """`syntax` is the format's reader, which knows its header."""

    suffix: str
    syntax: type[LineReader]
    spellings: Mapping[Gate, str]
    separator: str = " "

    def write(self, circuit: QuantumNetlist, stream: BinaryIO) -> None:
        if not circuit.qubits:
            raise InputError(f"a {self.suffix} file must have at least one wire")
        check_limit(f"wires in a {self.suffix} file", circuit.qubits, MAX_WIRES)
        ports = declared_ports(circuit.registers, circuit.metadata)
        header = self.syntax.header(circuit.qubits, ports, recorded_labels(circuit.metadata, ports))
        names = header[self.syntax.variables]
        declared = (f"{keyword} {self.separator.join(words)}" for keyword, words in header.items())
        lines = [*_comments(circuit), *declared, self.syntax.begin]
        check_limit("characters in a line", max(map(len, lines)), MAX_LINE)
        stream.write("".join(f"{line.rstrip()}\n" for line in lines).encode())

        # A line is a record of fields padded with zero bytes, which are deleted at the end.
        # An absent control, wire -1, prints as nothing.
        heads = np.array([self._head(gate) for gate in Gate], "S")
        controls = np.array([*(name + self.separator for name in names), ""], "S")
        targets = np.array([f"{name}\n" for name in names], "S")
        for gates in circuit.flat_gates():
            kind, first, second, target = gates.rows.T
            if len(unspelled := kind[(heads == b"")[kind]]):
                raise InputError(
                    f"a {self.suffix} file cannot hold the gate {Gate(unspelled[0]).spelling}; "
                    "write .qasm instead"
                )
            fields = [heads[kind], controls[first], controls[second], targets[target]]
            stream.write(np.rec.fromarrays(fields).tobytes().translate(None, b"\0"))
        stream.write(f"{self.syntax.end}\n".encode())

    def _head(self, gate: Gate) -> str:
        """A mark has a line of its own, since other tools refuse a comment after a gate."""
        for tag, kind in MARKS.items():
            if kind.value == gate:
                return f"# {tag}\n{self._head(Gate.CCX)}"
        return f"{self.spellings[gate]} " if gate in self.spellings else ""


def _comments(circuit: QuantumNetlist) -> list[str]:
    lines = [f"# {REGISTERS} {registers_json(circuit)}"]
    if circuit.metadata:
        lines.append(f"# {METADATA} {metadata_json(circuit)}")
    # PyZX finds these two words even inside a comment; JSON can spell them otherwise.
    return [line.replace("BEGIN", r"\u0042EGIN").replace("END", r"\u0045ND") for line in lines]
