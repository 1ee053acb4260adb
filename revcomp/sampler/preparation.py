"""States made from multiplexed rotations: given amplitudes, and a uniform range."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.quantum import Block, Gate, Gates, Sketch


def multiplexed(
    sketch: Sketch, axis: Gate, angles: Any, controls: Sequence[int], target: int
) -> None:
    """Rotate `target` by `angles[c]` where the controls hold c, lowest bit first.

    A CNOT reverses the rotations after it. Walking a Gray code, the angles to apply are the
    Walsh transform of those wanted. Qiskit's multiplexers take too long at 10^6 rotations.
    """
    walsh = np.array(angles, float)
    if not controls or np.ptp(walsh) == 0:
        sketch.gate(axis, target, angle=walsh[0])
        return
    for place in range(len(controls)):
        low, high = walsh.reshape(-1, 2, 1 << place).swapaxes(0, 1)
        walsh = np.stack([low + high, low - high], axis=1).ravel() / 2
    steps = np.arange(len(walsh))
    gray = steps ^ steps >> 1
    changed = np.log2(gray ^ np.roll(gray, -1)).astype(int)
    rows = np.tile([[axis, -1, -1, target], [Gate.CX, -1, -1, target]], (len(walsh), 1))
    rows[1::2, 1] = np.array(controls)[changed]
    sketch.gates(Gates.of(rows, np.column_stack([walsh[gray], 0 * steps]).ravel()))


def prepare(
    sketch: Sketch, amplitudes: NDArray[Any], wires: Sequence[int], controls: Sequence[int] = ()
) -> None:
    """Take zero `wires` to the unit vector `amplitudes[c]` where the controls hold c.

    Real amplitudes take half the rotations: those of the lowest wire also give the signs.
    """
    table = np.zeros((1 << len(controls), 1 << len(wires)), amplitudes.dtype)
    real = np.isrealobj(table)
    table[:, : amplitudes.shape[-1]] = amplitudes
    everything = [*wires, *controls]
    for place in reversed(range(len(wires))):
        halves = table.reshape(-1, 2, 1 << place)
        low, high = (halves[..., 0] if real and not place else np.linalg.norm(halves, axis=2)).T
        multiplexed(
            sketch, Gate.RY, 2 * np.arctan2(high, low), everything[place + 1 :], wires[place]
        )
    if real:
        return
    phases = np.angle(table).ravel()
    for place, wire in enumerate(everything):
        low, high = phases.reshape(-1, 2).T
        multiplexed(sketch, Gate.RZ, high - low, everything[place + 1 :], wire)
        phases = (low + high) / 2


def uniform(count: int) -> Block:
    """The equal superposition of 0..count-1, in O(log count) gates.

    A number below `count` follows its set bits from the top and then has a 0 at one of them.
    Rotations choose that place; every bit below it is then free.
    """
    sketch = Sketch(f"uniform_{count}", (count - 1).bit_length())
    places = [place for place in range(count.bit_length()) if count >> place & 1]
    above: list[int] = []
    for place in reversed(places[1:]):
        angle = 2 * math.asin(math.sqrt(count % (1 << place) / (count % (2 << place))))
        multiplexed(sketch, Gate.RY, [0, angle] if above else [angle], above, place)
        above = [place]
    sketch.each(Gate.H, range(places[0]))
    for low, high in pairwise(places):
        for wire in range(low, high):
            multiplexed(sketch, Gate.RY, [math.pi / 2, 0], [high], wire)
    return sketch.finish()


def shell_state(weights: NDArray[np.float64]) -> Block:
    """The weight register in the state sum_k weights[k] |k>."""
    sketch = Sketch("shell", (len(weights) - 1).bit_length())
    prepare(sketch, weights, range(sketch.top))
    return sketch.finish()
