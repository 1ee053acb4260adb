from dataclasses import replace

import numpy as np
import pytest

import revcomp
from revcomp import ir
from revcomp.arithmetic.prime import field
from revcomp.compiler.kernels import kernel
from revcomp.netlist import Builder, Kind, Module, Netlist
from revcomp.netlist.module import inverted
from revcomp.netlist.ports import default_ports
from revcomp.passes import PASSES, simplify
from revcomp.quantum import Block, Gate, QuantumNetlist
from revcomp.quantum.block import hierarchy

X, CX, CCX, AND, UNAND = range(5)
REWRITES = {**PASSES, "simplify": simplify}


def module_of(width, *gates, scratch=0):
    rows = [(kind, *[*wires[:-1], -1, -1][:2], wires[-1]) for kind, *wires in gates]
    return Module("m", width, scratch, np.array(rows, np.int32).reshape(-1, 4))


def netlist_of(module, inputs):
    """Wires from `inputs` on start at zero, and every wire is an output."""
    registers = {"q": module.width}
    ports = replace(default_ports(registers), inputs=np.arange(inputs))
    return Netlist(module, registers, {"ports": ports.to_json()})


def random_module(rng):
    """Four inputs, two zeros and a scratch wire, with calls, many repeats and some true marks."""
    callee = module_of(3, (CX, 0, 2), (CX, 2, 1), (CX, 0, 2), scratch=1)
    b, used = Builder("random", 6), []
    values = np.arange(16) >> np.arange(6)[:, None] & 1
    for _ in range(40):
        gate = int(rng.integers(4)), *rng.permutation(6)[:3].tolist()
        if used and rng.random() < 0.5:
            gate = used[-rng.integers(1, min(4, len(used)) + 1)]
        used.append(gate)
        kind, first, second, target = gate
        before = values[target].any()
        values[target] ^= (1, values[first], values[first] & values[second], values[first])[kind]
        if kind == X:
            b.x(target)
        elif kind == CX:
            b.cx(first, target)
        elif kind == CCX:
            mark = AND if not before else CCX if values[target].any() else UNAND
            b.ccx(first, second, target, mark if rng.random() < 0.5 else CCX)
        else:
            b.call(callee, [first, target], inverse=bool(rng.integers(2)))
    return b.finish()


def check_rewrite(old, new, states):
    forward = revcomp.simulate(Netlist(new, {"q": new.width}), {"q": states})
    expected = revcomp.simulate(Netlist(old, {"q": old.width}), {"q": states})
    assert forward.registers == expected.registers
    undoing = Netlist(replace(new, ops=inverted(new.ops)), {"q": new.width})
    backward = revcomp.simulate(undoing, forward.registers)
    assert backward.registers == {"q": states}
    assert not any(forward.faults)
    assert not any(backward.faults)
    before, after = (
        (c.gates, c.toffoli, c.toffoli_measured, c.unmarked + c.unands)
        for c in (old.counts, new.counts)
    )
    assert all(now <= then for now, then in zip(after, before, strict=True))


def verdict(old, new, inputs):
    return revcomp.check_equivalence(netlist_of(old, inputs), netlist_of(new, inputs)).verdict


def without_marks(module):
    ops = module.ops.copy()
    ops[np.isin(ops[:, 0], (AND, UNAND)), 0] = CCX
    return replace(module, ops=ops)


@pytest.mark.parametrize("name", REWRITES)
def test_a_pass_keeps_the_map_and_the_marks_of_random_circuits(name):
    rng, removed = np.random.default_rng(1), 0
    for trial in range(60):
        old = random_module(rng)
        new = REWRITES[name](old, [4, 5])
        check_rewrite(old, new, list(range(16)))
        assert trial >= 3 or verdict(old, new, 4) == "equivalent"
        removed += len(old.ops) - len(new.ops)
    assert removed > 0


@pytest.mark.parametrize("name", REWRITES)
@pytest.mark.parametrize("operation", ["mul", "less"])
def test_a_pass_keeps_the_map_of_a_kernel_whose_marks_were_taken_off(name, operation):
    old = without_marks(kernel(operation, (ir.Field(13),) * 2, None, (0, 2)).module)
    new = REWRITES[name](old, range(8, old.width))
    check_rewrite(old, new, [x + 16 * y for x in range(13) for y in range(13)])
    assert verdict(old, new, 8) == "equivalent"


def test_simplify_finds_the_marks_of_a_modular_adder_again():
    bare = without_marks(field.adder(13))
    assert simplify(bare).counts.toffoli_measured < bare.counts.toffoli_measured


@pytest.mark.parametrize(
    ("name", "gates", "expected"),
    [
        (
            "cancel",
            [(CCX, 0, 1, 2), (CX, 0, 2), (CX, 1, 3), (CCX, 1, 0, 2)],
            [(CX, 0, 2), (CX, 1, 3)],
        ),
        ("cancel", [(X, 0), (CX, 0, 1), (CX, 1, 2), (CX, 1, 2), (CX, 0, 1), (X, 0)], []),
        ("cancel", [(CX, 0, 1), (X, 0), (CX, 0, 1)], None),
        ("cancel", [(CX, 0, 1), (CX, 1, 2), (CX, 0, 1)], None),
        ("cancel", [(CX, 2, 3), (UNAND, 0, 1, 3), (CX, 2, 3)], None),
        ("propagate", [(CCX, 0, 3, 1), (CX, 3, 2)], []),
        ("propagate", [(X, 3), (CCX, 3, 0, 1), (CX, 3, 2)], [(X, 3), (CX, 0, 1), (X, 2)]),
        ("propagate", [(CX, 0, 3), (X, 3), (CCX, 0, 3, 1)], [(CX, 0, 3), (X, 3)]),
        (
            "propagate",
            [(CCX, 0, 1, 3), (CX, 2, 0), (CX, 2, 0), (CCX, 1, 0, 3)],
            [(AND, 0, 1, 3), (CX, 2, 0), (CX, 2, 0), (UNAND, 1, 0, 3)],
        ),
        (
            "propagate",
            [(CCX, 0, 1, 3), (CX, 2, 0), (CCX, 0, 1, 3)],
            [(AND, 0, 1, 3), (CX, 2, 0), (CCX, 0, 1, 3)],
        ),
    ],
)
def test_a_pass_rewrites_what_it_should_and_no_more(name, gates, expected):
    result = PASSES[name](module_of(4, *gates), [3])
    assert (
        result.ops.tolist() == module_of(4, *(gates if expected is None else expected)).ops.tolist()
    )


def test_clean_scratch_shows_that_the_last_toffoli_clears_it():
    gates = [(CCX, 0, 1, 4), (CCX, 0, 2, 4), (CX, 4, 3), (CX, 1, 2), (CCX, 0, 2, 4), (CX, 1, 2)]
    old = module_of(5, *gates, scratch=1)
    new = PASSES["propagate_back"](old, ())
    assert (new.counts.unands, PASSES["propagate"](old, ()).counts.unands) == (1, 0)
    check_rewrite(old, new, list(range(16)))


def test_a_call_is_a_barrier_on_its_own_wires_only():
    b = Builder("m", 3)
    with b.computed(lambda: b.flip([0, 2])):
        b.call(module_of(2, (CX, 0, 1)), [0, 1])
    assert simplify(b.finish()).ops[:, 0].tolist() == [X, Kind.CALL, X]


def test_a_zero_wire_must_exist():
    with pytest.raises(revcomp.InputError, match="below 2; got 2"):
        simplify(module_of(2, (X, 0)), [2])


@pytest.fixture(scope="module")
def mirrored():
    often = module_of(4, (CCX, 0, 1, 2), (X, 0), (CCX, 0, 1, 3))
    once = module_of(4, (CCX, 0, 1, 2), (CCX, 0, 1, 3), (CX, 2, 3))
    b = Builder("top", 5)
    with b.computed(lambda: b.call(replace(often, name="often"), range(4))):
        b.call(replace(once, name="once"), range(1, 5))
        b.ccx(0, 1, 4)
    return Netlist(b.finish(), {"q": 5})


def test_reduce_t_keeps_the_unitary_and_the_mirror(mirrored):
    reduced = revcomp.reduce_t(mirrored)
    assert revcomp.check_equivalence(mirrored, reduced).verdict == "equivalent"
    first, *_, last = reduced.top.parts
    assert (first.callee, first.inverse, last.inverse) == (last.callee, False, True)
    gates = revcomp.to_qiskit(reduced).count_ops()
    assert "ccx" not in gates
    assert gates["t"] + gates["tdg"] == revcomp.cost(reduced).t_count < 7 * mirrored.counts.toffoli


def test_reduce_t_keeps_the_unitary_of_compiled_leaves():
    netlist = revcomp.compile_circuit(revcomp.Params(3, 3, 2), part="decoder")
    old = netlist.top.hierarchy()
    leaves = [m for m in old if not m.callees and 1 < m.counts.toffoli < 12 and m.width < 11][:3]
    assert leaves
    for leaf in leaves:
        alone = Netlist(replace(leaf, scratch=0), {"q": leaf.width})
        assert revcomp.check_equivalence(alone, revcomp.reduce_t(alone)).verdict == "equivalent"


def test_the_work_limit_goes_to_the_most_used_leaf(mirrored):
    def blocks(work):
        top = revcomp.reduce_t(mirrored, work=work).top
        return [each.name for each in hierarchy(top) if isinstance(each, Block)]

    assert (blocks(0), blocks(1000)) == ([], ["often", "top"])


def test_reduce_t_on_the_command_line(cli, mirrored):
    revcomp.save(mirrored, "a.rnl")
    [row] = cli("cost a.rnl --reduce-t --json").json["rows"]
    assert row["t_count"] == revcomp.cost(revcomp.reduce_t(mirrored)).t_count
    flags = "--p 2 --m 2 --n 1 --ell 1 --reduce-t"
    written = cli(f"compile {flags} -o a.qasm --json").json
    circuit = QuantumNetlist.of(revcomp.load("a.qasm"))
    assert revcomp.cost(circuit).t_count == written["t_count"]
    assert circuit.top.counts[Gate.T] > 0
    assert cli(f"compile {flags} -o b.rnl").status == 2
    assert "needs a circuit of X, CNOT and Toffoli" in cli("cost a.qasm --reduce-t").err
