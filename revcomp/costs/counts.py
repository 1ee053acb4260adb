"""A circuit's gates, counted under the names that cost tables use."""

from collections import Counter

from revcomp.netlist import Module
from revcomp.quantum.block import Block, counts_of
from revcomp.quantum.gates import T_PER_MEASURED_TOFFOLI, T_PER_TOFFOLI, Gate


def named_counts(counts: Counter[Gate], *, quantum: bool) -> dict[str, int]:
    """The keys of `Cost`. Those that are zero for every permutation need `quantum`."""
    measured = counts[Gate.CCX] + counts[Gate.AND]
    toffoli = measured + counts[Gate.UNAND]
    bare = counts[Gate.T] + counts[Gate.TDG]
    named = {
        "x": counts[Gate.X],
        "cnot": counts[Gate.CX],
        "toffoli": toffoli,
        "toffoli_measured": measured,
        "t_count": bare + T_PER_TOFFOLI * toffoli,
        "t_measured": bare + T_PER_MEASURED_TOFFOLI * measured,
    }
    if quantum:
        named["t_bare"] = bare
        named["rotations"] = counts[Gate.RY] + counts[Gate.RZ]
        named["cliffords"] = sum(counts[gate] for gate in (Gate.H, Gate.Z, Gate.S, Gate.SDG))
    return named


def gate_counts(circuit: Block | Module) -> dict[str, int]:
    """Every count of `Cost`, for a part of a quantum circuit."""
    return named_counts(counts_of(circuit), quantum=True)
