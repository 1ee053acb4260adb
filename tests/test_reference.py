import ast
import itertools
import random
from pathlib import Path

import pytest

from revcomp import reference
from revcomp.errors import InputError, TooLargeError
from revcomp.params import Params
from revcomp.reference import fiber, fiber_table, planted, random_error, shell_size, syndrome_of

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
        assert fiber(params, syndrome) == table.fiber(register(params, syndrome))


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
    with pytest.raises(TooLargeError, match=r"C\(66,22\) supports"):
        fiber(Params(67, 66, 42), [1] * 42)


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
