"""A circuit's gates, counted as an export writes them, under the names that cost tables use."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from revcomp.netlist import Module, Netlist
from revcomp.quantum.block import Block, Gates, counts_of
from revcomp.quantum.clifford_t import EIGHTH_TURNS, about_y
from revcomp.quantum.gates import INVERSE, T_PER_MEASURED_TOFFOLI, T_PER_TOFFOLI, Gate
from revcomp.quantum.netlist import TOFFOLI, QuantumNetlist

# In radians: what the rounding of a double leaves, and no approximation.
_ROUNDING = 1e-12


class GateCounter:
    """Counts the parts of one circuit. A rotation by a multiple of pi/4 is T and Clifford gates."""

    def __init__(self, *, clifford_t: bool, measure_ands: bool) -> None:
        self._spelled_out: list[Gate] = []
        if clifford_t:
            self._spelled_out = [Gate.CCX, Gate.AND] + [Gate.UNAND] * (not measure_ands)
        self._known: dict[Block, Counter[Gate]] = {}

    def kinds(self, part: Block | Module) -> Counter[Gate]:
        """Gates by kind. Toffolis are still whole, since an inverse call exchanges their marks."""
        raw = counts_of(part)
        if isinstance(part, Module) or not (raw[Gate.RY] or raw[Gate.RZ]):
            return raw
        if part not in self._known:
            total: Counter[Gate] = Counter()
            for piece in part.parts:
                if isinstance(piece, Gates):
                    total += _discrete(piece)
                    continue
                for gate, count in self.kinds(piece.callee).items():
                    total[Gate(INVERSE[gate]) if piece.inverse else gate] += count
            self._known[part] = total
        return self._known[part]

    def with_cliffords(self, counted: Counter[Gate], whole: Counter[Gate]) -> Counter[Gate]:
        """As the function of this name. Clifford+T has a CNOT or a CZ for each, and no Toffoli."""
        if not self._spelled_out:
            return with_cliffords(counted, whole)
        return counted + Counter({Gate.CX: whole.total() - counted.total()})

    def named(self, kinds: Counter[Gate], *, quantum: bool) -> dict[str, int]:
        """The keys of `Cost`. Those that are zero for every permutation need `quantum`."""
        counts = kinds.copy()
        spelled_out = sum(counts.pop(gate, 0) for gate in self._spelled_out)
        for kind in TOFFOLI[:, 0].tolist():
            counts[Gate(kind)] += spelled_out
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


def with_kinds(circuit: Netlist | QuantumNetlist) -> Netlist | None:
    """The circuit, if it has kinds that its counts honour. Clifford+T has only qubits."""
    if isinstance(circuit, QuantumNetlist):
        return circuit.classical() if circuit.kinds and circuit.is_classical else None
    return circuit if circuit.kinds else None


def with_cliffords(counted: Counter[Gate], whole: Counter[Gate]) -> Counter[Gate]:
    """Gates of `Netlist.counted`, and those that it lacks as UNANDs, which are counted alike."""
    return counted + Counter({Gate.UNAND: whole.total() - counted.total()})


def gate_counts(
    circuit: Block | Module, *, clifford_t: bool = False, measure_ands: bool = False
) -> dict[str, int]:
    """Every count of `Cost`, for a part of a `QuantumNetlist` that has these two flags."""
    counter = GateCounter(clifford_t=clifford_t, measure_ands=measure_ands)
    return counter.named(counter.kinds(circuit), quantum=True)


def _discrete(gates: Gates) -> Counter[Gate]:
    kinds = gates.rows[:, 0]
    counts = Counter(dict(zip(Gate, np.bincount(kinds).tolist(), strict=False)))
    for axis in (Gate.RY, Gate.RZ):
        eighths = np.fmod(gates.angles[kinds == axis], math.tau) * 4 / math.pi
        exact = np.abs(eighths - np.rint(eighths)) * math.pi / 4 < _ROUNDING
        whole = np.rint(eighths[exact]).astype(int) % 8
        counts[axis] -= len(whole)
        for turn, times in zip(EIGHTH_TURNS, np.bincount(whole).tolist(), strict=False):
            for gate in about_y(turn) if axis == Gate.RY else turn:
                counts[gate] += times
    return counts
