"""A circuit's gates, counted under the names that cost tables use."""

from revcomp.netlist import Module
from revcomp.quantum.block import Block, counts_of
from revcomp.quantum.gates import Gate


def gate_counts(circuit: Block | Module) -> dict[str, int]:
    """`t` counts the T gates outside Toffolis, and `cliffords` the H, S and Z gates."""
    counts = counts_of(circuit)
    measured = counts[Gate.CCX] + counts[Gate.AND]
    return {
        "x": counts[Gate.X],
        "cnot": counts[Gate.CX],
        "toffoli": measured + counts[Gate.UNAND],
        "toffoli_measured": measured,
        "rotations": counts[Gate.RY] + counts[Gate.RZ],
        "t": counts[Gate.T] + counts[Gate.TDG],
        "cliffords": sum(counts[gate] for gate in (Gate.H, Gate.Z, Gate.S, Gate.SDG)),
    }
