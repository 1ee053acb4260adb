"""The streamed layout's gates, measurements included, against P_u from its definition."""

import dataclasses

import numpy as np
import pytest
from distributions import distance, p_u

from revcomp import Instance, build_sampler, random_instance
from revcomp.quantum import Block, Call
from revcomp.sampler.simulation import simulate_sampler

FIVE = Instance(5, 3, (3, 0, 4, 1), ((1,), (0, 3), (0, 2, 4), (0, 1, 2, 3)))
FOUR = Instance(field=4, n=3, points=(2, 0, 3, 1), sets=((1,), (0, 3), (0, 2, 3), (1, 2)))
CASES = {
    "F5-unique": (FIVE, {"ell": 1, "padding": "tight"}),
    "F5-list": (FIVE, {"ell": 2}),
    "F5-no-errors": (FIVE, {"ell": 0}),
    "F7-list": (random_instance(7, 6, 3, 1), {"ell": 2, "padding": "tight"}),
    "F7-two-tags": (random_instance(7, 5, 4, 1), {"ell": 3, "sigma": 1, "padding": "tight"}),
    "GF4-list": (FOUR, {"ell": 2}),
    "GF8-unique": (random_instance(field=8, m=8, n=4, seed=1), {"ell": 2, "padding": "tight"}),
    "GF8-list": (random_instance(field=8, m=6, n=3, seed=2), {"ell": 2, "padding": "tight"}),
}


def streamed(instance, **options):
    return build_sampler(instance, layout="streamed", weights="optimal", **options)


def run(sampler, seed):
    return simulate_sampler(sampler, rng=np.random.default_rng(seed))


@pytest.mark.parametrize("case", CASES)
def test_the_gates_sample_p_u_whatever_is_measured(case):
    instance, options = CASES[case]
    sampler = streamed(instance, **options)
    wanted, z_i = p_u(sampler)
    runs = [run(sampler, seed) for seed in range(3)]
    assert len({each.key for each in runs}) == 3
    for each in runs:
        assert distance(each.probabilities, wanted) < 1e-9
        assert each.success_probability == pytest.approx(z_i / sampler.params.slots, abs=1e-10)
        assert (each.leak, each.invalid, each.faults) == (0, 0, False)


@pytest.mark.parametrize("case", ["F5-unique", "F7-list", "GF4-list", "GF8-list"])
def test_the_sign_correction_is_needed(case):
    """With `phase` in the state |+>, the indexer's flips of it do nothing."""
    sampler = streamed(CASES[case][0], **CASES[case][1])
    stage = sampler.stages["indexer"]
    before, call, after = stage.parts
    assert isinstance(call, Call)
    unsigned = Block(stage.name, stage.width, (before[1:], call, after[:1]))
    broken = run(dataclasses.replace(sampler, stages={**sampler.stages, "indexer": unsigned}), 0)
    assert broken.leak == 0
    assert distance(broken.probabilities, p_u(sampler)[0]) > 0.05
