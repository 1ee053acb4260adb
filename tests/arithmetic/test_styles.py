"""Each style's kernels against Python's integers, and what each saves."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from revcomp import ir
from revcomp.arithmetic.prime import inversion
from revcomp.arithmetic.styles import LEAN, NARROW, NARROWEST, WIDE, for_constants, styles
from revcomp.compiler.kernels import kernel
from revcomp.ir.core.cells import constant_of
from revcomp.ir.core.graph import Table
from revcomp.netlist import Builder, Netlist
from revcomp.simulation import simulate
from revcomp.verification.lowering.module_proofs import check_modules

P256 = 2**256 - 2**32 - 977
PLAIN = [WIDE, LEAN, NARROW, NARROWEST]
STYLES = [*PLAIN, replace(WIDE, name="wide-shared", shared=True)]
STYLES += [replace(NARROW, name="narrow-shared", shared=True)]
each_style = pytest.mark.parametrize("style", STYLES, ids=lambda style: style.name)
each_prime = pytest.mark.parametrize("p", [2, 3, 5, 7, 13, 17, 31, 521, 2**31 - 1])


def fixed(number):
    """The entry of a pattern that stands for a constant."""
    assert constant_of(-1 - number) == number
    return -1 - number


def rows_of(size, count):
    if size**count <= 30_000:
        return list(itertools.product(range(size), repeat=count))
    rng, edges = random.Random(size), [0, 1, size // 2, size - 2, size - 1]
    rows = [(edge,) * count for edge in edges]
    rows += [tuple(rng.choice(edges) for _ in range(count)) for _ in range(60)]
    return rows + [tuple(rng.randrange(size) for _ in range(count)) for _ in range(120)]


def check(name, scalar, pattern, style, meaning, attr=None, rows=None, result_width=None):
    """The result is right, operands that are not owned stay, scratch ends clean and marks hold."""
    routine = kernel(name, (scalar,) * len(pattern), attr, pattern, style)
    module, width = routine.module, scalar.width
    passed = [entry for column, entry in enumerate(pattern) if entry // 2 == column]
    rows = rows or rows_of(scalar.size, len(passed))
    packed = [sum(value << i * width for i, value in enumerate(row)) for row in rows]
    registers = {"all": module.width - module.scratch, "anc": module.scratch}
    netlist = Netlist(module, {key: size for key, size in registers.items() if size})
    outcome = simulate(netlist, {"all": packed})
    assert not any(outcome.faults)
    assert not any(outcome.registers.get("anc", ()))
    start = int(routine.lengths[: routine.sources[0]].sum() + routine.offsets[0])
    kept = sum((1 << width) - 1 << i * width for i, entry in enumerate(passed) if entry % 2 == 0)
    for row, before, after in zip(rows, packed, outcome.registers["all"], strict=True):
        found = (after >> start) % (1 << (result_width or width))
        assert found == meaning(*row) % (scalar.p or 1 << 30), (name, pattern, row)
        assert after & kept == before & kept
    return routine


@each_style
@each_prime
@pytest.mark.slow
def test_products(p, style):
    f = ir.Field(p)
    check("mul", f, (0, 2), style, lambda x, y: x * y)
    check("mul", f, (0, 0), style, lambda x: x * x)
    check("mul_add", f, (1, 2, 4), style, lambda z, x, y: z + x * y)
    check("mul_sub", f, (1, 2, 2), style, lambda z, x: z - x * x)
    check("mul_add", f, (0, 0, 4), style, lambda z, y: z + z * y)
    for z in 0, 1:
        check("mul_sub", f, (fixed(z), 2, 4), style, lambda x, y, z=z: z - x * y)
    check("dot", f, (0, 2, 4, 6, 2, 0), style, lambda a, b, c, d: a * d + b * b + c * a)
    check("inverse", f, (0,), style, lambda x: pow(x, -1, p) if x else 0)


@each_style
@each_prime
@pytest.mark.slow
def test_constant_factors(p, style):
    f, rng = ir.Field(p), random.Random(p)
    for c in range(p) if p < 20 else [0, 1, 2, p - 2, p - 1, rng.randrange(p)]:
        check("mul", f, (0, fixed(c)), style, lambda x, c=c: c * x)
        check("rescale", f, (1, fixed(c)), style, lambda x, c=c: c * x)
        check("mul_sub", f, (1, 2, fixed(c)), style, lambda z, x, c=c: z - c * x)
    signs = [list(row) for n in (1, 2, 3) for row in itertools.product((1, p - 1), repeat=n)]
    mixed = [[rng.choice([1, p - 1, rng.randrange(p)]) for _ in range(n)] for n in range(2, 9)]
    for row in signs + mixed:
        matrix, pattern = Table(np.array([row]), f), tuple(range(0, 2 * len(row), 2))
        rows = rows_of(p, len(row))[:: 1 + min(p ** len(row), 30_000) // 1000 * (p < 40)]
        total = lambda *x, row=row: sum(c * v for c, v in zip(row, x, strict=True))  # noqa: E731
        check("linear", f, pattern, style, total, matrix, rows)
    check("linear", f, (0, 0), style, lambda x: 0, Table(np.array([[1, p - 1]]), f))


@pytest.mark.parametrize(("style", "scratch"), [(NARROW, 840), (NARROWEST, 260)])
def test_a_wide_product_has_linear_scratch(style, scratch):
    routine = check("mul", ir.Field(P256), (0, 2), style, lambda x, y: x * y)
    assert routine.fresh == 256
    assert routine.module.scratch <= scratch


@pytest.mark.parametrize("p", [3, 7, 17, 521, 2**89 - 1])
def test_a_narrow_inverse_leaves_no_record(p):
    f, style = ir.Field(p), replace(NARROW, table=0)
    routine = check("inverse", f, (0,), style, lambda x: pow(x, -1, p) if x else 0)
    assert routine.fresh == f.width
    assert routine.module.scratch <= 6 * f.width + 2


@pytest.mark.parametrize("style", [NARROW, NARROWEST], ids=lambda style: style.name)
def test_long_chains_go_in_blocks(style):
    rng, scalar, n = random.Random(0), ir.UInt(5), 30
    rows = []
    for place in range(n + 1):
        left = [rng.randrange(32) for _ in range(n)]
        for _ in range(4):
            rows.append((*left, *left[:place], *(rng.randrange(32) for _ in left[place:])))
    rows += [tuple(1 << i % 5 if i == at else 0 for i in range(2 * n)) for at in range(2 * n + 1)]
    pattern = tuple(range(0, 4 * n, 2))
    meanings = {
        "less": lambda *x: x[:n] < x[n:],
        "equal": lambda *x: x[:n] == x[n:],
        "any": lambda *x: any(x),
    }
    for name, meaning in meanings.items():
        assert check(name, scalar, pattern, style, meaning, None, rows, 1).module.scratch < 40
    bits = tuple(range(0, 200, 2))
    assert (
        check("count", ir.Bit, bits, style, lambda *x: sum(x), result_width=7).module.scratch < 60
    )


@pytest.mark.parametrize("p", [521, 65537, 2**61 - 1])
def test_each_style_trades_toffolis_for_scratch(p):
    modules = [
        kernel("dot", (ir.Field(p),) * 8, None, tuple(range(0, 16, 2)), s) for s in styles(p)
    ]
    for wider, narrower in itertools.pairwise(routine.module for routine in modules):
        assert wider.scratch > narrower.scratch
        assert wider.counts.toffoli_measured < narrower.counts.toffoli_measured


@each_style
def test_every_module_meets_its_contract(style):
    for name, pattern in ("mul_add", (1, 2, 4)), ("rescale", (1, fixed(5))):
        module = kernel(name, (ir.Field(37),) * len(pattern), None, pattern, style).module
        parts = check_modules(Netlist(module, {"wires": module.width}), budget=10)
        assert not parts.failure
        assert name in str(parts.operations)


def test_many_constants_share_one_multiplier():
    p = 1_000_003
    assert for_constants(WIDE, 521, 521) == for_constants(WIDE, p, 1000) == WIDE
    style = for_constants(WIDE, p, 100_000)
    modules = [
        kernel("mul_add", (ir.Field(p),) * 3, None, (1, 2, fixed(c)), style).module
        for c in (12345, 987654)
    ]
    assert modules[0].callees == modules[1].callees
    assert all(len(module.ops) <= 41 for module in modules)


@pytest.mark.parametrize("p", [4099, 16381])
def test_the_table_of_inverses_is_cheaper_than_euclid(p):
    f = ir.Field(p)
    b = Builder("euclid", f.width)
    inversion._euclid(b, p, range(f.width))
    table = kernel("inverse", (f,), None, (0,)).module
    assert 3 * table.counts.toffoli_measured < b.finish().counts.toffoli_measured
