"""What the compiler minimises: a weighted product, or the Toffolis within a budget of qubits."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from revcomp.errors import InputError

# The compiler minimises toffolis^weight * qubits.
WEIGHTS = {"toffoli": 3.0, "qubits": 0.1}
BOTH_GOALS = "--optimize and --max-qubits both say what to minimise; give one"


class _Unsaid(str):
    """A default that can be told from the same word given."""


DEFAULT_OPTIMIZE: str = _Unsaid("toffoli")


class OverBudgetError(InputError):
    """Nothing was found within `--max-qubits`."""

    def __init__(self, max_qubits: int, fewest: int) -> None:
        super().__init__(max_qubits, fewest)
        self.max_qubits, self.fewest = max_qubits, fewest

    def __str__(self) -> str:
        return (
            f"nothing fits in --max-qubits {self.max_qubits}; "
            f"the fewest qubits found are {self.fewest}"
        )


def weight_of(optimize: str) -> float:
    """The weight that `--optimize` names or gives."""
    with suppress(TypeError, ValueError):
        weight = WEIGHTS.get(optimize) or float(optimize)
        if 0 < weight < math.inf:
            return weight
    raise InputError(
        f"--optimize must be one of toffoli, qubits, or a positive weight; got {optimize!r}"
    )


@dataclass(frozen=True)
class Goal:
    """A `weight`, which `optimize` names, or else a budget, `max_qubits`."""

    weight: float = 1.0
    optimize: str | None = None
    max_qubits: int | None = None

    @classmethod
    def of(cls, optimize: str = DEFAULT_OPTIMIZE, max_qubits: int | None = None) -> Goal:
        """From the two flags, of which at most one is given."""
        said = not isinstance(optimize, _Unsaid)
        if max_qubits is None:
            return cls(weight_of(optimize), optimize if said else str(optimize))
        if said:
            raise InputError(BOTH_GOALS)
        if isinstance(max_qubits, bool) or not isinstance(max_qubits, Integral) or max_qubits < 1:
            raise InputError(f"--max-qubits must be a whole number, at least 1; got {max_qubits!r}")
        return cls(max_qubits=int(max_qubits))

    @property
    def explores(self) -> bool:
        """Whether other forms and styles than the first are worth trying."""
        return self.max_qubits is not None or self.weight < 1

    @property
    def metadata(self) -> dict[str, Any]:
        if self.max_qubits is None:
            return {"optimize": self.optimize}
        return {"max_qubits": self.max_qubits}

    def rank(self, toffolis: int, qubits: float) -> tuple[float, float]:
        """The qubits past the budget, then the logarithm of what is minimised. Less is better."""
        if self.max_qubits is None:
            return 0, self.weight * math.log(toffolis + 1) + math.log(qubits + 1)
        return max(0, qubits - self.max_qubits), math.log(toffolis + 1)
