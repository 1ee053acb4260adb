"""The reference over GF(2^b), against products by shifting and adding."""

import itertools
import random
from functools import reduce
from operator import xor

import pytest

from revcomp import reference
from revcomp.params import Params, johnson_radius
from revcomp.reference.fields import field_of
from revcomp.reference.placement import cosets, subgroup_orders
from revcomp.reference.roots import roots

METHODS = ["supports", "erasures", "interpolation"]


def times(params, x, y):
    product = 0
    for bit in f"{y:b}":
        product <<= 1
        product ^= params.modulus * (product >> params.bits) ^ x * int(bit)
    return product


def by_definition(params, error):
    terms, syndrome = [(y, a) for y, a in zip(error, params.points, strict=True) if y], []
    for _ in range(params.n):
        syndrome.append(reduce(xor, (y for y, _ in terms), 0))
        terms = [(times(params, y, alpha), alpha) for y, alpha in terms]
    return syndrome


@pytest.mark.parametrize(
    "params",
    [
        Params(field=4, m=4, n=3, ell=3, sigma=3),
        Params(field=8, modulus=13, m=4, n=3, points=[5, 0, 7, 2], sigma=1),
        Params(field=16, modulus=31, m=3, n=2, ell=2, sigma=2),
    ],
    ids=repr,
)
def test_the_table_is_the_definition(params):
    fibers = {}
    for error in itertools.product(range(params.p), repeat=params.m):
        if reference.in_shell(params, error):
            symbols = enumerate(by_definition(params, error))
            fibers.setdefault(sum(s << j * params.bits for j, s in symbols), []).append(list(error))
    table = reference.fiber_table(params)
    for syn in range(params.p**params.n):
        assert table.fiber(syn) == fibers.get(syn, [])


@pytest.mark.parametrize(
    ("field", "modulus", "m"), [(4, 7, 4), (8, 11, 7), (16, 31, 7), (256, 283, 6), (2**13, None, 5)]
)
def test_the_methods_agree_at_every_radius(field, modulus, m):
    rng = random.Random(field)
    for n in range(1, m):
        for ell in range(johnson_radius(m, n) + 1):
            points = rng.sample([0, *rng.sample(range(1, field), m - 1)], m)
            shell = {"ell": ell, "sigma": ell, "points": points}
            params = Params(field=field, modulus=modulus, m=m, n=n, **shell)
            errors = [reference.random_error(params, w, rng) for w in (1, ell, ell + 1)]
            errors += reference.planted(params, rng).errors if 2 * ell > n else []
            for error in errors:
                syndrome = by_definition(params, error)
                first, *rest = (reference.fiber(params, syndrome, method=how) for how in METHODS)
                assert rest == [first, first]
                assert (error in first) == reference.in_shell(params, error)


@pytest.mark.parametrize(
    ("field", "m", "n", "ell"),
    [(512, 511, 320, 162), (4096, 400, 51, 26), (2**20, 8, 5, 3), (2**64, 6, 3, 2)],
)
def test_planted_lists_of_large_codes(field, m, n, ell):
    params = Params(field=field, m=m, n=n, ell=ell)
    syndrome, errors = reference.planted(params, random.Random(1))
    assert [by_definition(params, error) for error in errors] == [syndrome] * 2
    assert [error for error in reference.fiber(params, syndrome) if error in errors] == errors


@pytest.mark.parametrize("degree", [3, 13, 33])
def test_roots_are_distinct_and_complete(degree):
    params, rng = Params(field=2**degree, m=2, n=1), random.Random(5)
    for count in range(6):
        chosen = [rng.choice([0, 1, *[rng.randrange(params.p)] * 3]) for _ in range(count)]
        f = [1, 1, 1]  # its roots are in GF(4), which no field of odd degree holds
        for root in chosen:
            f = [a ^ times(params, root, b) for a, b in zip([0, *f], [*f, 0], strict=True)]
        assert roots(f, field_of(params)) == sorted(set(chosen))


def test_cosets_are_additive_and_multiplicative():
    params = Params(field=16, m=16, n=3)
    assert subgroup_orders(params) == [2, 3, 4, 5, 8, 15]
    assert cosets(params, 4)[1] == [4, 5, 6, 7]
    assert cosets(params, 3)[:2] == [[0], [1, 6, 7]]


def test_the_unique_radius_of_a_long_code():
    params = Params(field=4096, m=4095, n=70, ell=35)
    error = reference.random_error(params, 35, random.Random(2))
    assert reference.fiber(params, by_definition(params, error)) == [error]
