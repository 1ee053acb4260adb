"""A whole circuit: a top module, its named registers and what it was compiled from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from revcomp.display import views
from revcomp.errors import InputError
from revcomp.netlist.module import Counts, Module

ANCILLAS = "anc"


class _Wired(Protocol):
    @property
    def width(self) -> int: ...


Top = TypeVar("Top", bound=_Wired)


@dataclass(frozen=True, eq=False)
class Circuit(Generic[Top]):
    """Gates of any kind on named registers, which lie end to end."""

    top: Top
    registers: Mapping[str, int]
    metadata: Mapping[str, Any] = field(default_factory=dict)

    @property
    def qubits(self) -> int:
        return self.top.width

    @property
    def ancillas(self) -> int:
        return self.registers.get(ANCILLAS, 0)

    def wires(self, register: str) -> range:
        """The wires of a register, lowest bit first. A register that is left out has none."""
        start = 0
        for name, width in self.registers.items():
            if name == register:
                return range(start, start + width)
            start += width
        return range(0)


@dataclass(frozen=True, eq=False)
class Netlist(Circuit[Module]):
    """A Toffoli/CNOT circuit with named registers.

    `registers` gives each register's width in wire order; `anc` starts and ends at zero.
    `metadata` is JSON data that files keep. A compiled circuit records its `part`, `params`,
    `decoder`, `roots` and `optimize` there.
    """

    def __post_init__(self) -> None:
        declared = sum(self.registers.values())
        if declared != self.top.width:
            raise InputError(f"the registers hold {declared} wires, the gates {self.top.width}")

    @property
    def counts(self) -> Counts:
        return self.top.counts

    def wires(self, register: str) -> range:
        """The wires of a register, lowest bit first. The register must be there."""
        if register not in self.registers:
            raise InputError(f"no register {register!r}; there are {', '.join(self.registers)}")
        return super().wires(register)

    def __repr__(self) -> str:
        name, toffolis = views.text(self.top.name, 40), views.text(self.counts.toffoli)
        return f"<Netlist {name}: {toffolis} Toffolis on {self.qubits:,} qubits>"

    def _repr_html_(self) -> str:
        keys = ("x", "cnot", "toffoli", "toffoli_measured")
        counts = {key: getattr(self.counts, key) for key in keys}
        sizes = views.facts(f"Netlist {self.top.name}", counts | {"qubits": self.qubits})
        return sizes + views.register_table(self.registers)
