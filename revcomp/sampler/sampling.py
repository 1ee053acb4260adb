"""Draw polynomials from the state that the sampler's gates make."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from revcomp.display import views
from revcomp.errors import InputError
from revcomp.opi import scores
from revcomp.params import whole_number
from revcomp.sampler.assembly import Sampler
from revcomp.sampler.costs import sampler_notes
from revcomp.sampler.precision import check_probability
from revcomp.sampler.simulation import Progress, simulate_sampler

MAX_SHOTS = 10**6


@dataclass(frozen=True)
class Samples:
    """Polynomials drawn from the simulated gates, and how those gates compare with the theory.

    Each of `samples` has `coefficients`, constant term first, a `score` and its `attempts`.
    `failures` counts the shots that ran out of attempts or measured no polynomial. `histograms`
    gives the chance of meeting 0..m points for the gates and for each baseline. `notes` says
    what a reader of these figures should know.
    """

    samples: list[dict[str, Any]]
    failures: int
    success_probability: float
    ideal_success_probability: float
    tv_distance: float
    leak: float
    expected_score: float
    dqi_score: float
    prange_score: float
    histograms: dict[str, list[float]]
    notes: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def __repr__(self) -> str:
        return (
            f"<Samples: {len(self.samples):,} drawn, {self.failures:,} failed, "
            f"expected score {self.expected_score:.4f}>"
        )

    def _repr_html_(self) -> str:
        rows = [(str(s["coefficients"]), s["score"], s["attempts"]) for s in self.samples]
        drawn = views.table("Polynomials", ["coefficients", "score", "attempts"], rows)
        notes = views.table("Notes", (), [[note] for note in self.notes])
        return views.fields(self, without=("samples", "histograms", "notes")) + drawn + notes


def check_draws(shots: int, seed: int | None, beta: float | None) -> None:
    if not 0 <= whole_number("--shots", shots) <= MAX_SHOTS:
        raise InputError(f"--shots must lie in 0..{MAX_SHOTS}; got {shots}")
    if seed is not None and whole_number("--seed", seed) < 0:
        raise InputError(f"--seed must be at least 0; got {seed}")
    check_probability("--beta", beta)


def sample(
    sampler: Sampler,
    shots: int = 10,
    *,
    seed: int | None = None,
    beta: float | None = None,
    progress: Progress | None = None,
) -> Samples:
    """Draw `shots` samples. Each restarts until it succeeds, or as often as `beta` allows."""
    check_draws(shots, seed, beta)
    instance, p, m = sampler.instance, sampler.params.p, sampler.params.m
    rng = np.random.default_rng(seed)
    run = simulate_sampler(sampler, progress, rng)
    ideal = scores.target(instance, sampler.weights)

    attempts = rng.geometric(min(1.0, run.success_probability), shots)
    outcomes = np.append(run.probabilities, run.invalid)
    drawn = rng.choice(len(outcomes), shots, p=outcomes / outcomes.sum())
    kept = drawn < len(run.probabilities)
    if beta is not None:
        kept &= attempts <= sampler.attempts(beta)
    samples = [
        {
            "coefficients": [number // p**power % p for power in range(instance.n)],
            "score": int(ideal.satisfied[number]) / m,
            "attempts": tries,
        }
        for number, tries in zip(drawn[kept].tolist(), attempts[kept].tolist(), strict=True)
    ]
    histograms = {
        "sampler": np.bincount(ideal.satisfied, run.probabilities, m + 1),
        "dqi": scores.unique_dqi_scores(instance),
        "prange": scores.prange_scores(instance),
    }
    means = {name: float(chances @ np.arange(m + 1)) / m for name, chances in histograms.items()}
    return Samples(
        samples=samples,
        failures=shots - len(samples),
        success_probability=run.success_probability,
        ideal_success_probability=sampler.ideal_success,
        tv_distance=float(np.abs(run.probabilities - ideal.probabilities).sum() + run.invalid) / 2,
        leak=run.leak,
        expected_score=means["sampler"],
        dqi_score=means["dqi"],
        prange_score=means["prange"],
        histograms={name: chances.tolist() for name, chances in histograms.items()},
        notes=sampler_notes(sampler),
    )
