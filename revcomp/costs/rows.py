"""One row of a cost table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from revcomp.formats.metadata import recorded_params
from revcomp.netlist import Netlist
from revcomp.params import Params


@dataclass(frozen=True)
class Cost:
    """What a circuit costs. The first five fields are None unless its metadata records them.

    `toffoli` counts every Toffoli. `toffoli_measured` leaves out those that only clear a known
    AND, which a measurement can replace. `qubits` includes the `ancillas`.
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

    def to_dict(self) -> dict[str, Any]:
        """A flat JSON-ready row: the parameters, then the other fields."""
        fields = dict(vars(self))
        del fields["params"]
        return {**(self.params.to_dict() if self.params else {}), **fields}


def cost(netlist: Netlist) -> Cost:
    """Count a netlist's gates through its hierarchy, without flattening it."""

    def label(key: str) -> str | None:
        value = netlist.metadata.get(key)
        return value if isinstance(value, str) else None

    counts = netlist.counts
    return Cost(
        params=recorded_params(netlist),
        part=label("part"),
        decoder=label("decoder"),
        roots=label("roots"),
        optimize=label("optimize"),
        x=counts.x,
        cnot=counts.cnot,
        toffoli=counts.toffoli,
        toffoli_measured=counts.toffoli_measured,
        qubits=netlist.qubits,
        ancillas=netlist.ancillas,
    )
