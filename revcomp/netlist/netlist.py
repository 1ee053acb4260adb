"""A whole circuit: a top module, its named registers and what it was compiled from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from revcomp.display import views
from revcomp.errors import InputError
from revcomp.netlist.kinds import CLASSICAL, SIGN, check_kinds, without_cliffords
from revcomp.netlist.module import Counts, Mask, Module
from revcomp.netlist.source import Source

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
    def width(self) -> int:
        """The number of wires, of any kind."""
        return self.top.width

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

    `kinds` says which registers are "classical", and which is the "sign". They count in `width`
    but not in `qubits`. `counted` is `top` less the Toffolis that they turn into Clifford gates.
    A format that cannot declare kinds gets ordinary qubits, and its writer must say so.

    `source` is the program that the gates were compiled from. Of the formats only `.rnl` keeps it.
    A copy with other gates or registers, such as `dataclasses.replace` makes, loses it.
    """

    kinds: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    source: Source | None = field(default=None, kw_only=True)
    counted: Module = field(init=False, repr=False)

    def __post_init__(self) -> None:
        declared = sum(self.registers.values())
        if declared != self.top.width:
            raise InputError(f"the registers hold {declared} wires, the gates {self.top.width}")
        counted = self.top
        if self.kinds:
            check_kinds(self.registers, self.kinds)
            if ANCILLAS in self.kinds:
                raise InputError(f"{ANCILLAS} holds qubits, so it can have no kind")
            counted = without_cliffords(self.top, self.of_kind(CLASSICAL), self.of_kind(SIGN))
        object.__setattr__(self, "counted", counted)
        if self.source and not self._is_subject_of(self.source):
            object.__setattr__(self, "source", None)

    def _is_subject_of(self, source: Source) -> bool:
        own = [(name, size) for name, size in self.registers.items() if size and name != ANCILLAS]
        theirs = [(name, a.width) for name, a in source.program.registers.items() if a.width]
        return self.top in source.purposes and own == theirs

    @property
    def qubits(self) -> int:
        return self.width - sum(self.registers[name] for name in self.kinds)

    @property
    def counts(self) -> Counts:
        rest = self.counted.counts
        return replace(rest, cliffords=self.top.counts.toffoli - rest.toffoli)

    def of_kind(self, kind: str) -> Mask:
        """Whether each wire belongs to a register of this kind."""
        chosen = np.array([self.kinds.get(name) == kind for name in self.registers], np.bool_)
        return np.repeat(chosen, list(self.registers.values()))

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
