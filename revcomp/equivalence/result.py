"""What an equivalence check reports."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

from revcomp.display import views

Verdict = Literal["equivalent", "different", "undecided"]


class Finding(NamedTuple):
    """One method's answer.

    For a difference, `witness` has a bit for each matched input. If the difference shows only
    between two basis inputs, as a relative phase does, `partner` is the other; by default the
    zero input is tried. A method that has itself run both circuits' gates on its counterexample
    gives `difference` instead. `assumptions` are phrases for what this method alone relies on,
    and `gap` is the size of the difference in amplitudes.
    """

    verdict: Verdict
    method: str
    checked: str
    witness: Sequence[int] = ()
    partner: Sequence[int] | None = None
    difference: Difference | None = None
    gap: float | None = None
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Difference:
    """An input, and what each circuit's gates made of it.

    A state maps register names to numbers. The output of a circuit that is no permutation gate
    by gate is a list of its largest terms, each with `registers` and an `amplitude` [re, im].
    If the difference shows only on a superposition, `partner` is the other input of A in it.
    """

    reason: str
    input: dict[str, int]
    input_b: dict[str, int]
    output_a: Any
    output_b: Any
    partner: dict[str, int] | None = None

    def __repr__(self) -> str:
        return f"<Difference: {views.text(self.reason, 80)} on {views.brief(self.input)}>"


@dataclass(frozen=True)
class Equivalence:
    """`checked` says what was done, and `assumptions` all that the verdict takes for granted.

    `matching` is the strongest rule that paired wires: measurement, label, name or order. `gap`
    is the size of a difference between quantum circuits, on the scale of the tolerance.
    """

    verdict: Verdict
    method: str
    matching: str
    checked: str
    counterexample: Difference | None = None
    assumptions: tuple[str, ...] = ()
    gap: float | None = None

    def to_dict(self) -> dict[str, Any]:
        made = asdict(self, dict_factory=lambda items: {k: v for k, v in items if v is not None})
        return made | {"assumptions": list(self.assumptions)}

    def __repr__(self) -> str:
        return f"<Equivalence: {self.verdict} ({self.method})>"

    def _repr_html_(self) -> str:
        own = views.fields(self, without=("counterexample",))
        return own + views.fields(self.counterexample)
