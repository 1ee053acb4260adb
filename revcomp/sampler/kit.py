"""The four kinds of stage that are no permutations, and their construction from rotations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from revcomp.opi.scores import Reals
from revcomp.quantum import Block, Gate, Sketch
from revcomp.sampler.preparation import multiplexed, shell_state


class Kit(Protocol):
    """Each block acts on its ports, then on `shared` wires, and then on clean scratch.

    The weight has `ell.bit_length()` wires, and a symbol those of a field element.
    """

    @property
    def shared(self) -> int:
        """The number of wires that keep one state from `prepare` until its inverse."""

    def prepare(self) -> Block:
        """On the shared wires alone: from zero to their state."""

    def shell(self, weights: Reals) -> Block:
        """On [weight]: from zero to sum_k weights[k] |k>."""

    def dicke_step(self, points_left: int, ell: int) -> Block:
        """On [weight, bit]: for the weight r, set the zero bit with probability r/points_left."""

    def local_state(self, i: int, /) -> Block:
        """On [bit, symbol]: U_i on the zero symbol, under the bit."""

    def transform(self) -> Block:
        """On [symbol]: the Fourier transform with the paper's sign. The sampler inverts it."""


@dataclass(frozen=True)
class RotationKit:
    """Multiplexed rotations, with the local states and the transform that it is given."""

    states: Sequence[Block]
    qft: Block
    shared: int = 0

    def prepare(self) -> Block:
        return Sketch("prepare", 0).finish()

    def shell(self, weights: Reals) -> Block:
        return shell_state(weights)

    def dicke_step(self, points_left: int, ell: int) -> Block:
        digits = ell.bit_length()
        sketch = Sketch(f"dicke_step_{points_left}", digits + 1)
        chances = np.minimum(np.arange(1 << digits) / points_left, 1)
        multiplexed(sketch, Gate.RY, 2 * np.arcsin(np.sqrt(chances)), range(digits), digits)
        return sketch.finish()

    def local_state(self, i: int) -> Block:
        return self.states[i]

    def transform(self) -> Block:
        return self.qft
