"""MQT's layout comments: `// i` lists the wire where each qubit starts, and `// o` where it ends.

As in MQT's own reader, a missing list is 0, 1, ..., and the qubits past a short `// o` are garbage.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from revcomp.errors import InputError
from revcomp.formats.openqasm.syntax import MAX_PORTS
from revcomp.formats.reading.declarations import with_layout
from revcomp.netlist.limits import check_limit
from revcomp.netlist.ports import LABELS, PORTS, default_ports

_COMMENT = re.compile(r"\s*([io])((?:\s+[0-9]{1,18}\b)++)\s*")
_ORIGIN = "MQT's layout"


class Layout:
    def __init__(self) -> None:
        self._wires: dict[str, list[int]] = {}

    def take(self, comment: str) -> None:
        if match := _COMMENT.fullmatch(comment):
            wires = list(map(int, match[2].split()))
            if self._wires.setdefault(match[1], wires) != wires:
                raise InputError(f"two of MQT's layout comments // {match[1]} disagree")

    def highest(self) -> int:
        return max(map(max, self._wires.values()), default=-1)

    def onto(self, registers: Mapping[str, int], metadata: Mapping[str, Any]) -> Mapping[str, Any]:
        if not self._wires:
            return metadata
        check_limit("qubits under a layout", width := sum(registers.values()), MAX_PORTS)
        plain = list(range(width))
        starts = self._wires.get("i", plain)
        if "o" not in self._wires and len(starts) < width:
            raise InputError(f"{_ORIGIN} // i leaves out wires, so it needs // o as well")
        ends = self._wires.get("o", plain)
        if starts == ends == plain:
            return metadata
        if metadata.keys() & {PORTS, LABELS}:
            raise InputError(f"both {_ORIGIN} comments and the metadata declare the ports")
        clean = set(default_ports(registers).clean.tolist())
        return with_layout(
            registers,
            metadata,
            starts,
            [*ends, *[None] * (len(starts) - len(ends))],
            _ORIGIN,
            ancillas=[qubit for qubit, wire in enumerate(starts) if wire in clean],
        )
