"""The paper's error budget and number of attempts."""

from __future__ import annotations

import math
from dataclasses import dataclass

from revcomp.errors import InputError

DEFAULT_ETA = 0.01
DEFAULT_BETA = 0.01


def check_probability(flag: str, value: float | None) -> None:
    if value is not None and not 1e-15 <= value < 0.5:
        raise InputError(f"{flag} must lie between 1e-15 and 1/2; got {value}")


@dataclass(frozen=True)
class Budget:
    """What keeps samples within `eta` of P_u in total variation.

    `floor` is a lower bound on the ideal success probability: the paper's 1/(2L), or the true
    probability on an instance where that is less.
    """

    eta: float
    floor: float

    @property
    def epsilon(self) -> float:
        """The error allowed before the measurement: min(1/(8L), eta/(4 sqrt(2L)))."""
        return min(self.floor / 4, self.eta * math.sqrt(self.floor) / 4)

    @property
    def final(self) -> float:
        """The error allowed in the last QFT."""
        return self.eta / 2

    def attempts(self, beta: float, *, approximate: bool) -> int:
        """Attempts that all fail with probability at most beta: 2L or 4L times ln(1/beta)."""
        return math.ceil((2 if approximate else 1) / self.floor * math.log(1 / beta))
