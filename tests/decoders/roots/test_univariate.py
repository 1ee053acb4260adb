"""The gates that find roots, on every polynomial of a small field."""

import itertools
from collections import Counter
from functools import cache

import galois
import numpy as np
import pytest

import revcomp
from revcomp import ir
from revcomp.decoders.roots.univariate import all_roots, by_table


@cache
def tables(order):
    """Sums and products, from galois."""
    x = galois.GF(order, compile="python-calculate").elements
    return (x[:, None] + x).tolist(), (x[:, None] * x).tolist()


def multiplicities(coefficients, order):
    (add, mul), found = tables(order), Counter()
    for root in range(order):
        left = list(np.trim_zeros(coefficients, "b"))
        while len(left) > 1:
            *quotient, remainder = itertools.accumulate(
                reversed(left), lambda total, c, root=root: add[mul[total][root]][c]
            )
            if remainder:
                break
            found[root] += 1
            left = quotient[::-1]
    return found


@pytest.mark.parametrize(
    ("p", "degree", "tabled"),
    [
        (2, 4, False),
        (3, 3, False),
        (5, 4, False),
        (7, 2, True),
        (17, 3, True),
        (4, 4, False),
        (8, 2, True),
        pytest.param(32, 3, True, marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_each_root_is_listed_as_often_as_its_multiplicity(p, degree, tabled):
    assert by_table(p, degree) == tabled
    field = ir.Field(p)
    netlist = revcomp.lower(ir.trace(all_roots, polynomial=field[degree + 1]))
    # A scale changes no root, so the larger field takes one leading coefficient and zero.
    polynomials = [
        f
        for f in itertools.product(range(p), repeat=degree + 1)
        if any(f) and (p < 9 or f[-1] in (0, 3))
    ]
    packed = [sum(c << j * field.width for j, c in enumerate(f)) for f in polynomials]
    after = revcomp.simulate(netlist, {"polynomial": packed}).registers
    for f, values, infinite in zip(polynomials, after["values"], after["infinite"], strict=True):
        finite = len(np.trim_zeros(f, "b")) - 1
        assert infinite == (1 << degree) - (1 << finite)
        listed = [values >> j * field.width & (1 << field.width) - 1 for j in range(degree)]
        wanted = multiplicities(f, p)
        assert Counter(listed[finite - wanted.total() : finite]) == wanted
        assert not any(listed[finite:])
