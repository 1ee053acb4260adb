"""Stream a netlist as flat OpenQASM 2."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.formats.metadata import metadata_json
from revcomp.formats.qasm_syntax import GATES, MARKS, METADATA, RESERVED
from revcomp.netlist import Kind, Netlist
from revcomp.netlist.flatten import flatten
from revcomp.netlist.module import Table
from revcomp.netlist.validation import check_registers

_GROUP = 10**4


def megabytes(netlist: Netlist) -> int:
    """The rough size of the file."""
    counts = netlist.counts
    operands = counts.x + 2 * counts.cnot + 3 * counts.toffoli
    size = operands * len(f"anc[{netlist.qubits // 2}],") + 5 * counts.gates
    return -(-(size + 9 * (counts.ands + counts.unands)) // 10**6)


def write(netlist: Netlist, stream: BinaryIO) -> None:
    registers = {name: width for name, width in netlist.registers.items() if width}
    check_registers(list(registers.items()))
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";']
    if netlist.metadata:
        lines.append(f"// {METADATA} {metadata_json(netlist)}")
    for name, width in registers.items():
        if name in RESERVED or not re.fullmatch(r"[a-z]\w*", name, re.ASCII):
            raise InputError(
                "an OpenQASM register's name must match [a-z][A-Za-z0-9_]* and be no gate or "
                f"keyword; got {name!r}"
            )
        lines.append(f"qreg {name}[{width}];")
    stream.write("".join(f"{line}\n" for line in lines).encode())
    printer = _Printer(registers)
    for gates in flatten(netlist.top):
        stream.write(printer.text(gates))


class _Printer:
    """Prints gates with array operations alone.

    A line is a record of fixed-width fields, each looked up in a small table and padded with
    zero bytes, which are deleted at the end.
    """

    def __init__(self, registers: Mapping[str, int]) -> None:
        names = {kind: name for name, kind in GATES.items()}
        marks = {kind: f" // {mark}" for mark, kind in MARKS.items()}
        kinds = [kind for kind in Kind if kind < Kind.CALL]
        self._heads = np.array([f"{names[min(kind, Kind.CCX)]} " for kind in kinds], "S")
        self._tails = np.array([f"];{marks.get(kind, '')}\n" for kind in kinds], "S")
        self._commas = np.array(["", "],"], "S")
        # An absent control, wire -1, is the only wire of a register that prints as nothing.
        self._names = np.array(["", *(f"{name}[" for name in registers)], "S")
        self._starts = np.cumsum([-1, 1, *registers.values()], dtype=np.int32)[:-1]
        groups = max(registers.values(), default=0) // _GROUP
        self._high = np.array(["", *map(str, range(1, groups + 1))], "S")
        plain = [str(low) for low in range(_GROUP)]
        self._low = np.array([*plain, *(low.zfill(4) for low in plain), ""], "S")

    def text(self, gates: Table) -> bytes:
        kind, first, second, target = gates.T
        fields = [self._heads[kind]]
        for control in (first, second):
            fields += [*self._operand(control), self._commas[(control >= 0).view(np.int8)]]
        fields += [*self._operand(target), self._tails[kind]]
        return np.rec.fromarrays(fields).tobytes().translate(None, b"\0")

    def _operand(self, wires: Table) -> list[NDArray[Any]]:
        register = np.searchsorted(self._starts, wires, side="right") - 1
        high, low = np.divmod(wires - self._starts[register], _GROUP)
        low = np.where(wires < 0, -1, low + _GROUP * (high > 0))
        return [self._names[register], self._high[high], self._low[low]]
