"""No error can slip between the blocks."""

import itertools

import pytest

from revcomp.decoders.blocks import Block, most_dense
from revcomp.decoders.wu import block_plan
from revcomp.params import johnson_radius

CODES = [
    (m, n, ell)
    for m in (5, 12, 31, 66, 130, 520)
    for n in (m // 4, m // 2, 5 * m // 8, 3 * m // 4 + 1, m - 1)
    for ell in {*range(n // 2 + 1, n // 2 + 5), johnson_radius(m, n) - 1}
    if n // 2 < ell <= johnson_radius(m, n)
]


@pytest.mark.parametrize("single", [False, True])
def test_an_error_that_is_sparse_in_every_block_is_too_light(single):
    for m, n, ell in CODES:
        plan, left, heaviest = block_plan(m, n, ell, single), m, 0
        for points, agreement in plan.each():
            heaviest, left = heaviest + min(left, agreement - 1), max(0, left - points)
            s, degree = plan.multiplicity, plan.y_degree
            unknowns = sum(s * agreement - j * (2 * ell - n - 1) for j in range(degree + 1))
            assert degree >= s and (not degree or unknowns > points * s * (s + 1) // 2)
        assert heaviest + left < ell, (m, n, ell)


def test_three_unknowns_take_blocks_of_under_fifty_points():
    plan = block_plan(520, 325, 164, False)
    assert plan.y_degree == 3 and max(block.points for block in plan.each()) < 50


@pytest.mark.parametrize(("terms", "agreement"), [(1, 2), (1, 3), (2, 3), (2, 4)])
def test_no_word_has_more_dense_lines_than_the_bound(terms, agreement):
    p = 5
    lines = [
        [(a + b * x) % p for x in range(p)] for a in range(p) for b in range(p if terms > 1 else 1)
    ]
    most = max(
        sum(sum(map(int.__eq__, line, word)) >= agreement for line in lines)
        for word in itertools.product(range(p), repeat=p)
    )
    assert most == most_dense(Block(p, agreement), terms)
