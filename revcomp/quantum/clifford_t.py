"""Replace rotations by Clifford+T sequences, with Qiskit's Ross-Selinger synthesis."""

from __future__ import annotations

import math
from functools import cache, lru_cache

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist import Module
from revcomp.quantum.block import Block, Call, Gates, hierarchy
from revcomp.quantum.gates import Gate, matrix

# Below this, the rounding of an angle to a double is no longer negligible.
MIN_TOLERANCE = 1e-13
# How often a rotation that misses its tolerance is synthesised, each time to half the last.
_TRIES = 4

EIGHTH_TURNS = (
    (), (Gate.T,), (Gate.S,), (Gate.S, Gate.T), (Gate.Z,), (Gate.Z, Gate.T),
    (Gate.SDG,), (Gate.TDG,),
)  # fmt: skip
_MATRICES = {gate: matrix(gate) for gate in Gate}


def rotations(block: Block) -> int:
    return block.counts[Gate.RY] + block.counts[Gate.RZ]


def distinct_angles(block: Block) -> int:
    """How many rotations `synthesised` has to approximate."""
    blocks = (member for member in hierarchy(block) if isinstance(member, Block))
    angles = [part.angles for each in blocks for part in each.parts if isinstance(part, Gates)]
    return int(np.count_nonzero(np.unique(np.abs(np.concatenate([[0], *angles])))))


def about_y(about_z: tuple[Gate, ...]) -> tuple[Gate, ...]:
    """The gates of a rotation about Z, turned into the same rotation about Y."""
    return (Gate.SDG, Gate.H, *about_z, Gate.H, Gate.S) if about_z else ()


def _distance(sequence: tuple[Gate, ...], angle: float) -> float:
    """From RZ(angle), in operator norm and up to a global phase."""
    rest = matrix(Gate.RZ, -angle)
    for gate in sequence:
        rest = _MATRICES[gate] @ rest
    # The eigenvalues are exp(+-it) times a phase. Unlike the trace, this sine is exact for small t.
    sine = math.hypot(abs(rest[0, 0] - rest[1, 1]) / 2, abs(rest[0, 1]))
    return 2 * math.sin(math.asin(min(sine, 1.0)) / 2)


def _reset_gridsynth() -> None:
    """Its global caches make a sequence, even its T count, depend on those made before it.

    Only this pass clears them, and only if it has a rotation to synthesise.
    """
    from qiskit import QuantumCircuit
    from qiskit.transpiler.passes import SynthesizeRZRotations

    circuit = QuantumCircuit(1)
    circuit.rz(0.5, 0)
    SynthesizeRZRotations(synthesis_error=0.1, cache_error=0)(circuit)


@lru_cache(maxsize=1 << 15)
def _z_rotation(angle: float, tolerance: float) -> tuple[Gate, ...]:
    eighths = round(angle / (math.pi / 4))
    if abs(angle - eighths * math.pi / 4) <= tolerance:
        return EIGHTH_TURNS[eighths % 8]
    if angle < 0:
        return (Gate.X, *_z_rotation(-angle, tolerance), Gate.X)
    from qiskit.synthesis import gridsynth_rz

    for halvings in range(_TRIES):
        _reset_gridsynth()
        steps = gridsynth_rz(angle, tolerance / 2**halvings).data
        sequence = tuple(Gate[step.name.upper()] for step in steps)
        if (distance := _distance(sequence, angle)) <= tolerance:
            return sequence
    raise InputError(
        f"Qiskit's gridsynth_rz misses the angle {angle!r} by {distance:.1e}, past the "
        f"tolerance of {tolerance:.1e}; upgrade Qiskit, or use --gates rotations"
    )


def _expanded(gates: Gates, tolerance: float) -> Gates:
    rows = []
    for row, angle in zip(gates.rows.tolist(), gates.angles.tolist(), strict=True):
        if row[0] < Gate.RY:
            rows.append(row)
            continue
        sequence = _z_rotation(angle, tolerance)
        if row[0] == Gate.RY:
            sequence = about_y(sequence)
        rows += [[gate, -1, -1, row[3]] for gate in sequence]
    return Gates.of(rows)


def synthesised(blocks: list[Block], error: float) -> list[Block]:
    """Blocks without rotations whose product is within `error` in operator norm.

    Each rotation gets an equal share, which suffices by the hybrid argument.
    """
    tolerance = error / max(1, sum(map(rotations, blocks)))
    if tolerance < MIN_TOLERANCE:
        raise InputError(
            f"--eta leaves each rotation an error of {tolerance:.1e}; "
            f"Clifford+T synthesis needs at least {MIN_TOLERANCE:.0e}"
        )

    @cache
    def rewritten(block: Block) -> Block:
        parts: list[Gates | Call] = []
        for part in block.parts:
            if isinstance(part, Gates):
                parts.append(_expanded(part, tolerance))
            elif isinstance(part.callee, Module):
                parts.append(part)
            else:
                parts.append(Call(rewritten(part.callee), part.wires, part.inverse))
        return Block(block.name, block.width, tuple(parts))

    return [rewritten(block) for block in blocks]
