"""One row of a cost table."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

from revcomp.costs.counts import GateCounter, with_kinds
from revcomp.costs.stages import stage_counts
from revcomp.display import views
from revcomp.errors import InputError
from revcomp.formats.metadata import recorded_params
from revcomp.netlist import Module, Netlist
from revcomp.params import Params, whole_number
from revcomp.quantum import QuantumNetlist
from revcomp.quantum.block import counts_of, hierarchy

DEPTH_GATES = 10**7
_QUANTUM_KEYS = ("t_bare", "rotations", "cliffords")


@dataclass(frozen=True)
class Cost:
    """What a circuit costs. The first five fields and the last three come from its metadata.

    `toffoli` counts every Toffoli. `toffoli_measured` leaves out those that only clear a known
    AND, which a measurement can replace, and those with a classical control or onto the sign;
    `qubits` leaves out those two kinds of wire. `t_count` takes 7 T gates for each `toffoli` and
    `t_measured` 4 for each measured one; both add `t_bare`, the T gates outside Toffolis.
    `toffoli_depth` is an upper bound unless `toffoli_depth_exact`. `qubits` includes the
    `ancillas`. The gate counts of the `stages` add up to the circuit's. `cliffords` counts the H, S
    and Z gates, and `rotations` those by other angles than multiples of pi/4; these two and
    `t_bare` are None for a permutation. A Clifford+T circuit is counted as its export is.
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
    t_count: int
    t_measured: int
    toffoli_depth: int
    toffoli_depth_exact: bool
    qubits: int
    ancillas: int
    stages: dict[str, dict[str, int]]
    t_bare: int | None = None
    rotations: int | None = None
    cliffords: int | None = None
    max_qubits: int | None = None
    form: str | None = None
    style: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """A JSON-ready row: the parameters, then the other fields, with the stages as a list."""
        fields = {k: v for k, v in vars(self).items() if v is not None or k not in _QUANTUM_KEYS}
        del fields["params"]
        fields["stages"] = [{"stage": name, **counts} for name, counts in self.stages.items()]
        return {**(self.params.to_dict() if self.params else {}), **fields}

    def __repr__(self) -> str:
        return (
            f"<Cost: {views.text(self.toffoli)} Toffolis, "
            f"{views.text(self.toffoli_measured)} with measured ANDs, {self.qubits:,} qubits>"
        )

    def _repr_html_(self) -> str:
        named = {**vars(self), "params": self.params and repr(self.params), "stages": None}
        return views.facts("Cost", named) + views.stage_table(self.stages)


def check_depth_gates(depth_gates: int) -> None:
    if whole_number("--depth-gates", depth_gates) < 0:
        raise InputError(f"--depth-gates must be at least 0; got {depth_gates}")


def cost(netlist: Netlist | QuantumNetlist, *, depth_gates: int = DEPTH_GATES) -> Cost:
    """Count a netlist's gates through its hierarchy.

    The depth is exact if there are at most `depth_gates` gates to stream, or no calls.
    """
    from revcomp.costs.depth import depth_bound, exact_depth

    def label(key: str) -> str | None:
        value = netlist.metadata.get(key)
        return value if isinstance(value, str) else None

    check_depth_gates(depth_gates)
    top = netlist.top
    order = list(top.hierarchy()) if isinstance(top, Module) else hierarchy(top)
    circuit = QuantumNetlist.of(netlist)
    counter = GateCounter(clifford_t=circuit.clifford_t, measure_ands=circuit.measure_ands)
    quantum = circuit.clifford_t or not isinstance(top, Module)
    gates, stages = counter.kinds(top), stage_counts(order, netlist.metadata, counter.kinds)
    kinded = with_kinds(netlist)
    if counted := kinded.counted if kinded else circuit.counted:
        rest = stage_counts(hierarchy(counted), netlist.metadata, counter.kinds)
        for name, whole in stages.items():
            stages[name] = counter.with_cliffords(rest.get(name, Counter()), whole)
        gates = counter.with_cliffords(counter.kinds(counted), gates)
    totals = counter.named(gates, quantum=quantum)
    if not totals["toffoli"]:
        depth, exact = 0, True
    else:
        exact = counts_of(top).total() <= depth_gates or len(order) == 1
        depth = exact_depth(circuit) if exact else depth_bound(order)
    return Cost(
        params=recorded_params(netlist),
        part=label("part"),
        decoder=label("decoder"),
        roots=label("roots"),
        optimize=label("optimize"),
        max_qubits=budget if type(budget := netlist.metadata.get("max_qubits")) is int else None,
        form=label("form"),
        style=label("style"),
        toffoli_depth=depth,
        toffoli_depth_exact=exact,
        qubits=(kinded or netlist).qubits,
        ancillas=netlist.ancillas,
        stages={name: counter.named(own, quantum=quantum) for name, own in stages.items()},
        **totals,
    )
