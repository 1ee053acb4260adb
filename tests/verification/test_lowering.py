"""Proofs of single modules, on true ones and on ones with a fault at one operand value."""

from dataclasses import replace

import pytest
from mutants import faulty, with_module

import revcomp
from revcomp import compile_circuit, ir, load, save
from revcomp.arithmetic.prime import field, horner, inversion, serial, sums
from revcomp.arithmetic.purposes import PURPOSES
from revcomp.compiler import lower
from revcomp.compiler.kernels import kernel
from revcomp.errors import InputError
from revcomp.ir.core.cells import constant_cell
from revcomp.netlist import Netlist
from revcomp.params import Params
from revcomp.verification import check_modules, verify
from revcomp.verification.lowering import module_runs
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.module_sat import breach

P61 = 2**61 - 1
F13, U3, U5 = ir.Field(13), ir.UInt(3), ir.UInt(5)


def alone(module):
    return Netlist(module, {"wires": module.width})


def test_the_command_says_what_is_proved(cli):
    command = "verify --p 5 --m 4 --n 3 --samples 4"
    report = cli(f"{command} --json").json
    tallies = report["parts"]["operations"].values()
    assert report["verdict"] == "sampled"
    assert sum(tally["sampled"] for tally in tallies) == 0
    assert sum(tally["proved_share"] for tally in tallies) == pytest.approx(1)
    assert "enumerated" in cli(command).out
    assert "parts" not in cli(f"{command} --no-module-proofs --json").json
    assert cli("verify --p 5 --m 4 --n 3 --no-module-proofs").status == 2


def test_a_fault_that_the_syndromes_miss_fails_the_circuit():
    params = Params(521, 4, 2, ell=1)
    true = compile_circuit(params, part="decoder")
    netlist = with_module(true, field.adder(521), faulty(field.adder(521), [(300, 10), (77, 10)]))
    options = {"part": "decoder", "samples": 12}
    assert verify(netlist, params, prove_modules=False, **options).verdict == "sampled"
    result = verify(netlist, params, **options)
    assert (result.verdict, result.counterexample) == ("failed", None)
    assert result.parts.failure.found_by == "enumeration"
    assert "add_mod_521 fails as `add_mod` on its own operands x0=300, x1=77" in result.checked


@pytest.mark.parametrize(
    ("effect", "reason"),
    [("output", "wrong output"), ("scratch", "dirty ancilla"), ("mark", "broken mark")],
)
@pytest.mark.parametrize(("p", "method"), [(521, "enumeration"), (P61, "sat")])
def test_one_wrong_operand_value_is_found(p, method, effect, reason):
    width, x, y = field.element_width(p), p // 3 & ~1, p // 7
    netlist = alone(faulty(field.adder(p), [(x, width), (y, width)], effect))
    assert check_modules(netlist, budget=0).failure is None
    failure = check_modules(netlist, budget=5).failure
    assert (failure.found_by, failure.operands.reason) == (method, reason)
    assert failure.operands.input in ({"x0": x, "x1": y}, {"x0": x + 1, "x1": y})


@pytest.mark.parametrize("batch", [5, 13, 40, 400])
def test_enumeration_in_batches_reaches_the_last_operands(monkeypatch, batch):
    monkeypatch.setattr(module_runs, "_BATCH", batch)
    module = faulty(kernel("mul_sub", (F13,) * 3, None, (1, 2, 4)).module, [(12, 4)] * 3, "scratch")
    failure = check_modules(alone(module)).failure
    assert failure.operands.input == {"x0": 12, "x1": 12, "x2": 12}


def test_an_accumulating_leaf_is_proved_for_every_total():
    true = sums._multiple(521, 24, 100).module
    assert check_modules(alone(true)).operations["add_multiple"].sat == 1
    failure = check_modules(alone(faulty(true, [(400, 10), (123456, 24)]))).failure
    assert (failure.found_by, failure.operands.input["total"]) == ("sat", 123456)


@pytest.mark.parametrize(
    ("name", "types", "attr", "pattern"),
    [
        ("add", (U3, U5), None, (0, 3)),
        ("add", (F13, F13), None, (0, 0)),
        ("sub", (U3, U5), None, (1, 2)),
        ("sub", (F13, F13), None, (constant_cell(5), 2)),
        ("xor", (U5, U3), None, (1, 2)),
        ("and", (U5, U3), None, (0, 2)),
        ("equal", (U3, F13, U5, F13), None, (0, 2, 4, 6)),
        ("less", (U3, F13, U5, F13), None, (0, 2, 4, 6)),
        ("any", (U3, F13), None, (0, 2)),
        ("select", (ir.Bit, U3, U5), None, (0, 2, 4)),
        ("cswap", (ir.Bit, F13, F13), None, (0, 3, 4)),
        ("split", (U3,), None, (0,)),
        ("join", (ir.Bit,) * 3, None, (0, 2, 0)),
        ("integer", (F13,), None, (0,)),
        ("residue", (ir.UInt(4),), F13, (1,)),
    ],
)
def test_formulas_agree_with_the_operations(name, types, attr, pattern):
    assert_both_methods_prove(kernel(name, types, attr, pattern).module)


def test_formulas_agree_with_the_contracts_of_leaves():
    assert_both_methods_prove(field.divider(13, 8))
    assert_both_methods_prove(inversion._euclid_step(13))
    assert_both_methods_prove(field.controlled_adder(13))
    assert_both_methods_prove(inversion._gcd_step(4))
    assert_both_methods_prove(inversion._bezout_step(13))
    assert_both_methods_prove(horner.doubler(13))
    assert_both_methods_prove(serial._signed_row(4))


def assert_both_methods_prove(module):
    contract = contract_of(PURPOSES[module])
    assert module_runs.Bench(module, contract).exhaust(contract.operands, 1) is None
    assert breach(module, contract, 60) == (True, None)


def test_a_wide_multiplier_is_only_sampled():
    wide = ir.Field(P61)
    parts = check_modules(lower(ir.trace(lambda a, b: (a + b) * b, a=wide, b=wide)), budget=5)
    product, total = parts.operations["mul"], parts.operations["add"]
    assert (product.enumeration, product.sat, product.sampled, product.proved_share) == (0, 0, 1, 0)
    assert (total.sat, total.sampled) == (1, 0)
    proved = sum(tally.proved_share for tally in parts.operations.values())
    assert product.sampled_share == pytest.approx(1 - proved)


@pytest.mark.slow
def test_a_product_of_256_bits_leaves_the_lowering_partial_and_is_named():
    wide = ir.Field(2**256 - 189)
    program = ir.trace(lambda a, b: a * b, a=wide, b=wide)
    result = revcomp.verify_program(program, lower(program), samples=64)
    assert (result.verdict, result.lowering) == ("sampled", "partial")
    assert "rests on the kernels mul_F" in result.checked


def test_a_file_keeps_the_operations_of_its_modules(tmp_path):
    netlist = compile_circuit(Params(5, 4, 3), optimize="qubits")
    save(netlist, tmp_path / "indexer.rnl")
    loaded = load(tmp_path / "indexer.rnl")
    assert check_modules(loaded) == check_modules(netlist)
    assert "nothing was proved" in str(check_modules(replace(loaded, source=None)))


@pytest.mark.parametrize("budget", [-1, float("nan"), "1"])
def test_a_bad_budget_is_refused(budget):
    with pytest.raises(InputError, match="budget"):
        check_modules(alone(field.adder(5)), budget=budget)


def test_the_seed_reaches_the_module_checks_of_a_program(monkeypatch):
    seeds, sample = set(), module_runs.Bench.sample
    monkeypatch.setattr(
        module_runs.Bench, "sample", lambda bench, seed: seeds.add(seed) or sample(bench, seed)
    )
    program = ir.trace(lambda a, b: a * b, a=ir.Field(P61), b=ir.Field(P61))
    result = revcomp.verify_program(program, revcomp.lower(program), samples=8, seed=5)
    assert (result.verdict, seeds) == ("sampled", {5})
