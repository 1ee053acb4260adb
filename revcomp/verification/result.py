"""What a verification found."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, Literal

Reason = Literal["wrong output", "dirty ancilla", "broken mark"]
Progress = Callable[[int, int], None]

HOLDS = "Outputs equal the reference, ancillas end at zero and AND marks hold"


@dataclass(frozen=True)
class Counterexample:
    """A basis state on which the circuit fails, as the value of each register.

    `expected` and `actual` include `anc`. They can be equal: a broken mark, or scratch that is
    dirty between two calls, need not show at the end.
    """

    input: dict[str, int]
    expected: dict[str, int]
    actual: dict[str, int]
    reason: Reason


@dataclass(frozen=True)
class Verification:
    """`states` counts the basis states that went through the gates; `checked` says which."""

    verdict: Literal["verified", "sampled", "failed", "undecided"]
    method: Literal["exhaustive", "probes", "samples"]
    states: int
    checked: str
    counterexample: Counterexample | None = None

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready fields. `counterexample` is there on failure only."""
        return {name: value for name, value in asdict(self).items() if value is not None}
