"""One sampler's counted cost, beside its score and the classical work for that score."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from revcomp.display import views
from revcomp.opi import bounds, scores
from revcomp.params import Params
from revcomp.quantum.gates import T_PER_MEASURED_TOFFOLI
from revcomp.sampler import Sampler, sampler_cost

_CHOICES = ("weights", "layout", "gates", "decoder", "max_qubits")
_DERIVED = ("toffoli_equivalent", "prange_trials", "prange_trials_semicircle")


def _power_of_ten(exponent: float) -> float | None:
    return 10**exponent if exponent < sys.float_info.max_10_exp else None


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """The cost of one sample, restarts included, and what it buys; see docs/estimates.md.

    `t_per_sample` is None while any rotation is unpriced, and a number of trials is None past
    the range of a double, where its logarithm remains. `notes` says what was assumed.
    """

    params: Params
    choices: dict[str, Any]
    set_size: int | None
    seed: int | None
    eta: float
    qubits: int
    success_probability: float
    toffoli_per_sample: float
    t_per_sample: float | None
    expected_score: float
    score_exact: bool
    semicircle_score: float
    prange_score: float
    log10_prange_trials: float
    log10_prange_trials_semicircle: float
    guaranteed: bool
    stages: dict[str, dict[str, int]]
    notes: list[str]
    physical_qubits: int | None = None
    seconds: float | None = None
    surface_code: dict[str, float] | None = None

    @property
    def toffoli_equivalent(self) -> float | None:
        """Toffolis per sample, with four T gates counted as one."""
        if self.t_per_sample is None:
            return None
        return self.toffoli_per_sample + self.t_per_sample / T_PER_MEASURED_TOFFOLI

    @property
    def prange_trials(self) -> float | None:
        return _power_of_ten(self.log10_prange_trials)

    @property
    def prange_trials_semicircle(self) -> float | None:
        return _power_of_ten(self.log10_prange_trials_semicircle)

    def to_dict(self) -> dict[str, Any]:
        """A flat JSON-ready row, with the physical keys only if they were asked for."""
        row = dict(vars(self)) | {name: getattr(self, name) for name in _DERIVED}
        row["stages"] = [{"stage": name, **counts} for name, counts in self.stages.items()]
        if self.surface_code is None:
            del row["physical_qubits"], row["seconds"], row["surface_code"]
        return {**row.pop("params").to_dict(), **row.pop("choices"), **row}

    def __repr__(self) -> str:
        return (
            f"<Estimate: {self.toffoli_per_sample:,.0f} Toffolis a sample, "
            f"{self.qubits:,} qubits, score {self.expected_score:.4f}>"
        )

    def _repr_html_(self) -> str:
        notes = views.table("Notes", (), [[note] for note in self.notes])
        return views.fields(self, without=("stages", "notes")) + notes


def _notes(sampler: Sampler, seed: int | None, guaranteed: bool) -> Sequence[str]:
    params, notes = sampler.params, []
    if seed is not None:
        notes.append(f"the sets are random, of seed {seed}")
    if not scores.score_is_exact(params.n, params.ell):
        notes.append("2 ell + 1 > n, so the expected score leaves out the errors that collide")
    if sampler.clifford_t:
        notes.append("in Clifford+T every Toffoli is spelled out, and counts among the T gates")
    if guaranteed:
        notes.append("the paper's guarantee is a limit for large m, stated for its own weights")
    return [*notes, "Prange's algorithm is a baseline, not the best classical attack"]


def estimate_of(sampler: Sampler, seed: int | None) -> Estimate:
    """Count a sampler's gates. `seed` is that of its sets, if they are random."""
    instance, params, cost = sampler.instance, sampler.params, sampler_cost(sampler)
    score = scores.expected_score(instance, sampler.weights)
    sizes = [len(members) for members in instance.sets]
    limit = bounds.semicircle(params.ell / params.m, sum(sizes) / (params.m * params.p))
    guaranteed = bounds.guaranteed(instance, params.ell)
    return Estimate(
        params=params,
        choices={name: sampler.metadata.get(name) for name in _CHOICES},
        set_size=sizes[0] if len(set(sizes)) == 1 else None,
        seed=seed,
        eta=cost.eta,
        qubits=cost.qubits,
        success_probability=cost.success_probability,
        toffoli_per_sample=cost.expected["toffoli_measured"],
        t_per_sample=None if cost.attempt["rotations"] else cost.expected["t_bare"],
        expected_score=score,
        score_exact=scores.score_is_exact(params.n, params.ell),
        semicircle_score=limit,
        prange_score=scores.prange_score(instance),
        log10_prange_trials=scores.prange_log10_trials(instance, score),
        log10_prange_trials_semicircle=scores.prange_log10_trials(instance, limit),
        guaranteed=guaranteed,
        stages=cost.stages,
        notes=[*cost.notes, *_notes(sampler, seed, guaranteed)],
    )
