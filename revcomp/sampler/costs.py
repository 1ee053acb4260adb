"""What the sampler costs: by stage, for one attempt, and for one sample with its restarts."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from revcomp.costs.counts import GateCounter
from revcomp.display import views
from revcomp.opi import scores
from revcomp.params import johnson_radius
from revcomp.quantum import Call, Gate
from revcomp.sampler.assembly import Sampler
from revcomp.sampler.layouts import FINAL_STAGE, POINTS_STAGE
from revcomp.sampler.precision import DEFAULT_BETA, check_probability

_ROUNDING = 1e-9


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
    return notes + _advice(sampler)


def _advice(sampler: Sampler) -> list[str]:
    notes, instance, params = [], sampler.instance, sampler.params
    score = sampler.expected_score
    if score < (prange := scores.prange_score(instance)) - _ROUNDING:
        flags = ["--weights optimal"] * (sampler.metadata["weights"] == "paper")
        flags += ["a larger --ell"] * (params.ell < johnson_radius(params.m, params.n))
        advice = f"; try {' or '.join(flags)}" if flags else ""
        notes.append(
            f"the expected score, {score:.3f}, is below the {prange:.3f} of one trial of Prange's "
            f"classical algorithm{advice}"
        )
    if (tight := 1 << (params.list_bound - 1).bit_length()) < params.slots:
        notes.append(
            f"--padding tight has L = {tight} in place of {params.slots}, and so needs "
            f"{params.slots // tight} times fewer attempts"
        )
    counter = GateCounter(clifford_t=False, measure_ands=False)
    if rotations := counter.named(counter.kinds(sampler.top), quantum=True)["rotations"]:
        notes.append(
            f"{rotations:,} rotations an attempt are not priced in the Toffoli and T counts; "
            "--gates gradient prices them"
        )
    return notes


def _stage_counts(sampler: Sampler) -> dict[str, dict[str, int]]:
    """The loop over the points is shared out among its kinds of step."""
    counter = GateCounter(clifford_t=sampler.clifford_t, measure_ands=sampler.measure_ands)
    found: defaultdict[str, Counter[Gate]] = defaultdict(Counter)
    for name, block in sampler.stages.items():
        steps = [part.callee for part in block.parts if isinstance(part, Call)]
        for step in steps if name == POINTS_STAGE else [block]:
            found[step.name if name == POINTS_STAGE else name].update(counter.kinds(step))
    if sampler.counted is not None:
        calls = (part.callee for part in sampler.counted.parts if isinstance(part, Call))
        indexer = next(callee for callee in calls if callee.name == "indexer")
        found["indexer"] = counter.with_cliffords(counter.kinds(indexer), found["indexer"])
    return {name: counter.named(kinds, quantum=True) for name, kinds in found.items()}


def sampler_cost(sampler: Sampler, *, beta: float = DEFAULT_BETA) -> SamplerCost:
    """Count the gates of a sampler through its hierarchy."""
    check_probability("--beta", beta)
    stages, success = _stage_counts(sampler), sampler.ideal_success
    late = list(stages.values())[list(stages).index(FINAL_STAGE) :]
    last = {key: sum(counts[key] for counts in late) for key in late[0]}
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
        attempts=sampler.attempts(beta),
        notes=sampler_notes(sampler),
    )
