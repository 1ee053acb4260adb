import csv
import io
import random
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

import revcomp
from revcomp.costs import gate_counts
from revcomp.netlist import Builder, Kind, Netlist
from revcomp.netlist.flatten import flatten
from revcomp.quantum import QuantumNetlist
from revcomp.quantum.gates import Gate
from revcomp.quantum.sketch import Sketch

SMALL = "--p 3 --m 3 --n 1"
GATE_KEYS = ("x", "cnot", "toffoli", "toffoli_measured", "t_count", "t_measured")


def random_netlist(seed, metadata=None):
    rng, modules = random.Random(seed), []
    for level, name in enumerate(["a", "b", "clean_a", "c", "d", "top"]):
        width = 4 + 2 * level
        b = Builder(name, width)
        for _ in range(8):
            first, second, target = rng.sample(range(width), 3)
            if modules and rng.random() < 0.4:
                callee = rng.choice(modules)
                b.call(callee, rng.sample(range(width), callee.width), inverse=rng.random() < 0.5)
            elif (kind := rng.randrange(5)) >= Kind.CCX:
                b.ccx(first, second, target, kind)
            else:
                b.gates([kind, first if kind == Kind.CX else -1, -1, target])
        modules.append(b.finish())
    return Netlist(modules[-1], {"q": modules[-1].width}, metadata or {})


def walk(module, inverse=False, path=()):
    """Each gate's kind, with the names of the modules around it below the top."""
    for kind, callee, *_ in module.ops.tolist():
        if kind >= Kind.CALL:
            inner = module.callees[callee]
            yield from walk(inner, inverse != (kind == Kind.UNCALL), (*path, inner.name))
        else:
            swapped = {Kind.AND: Kind.UNAND, Kind.UNAND: Kind.AND} if inverse else {}
            yield swapped.get(kind, kind), path


def expected_counts(kinds):
    found = Counter(kinds)
    measured = found[Kind.CCX] + found[Kind.AND]
    toffoli = measured + found[Kind.UNAND]
    values = found[Kind.X], found[Kind.CX], toffoli, measured, 7 * toffoli, 4 * measured
    return dict(zip(GATE_KEYS, values, strict=True))


def qiskit_depth(netlist):
    return revcomp.to_qiskit(netlist).depth(lambda step: step.operation.name == "ccx")


@pytest.mark.parametrize("seed", range(12))
def test_counts_and_depth_are_those_of_the_flat_gates(seed):
    netlist = random_netlist(seed)
    exact, bound = revcomp.cost(netlist), revcomp.cost(netlist, depth_gates=0)
    kinds = np.concatenate(list(flatten(netlist.top)))[:, 0].tolist()
    assert exact.to_dict().items() >= expected_counts(kinds).items()
    assert (exact.toffoli_depth, exact.toffoli_depth_exact) == (qiskit_depth(netlist), True)
    assert exact.toffoli_depth <= bound.toffoli_depth <= exact.toffoli
    assert bound.toffoli_depth_exact == (not netlist.top.callees)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("labels", [None, {"a": "A", "c": "C"}, {"b": "B", "d": "B", "a": "other"}])
def test_a_gate_belongs_to_the_outermost_labelled_module(seed, labels):
    netlist = random_netlist(seed, labels and {"stages": labels})
    kinds = defaultdict(list)
    for kind, path in walk(netlist.top):
        names = [name.removeprefix("clean_") for name in path]
        found = names if labels is None else [labels[name] for name in names if name in labels]
        kinds[found[0] if found else "other"].append(kind)
    assert revcomp.cost(netlist).stages == {k: expected_counts(v) for k, v in kinds.items()}


@pytest.mark.slow
def test_a_compiled_circuit_agrees_with_qiskit():
    netlist = revcomp.compile_circuit(revcomp.Params(3, 3, 2))
    cost, found = revcomp.cost(netlist), revcomp.to_qiskit(netlist).count_ops()
    assert (cost.x, cost.cnot, cost.toffoli) == (found["x"], found["cx"], found["ccx"])
    assert cost.toffoli_depth == qiskit_depth(netlist)
    assert cost.toffoli_depth <= revcomp.cost(netlist, depth_gates=0).toffoli_depth
    for key in GATE_KEYS:
        assert sum(stage[key] for stage in cost.stages.values()) == getattr(cost, key)


def test_a_quantum_circuit_has_stages_depth_and_bare_t_gates():
    inner, sketch = random_netlist(1), Sketch("top", 28)
    sketch.each(Gate.T, [0, 1, 2])
    sketch.each(Gate.H, [0, 20])
    sketch.call(inner.top, range(14))
    sketch.call(inner.top, range(14, 28), inverse=True)
    circuit = QuantumNetlist(sketch.finish(), {"q": 28})
    cost, half = revcomp.cost(circuit), revcomp.cost(inner, depth_gates=0)
    assert (cost.t_bare, cost.cliffords, cost.t_count) == (3, 2, 3 + 14 * half.toffoli)
    assert cost.stages["other"]["t_measured"] == 3
    assert cost.stages["top"]["toffoli_measured"] == half.toffoli + inner.counts.unmarked
    assert cost.toffoli_depth == qiskit_depth(circuit)
    assert revcomp.cost(circuit, depth_gates=0).toffoli_depth == half.toffoli_depth


@pytest.mark.parametrize(
    ("gates", "t_count", "rotations"),
    [
        ("rz(pi/4) a; rz(-3*pi/4) a; rz(pi/2) a; rz(0) a; rz(17*pi/4) a;", 3, 0),
        ("ry(pi/4) a; ry(pi) a; rx(-pi/4) a; rx(pi/2) a; sx a; p(5*pi/4) a;", 3, 0),
        ("u3(pi/2,0,pi) a; u3(pi/4,pi/4,pi/2) a; u2(pi/4,0) a; u1(0.7853981633974483) a;", 4, 0),
        ("crz(pi/2) a,b; cp(pi/2) a,b; rzz(pi/4) a,b;", 6, 0),
        ("rz(pi/8) a; ry(0.78539816) a; rz(1e-9) a; rx(1e18) a; rz(pi/4) a;", 1, 4),
    ],
)
def test_eighths_of_a_turn_are_no_rotations(tmp_path, gates, t_count, rotations):
    header = 'OPENQASM 2.0; include "qelib1.inc"; qreg a[1]; qreg b[1];'
    (tmp_path / "a.qasm").write_text(header + gates)
    cost = revcomp.cost(revcomp.load(tmp_path / "a.qasm"))
    assert (cost.t_count, cost.rotations) == (t_count, rotations)


def test_eighths_of_a_turn_are_found_through_calls():
    inner, top = Sketch("inner", 3), Sketch("top", 3)
    inner.gate(Gate.RZ, 0, angle=np.pi / 4)
    inner.gate(Gate.RY, 0, angle=0.1)
    inner.gate(Gate.AND, 0, 1, 2)
    block = inner.finish()
    top.call(block, range(3))
    top.call(block, range(3), inverse=True)
    cost = revcomp.cost(QuantumNetlist(top.finish(), {"q": 3}))
    assert (cost.t_bare, cost.rotations, cost.toffoli, cost.toffoli_measured) == (2, 2, 2, 1)
    assert list(cost.stages) == ["inner"] and cost.stages["inner"]["t_bare"] == 2
    assert gate_counts(block) == {
        "x": 0, "cnot": 0, "toffoli": 1, "toffoli_measured": 1, "t_count": 8, "t_measured": 5,
        "t_bare": 1, "rotations": 1, "cliffords": 0,
    }  # fmt: skip


def test_a_clifford_t_circuit_costs_what_its_file_does(tmp_path):
    netlist = revcomp.compile_circuit(revcomp.Params(3, 3, 1))
    circuit = replace(QuantumNetlist.of(netlist), clifford_t=True)
    revcomp.save(circuit, tmp_path / "a.qasm")
    written = revcomp.cost(revcomp.load(tmp_path / "a.qasm"))
    assert replace(revcomp.cost(circuit), stages={}) == replace(written, stages={})
    assert (written.toffoli, written.t_count) == (0, 7 * netlist.counts.toffoli)
    measured = replace(circuit, measure_ands=True)
    cost, found = revcomp.cost(measured), revcomp.to_qiskit(measured).count_ops()
    assert (cost.t_measured, cost.cnot) == (found["t"] + found["tdg"], found["cx"])
    assert cost.toffoli == found["measure"]


@pytest.mark.parametrize("levels", [30, 70])
def test_the_bound_sees_parallel_calls_and_does_not_overflow(levels):
    b = Builder("leaf", 3)
    b.ccx(0, 1, 2)
    for level in range(levels):
        inner, b = b.finish(), Builder(f"twice{level}", 3)
        b.call(inner, range(3))
        b.call(inner, range(3), inverse=True)
    inner, b = b.finish(), Builder("top", 6)
    b.call(inner, range(3))
    b.call(inner, range(3, 6))
    cost = revcomp.cost(Netlist(b.finish(), {"q": 6}))
    assert (cost.toffoli, cost.toffoli_depth_exact) == (2 ** (levels + 1), False)
    assert cost.toffoli_depth == (2**levels if levels < 62 else cost.toffoli)


def test_sizes_run_in_step_and_other_lists_multiply(cli):
    result = cli("cost --p 3,5 --m 3,4 --n 1 --ell 0,3..4 --part indexer,decoder --json")
    rows, skipped = result.json["rows"], result.json["skipped"]
    assert [(row["p"], row["m"], row["part"]) for row in rows] == [
        (p, m, part) for p, m in [(3, 3), (5, 4)] for part in ("indexer", "decoder")
    ]
    assert len(skipped) == result.err.count("note: skipped") == 8
    assert all(f"--ell {entry['request']['ell']} is past" in entry["reason"] for entry in skipped)
    [alone] = cli("cost --p 5 --m 4 --n 1 --ell 0 --part decoder --json").json["rows"]
    assert rows[-1] == alone | {"request": {"p": 5, "m": 4, "n": 1, "ell": 0, "part": "decoder"}}


def test_a_sweep_takes_an_instance_and_says_what_auto_picked(cli):
    cli(f"instance {SMALL} --points 2,0,1 -o opi.json")
    line = "cost --instance opi.json --decoder auto,gs"
    assert [row["points"] for row in cli(f"{line} --json").json["rows"]] == [[2, 0, 1]] * 2
    auto, gs = csv.DictReader(io.StringIO(cli(f"{line} --format csv").out))
    assert (auto["decoder_asked"], gs["decoder_asked"], gs["decoder"]) == ("auto", "gs", "gs")
    assert auto["decoder"] not in ("", "auto")


def test_a_sweep_with_nothing_left_is_bad_input(cli):
    result = cli(f"cost {SMALL} --ell 7,8 --json")
    assert (result.status, result.out) == (2, "")
    assert "all 2 combinations" in result.err.splitlines()[-1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--p 3,5 --m 2,3,4 --n 1", "must have one length; got 2, 3, 1"),
        ("--p 3,5 --n 1", "missing --m"),
        ("--p five --m 3 --n 1", "got 'five'"),
        (f"{SMALL} --ell 1,", "got ''"),
        (f"{SMALL} --ell 2..1", "must go upward"),
        (f"{SMALL} --ell 0..{10**30}", "limit of 1,000 rows"),
        (f"{SMALL} --ell 0..99 --sigma 0..99", "10,000 rows"),
        (f"{SMALL} --ell 0,1 --part sampler", "one value of --ell"),
        ("--instance opi.json --n 1,2", "cannot be lists"),
        (f"{SMALL} --format html", "--format must be one of"),
        (f"{SMALL} --format csv --json", "give one"),
        (f"{SMALL} --plot a.txt", "--plot must end in"),
        (f"{SMALL} --depth-gates -1", "at least 0"),
    ],
)
def test_bad_flags_get_one_line(cli, flags, message):
    result = cli(f"cost {flags}")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err


@pytest.mark.parametrize("stages", [["a"], {"a": 1}])
def test_damaged_stages_are_bad_input(stages):
    with pytest.raises(revcomp.InputError, match="map module names to labels"):
        revcomp.cost(random_netlist(0, {"stages": stages}))


@pytest.mark.parametrize(
    ("form", "label"), [("table", "<="), ("csv", "<="), ("markdown", "<="), ("latex", r"$\le$ ")]
)
def test_every_format_labels_a_bound(cli, form, label):
    netlist = random_netlist(1)
    revcomp.save(netlist, "a.rnl")
    bound = revcomp.cost(netlist, depth_gates=0).toffoli_depth
    command = f"cost a.rnl --format {form} --columns toffoli_depth"
    assert f"{label}{bound}" in cli(f"{command} --depth-gates 0").out
    assert label not in cli(command).out


@pytest.mark.parametrize("flags", ["a.rnl --stages", f"{SMALL} --part sampler"])
def test_csv_is_one_table_with_the_stages_of_the_json(cli, flags):
    revcomp.save(random_netlist(1), "a.rnl")
    [row] = cli(f"cost {flags} --json").json["rows"]
    lines = list(csv.DictReader(io.StringIO(cli(f"cost {flags} --format csv").out)))
    for line, counts in zip(lines, [*row["stages"], row], strict=False):
        assert [int(line[key]) for key in GATE_KEYS] == [counts[key] for key in GATE_KEYS]
    assert [line["stage"] for line in lines[: len(row["stages"])]] == [
        stage["stage"] for stage in row["stages"]
    ]


@pytest.mark.parametrize(
    ("form", "name", "shown"),
    [
        ("csv", '=SUM(1,"2")', '"\'=SUM(1,""2"")"'),
        ("csv", " @a\nb", r"' @a\nb"),
        ("markdown", "a|<b>_c_ d_e", r"a\|\<b\>\_c\_ d_e"),
        ("latex", "\\x{a_b}&5%\n", r"\textbackslash{}x\{a\_b\}\&5\%\textbackslash{}n"),
    ],
)
def test_names_stay_text(cli, form, name, shown):
    metadata = {"decoder": name, "stages": {"top": name}}
    revcomp.save(replace(random_netlist(0), metadata=metadata), "a.rnl")
    assert cli(f"cost a.rnl --stages --format {form}").out.count(shown) >= 2


def test_plots_name_their_lines_and_stages(cli, tmp_path):
    assert cli(f"cost {SMALL} --ell 0,johnson --decoder auto,gs --plot a.svg").status == 0
    drawn = (tmp_path / "a.svg").read_text()
    assert all(text in drawn for text in ("decoder=auto", "decoder=gs", "measured ANDs", "radius"))
    revcomp.save(random_netlist(0, {"stages": {"top": "$not^^math$"}}), "a.rnl")
    assert cli("cost a.rnl --plot b.svg").status == 0
    assert "$not^^math$" in (tmp_path / "b.svg").read_text()
