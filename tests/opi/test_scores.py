import math
from fractions import Fraction

import numpy as np
import pytest

import revcomp
from revcomp.opi import bounds, scores

UNEVEN = revcomp.Instance(5, 3, None, [[0], [1, 2], [0, 2, 4], [3], [0, 1, 2, 3]])


def alike(order, m, n, size):
    """Sets that are all one, since only their sizes matter here."""
    instance = revcomp.Instance(field=order, n=n, sets=[[0]] * m)
    vars(instance)["sets"] = (tuple(range(size)),) * m
    return instance


@pytest.mark.parametrize("weights", ["paper", "optimal"])
@pytest.mark.parametrize(
    "instance",
    [
        revcomp.random_instance(5, 4, 3, seed=3),
        revcomp.random_instance(field=4, m=4, n=3, seed=1),
        revcomp.random_instance(5, 5, 4, set_size=1),
        UNEVEN,
    ],
    ids=repr,
)
def test_the_exact_score_is_that_of_the_simulated_gates(instance, weights):
    sampler = revcomp.build_sampler(instance, ell=1, sigma=1, weights=weights)
    assert scores.score_is_exact(instance.n, 1)
    found = revcomp.sample(sampler, 0)
    score = scores.expected_score(instance, sampler.weights)
    assert score == pytest.approx(found.expected_score, abs=1e-9)
    assert scores.prange_score(instance) == pytest.approx(found.prange_score, abs=1e-12)


@pytest.mark.parametrize(("n", "ell"), [(5, 2), (4, 2), (5, 3), (2, 0)])
def test_the_score_is_that_of_the_target_just_where_it_is_called_exact(n, ell):
    instance = revcomp.random_instance(7, 7, n, seed=2)
    weights = scores.shell_weights(instance, range(ell + 1), "optimal")
    target = scores.target(instance, weights)
    error = target.probabilities @ target.satisfied / 7 - scores.expected_score(instance, weights)
    assert (abs(error) < 1e-9) == scores.score_is_exact(n, ell)


@pytest.mark.parametrize(
    ("order", "size", "n", "trials"),
    [
        # Khattar et al., arXiv 2510.10967v1, Table VI.
        (1024, 496, 60, 5.49e19),
        (1024, 496, 70, 1.26e22),
        (1024, 496, 100, 1.75e29),
        (4096, 2016, 60, 2.02e23),
        (4096, 2016, 70, 4.75e26),
        (4096, 2016, 100, 2.10e36),
    ],
)
def test_prange_trials_are_the_published_ones(order, size, n, trials):
    instance = alike(order, order - 1, n, size)
    score = bounds.semicircle(n // 2 / instance.m, size / order)
    assert 10 ** scores.prange_log10_trials(instance, score) == pytest.approx(trials, rel=0.01)


def test_trials_far_beyond_a_double_equal_exact_arithmetic():
    chance = Fraction(sum(math.comb(3000, k) for k in range(2900, 3001)), 2**3000)
    exact = math.log10(chance.denominator) - math.log10(chance.numerator)
    assert exact > 700
    found = scores.prange_log10_trials(alike(4096, 4000, 1000, 2048), 3900 / 4000)
    assert found == pytest.approx(exact, rel=1e-10)


def test_trials_on_uneven_sets_follow_the_histogram():
    tails = np.cumsum(scores.prange_scores(UNEVEN)[::-1])[::-1]
    found = [10 ** scores.prange_log10_trials(UNEVEN, met / 5) for met in range(6)]
    assert found == pytest.approx(1 / tails)


@pytest.mark.parametrize(
    ("order", "n", "ell", "size", "holds"),
    [
        (521, 390, 196, 260, True),
        (521, 390, 260, 261, True),
        (521, 330, 166, 260, True),
        (521, 330, 180, 260, False),
        (521, 256, 129, 260, False),
        (521, 500, 261, 260, False),
        (521, 390, 196, 100, False),
        (1024, 390, 196, 512, False),
    ],
)
def test_the_guarantee_needs_a_prime_field_balanced_sets_and_the_exponent(
    order, n, ell, size, holds
):
    assert bounds.guaranteed(alike(order, 520, n, size), ell) is holds
