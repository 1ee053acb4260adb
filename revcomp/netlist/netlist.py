"""A whole circuit: a top module, its named registers and what it was compiled from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from revcomp.errors import InputError
from revcomp.netlist.module import Counts, Module

ANCILLAS = "anc"


@dataclass(frozen=True, eq=False)
class Netlist:
    """A Toffoli/CNOT circuit with named registers.

    `registers` gives each register's width in wire order; `anc` starts and ends at zero.
    `metadata` is JSON data that files keep. A compiled circuit records its `part`, `params`,
    `decoder`, `roots` and `optimize` there.
    """

    top: Module
    registers: Mapping[str, int]
    metadata: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        declared = sum(self.registers.values())
        if declared != self.top.width:
            raise InputError(f"the registers hold {declared} wires, the gates {self.top.width}")

    @property
    def counts(self) -> Counts:
        return self.top.counts

    @property
    def qubits(self) -> int:
        return self.top.width

    @property
    def ancillas(self) -> int:
        return self.registers.get(ANCILLAS, 0)

    def wires(self, register: str) -> range:
        """The wires of a register, lowest bit first."""
        start = 0
        for name, width in self.registers.items():
            if name == register:
                return range(start, start + width)
            start += width
        raise InputError(f"no register {register!r}; there are {', '.join(self.registers)}")
