import ast
import itertools
import random
from pathlib import Path

import pytest

from revcomp import reference
from revcomp.errors import InputError, TooLargeError
from revcomp.params import Params, johnson_radius
from revcomp.reference import (
    fiber,
    fiber_table,
    most_planted,
    planted,
    random_error,
    shell_size,
    syndrome_of,
)
from revcomp.reference.fields import PrimeField
from revcomp.reference.roots import roots

METHODS = ["supports", "erasures", "interpolation"]
SMALL = [
    Params(2, 2, 1),
    Params(2, 2, 1, sigma=1),
    Params(3, 3, 2, ell=2, sigma=2),
    Params(3, 2, 1, ell=0),
    Params(5, 4, 3),
    Params(5, 4, 3, ell=3, sigma=1, points=[3, 0, 4, 1]),
    Params(5, 5, 3, sigma=2),
    Params(7, 5, 3, points=[6, 2, 0, 5, 3], sigma=1),
]


def by_definition(params, error):
    return [
        sum(y * alpha**j for y, alpha in zip(error, params.points, strict=True)) % params.p
        for j in range(params.n)
    ]


def register(params, symbols):
    return sum(symbol << (i * params.bits) for i, symbol in enumerate(symbols))


def weight(error):
    return sum(map(bool, error))


@pytest.mark.parametrize("params", SMALL)
def test_the_table_is_the_definition(params):
    fibers = {}
    for error in itertools.product(range(params.p), repeat=params.m):
        if weight(error) in params.shell:
            syn = register(params, by_definition(params, error))
            fibers.setdefault(syn, []).append(list(error))
    table = fiber_table(params)
    for syn in range(1 << (params.n * params.bits)):
        assert table.fiber(syn) == fibers.get(syn, [])
    assert table.ranks.tolist() == [j for syn in sorted(fibers) for j in range(len(fibers[syn]))]
    assert len(table.errors) == shell_size(params)
    assert table.longest == max(map(len, fibers.values())) <= params.list_bound


@pytest.mark.parametrize("params", [*SMALL, Params(7, 7, 5, sigma=3), Params(257, 6, 2, sigma=1)])
def test_solving_agrees_with_the_table(params):
    rng, table = random.Random(0), fiber_table(params)
    syndromes = [[0] * params.n, syndrome_of(params, table.errors[table.ranks.argmax()])]
    for _ in range(10):
        syndromes.append([rng.getrandbits(params.bits) for _ in range(params.n)])
        error = random_error(params, rng.randint(0, params.ell + 1), rng)
        syndromes.append(syndrome_of(params, error))
    for syndrome in syndromes:
        for method in METHODS:
            assert fiber(params, syndrome, method=method) == table.fiber(register(params, syndrome))


@pytest.mark.parametrize("p", [2, 3, 5, 7, 11, 2013265921, 2**61 - 1])
@pytest.mark.slow
def test_the_methods_agree_at_every_radius(p):
    rng, m = random.Random(p), min(p, 7)
    for n in range(1, m):
        for ell in range(johnson_radius(m, n) + 1):
            points = rng.sample([0, *rng.sample(range(1, p), m - 1)], m)
            params = Params(p, m, n, ell=ell, sigma=ell, points=points)
            errors = [random_error(params, w, rng) for w in (1, ell, ell, ell + 1)]
            errors += planted(params, rng, most_planted(params)).errors[:1] if 2 * ell > n else []
            for error in errors:
                syndrome = by_definition(params, error)
                first, *rest = (fiber(params, syndrome, method=method) for method in METHODS)
                assert rest == [first, first]
                assert (error in first) == (weight(error) <= ell)


@pytest.mark.parametrize(
    ("sizes", "methods"),
    [
        ((17, 16, 10, 7), ["supports", "erasures"]),
        ((31, 30, 22, 13), ["erasures", "interpolation"]),
        ((67, 66, 42, 23), ["erasures", "interpolation"]),
        ((2013265921, 32, 28, 20), ["auto"]),
        ((2**255 - 19, 10, 7, 4), METHODS),
        ((521, 520, 325, 164), ["auto"]),
        ((521, 520, 256, 128), ["auto"]),
    ],
)
def test_large_codes(sizes, methods):
    params, rng = Params(*sizes[:3], ell=sizes[3]), random.Random(4)
    size = most_planted(params)
    errors = planted(params, rng, size).errors if size > 1 else [random_error(params, 128, rng)]
    assert [weight(error) for error in errors] == [params.ell] * size
    first, *rest = (fiber(params, syndrome_of(params, errors[0]), method=m) for m in methods)
    assert [error for error in first if error in errors] == errors
    assert all(other == first for other in rest)


@pytest.mark.parametrize("p", [2, 131, 4099, 2**61 - 1])
def test_roots_are_distinct_and_complete(p):
    rng = random.Random(5)
    for count in [*range(7)] * 4:
        chosen = [rng.choice([0, 1, rng.randrange(p)]) for _ in range(count)]
        f = [1, 1, 1] if p == 2 else [1, 0, 1]  # no roots, as the odd primes are 3 mod 4
        for root in chosen:
            f = [(low - root * high) % p for low, high in zip([0, *f], [*f, 0], strict=True)]
        assert roots(f, PrimeField(p)) == sorted(set(chosen))


@pytest.mark.parametrize(
    "params",
    [
        Params(2, 2, 1),
        Params(3, 3, 2, ell=2),
        Params(11, 10, 7),
        Params(13, 12, 9, ell=6),
        Params(17, 15, 9),
        Params(2**61 - 1, 7, 5),
    ],
)
def test_planted_errors_are_in_the_fiber(params):
    syndrome, errors = planted(params, random.Random(1))
    assert errors[0] < errors[1]
    found = fiber(params, syndrome)
    for error in errors:
        assert weight(error) == params.ell
        assert by_definition(params, error) == syndrome
        assert error in found
    assert all(by_definition(params, error) == syndrome for error in found)


def test_planting_needs_no_search():
    params = Params(67, 66, 42, ell=23)
    syndrome, errors = planted(params, random.Random(2))
    assert [(weight(e), by_definition(params, e)) for e in errors] == [(23, syndrome)] * 2


def test_random_errors_have_their_weight():
    params, rng = Params(7, 6, 3), random.Random(3)
    assert [weight(random_error(params, w, rng)) for w in range(7)] == list(range(7))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda params: fiber(params, [1, 2]), "n=3 symbols; got 2"),
        (lambda params: fiber(params, [1, 2, -1]), "got -1"),
        (lambda params: fiber(params, [1, 2, 3], method="guess"), "method must be one of"),
        (lambda _: planted(Params(5, 4, 3), random.Random(0), 3), "2..2 .* got 3"),
        (lambda params: syndrome_of(params, [1]), "m=4 symbols; got 1"),
        (lambda params: syndrome_of(params, [5, 0, 0, 0]), "0..4; got 5"),
        (lambda params: random_error(params, 5, random.Random(0)), "weight=5"),
        (lambda params: planted(params, random.Random(0)), "ell=1, n=3"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call(Params(5, 4, 3, ell=1))


def test_large_work_is_refused():
    with pytest.raises(TooLargeError, match=r"2\.8e\+09 errors"):
        fiber_table(Params(13, 12, 9, ell=6))
    with pytest.raises(TooLargeError, match="by supports"):
        fiber(Params(67, 66, 42), [1] * 42, method="supports")
    with pytest.raises(TooLargeError, match=r"steps for one syndrome at m=520, n=325, ell=202"):
        fiber(Params(521, 520, 325, ell=202), [1] * 325)


def test_the_reference_shares_only_parameters_and_errors_with_the_product():
    imported = set()
    for path in Path(reference.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                imported |= {f"{node.module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
    ours = {name.split(".")[1] for name in imported if name.startswith("revcomp.")}
    assert ours == {"errors", "params", "reference"}
