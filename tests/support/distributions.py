"""Compare what a sampler's gates make with a distribution computed apart from them."""

import numpy as np
import pytest

from revcomp.sampler.simulation import simulate_sampler


def distance(first, second):
    return np.abs(first - second).sum() / 2


def assert_samples(sampler, wanted, z_i):
    run = simulate_sampler(sampler)
    assert distance(run.probabilities, wanted) < 1e-9
    assert run.success_probability == pytest.approx(z_i / sampler.params.slots, abs=1e-10)
    assert run.success_probability == pytest.approx(sampler.ideal_success, abs=1e-10)
    assert (run.leak, run.invalid, run.faults) == (0, 0, False)
