"""Binary fields in the language, against galois."""

import galois
import numpy as np
import pytest

from revcomp import ir

FIELDS = [(2, 7), (4, 31), (8, 283), (12, None), (20, None), (64, 2**64 + 27)]


def both(degree, modulus):
    oracle = galois.GF(2**degree, irreducible_poly=modulus, compile="python-calculate")
    return ir.Field(2**degree, modulus), oracle


@pytest.mark.parametrize(("degree", "modulus"), FIELDS)
def test_operations_equal_those_of_galois(degree, modulus):
    field, oracle = both(degree, modulus)
    x, y = oracle.Random((2, 20, 4), seed=degree)
    x[:3] = 0
    points = [0, 1, 2, 3]

    def body(x, y):
        return {
            "ring": -x * y - 3 * x + y**3,
            "quotient": y / x,
            "dot": ir.dot(x, y),
            "values": ir.evaluate(x, points),
        }

    found = ir.trace(body, x=field[4], y=field[4]).run(x=x.tolist(), y=y.tolist())
    assert found["ring"].tolist() == (x * y + oracle(3) * x + y**3).tolist()
    assert found["quotient"].tolist() == (y * x ** (oracle.order - 2)).tolist()
    assert found["dot"].tolist() == (x * y).sum(axis=1).tolist()
    values = (x[:, None] * oracle(points)[:, None] ** np.arange(4)).sum(axis=2)
    assert found["values"].tolist() == values.tolist()


def test_points_that_share_work_give_the_same_values():
    field, oracle = both(6, None)
    f = oracle.Random(30, seed=1)
    assert max(map(len, ir.point_groups(field, range(64), 30))) > 1
    program = ir.trace(lambda f: ir.evaluate(f, range(64)), f=field[30])
    values = (f * oracle.elements[:, None] ** np.arange(30)).sum(axis=1)
    assert program.run(f=f.tolist())["out"].tolist() == values.tolist()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ir.Field(16, 21), "irreducible and of degree 4, as 19 is; got 21"),
        (lambda: ir.Field(16, 11), "irreducible and of degree 4"),
        (lambda: ir.Field(16, -19), "irreducible and of degree 4"),
        (lambda: ir.Field(7, 11), "takes no modulus"),
        (lambda: ir.Field(2**65), r"up to 2\^64"),
        (lambda: ir.constant(16, ir.Field(16)), r"must lie in 0\.\.15; got 16"),
        (lambda: ir.constant(2, ir.Field(8, 11)) * ir.constant(2, ir.Field(8, 13)), "one field"),
    ],
)
def test_misuse_is_explained(make, message):
    with pytest.raises(ir.IRError, match=message):
        make()
