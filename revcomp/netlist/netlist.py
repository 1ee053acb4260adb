"""A whole circuit: a top module, its named registers and what it was compiled from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from revcomp import display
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
        if (wires := register_wires(self.registers, register)) is not None:
            return wires
        raise InputError(f"no register {register!r}; there are {', '.join(self.registers)}")

    def __repr__(self) -> str:
        name, toffolis = display.text(self.top.name, 40), display.text(self.counts.toffoli)
        return f"<Netlist {name}: {toffolis} Toffolis on {self.qubits:,} qubits>"

    def _repr_html_(self) -> str:
        keys = ("x", "cnot", "toffoli", "toffoli_measured")
        counts = {key: getattr(self.counts, key) for key in keys}
        sizes = display.facts(f"Netlist {self.top.name}", counts | {"qubits": self.qubits})
        return sizes + display.register_table(self.registers)


def register_wires(registers: Mapping[str, int], register: str) -> range | None:
    """The wires of one of some registers that lie end to end, if it is there."""
    start = 0
    for name, width in registers.items():
        if name == register:
            return range(start, start + width)
        start += width
    return None
