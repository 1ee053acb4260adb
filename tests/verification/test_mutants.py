"""No change that alters what a netlist computes, or what it claims to, leaves it `proved`."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache

import mutants
import pytest

from revcomp import Params, compile_circuit, ir, load, lower, save, verify, verify_program
from revcomp.errors import InputError
from revcomp.verification.lowering.proof import prove_lowering

F67, GF = ir.Field(67), ir.Field(2**8)


def long_kernels(x, y, z):
    total = ir.dot(x, y) + ir.linear([[3, 20, 41, 7, 66, 12]], x)[0]
    chosen = ir.select(total == x[0], x[1] * x[2], total * (1 / y[0]))
    return chosen, ir.dot(z, z[::-1] * z[0])


SUBJECTS = {
    "indexer": lambda: compile_circuit(Params(5, 4, 3)),
    "narrow decoder": lambda: compile_circuit(Params(7, 7, 5), part="decoder", optimize="qubits"),
    "binary indexer": lambda: compile_circuit(Params(field=8, m=7, n=5)),
    "long kernels": lambda: lower(ir.trace(long_kernels, x=F67[6], y=F67[6], z=GF[5])),
}


@cache
def subject(name):
    netlist = SUBJECTS[name]()
    assert prove_lowering(netlist).status == "proved"
    return netlist


def differs(netlist):
    """Whether the simulator and the interpreter disagree on 2^17 states."""
    result = verify_program(netlist.source.program, netlist, samples=2**17, prove_modules=False)
    return result.verdict == "failed"


def outcomes(mutation, name, seeds):
    found = Counter()
    for seed in seeds:
        rng = random.Random(f"{mutation.__name__} {name} {seed}")
        while True:
            try:
                mutant = mutation(subject(name), rng)
                break
            except InputError:  # it broke a rule of sums, and is no netlist
                continue
        status = prove_lowering(mutant, jobs=1).status
        assert not (status == "proved" and differs(mutant)), seed
        found[status] += 1
    return found


@pytest.mark.parametrize("mutation", mutants.MUTATIONS)
def test_a_few_mutants_of_each_kind(mutation):
    assert outcomes(mutation, "indexer", range(-4, 0))["failed"]


@pytest.mark.slow
@pytest.mark.parametrize("name", SUBJECTS)
@pytest.mark.parametrize("mutation", mutants.MUTATIONS)
def test_308_mutants(mutation, name):
    assert outcomes(mutation, name, range(11))["failed"]


@pytest.mark.parametrize(
    ("body", "scalar", "size", "operands", "status"),
    [
        (lambda x, y: x + y, ir.Field(2**61 - 1), (), [(3**38 - 1, 61)], "failed"),
        (ir.dot, F67, (5,), [(2 * i + 30, 7) for i in range(10)], "partial"),
        (ir.dot, GF, (4,), [(2 * i + 30, 8) for i in range(8)], "partial"),
    ],
)
def test_a_fault_on_one_input_in_2_to_the_60(body, scalar, size, operands, status):
    kind = scalar[size] if size else scalar
    program = ir.trace(lambda x, y: body(x, y), x=kind, y=kind)
    true = lower(program)
    assert verify_program(program, true, samples=64).verdict == "verified"
    kernel = next(m for m, p in true.source.purposes.items() if p.operation in ("add", "dot"))
    mutant = mutants.with_module(true, kernel, mutants.faulty(kernel, operands))
    assert verify_program(program, mutant, prove_modules=False).verdict == "sampled"
    result = verify_program(program, mutant, samples=64)
    assert (result.verdict != "verified", result.lowering) == (True, status)
    assert kernel.name in result.checked


@pytest.mark.parametrize("keeps_its_gates", [True, False])
def test_a_file_whose_program_is_another_codes(tmp_path, cli, keeps_its_gates):
    params = Params(7, 6, 3)
    netlist, other = (
        compile_circuit(p) for p in (params, replace(params, points=(1, 2, 3, 4, 6, 5)))
    )
    if keeps_its_gates:
        mixed = replace(netlist, source=replace(netlist.source, program=other.source.program))
    else:
        mixed = replace(other, metadata=netlist.metadata)
    save(mixed, path := tmp_path / "mixed.rnl")
    result = verify(load(path), params, samples=8)
    assert (result.verdict, result.lowering) == ("failed", "failed")
    assert cli(f"verify {path} --samples 8").status == 1
