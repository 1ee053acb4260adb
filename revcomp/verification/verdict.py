"""What a verification found."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from revcomp.display import views
from revcomp.params import Params

Reason = Literal["wrong output", "dirty ancilla", "broken mark"]
Progress = Callable[[int, int], None]

HOLDS = "Outputs equal the reference, ancillas end at zero and erasure marks hold"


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

    def __repr__(self) -> str:
        return f"<Counterexample: {self.reason} on {views.brief(self.input)}>"


@dataclass(frozen=True)
class ModuleFailure:
    """A module that breaks its contract. `operands` is a state of the module, not the circuit."""

    module: str
    operation: str
    found_by: Literal["enumeration", "sat", "deduction", "sampled"]
    operands: Counterexample

    def __str__(self) -> str:
        case = self.operands
        wrong = [
            f"{name} is {case.actual[name]}, not {value}"
            for name, value in case.expected.items()
            if case.actual[name] != value
        ]
        given = ", ".join(f"{name}={value}" for name, value in case.input.items())
        return (
            f"Module {self.module} fails as `{self.operation}` on its own operands {given} "
            f"({'; '.join([case.reason, *wrong])})."
        )


@dataclass(frozen=True)
class Tally:
    """The distinct modules of one operation, by method, and their shares of all Toffolis."""

    enumeration: int
    sat: int
    sampled: int
    proved_share: float
    sampled_share: float
    deduction: int = 0


@dataclass(frozen=True)
class Parts:
    """What is known of a netlist's modules. After a `failure`, only of those checked before it."""

    operations: dict[str, Tally]
    failure: ModuleFailure | None = None

    def __str__(self) -> str:
        if self.failure:
            return str(self.failure)
        if not self.operations:
            return "Its modules have no recorded operations, and nothing was proved of them."
        tallies = self.operations.values()
        return (
            f"Distinct modules proved on all operands: "
            f"{sum(t.enumeration + t.sat + t.deduction for t in tallies):,}, with "
            f"{sum(t.proved_share for t in tallies):.1%} of the Toffolis; only sampled: "
            f"{sum(t.sampled for t in tallies):,}."
        )


@dataclass(frozen=True)
class Verification:
    """`states` counts the basis states that went through the gates; `checked` says which.

    A verdict from samples has `lowering`: whether the gates are proved equal to their IR program.
    `interpreted` counts the further syndromes on which that program ran.
    """

    verdict: Literal["verified", "sampled", "failed", "undecided"]
    method: Literal["exhaustive", "compositional", "probes", "samples", "lowering"]
    states: int
    checked: str
    counterexample: Counterexample | None = None
    lowering: Literal["proved", "partial", "failed"] | None = field(default=None, kw_only=True)
    parts: Parts | None = field(default=None, kw_only=True)
    interpreted: int | None = field(default=None, kw_only=True)
    checksum: str | None = None  # of the netlist, as `revcomp.checksum` gives it

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready fields. `counterexample` is there on failure only."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def __repr__(self) -> str:
        why = f", {self.counterexample.reason}" if self.counterexample else ""
        states = views.text(self.states)
        return f"<Verification: {self.verdict} ({self.method}, {states} states){why}>"

    def _repr_html_(self) -> str:
        own = views.fields(self, without=("counterexample", "parts"))
        return own + views.fields(self.counterexample)


def invalid_included(params: Params) -> str:
    """The words after "all basis states", if a symbol's bits can hold more than the elements."""
    return ", invalid encodings included" if params.p < 1 << params.bits else ""


def streamed_holds(params: Params) -> str:
    """`HOLDS` for the streamed indexer."""
    numbers = "is distinct within each fiber whatever the key" if params.tag_fields else "stays 0"
    idx = f"idx {numbers}, " * bool(params.index_bits)
    tag = "tag and " * bool(params.tag_fields)
    return (
        f"The sign is right, {idx}syn and key are kept, {tag}ancillas end at zero and erasure "
        "marks hold"
    )
