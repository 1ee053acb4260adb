"""The controlled local states U_i, on the wires (control, symbol, shared)."""

from __future__ import annotations

import cmath
import math
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from revcomp import ir
from revcomp.quantum import Block, Gate
from revcomp.sampler.characters import spectra
from revcomp.sampler.gradient import fourier
from revcomp.sampler.gradient.register import Register, Stage
from revcomp.sampler.gradient.tables import lookup, signs


def tree_state(stage: Stage, field: ir.Scalar, members: NDArray[np.bool_]) -> None:
    """Over F_p, from the amplitudes themselves: a table for each wire, and one of phases."""
    density = members.mean()
    amplitudes = spectra(field, members[None])[0] / math.sqrt(density * (1 - density))
    amplitudes[0] = 0
    stage.prepare(amplitudes, range(1, 1 + field.width), [0])


@cache
def _schedule(size: int, order: int) -> tuple[list[float], NDArray[np.float64]]:
    """Each round's phase on the equal superposition, and last phases by (member, control).

    With sin^2 a the density of the set or its complement, whichever is less, Grover's rounds
    turn the state from a towards pi/2 - a, which has the magnitudes of g. The probability of the
    set is affine in the cosine of a round's phase, so a partial round arrives exactly.
    """
    equal = np.sqrt([1 - size / order, size / order])
    angle, turns = math.asin(equal.min()), []
    if 2 * size != order:
        whole = math.floor(math.pi / (4 * angle) - 1)
        before, after = (math.sin((2 * whole + odd) * angle) ** 2 for odd in (1, 3))
        share = (math.cos(angle) ** 2 - before) / (after - before)
        turns = [math.pi] * whole + [2 * math.asin(math.sqrt(min(max(share, 0), 1)))]
    state = equal.astype(complex)
    for turn in turns:
        state[1] *= -1
        state += (cmath.exp(1j * turn) - 1) * (equal @ state) * equal
    idle = -math.fsum(turns)
    return turns, np.array([idle, idle, *-np.angle(state * [-1, 1])])


def amplified_tables(field: ir.Scalar, size: int) -> int:
    """How many rounded tables `Amplifier` runs for a set of this size."""
    rounds = len(_schedule(size, field.p)[0])
    if field.modulus:
        return rounds + 1 if rounds else 0
    return rounds + 1 + (2 * rounds + 1) * field.width + fourier.tables(field.p)


class Amplifier:
    """States from a table of one bit: g_i is made in place of the equal superposition.

    With the control clear that superposition stays, and `transform` takes it to zero.
    """

    def __init__(self, field: ir.Scalar, register: Register, bits: int, transform: Block) -> None:
        self._field, self._register, self._bits = field, register, bits
        self._transform = transform
        self._phase, self._ending = cache(self._new_phase), cache(self._new_ending)

    def _stage(self, name: str, ports: int) -> Stage:
        return Stage(name, ports, self._register, self._bits)

    @cached_property
    def _spread(self) -> Block:
        order, symbol = self._field.p, range(self._field.width)
        stage = self._stage(f"uniform_{order}", len(symbol))
        if self._field.modulus:
            stage.each(Gate.H, symbol)
        else:
            stage.prepare(np.full(order, order**-0.5), symbol)
        return stage.finish()

    def _new_phase(self, turn: float) -> Block:
        """Multiply the equal superposition alone by exp(i turn)."""
        symbol = list(range(self._field.width))
        stage = self._stage("phase_on_uniform", len(symbol))
        stage.call(self._spread, symbol + stage.shared, inverse=True)
        with stage.holding(fourier.below(1, len(symbol)), symbol) as wires:
            stage.phases(np.array([0, turn]), wires[-1:])
        stage.call(self._spread, symbol + stage.shared)
        return stage.finish()

    def _new_ending(self, size: int) -> Block:
        stage = self._stage("phase_on_members", 2)
        stage.phases(_schedule(size, self._field.p)[1], [0, 1])
        return stage.finish()

    def state(self, stage: Stage, members: NDArray[np.bool_]) -> None:
        symbol, size = list(range(1, 1 + self._field.width)), int(members.sum())
        wires, turns = symbol + stage.shared, _schedule(size, self._field.p)[0]
        stage.call(self._spread, wires)
        if turns:
            table = lookup(len(symbol), members, 1)
            for turn in turns:
                with stage.entry(table, symbol) as (member,):
                    stage.gate(Gate.H, 0)
                    stage.gate(Gate.CX, member, 0)
                    stage.gate(Gate.H, 0)
                stage.call(self._phase(turn), wires)
            with stage.entry(table, symbol) as (member,):
                stage.call(self._ending(size), [member, 0, *stage.shared])
        else:
            stage.call(signs(~members), [*symbol, 0])
        stage.call(self._transform, wires)
