"""Classical bits and the sign, from the IR to the counts and the file."""

from dataclasses import replace

import numpy as np
import pytest
from places import DATA

import revcomp
from revcomp import ir
from revcomp.compiler.goals import Goal
from revcomp.compiler.lowering import emit
from revcomp.compiler.plans import best_plan
from revcomp.errors import InputError
from revcomp.netlist import Builder, Netlist
from revcomp.netlist.erasure import measured_steps
from revcomp.netlist.flatten import flatten
from revcomp.verification.lowering.contracts.kernels import kernel_contract

U3, GF8 = ir.UInt(3), ir.Field(8)
KEY = ir.Classical(U3[2])


def product(x, key, out, phase):
    ir.update(phase, ir.parity, x[0], x[1])
    ir.update(phase, ir.parity, key, ir.element(x, GF8))
    ir.update(phase, ir.parity, 5, x[1])


def folded(x, key, out, phase):
    def step(bit, item):
        return bit ^ ir.parity(*item)

    def odd(key, x):
        return ir.fold(step, ir.zeros(ir.Bit), zip(key, x, strict=True))

    ir.update(phase, odd, key, x)
    ir.update(out, ir.parity, key, x)


def mixed(x, key, out, phase):
    @ir.function
    def scaled(k, integer, element):
        return (ir.element(k, GF8) * element).integer() + integer

    def odd(key, x):
        mask = ir.stack([key[0], x[1]])
        both = ir.stack([scaled(key[1], x[0], ir.element(x[0], GF8)), x[0]])
        return ir.parity(mask, both) & (key[0] < x[1])

    ir.update(phase, odd, key, x)
    ir.update(out, ir.parity, x[0], x[1] + key[0])
    ir.update(out, ir.parity, ir.stack([key[0], x[1]]), x)


def copied(x, key, out, phase):
    ir.update(x, lambda k: k, key)
    ir.update(out, ir.parity, x[0], x[1])
    ir.update(phase, ir.parity, x[0], x[1])


def program_of(body):
    return ir.program(body, x=U3[2], key=KEY, out=ir.Bit, phase=ir.Sign)


def real_toffolis(netlist):
    """Counted row by row on the steps of an export, in which the sign is a measured wire."""
    sign = np.isin(np.arange(netlist.width), netlist.wires("phase"))
    rows = np.concatenate(list(measured_steps(netlist.top, measured=sign))).tolist()
    key = set(netlist.wires("key"))
    assert not any(target in key for *_, target in rows)
    return sum(kind in (2, 3) and not key & {first, second} for kind, first, second, _ in rows)


@pytest.mark.parametrize("optimize", ["toffoli", "qubits"])
@pytest.mark.parametrize("body", [product, folded, mixed, copied])
def test_gates_plans_and_counts_agree(body, optimize):
    program, goal = program_of(body), Goal.of(optimize, None)
    plan = best_plan(goal, lambda: program)
    netlist = emit(plan, goal)
    assert revcomp.verify_program(program, netlist).verdict == "verified"
    row = revcomp.cost(netlist)
    assert plan.toffolis == netlist.counts.toffoli_measured == real_toffolis(netlist)
    assert plan.qubits == netlist.qubits == row.qubits == netlist.top.width - 7
    every = sum(int((rows[:, 0] >= 2).sum()) for rows in flatten(netlist.top))
    assert (row.toffoli, row.toffoli_measured) == (every, plan.toffolis)
    assert netlist.counts.toffoli == every
    for key in "toffoli", "toffoli_measured", "cnot":
        assert sum(stage[key] for stage in row.stages.values()) == getattr(row, key)


def test_parities_onto_the_sign_or_under_a_classical_mask_are_free():
    direct = revcomp.lower(program_of(product), max_qubits=7)
    assert (direct.counts.toffoli, direct.counts.toffoli_measured, direct.ancillas) == (9, 0, 0)
    assert revcomp.lower(program_of(folded)).counts.toffoli_measured == 0
    assert revcomp.lower(program_of(copied)).counts.toffoli_measured == 3


@pytest.mark.parametrize("width", [1, 5, 70])
def test_the_interpreter_gives_the_parity(width):
    rng = np.random.default_rng(width)
    u, v = ([int.from_bytes(rng.bytes(9)) % 2**width for _ in range(60)] for _ in "uv")
    program = ir.trace(ir.parity, mask=ir.UInt(width)[3], values=ir.UInt(width)[3])
    mask, values = (np.array(side, object).reshape(20, 3) for side in (u, v))
    wanted = [sum(each.bit_count() for each in row) % 2 for row in mask & values]
    assert program.run(mask=mask, values=values)["out"].tolist() == wanted


def test_element_has_no_gates_in_a_prime_field():
    def square(x):
        return ir.element(x, ir.Field(7)) * ir.element(x, ir.Field(7))

    netlist = revcomp.lower(ir.trace(square, x=U3))
    assert revcomp.simulate(netlist, {"x": list(range(7))}).registers["out"] == [
        0,
        1,
        4,
        2,
        2,
        4,
        1,
    ]
    assert not any(module.name.startswith("residue") for module in netlist.top.hierarchy())


def test_the_kernels_have_contracts_on_every_bit_pattern():
    contract = kernel_contract("parity", (U3, ir.Field(7)), None, (0, 2), [6])
    assert contract.states == 2**6
    program = program_of(mixed)
    result = revcomp.verify_program(program, revcomp.lower(program), samples=64)
    assert (result.verdict, result.lowering) == ("verified", "proved")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (lambda x, key, out, phase: ir.update(key, lambda v: v, x), "updates key, which is class"),
        (lambda x, key, out, phase: ir.update(out, lambda v: v, phase), "reads phase, the sign"),
        (lambda x, key, out, phase: ir.update(out, lambda v: v, ~phase), "reads phase, the sign"),
        (lambda x, key, out, phase: ir.parity(key, x[0]), "one shape and width"),
        (lambda x, key, out, phase: ir.element(x, ir.Field(3)), "at most 2 bits"),
    ],
)
def test_misuse_is_named(body, cause):
    with pytest.raises(ir.IRError, match=cause):
        program_of(body)


@pytest.mark.parametrize(
    ("kinds", "cause"),
    [
        ({"c": "classical"}, "in module 'inner', a gate targets a classical wire"),
        ({"a": "sign"}, "the sign controls a gate"),
        ({"c": "sign"}, "claimed to be zero"),
        ({"a": "sign", "b": "sign"}, "one register of one wire"),
        ({"a": "quantum"}, "must be classical or sign"),
        ({"d": "sign"}, "is no register"),
    ],
)
def test_a_netlist_with_false_kinds_is_refused(kinds, cause):
    inner, top = Builder("inner", 3), Builder("top", 3)
    inner.and_(0, 1, 2)
    top.call(inner.finish(), [1, 0, 2])
    with pytest.raises(InputError, match=cause):
        Netlist(top.finish(), dict.fromkeys("abc", 1), kinds=kinds)


def test_version_3_keeps_the_kinds(tmp_path):
    read = revcomp.convert(DATA / "version3.rnl", tmp_path / "again.rnl")
    assert (tmp_path / "again.rnl").read_bytes()[:56] == (DATA / "version3.rnl").read_bytes()[:56]
    assert (read.kinds, read.qubits) == ({"key": "classical", "phase": "sign"}, 7)
    assert revcomp.verify_program(program_of(product), read).verdict == "verified"
    assert revcomp.checksum(replace(read, kinds={"phase": "sign"})) != revcomp.checksum(read)
