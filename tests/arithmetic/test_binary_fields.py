"""The gates of GF(2^b) against galois."""

import random
from functools import cache

import galois
import numpy as np
import pytest
from gates import run_gates
from places import ROOT

from revcomp import ir
from revcomp.compiler import lower
from revcomp.compiler.goals import Goal
from revcomp.compiler.kernels import kernel
from revcomp.compiler.lowering import emit
from revcomp.compiler.plans import best_plan
from revcomp.ir.core.cells import constant_cell
from revcomp.netlist import Netlist
from revcomp.simulation import Simulator
from revcomp.simulation.planes import pack_bits

PRIMITIVE = [0x7, 0xB, 0x13, 0x25, 0x43, 0x83, 0x11D, 0x211, 0x409, 0x805, 0x1053]
# Where 2^b - 1 is prime, every irreducible modulus is primitive.
NOT_PRIMITIVE = [0x1F, 0x49, 0x11B, 0x203, 0x40F, 0xAE3, 0x1009]
SMALL = PRIMITIVE + NOT_PRIMITIVE
WIDE = [0x201B, 0x1002B, 1 << 17 | 9, 1 << 32 | 0x8D, 1 << 33 | 1 << 10 | 1]
SLOW = [pytest.param(m, marks=pytest.mark.slow) for m in (1 << 63 | 3, 1 << 64 | 0x1B)]


def field(modulus):
    return ir.Field(1 << modulus.bit_length() - 1, modulus)


@cache
def reference(modulus):
    return galois.GF(field(modulus).p, irreducible_poly=modulus, compile="python-calculate")


def module_of(name, modulus, *pattern):
    return kernel(name, (field(modulus),) * len(pattern), None, pattern).module


def planes(width, *columns):
    places = np.arange(width, dtype=np.uint16)[:, None]
    return np.concatenate([pack_bits(np.array(c, np.uint16) >> places & 1) for c in columns])


def assert_maps(module, before, after):
    """Also that marks, sums and scratch hold."""
    simulator = Simulator(Netlist(module, {"wires": module.width}), jobs=1)
    faults = simulator.run(before, range(len(before)))
    assert (before == after).all()
    assert not (faults.scratch | faults.marks).any()


def test_the_moduli_are_what_they_are_called():
    assert [galois.Poly.Int(m).is_primitive() for m in SMALL] == [m in PRIMITIVE for m in SMALL]


@pytest.mark.parametrize("modulus", SMALL)
def test_counts(modulus):
    width = field(modulus).width
    products = [3, 6, 9, 14, 15, 22, 24, 30, 33, 39, 42]
    inverses = [0, 3, 9, 14, 21, 64, 36, 90, 59, 156, 66]
    added, inverse = module_of("mul_add", modulus, 1, 2, 4), module_of("inverse", modulus, 0)
    assert (added.counts.toffoli, added.width) == (products[width - 2], 3 * width)
    assert added.counts.cnot <= 4 * width**2
    assert kernel("mul", (field(modulus),) * 2, None, (0, 2)).round_trip == products[width - 2]
    assert inverse.counts.toffoli_measured <= inverses[width - 2]
    for pattern in (0, 0), (0, constant_cell(3)):
        assert module_of("mul", modulus, *pattern).counts.toffoli == 0


@pytest.mark.parametrize(
    "modulus", [pytest.param(m, marks=[pytest.mark.slow] * (m >> 11 > 0)) for m in SMALL]
)
def test_every_product(modulus):
    GF, width = reference(modulus), field(modulus).width
    powers = [GF(1), generator := GF.primitive_element]
    while len(powers) < GF.order - 1:
        powers.append(powers[-1] * generator)
    units = np.array([int(power) for power in powers])
    logarithms = np.argsort(np.append(0, units)) - 1
    y = np.tile(GF.elements.tolist(), min(GF.order, 64))
    for start in range(0, GF.order, 64):
        x = start + np.arange(len(y)) // GF.order
        xy = np.where(x * y > 0, units[(logarithms[x] + logarithms[y]) % len(units)], 0)
        module = module_of("mul", modulus, 0, 2)
        assert_maps(module, planes(width, x, y, 0 * y), planes(width, x, y, xy))


@pytest.mark.parametrize("modulus", SMALL)
def test_every_inverse_and_square(modulus):
    x, width = reference(modulus).elements, field(modulus).width
    zero = np.zeros(len(x), int)
    inverses = [0, *np.reciprocal(x[1:]).tolist()]
    for module, wanted in (
        (module_of("inverse", modulus, 0), inverses),
        (module_of("mul", modulus, 0, 0), x * x),
    ):
        assert_maps(module, planes(width, x, zero), planes(width, x, wanted))


@pytest.mark.parametrize("modulus", SMALL)
def test_every_square_in_place(modulus):
    x, width = reference(modulus).elements, field(modulus).width
    module = module_of("square", modulus, 1)
    assert (module.width, module.counts.toffoli) == (width, 0)
    assert_maps(module, planes(width, x), planes(width, x * x))


def test_squares_take_new_wires_only_if_the_operand_is_read_again():
    F = field(0x1053)
    assert lower(ir.trace(lambda x: (x * x) ** 16, x=F[3])).registers.get("anc", 0) == 0
    program, x = ir.trace(lambda x: x**4 * x, x=F), reference(0x1053).Range(0, 4096, 97)
    assert run_gates(program, x=x.tolist())["out"].tolist() == (x**5).tolist()


def masked_inverse(modulus):
    return ir.trace(lambda bit, x: ir.select(bit, x, 0).inverse(), bit=ir.Bit, x=field(modulus))


@pytest.mark.parametrize("modulus", PRIMITIVE)
def test_every_masked_inverse(modulus):
    x = reference(modulus).elements
    found = run_gates(masked_inverse(modulus), bit=[0] * len(x) + [1] * len(x), x=x.tolist() * 2)
    assert found["out"].tolist() == [0] * (len(x) + 1) + np.reciprocal(x[1:]).tolist()


@pytest.mark.parametrize(("modulus", "toffolis"), [(0x11D, 36 + 2), (0x1053, 66 + 3)])
def test_a_masked_inverse_masks_its_norm_and_is_undone_for_nothing(modulus, toffolis):
    assert lower(masked_inverse(modulus)).counts.toffoli_measured == toffolis


@pytest.mark.parametrize("modulus", [0x7, 0x25, 0x11B, 0x1053, *WIDE, *SLOW])
@pytest.mark.slow
def test_every_operation_on_samples(modulus):
    F, GF, rng = field(modulus), reference(modulus), random.Random(modulus)
    c, d = rng.randrange(2, F.p), F.p - 1
    matrix = [[c, 0, 1], [d, rng.randrange(F.p), 2], [0, 0, d]]

    def body(v):
        x, y, z = v[0], v[1], v[2]
        mixed = ir.dot(ir.stack([x, y, x, z]), ir.stack([y, y, z, ir.constant(c, F)]))
        plain = [x * y, x * x, x.inverse(), z - x * y, x + x * y, c * x + d, ir.rescale(x + y, c)]
        return ir.concatenate([ir.stack([*plain, mixed]), ir.linear(matrix, v)])

    edges = [0, 1, d, F.p // 2]
    rows = [[x, y, d] for x in edges for y in edges]
    rows += [[rng.randrange(F.p) for _ in range(3)] for _ in range(24)]
    x, y, z = GF(rows).T
    c_, d_ = GF(c), GF(d)
    inverses = GF([int(each**-1) if each else 0 for each in x])
    wanted = [x * y, x * x, inverses, z - x * y, x + x * y, c_ * x + d_, (x + y) * c_]
    wanted.append(x * y + y * y + x * z + z * c_)
    wanted += [x * GF(row[0]) + y * GF(row[1]) + z * GF(row[2]) for row in matrix]
    found = run_gates(ir.trace(body, v=F[3]), v=np.array(rows, object))["out"]
    assert np.array(found).T.tolist() == [column.tolist() for column in wanted]


def test_a_wide_field_has_few_modules_for_many_constants():
    F, rng = field(1 << 32 | 0x8D), random.Random(0)
    matrix = [[rng.randrange(F.p) for _ in range(40)] for _ in range(40)]
    netlist = lower(ir.trace(lambda v: ir.linear(matrix, v), v=F[40]))
    assert len(netlist.top.hierarchy()) < 260
    assert netlist.counts.toffoli == 0


@pytest.mark.parametrize(("name", "p", "operands"), [("inverse", 257, 1), ("dot", 2, 6)])
def test_prime_sums_of_products_are_erased_too(name, p, operands):
    routine = kernel(name, (ir.Field(p),) * operands, None, tuple(range(0, 2 * operands, 2)))
    counts = routine.module.counts
    assert routine.module.sums
    assert routine.round_trip == counts.ands + counts.unands < 2 * counts.toffoli_measured


@pytest.mark.parametrize("optimize", ["toffoli", "qubits"])
def test_undoing_products_costs_nothing(optimize):
    F = field(0x11B)
    netlist = lower(ir.trace(lambda a, b: (a * b).inverse() * b, a=F, b=F), optimize=optimize)
    # Undoing the inverse takes its first stages again, but not the last.
    assert netlist.counts.toffoli_measured == 24 + 36 + 24 + 18


@pytest.mark.parametrize("optimize", ["1000", "toffoli", "qubits"])
def test_the_plan_has_the_counts_of_its_netlist(optimize):
    F, goal = field(0x43), Goal.of(optimize, None)

    @ir.function
    def step(v, x):
        return v * (ir.dot(v, v * x) + x).inverse() + x * x

    program = ir.trace(lambda v, x: step(step(step(v, x), x), x), v=F[3], x=F)
    plan = best_plan(goal, lambda: program)
    netlist = emit(plan, goal)
    assert (plan.toffolis, plan.qubits) == (netlist.counts.toffoli_measured, netlist.top.width)


@pytest.mark.parametrize("widest", [16, pytest.param(64, marks=pytest.mark.slow)])
def test_the_manual_has_the_counts(widest):
    lines = (ROOT / "docs/compiler.md").read_text().partition("\n| b |")[2].splitlines()
    cells = [line.replace(",", "").split("|") for line in lines[:1] + lines[2:6]]
    columns = zip(*([int(c) for c in row if c.strip().isdigit()] for row in cells), strict=True)
    for width, *written in (column for column in columns if column[0] <= widest):
        modulus = ir.Field(1 << width).modulus
        modules = module_of("mul", modulus, 0, 2), module_of("inverse", modulus, 0)
        assert written == [n for m in modules for n in (m.counts.toffoli_measured, m.counts.cnot)]
