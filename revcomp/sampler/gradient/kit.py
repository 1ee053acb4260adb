"""Share the error budget among the stages, and build each to its share."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import TooLargeError
from revcomp.opi.instances import Instance
from revcomp.params import Params
from revcomp.quantum import Block
from revcomp.sampler.fourier import binary_qft
from revcomp.sampler.gradient import fourier, local
from revcomp.sampler.gradient.register import Register, Stage, angle_bits, rounding
from revcomp.sampler.precision import Budget

# Of `Budget.epsilon`. Halving a share costs a bit in each table, so what runs once gets little.
_SHARES = {"gradient": 1 / 32, "shell": 1 / 32, "dicke": 15 / 32, "local_states": 15 / 32}
# An entry of a table of angles is some 12 CNOTs, or 200 bytes.
MAX_TREE_ENTRIES = 25 * 10**5
MAX_DICKE_ENTRIES = 8 * 10**6


class GradientKit:
    """A `Kit` without rotations, whose shared wires hold a phase gradient.

    `errors` bounds in norm what all the uses of each kind of stage add. `inverse_qft` is within
    `Budget.final`, and the others together within `Budget.epsilon`. `bits` has the length of each
    kind's angles.
    """

    def __init__(self, instance: Instance, params: Params, budget: Budget) -> None:
        self._instance, self._field = instance, instance.field
        self._digits = params.ell.bit_length()
        m, p, prime = instance.m, instance.p, not instance.modulus
        entries = sum(min(params.ell, left) + 1 for left in range(1, m + 1))
        if entries > MAX_DICKE_ENTRIES:
            raise TooLargeError(
                f"the Dicke steps need tables of {entries:.1e} angles; the limit is "
                f"{MAX_DICKE_ENTRIES:.0e}; use a smaller --ell"
            )
        self._tree = prime and 2 * m * p <= MAX_TREE_ENTRIES
        tables = {
            "shell": self._digits,
            "dicke": m,
            "local_states": m * (self._field.width + 1)
            if self._tree
            else sum(local.amplified_tables(self._field, len(each)) for each in instance.sets),
            "inverse_qft": instance.n * fourier.tables(p) if prime else 0,
        }
        allowed = {name: share * budget.epsilon for name, share in _SHARES.items()}
        allowed["inverse_qft"] = budget.final
        self.bits = {name: angle_bits(count, allowed[name]) for name, count in tables.items()}
        self.errors = {"gradient": allowed["gradient"]} | {
            name: count * rounding(self.bits[name]) for name, count in tables.items()
        }
        longest = max(self.bits.values())
        self.register = (
            Register(max(longest, fourier.digits(p)), fourier.SPARE_WIRES)
            if prime
            else Register(longest)
        )
        self.shared = self.register.width

    def _stage(self, kind: str, name: str, ports: int) -> Stage:
        return Stage(name, ports, self.register, self.bits[kind])

    def prepare(self) -> Block:
        """The gradient, to half its error: the block is also run backwards."""
        return self.register.prepare(self.errors["gradient"] / 2)

    def shell(self, weights: NDArray[np.float64]) -> Block:
        stage = self._stage("shell", "shell", self._digits)
        stage.prepare(weights, range(self._digits))
        return stage.finish()

    def dicke_step(self, points_left: int, ell: int) -> Block:
        """For a weight of at most `points_left`. The chances 0 and 1 are not rounded."""
        digits = ell.bit_length()
        stage = self._stage("dicke", f"dicke_step_{points_left}", digits + 1)
        chances = np.arange(min(ell, points_left) + 1) / points_left
        stage.rotate(np.arcsin(np.sqrt(chances)), range(digits), digits)
        return stage.finish()

    def local_state(self, i: int) -> Block:
        members = np.zeros(self._instance.p, bool)
        members[list(self._instance.sets[i])] = True
        stage = self._stage("local_states", f"local_state_{i}", 1 + self._field.width)
        if self._tree:
            local.tree_state(stage, self._field, members)
        else:
            self._amplifier.state(stage, members)
        return stage.finish()

    def transform(self) -> Block:
        return self._transform("inverse_qft")

    def _transform(self, kind: str) -> Block:
        if not self._field.modulus:
            return fourier.transform(self._field.p, self.register, self.bits[kind])
        stage = self._stage(kind, f"qft_{self._field.p}", self._field.width)
        stage.call(binary_qft(self._field), range(self._field.width))
        return stage.finish()

    @cached_property
    def _amplifier(self) -> local.Amplifier:
        bits, transform = self.bits["local_states"], self._transform("local_states")
        return local.Amplifier(self._field, self.register, bits, transform)
