"""Proofs of the modules of binary fields, on true ones and on ones with a planted fault."""

import pytest

from revcomp import ir
from revcomp.arithmetic.binary import products
from revcomp.arithmetic.binary.algebra import BinaryField
from revcomp.arithmetic.logic import equal_onto
from revcomp.arithmetic.purposes import PURPOSES
from revcomp.compiler import lower
from revcomp.netlist import Builder, Netlist
from revcomp.netlist.builder import ONE, ZERO
from revcomp.verification import check_modules
from revcomp.verification.lowering import degrees, module_runs
from revcomp.verification.lowering.contracts import contract_of

MODULUS = 1 << 32 | 0x8D


def planted(fault):
    true = products.multiplier(BinaryField(MODULUS))
    b = Builder(true.name, true.width)
    fault(b)
    b.call(true, range(true.width))
    wrong = b.finish()
    PURPOSES[wrong] = PURPOSES[true]
    return check_modules(Netlist(wrong, {"wires": wrong.width}), budget=5)


@pytest.mark.parametrize("modulus", [0x7, 0x25, 0x1009, 0x201B, MODULUS])
def test_every_module_is_proved_but_a_wide_inverse(modulus):
    F = ir.Field(1 << modulus.bit_length() - 1, modulus)

    def body(v, n):
        w = ir.linear([[2, 3], [F.p - 1, 1]], v)
        u = ir.rescale(ir.dot(v, w) + v[0] * v[0] + ir.residue(n, F)[0], F.p - 2)
        return u.inverse() * v[1] + 3 * w[0]

    parts = check_modules(lower(ir.trace(body, v=F[2], n=ir.UInt(2))), budget=20)
    assert parts.failure is None
    assert {"xor_product", "xor_multiple", "linear", "dot", "rescale"} <= set(parts.operations)
    sampled = [name for name, tally in parts.operations.items() if tally.sampled]
    assert sampled == ["inverse"] * (modulus == MODULUS)
    assert sum(tally.proved_share for tally in parts.operations.values()) == pytest.approx(1)


@pytest.mark.parametrize(
    "fault", [lambda b: b.x(70), lambda b: b.cx(95, 64), lambda b: b.ccx(62, 63, 80)]
)
def test_the_deciding_operands_find_a_fault_of_each_degree(monkeypatch, fault):
    monkeypatch.setattr(module_runs.Bench, "sample", lambda self, seed: None)
    monkeypatch.setattr(degrees, "_BATCH_NUMBERS", 1000)
    assert planted(fault).failure.found_by == "degree"


def test_a_fault_of_high_degree_is_never_called_proved():
    def fault(b):
        def rare():
            (met,) = b.alloc(1)
            equal_onto(b, range(64), [ONE, ZERO, ZERO, ONE] * 16, met)
            return met

        with b.computed(rare) as met:
            b.cx(met, 64)

    parts = planted(fault)
    tally = parts.operations["xor_product"]
    # The true multiplier inside it is the one that is proved.
    assert (parts.failure, tally.sampled, tally.degree) == (None, 1, 1)


def test_the_deciding_operands_are_all_of_low_weight():
    contract = contract_of(PURPOSES[products.multiplier(BinaryField(0xB))])
    found = {
        int(x | y << 3 | z << 6)
        for c in degrees.deciding_operands(contract)
        for x, y, z in zip(*c, strict=True)
    }
    assert found == {number for number in range(512) if number.bit_count() <= 2}
    assert degrees.deciding_states(contract) == len(found)
