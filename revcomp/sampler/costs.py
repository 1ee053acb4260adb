"""What the sampler costs: by stage, for one attempt, and for one sample with its restarts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from revcomp.costs import gate_counts
from revcomp.display import views
from revcomp.sampler.assembly import FINAL_STAGE, Sampler
from revcomp.sampler.precision import DEFAULT_BETA, check_probability


@dataclass(frozen=True)
class SamplerCost:
    """Gate counts of each stage, of one attempt, and expected for one sample.

    A failed attempt stops before the last QFT. `attempts` of them all fail with probability at
    most `beta`. `notes` says what was assumed.
    """

    stages: dict[str, dict[str, int]]
    attempt: dict[str, int]
    expected: dict[str, float]
    qubits: int
    ancillas: int
    success_probability: float
    eta: float
    epsilon: float
    beta: float
    attempts: int
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        """A flat JSON-ready row, with the counts of one attempt at the top level."""
        fields = dict(vars(self))
        stages = [{"stage": name, **counts} for name, counts in self.stages.items()]
        return {**fields.pop("attempt"), **fields, "stages": stages}

    def __repr__(self) -> str:
        return (
            f"<SamplerCost: {self.attempt['toffoli']:,} Toffolis an attempt, "
            f"{self.expected['toffoli']:,.0f} a sample, {self.qubits:,} qubits>"
        )

    def _repr_html_(self) -> str:
        expected = {key: round(count) for key, count in self.expected.items()}
        totals = {"one attempt": self.attempt, "one sample, expected": expected}
        return (
            views.fields(self, without=("stages", "attempt", "expected", "notes"))
            + views.stage_table(self.stages | totals)
            + views.table("Notes", (), [[note] for note in self.notes])
        )


def sampler_notes(sampler: Sampler) -> list[str]:
    """What a reader of this sampler's figures should know."""
    notes = []
    if sampler.params.modulus is not None:
        notes.append(
            "the paper's asymptotic guarantee, of the score and the success probability, is for "
            f"prime fields; it does not cover GF(2^{sampler.params.bits})"
        )
    if sampler.params.sigma == 0:
        flag = "--weights optimal" if sampler.metadata["weights"] == "paper" else "a larger --sigma"
        notes.append(f"the shell has one weight, so the score will be near chance; use {flag}")
    if sampler.norm_ratio is None:
        notes.append("Z_I is too large a sum to compute; taking Z_I/Z_0 = 1")
    return notes


def sampler_cost(sampler: Sampler, *, beta: float = DEFAULT_BETA) -> SamplerCost:
    """Count the gates of a sampler through its hierarchy."""
    check_probability("--beta", beta)
    stages = {
        name: gate_counts(block, clifford_t=sampler.clifford_t, measure_ands=sampler.measure_ands)
        for name, block in sampler.stages.items()
    }
    last, success = stages[FINAL_STAGE], sampler.ideal_success
    attempt = {key: sum(counts[key] for counts in stages.values()) for key in last}
    return SamplerCost(
        stages=stages,
        attempt=attempt,
        expected={key: (attempt[key] - last[key]) / success + last[key] for key in last},
        qubits=sampler.qubits,
        ancillas=sampler.ancillas,
        success_probability=success,
        eta=sampler.budget.eta,
        epsilon=sampler.budget.epsilon,
        beta=beta,
        attempts=sampler.budget.attempts(beta, approximate=not sampler.exact),
        notes=sampler_notes(sampler),
    )
