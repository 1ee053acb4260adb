"""Read the formats that have a header and then one gate a line: `.real`, `.tfc` and `.qc`."""

from __future__ import annotations

import re
import warnings
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np

from revcomp.errors import InputError, InputWarning
from revcomp.files import MAX_LINE, PathLike, parse_json_object, read_lines
from revcomp.formats.conventions import MARKS, METADATA
from revcomp.formats.lines.registers import REGISTERS, recorded_measurements, recorded_registers
from revcomp.formats.reading.assembler import Assembler
from revcomp.formats.reading.measurements import Measurements
from revcomp.netlist import Netlist
from revcomp.netlist.limits import MAX_NAME, check_limit
from revcomp.netlist.ports import (
    LABELS,
    ORIGINS,
    Ports,
    declared_labels,
    declared_ports,
    wire_array,
)
from revcomp.quantum import Gate, QuantumNetlist

# At ten characters a name, the wires fit one line.
MAX_WIRES = MAX_LINE // 10

_GATE = re.compile(r"(t|f|pi|p|v\+|v)(\d{1,18})?", re.ASCII)
_REMEMBERED = 2**20
_MAX_WARNINGS = 10

Lines = Iterator[tuple[int, str]]
# The words after each keyword.
Header = dict[str, list[str]]
# The value of `metadata["labels"]`.
Labels = dict[str, list[str]]


def shown(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


class LineReader(ABC):
    """A subclass interprets the header, and may add gates."""

    begin: ClassVar[str]
    end: ClassVar[str]
    variables: ClassVar[str]
    keywords: ClassVar[Collection[str]]
    # The keywords that labels come from.
    labelling: ClassVar[Collection[str]]
    # Keywords that say nothing about the function, and may recur.
    ignored: ClassVar[Collection[str]]
    # Whether the header gives inputs and outputs an order other than that of the wires.
    ordered: ClassVar[bool]

    def __init__(self, path: PathLike, max_gates: int) -> None:
        self.gates = Assembler(max_gates)
        self.width = 0
        self._path = path
        self._number = 1
        self._header: dict[str, tuple[int, list[str]]] = {}
        self._comments: dict[str, tuple[int, str]] = {}
        self._wires: dict[str, int] = {}
        # None where two wires differ in letter case alone.
        self._folded: dict[str, int | None] = {}
        self._warnings = 0

    def circuit(self) -> Netlist | QuantumNetlist:
        lines = enumerate(read_lines(self._path), 1)
        with self._located():
            self._read_header(lines)
            self._declare_wires()
            registers, measurements = self._registers()
            metadata, ports = self._declarations(registers)
            self._read_gates(lines)
            for self._number, line in lines:
                if self.words(line):
                    raise InputError(f"only comments may follow {self.end}; got {shown(line)}")
            return measurements.onto(self.gates.finish(registers, metadata, ports))

    @abstractmethod
    def ports(self) -> Ports:
        """The constants and garbage that the header declares."""

    @abstractmethod
    def labels(self, ports: Ports) -> Labels:
        """What the header calls these inputs and outputs."""

    @classmethod
    @abstractmethod
    def header(cls, width: int, ports: Ports, labels: Labels) -> Header:
        """The header that we write."""

    def labels_fit(self, keyword: str, labels: list[str], count: int) -> bool:
        if len(labels) != count:
            self._warn(f"{keyword} has {len(labels)} labels for {count} wires; they are not used")
        return len(labels) == count

    def words(self, line: str) -> list[str]:
        return line.partition("#")[0].split()

    def field(self, keyword: str) -> list[str] | None:
        """The words after a keyword of the header. Errors from here on name its line."""
        if keyword not in self._header:
            return None
        self._number, words = self._header[keyword]
        return words

    def wire(self, name: str) -> int:
        wire = self._wires.get(name)
        if wire is None and (wire := self._folded.get(name.casefold())) is None:
            raise InputError(f"no wire {shown(name)} is declared in {self.variables}")
        return wire

    def operands(self, names: list[str], targets: int) -> tuple[list[int], list[int]]:
        """A gate's wires, and the negated ones, which the last `targets` must not be."""
        if len(names) < max(targets, 1):
            raise InputError(f"the gate needs at least {max(targets, 1)} wire(s); got {len(names)}")
        try:
            return [self._wires[name] for name in names], []
        except KeyError:
            wires, negated = [], []
        for place, name in enumerate(names):
            declared = name.casefold() in self._folded
            bare = name if declared else name.removesuffix("'")
            if bare == name and not declared:
                bare = name.removeprefix("-")
            wires.append(self.wire(bare))
            if bare != name:
                if place >= len(names) - targets:
                    raise InputError(f"only a control can be negated; got the target {shown(name)}")
                negated.append(wires[-1])
        return wires, negated

    def gate(self, name: str, names: list[str]) -> None:
        """A Toffoli, Fredkin, Peres or V gate. `name` is in lower case."""
        match = _GATE.fullmatch(name)
        if not match:
            raise InputError(f"unknown gate {shown(name)}")
        family, size = match.groups()
        wires, negated = self.operands(names, 1 if family in ("t", "v", "v+") else 2)
        if family == "t":
            self.gates.controlled_x(wires[:-1], wires[-1], negated)
        elif family == "f":
            self.gates.controlled_swap(wires[:-2], wires[-2], wires[-1], negated)
        elif family in ("v", "v+"):
            self.gates.controlled_v(wires[:-1], wires[-1], negated, inverse=family == "v+")
        elif len(wires) != 3:
            raise InputError(f"a Peres gate takes 3 wires; got {len(wires)}")
        else:
            for target in (2, 1) if family == "p" else (1, 2):
                self.gates.controlled_x(wires[:target], wires[target], negated)
        if size and int(size) != len(wires):
            self._warn(f"{name} has {len(wires)} wires, and is read as {family}{len(wires)}")

    @contextmanager
    def _located(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            # `read_lines` names the file itself.
            if str(error).startswith((f"{self._path}:", "cannot read ")):
                raise
            raise type(error)(f"{self._path}:{self._number}: {error}") from None

    def _warn(self, message: str) -> None:
        self._warnings += 1
        if self._warnings == _MAX_WARNINGS:
            message += "; further warnings are not shown"
        if self._warnings <= _MAX_WARNINGS:
            warnings.warn(f"{self._path}:{self._number}: {message}", InputWarning, stacklevel=2)

    def _read_header(self, lines: Lines) -> None:
        for self._number, line in lines:
            words = self.words(line)
            if not words:
                tag, text = _comment(line)
                if tag in self._comments:
                    raise InputError(f"{tag} is given twice")
                if tag in (METADATA, REGISTERS):
                    self._comments[tag] = self._number, text
                continue
            keyword = words[0].lower()
            if keyword == self.begin.lower():
                if len(words) > 1:
                    raise InputError(f"subcircuits are not supported; got {shown(line)}")
                return
            if keyword in self._header:
                raise InputError(f"{keyword} is given twice")
            if keyword in self.keywords:
                self._header[keyword] = self._number, words[1:]
            elif keyword not in self.ignored:
                expected = ", ".join(self.keywords)
                raise InputError(f"expected {expected} or {self.begin}; got {shown(line.strip())}")
        raise InputError(f"the file ends before {self.begin}")

    def _declare_wires(self) -> None:
        names = self.field(self.variables)
        if not names:
            raise InputError(f"{self.variables} must name the wires before {self.begin}")
        check_limit("wires", len(names), MAX_WIRES)
        check_limit("characters in a wire's name", max(map(len, names)), MAX_NAME)
        for wire, name in enumerate(names):
            if self._wires.setdefault(name, wire) != wire:
                raise InputError(f"wire {shown(name)} is declared twice")
            folded = name.casefold()
            self._folded[folded] = None if folded in self._folded else wire
        self.width = len(names)

    def _json(self, tag: str) -> dict[str, Any]:
        if tag not in self._comments:
            return {}
        self._number, text = self._comments[tag]
        return parse_json_object(text)

    def _registers(self) -> tuple[dict[str, int], Measurements]:
        """As our comments record them. Comments that cannot be of this header are forgotten."""
        if REGISTERS in self._comments:
            record = self._json(REGISTERS)
            registers = recorded_registers(record)
            if (recorded := sum(registers.values())) == self.width:
                return registers, recorded_measurements(record, registers)
            self._warn(
                f"{REGISTERS} has {recorded} wires, the header {self.width}; "
                "the comments' registers, measurements and metadata are not used"
            )
        elif METADATA in self._comments:
            self._number = self._comments[METADATA][0]
            self._warn(f"{METADATA} is not used without {REGISTERS}")
        self._comments.clear()
        return {"q": self.width}, Measurements()

    def _declarations(self, registers: Mapping[str, int]) -> tuple[dict[str, Any], Ports]:
        """The metadata and the ports.

        The header is what other tools read and people edit, so it wins over our comments.
        """
        ports, metadata = self.ports(), self._json(METADATA)
        if not self._comments:
            if not len(ports.outputs):
                self._warn("the header declares no outputs, so every wire is garbage")
        elif self._agree(recorded := declared_ports(registers, metadata), ports):
            ports = recorded
            written = self.header(self.width, ports, recorded_labels(metadata, ports))
            if all(self.field(keyword) == written.get(keyword) for keyword in self.labelling):
                return metadata, ports
            self._warn("the header's labels differ from the comments', and are used")
        else:
            self._warn("the header's constants and garbage differ from the comments', and are used")
            metadata.pop(ORIGINS, None)
        metadata.pop(LABELS, None)
        labels = self.labels(ports)
        return metadata | ({LABELS: labels} if labels else {}), ports

    def _agree(self, recorded: Ports, native: Ports) -> bool:
        order = np.asarray if self.ordered else np.sort
        return (
            np.array_equal(order(recorded.inputs), native.inputs)
            and np.array_equal(order(recorded.outputs), native.outputs)
            and np.array_equal(np.sort(recorded.ones), native.ones)
        )

    def _read_gates(self, lines: Lines) -> None:
        # A compiled circuit repeats its lines many times; each is parsed once for each mark.
        known: dict[Gate | None, dict[str, bytes]] = {None: {}, Gate.AND: {}, Gate.UNAND: {}}
        marks = {f"# {tag}": Gate(kind) for tag, kind in MARKS.items()}
        gates, end, mark = self.gates, self.end.lower(), None
        for self._number, line in lines:
            if (row := known[mark].get(line)) is not None:
                gates.repeat(row)
                mark = None
                continue
            if line in marks:
                mark = marks[line]
                continue
            words = self.words(line)
            if not words:
                mark = marks.get(f"# {_comment(line)[0]}", mark)
                continue
            name, names, before = words[0].lower(), words[1:], len(gates)
            if name == end and not names:
                return
            if mark and name in ("t3", "tof") and len(names) == 3:
                gates.gate(mark, *self.operands(names, 3)[0])
            else:
                self.gate(name, names)
            if len(gates) == before + 1 and len(line) <= MAX_NAME:
                if len(known[mark]) >= _REMEMBERED:
                    known[mark].clear()
                known[mark][line] = gates.last()
            mark = None
        raise InputError(f"the file ends before {self.end}; it may be truncated")


def _comment(line: str) -> tuple[str, str]:
    """The first word of a comment, in lower case, and the rest."""
    tag, *rest = line.partition("#")[2].split(None, 1) or [""]
    return tag.lower(), "".join(rest)


def recorded_labels(metadata: Mapping[str, Any], ports: Ports) -> Labels:
    sides = zip(("inputs", "outputs"), declared_labels(metadata, ports), strict=True)
    return {side: labels for side, labels in sides if labels is not None}


def header_ports(inputs: Any, ones: Any, outputs: Any) -> Ports:
    """No header can say that a wire ends clean."""
    none = wire_array([])
    return Ports(wire_array(inputs), wire_array(ones), wire_array(outputs), none, none)
