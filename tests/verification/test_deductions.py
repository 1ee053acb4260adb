"""Each deduction on its own: it proves true kernels, and no mutant that enumeration refutes."""

import random
from dataclasses import replace

import numpy as np
import pytest

from revcomp import ir
from revcomp.arithmetic.purposes import PURPOSES
from revcomp.arithmetic.styles import LEAN, NARROW, NARROWEST, WIDE
from revcomp.compiler.kernels import kernel
from revcomp.errors import InputError
from revcomp.ir.core.cells import constant_cell
from revcomp.ir.core.graph import Table
from revcomp.netlist import Kind
from revcomp.verification.lowering.adders import gates
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.methods import methods_of
from revcomp.verification.lowering.module_runs import Bench

STYLES = pytest.mark.parametrize("style", [WIDE, LEAN, NARROW, NARROWEST], ids=lambda s: s.name)
F11, F13, GF = ir.Field(11), ir.Field(13), ir.Field(8)


def module_of(name, scalar, count, style=WIDE, row=None, pattern=None):
    attr = row and Table(np.array([row]), scalar)
    pattern = pattern or tuple(range(0, 2 * count, 2))
    return kernel(name, (scalar,) * count, attr, pattern, style).module


def deduced(module, purpose):
    methods = methods_of(module, contract_of(purpose), {**PURPOSES, module: purpose})
    return any(method.run(None, 1) for method in methods if method.how == "deduction")


@STYLES
@pytest.mark.parametrize("q", [67, 127, 2**8])
def test_long_kernels_are_proved(q, style):
    field, rng = ir.Field(q), random.Random(q)
    modules = [
        module_of("dot", field, 22, style),
        module_of("inverse", field, 1, replace(style, table=0)),
        *(
            module_of("linear", field, size, style, [rng.randrange(q) for _ in range(size)])
            for size in (3, 4, 5, 30)
        ),
    ]
    assert [module.name for module in modules if not deduced(module, PURPOSES[module])] == []


def test_a_sum_whose_first_term_repeats_its_bits_is_proved():
    module = module_of("linear", ir.Field(521), 5, row=[1, 5, 25, 125, 104])
    assert deduced(module, PURPOSES[module])


@STYLES
@pytest.mark.parametrize("size", [1, 2, 7, 64, 521])
def test_counts_are_proved(size, style):
    module = module_of("count", ir.Bit, size, style)
    assert deduced(module, PURPOSES[module])


def mutant_of(module, rng):
    ops, row = module.ops.copy(), rng.randrange(len(module.ops))
    wire, change = rng.randrange(module.width), rng.randrange(4)
    if change == 0:
        ops = np.delete(ops, row, axis=0)
    elif change == 1:
        ops[[row, row - 1]] = ops[[row - 1, row]]
    elif ops[row, 0] >= Kind.CALL:
        ops[row, 0] = Kind.CALL + Kind.UNCALL - ops[row, 0]
    else:
        # Its mirror image changes too, so that the scratch may still end at zero.
        alike = (ops[:, 1:] == ops[row, 1:]).all(axis=1) & (ops[:, 0] < Kind.CALL)
        column = rng.choice([c for c in (1, 2, 3) if ops[row, c] >= 0])
        if wire in ops[row, 1:]:
            ops = ops[~alike]
        else:
            ops[alike, column] = wire
    return replace(module, ops=ops)


SMALL = {
    "flat sum": lambda: module_of("linear", F13, 4, row=[3, 1, 7, 12]),
    "long sum": lambda: module_of("linear", F11, 5, NARROWEST, [3, 1, 7, 10, 4]),
    "divided sum": lambda: module_of("linear", F11, 5, LEAN, [3, 2, 7, 5, 4]),
    "dot": lambda: module_of("dot", F11, 4, LEAN),
    "products": lambda: module_of("dot", F13, 4).callees[0],
    "horner": lambda: module_of("dot", F13, 4, NARROWEST).callees[0],
    "inverse": lambda: module_of("inverse", F13, 1, replace(WIDE, table=0)),
    "narrow inverse": lambda: module_of("inverse", F13, 1, replace(NARROWEST, table=0)),
    "count": lambda: module_of("count", ir.Bit, 9),
    "count with a constant": lambda: module_of(
        "count", ir.Bit, 6, pattern=(0, 2, constant_cell(0), 6, 8, 10)
    ),
    "binary dot": lambda: module_of("dot", GF, 6),
    "binary product": lambda: module_of("mul", ir.Field(2**6), 2),
    "binary map": lambda: module_of("linear", GF, 4, row=[3, 1, 7, 5]),
    "binary inverse": lambda: module_of("inverse", ir.Field(2**8), 1, replace(WIDE, table=0)),
}


@pytest.mark.parametrize("count", [8, pytest.param(150, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", SMALL)
@pytest.mark.slow
def test_no_wrong_mutant_is_deduced(monkeypatch, name, count):
    monkeypatch.setattr(gates, "_FEW_STATES", 0)
    monkeypatch.setattr(gates, "MOST_STATES", 13**2)
    module, rng, wrong = SMALL[name](), random.Random(f"{name} {count}"), 0
    purpose = PURPOSES[module]
    contract = contract_of(purpose)
    assert deduced(module, purpose)
    for number in range(count):
        try:
            mutant = mutant_of(module, rng)
        except InputError:  # it broke a rule of sums, and is no module
            continue
        if Bench(mutant, contract).exhaust(contract.operands, 1):
            wrong += 1
            assert not deduced(mutant, purpose), number
    assert wrong
