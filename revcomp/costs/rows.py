"""One row of a cost table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from revcomp.costs.counts import gate_counts
from revcomp.formats.metadata import recorded_params
from revcomp.netlist import Module, Netlist
from revcomp.params import Params
from revcomp.quantum import QuantumNetlist

QUANTUM_KEYS = ("rotations", "t", "cliffords")


@dataclass(frozen=True)
class Cost:
    """What a circuit costs. The first five fields are None unless its metadata records them.

    `toffoli` counts every Toffoli. `toffoli_measured` leaves out those that only clear a known
    AND, which a measurement can replace. `qubits` includes the `ancillas`. The last three
    fields are those of `gate_counts`, and None for a permutation.
    """

    params: Params | None
    part: str | None
    decoder: str | None
    roots: str | None
    optimize: str | None
    x: int
    cnot: int
    toffoli: int
    toffoli_measured: int
    qubits: int
    ancillas: int
    rotations: int | None = None
    t: int | None = None
    cliffords: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """A flat JSON-ready row: the parameters, then the other fields."""
        fields = {k: v for k, v in vars(self).items() if v is not None or k not in QUANTUM_KEYS}
        del fields["params"]
        return {**(self.params.to_dict() if self.params else {}), **fields}


def cost(netlist: Netlist | QuantumNetlist) -> Cost:
    """Count a netlist's gates through its hierarchy, without flattening it."""

    def label(key: str) -> str | None:
        value = netlist.metadata.get(key)
        return value if isinstance(value, str) else None

    counts = gate_counts(netlist.top)
    if isinstance(netlist.top, Module):
        counts = {key: count for key, count in counts.items() if key not in QUANTUM_KEYS}
    return Cost(
        params=recorded_params(netlist),
        part=label("part"),
        decoder=label("decoder"),
        roots=label("roots"),
        optimize=label("optimize"),
        qubits=netlist.qubits,
        ancillas=netlist.ancillas,
        **counts,
    )
