"""Compare what a sampler's gates make with a distribution computed apart from them."""

import itertools
import math

import galois
import numpy as np
import pytest

from revcomp.sampler.simulation import simulate_sampler


def distance(first, second):
    return np.abs(first - second).sum() / 2


def p_u(sampler):
    """P_u in any field, with the constant term as the lowest digit, and Z_I/Z_0."""
    instance, modulus = sampler.instance, sampler.instance.modulus
    field = galois.GF(instance.p, irreducible_poly=modulus, compile="python-calculate")
    plus, times = (
        np.array(op.outer(field.elements, field.elements)) for op in (np.add, np.multiply)
    )
    highest_first = np.array(list(itertools.product(range(instance.p), repeat=instance.n))).T
    factors = []
    for point, members in zip(instance.points, instance.sets, strict=True):
        value, rho = 0, len(members) / instance.p
        for coefficient in highest_first:
            value = plus[times[point, value], coefficient]
        factors.append((np.isin(value, members) - rho) / math.sqrt(rho * (1 - rho)))
    f = sum(
        w / math.sqrt(math.comb(instance.m, k)) * math.prod(subset, start=np.ones(len(factors[0])))
        for k, w in enumerate(sampler.weights)
        for subset in itertools.combinations(factors, k)
    )
    return f**2 / np.sum(f**2), np.mean(f**2)


def assert_samples(sampler, wanted, z_i):
    run = simulate_sampler(sampler)
    assert distance(run.probabilities, wanted) < 1e-9
    assert run.success_probability == pytest.approx(z_i / sampler.params.slots, abs=1e-10)
    assert run.success_probability == pytest.approx(sampler.ideal_success, abs=1e-10)
    assert (run.leak, run.invalid, run.faults) == (0, 0, False)
