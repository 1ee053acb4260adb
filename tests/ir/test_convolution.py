"""Products of polynomials, interpreted and as gates, against galois."""

import random
from dataclasses import replace
from functools import cache

import galois
import numpy as np
import pytest
from gates import assert_matches_the_interpreter, run_gates

from revcomp import ir
from revcomp.arithmetic.purposes import PURPOSES
from revcomp.compiler import lower
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.module_proofs import check_modules
from revcomp.verification.lowering.module_runs import Bench

GF4096 = ir.Field(4096, 0x1053)
FIELDS = [ir.Field(7), ir.Field(4, 7), ir.Field(16, 0x1F), GF4096, ir.Field(1 << 17, 1 << 17 | 9)]


@cache
def reference(field):
    modulus = {"irreducible_poly": field.modulus} if field.modulus else {}
    return galois.GF(field.p, compile="python-calculate", **modulus)


def coefficients(field, first, second, start, stop):
    GF = reference(field)
    product = galois.Poly(GF(first), order="asc") * galois.Poly(GF(second), order="asc")
    rising = product.coeffs.tolist()[::-1]
    return [rising[power] if 0 <= power < len(rising) else 0 for power in range(start, stop)]


def convolved(field, j, k, start, stop):
    return ir.trace(lambda x, y: ir.convolve(x, y, start, stop), x=field[j], y=field[k])


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize(
    "shape",
    [(2, 3, -2, 7), (3, 7, 2, 7), (7, 3, 2, 6), (5, 5, 0, 5), (6, 5, 7, 12), (8, 9, 0, 16)],
    ids=str,
)
def test_products(field, shape):
    (j, k, *powers), rng = shape, random.Random(0)
    x, y = ([[rng.randrange(field.p) for _ in range(n)] for _ in range(6)] for n in (j, k))
    found = run_gates(convolved(field, *shape), x=np.array(x), y=np.array(y))["out"]
    wanted = [coefficients(field, *pair, *powers) for pair in zip(x, y, strict=True)]
    assert np.array(found).tolist() == wanted


@pytest.mark.parametrize("seed", range(12))
def test_constant_and_repeated_coefficients(seed):
    rng, field = random.Random(seed), FIELDS[seed % 3]
    first, second = (rng.choices(range(7), [3] * 4 + [1] * 3, k=rng.randint(3, 8)) for _ in "xy")
    start = rng.randint(-1, 3)
    stop = start + rng.randint(3, 12)

    def body(v):
        pool = ir.concatenate([v, [0, 1, 3]])
        return ir.convolve(pool[first], pool[second], start, stop)

    pools = np.array([[*(rng.randrange(field.p) for _ in range(4)), 0, 1, 3] for _ in range(8)])
    found = run_gates(ir.trace(body, v=field[4]), v=pools[:, :4])["out"]
    wanted = [coefficients(field, pool[first], pool[second], start, stop) for pool in pools]
    assert np.array(found).tolist() == wanted


@pytest.mark.parametrize(
    ("shape", "products"),
    [
        ((18, 35, 17, 35), 35),
        ((9, 4, 3, 8), 8),
        ((4, 5, -3, 20), 8),
        ((9, 9, 0, 3), 5),
        ((4, 4, 3, 4), 4),
        ((1, 4, 0, 4), 4),
    ],
)
def test_a_product_and_its_undoing_take_one_field_product_for_each_point(shape, products):
    netlist = lower(convolved(GF4096, *shape))
    assert netlist.counts.toffoli_measured == 42 * products
    assert netlist.registers["anc"] <= 12 * (shape[3] - shape[2] + 2)


def test_a_constant_at_an_end_takes_no_point():
    def body(x, y):
        return ir.convolve(ir.concatenate([[0, 1], x, [0]]), y, 0, 10)

    assert lower(ir.trace(body, x=GF4096[3], y=GF4096[4])).counts.toffoli_measured == 42 * 6


def test_a_cleaned_product_is_not_run_twice():
    @ir.function
    def step(x, y):
        return ir.convolve(ir.linear([[1, 2, 3], [4, 5, 6], [7, 8, 1]], x), y, 1, 4)

    program = ir.trace(lambda x, y: step(step(step(x, y), y), y), x=GF4096[3], y=GF4096[3])
    netlist = lower(program, optimize="qubits")
    assert netlist.metadata["cleaned"] == ["step"]
    assert netlist.counts.toffoli_measured == 3 * 5 * 42


def mixed():
    def body(x, y):
        product = ir.convolve(x, y, 1, 5)
        return ir.select(product[0] < 8, product[1:] ** 2, 0).inverse()

    return ir.trace(body, x=FIELDS[2][3], y=FIELDS[2][4])


def test_the_interpreter_agrees():
    assert_matches_the_interpreter(mixed(), "toffoli")
    assert "convolve(" in str(mixed())


@pytest.mark.parametrize("name", ["convolve", "square", "inverse_if"])
def test_a_kernel_without_its_last_step_breaks_its_contract(name):
    modules = lower(mixed()).top.hierarchy()
    module = next(m for m in modules if m in PURPOSES and PURPOSES[m].operation == name)
    faulty = replace(module, ops=module.ops[:-1])
    assert Bench(faulty, contract_of(PURPOSES[module])).sample(0)


def test_the_kernels_meet_their_contracts():
    parts = check_modules(lower(mixed()), budget=5, jobs=1)
    assert parts.failure is None
    assert {"convolve", "square", "inverse_if"} <= set(parts.operations)


@pytest.mark.parametrize(
    ("declared", "stop", "cause"),
    [(ir.UInt(3)[2], 2, "field elements"), (GF4096[2, 2], 2, "vectors"), (GF4096[2], -1, "start")],
)
def test_misuse(declared, stop, cause):
    with pytest.raises(ir.IRError, match=cause):
        ir.trace(lambda x: ir.convolve(x, x, 0, stop), x=declared)
