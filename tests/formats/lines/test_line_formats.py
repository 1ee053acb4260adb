"""`.real`, `.tfc` and `.qc`, against Qiskit's operators and PyZX's reader."""

import math
import random
import warnings
from dataclasses import replace

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from revcomp.errors import InputError, InputWarning, TooLargeError
from revcomp.formats.lines import qc, real, tfc
from revcomp.formats.reading.assembler import Assembler
from revcomp.netlist import Netlist
from revcomp.netlist.ports import declared_ports
from revcomp.quantum import Gate, QuantumNetlist

MODULES = {".real": real, ".tfc": tfc, ".qc": qc}
QUANTUM = {
    "feyn_qft_4.qc", "pyzx_tof_4_tpar.qc", "revlib_decod24-v1_42.real", "revlib_v2_buses.real",
}  # fmt: skip
REAL = """.version 2.0
.numvars 4
.variables a b c d
.inputs "x" "x" 1 0
.outputs g f g h
.constants --10
.garbage 1-1-
.inputbus x a b
.begin
t3 a -b c # a remark
f3 a c d
t4 a b c d
.end
"""
TFC = ".v a,b,c,d\n.i b,a\n.o d,b\n.ol f,g\n.c 1,0\nBEGIN\nt3 a,b',c\nt4 a, b, c, d\nEND\n"
QC = ".v a b 0 d\n.i b a\n.o d b\n.c 1 0\nBEGIN\nH d\nZ a b d\nZd 0 d\nH d\nswap a b\nEND\n"
SAMPLES = {".real": REAL, ".tfc": TFC, ".qc": QC}


@pytest.fixture
def read(tmp_path):
    def run(suffix, text, encoding="utf-8", max_gates=10**6):
        path = tmp_path / f"in{suffix}"
        path.write_bytes(text.encode(encoding))
        return MODULES[suffix].read(path, max_gates)

    return run


@pytest.fixture
def rewritten(tmp_path):
    def run(circuit, suffix):
        path = tmp_path / f"out{suffix}"
        with path.open("wb") as stream:
            MODULES[suffix].write(QuantumNetlist.of(circuit), stream)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return MODULES[suffix].read(path, 10**6), path.read_text()

    return run


def file_of(suffix, lines, names="a b c d e"):
    header = (
        f".variables {names}\n.begin\n%s\n.end"
        if suffix == ".real"
        else f".v {names}\nBEGIN\n%s\nEND"
    )
    return header % "\n".join(lines)


def rows_of(circuit):
    return [row for gates in QuantumNetlist.of(circuit).flat_gates() for row in gates.rows.tolist()]


def ports_of(circuit):
    return declared_ports(circuit.registers, circuit.metadata).to_json()


def content(circuit):
    return type(circuit), list(circuit.registers.items()), circuit.metadata, rows_of(circuit)


def same_operator(circuit, expected):
    """Whether the two agree where the added wires start at zero, and leave them so."""
    ours = QuantumCircuit(circuit.qubits)
    for gates in QuantumNetlist.of(circuit).flat_gates():
        for (kind, *wires), angle in zip(gates.rows.tolist(), gates.angles, strict=True):
            angles = [angle] if kind >= Gate.RY else []
            getattr(ours, Gate(kind).spelling)(*angles, *(wire for wire in wires if wire >= 0))
    size = 2**expected.num_qubits
    return Operator(Operator(ours).data[:size, :size]).equiv(Operator(expected))


def controlled(circuit, gate, wires, negated=()):
    """Append a Qiskit gate on the last of the wires, by its matrix, controlled by the others."""
    controls = wires[: -gate.num_qubits]
    state = sum(1 << place for place, wire in enumerate(controls) if wire not in negated)
    active = state + (np.arange(2**gate.num_qubits) << len(controls))
    matrix = np.eye(2 ** len(wires), dtype=complex)
    matrix[np.ix_(active, active)] = gate.to_matrix()
    circuit.unitary(matrix, wires)


FLIPS = {"t{}": library.XGate(), "f{}": library.SwapGate()}
ROOTS = {"v": library.SXGate(), "v+": library.SXdgGate()}
PHASES = {
    "tof": library.XGate(), "swap": library.SwapGate(), "Z": library.ZGate(),
    "Zd": library.ZGate(), "T": library.TGate(), "T*": library.TdgGate(), "S": library.SGate(),
    "P*": library.SdgGate(),
}  # fmt: skip


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("suffix", "gates", "negative"),
    [(".real", FLIPS | ROOTS, "-{}"), (".tfc", FLIPS, "{}'"), (".qc", PHASES | FLIPS, "{}'")],
)
def test_gates_with_any_controls(read, suffix, gates, negative, seed):
    rng, lines, expected = random.Random(seed), [], QuantumCircuit(5)
    for name, gate in rng.sample(list(gates.items()) * 2, 2 * len(gates)):
        wires = rng.sample(range(5), rng.randint(gate.num_qubits, 4))
        negated = [wire for wire in wires[: -gate.num_qubits] if rng.random() < 0.4]
        names = [(negative if wire in negated else "{}").format("abcde"[wire]) for wire in wires]
        lines.append(f"{name.format(len(wires))} {(',' if suffix == '.tfc' else ' ').join(names)}")
        controlled(expected, gate, wires, negated)
    assert same_operator(read(suffix, file_of(suffix, lines)), expected)


def test_peres_gates(read):
    circuit = read(".real", file_of(".real", ["p a b c", "pi c d a"]))
    assert rows_of(circuit) == [[2, 0, 1, 2], [1, 0, -1, 1], [1, 2, -1, 3], [2, 2, 3, 0]]


@pytest.mark.parametrize(
    ("suffix", "gates", "choices"),
    [
        (".qc", {"H": library.HGate(), "Z": library.ZGate(), "tof": library.XGate()}, "H H Z tof"),
        (".real", ROOTS | {"t": library.XGate()}, "v v+ t"),
    ],
)
def test_cancelling_never_changes_the_operator(read, suffix, gates, choices):
    rng, cancelled = random.Random(1), 0
    for _ in range(150):
        steps = []
        for name in rng.choices(choices.split(), k=3):
            size = 1 if name == "H" else 2 if name in ROOTS else rng.randint(1, 3)
            steps.append((name, rng.sample(range(3), size)))
        steps += [step for step in steps[::-1] if step[0] in ("H", *ROOTS) or rng.random() < 0.5]
        expected = QuantumCircuit(3)
        for name, wires in steps:
            controlled(expected, gates[name], wires)
        lines = [" ".join([name, *map(str, wires)]) for name, wires in steps]
        circuit = read(suffix, file_of(suffix, lines, "0 1 2"))
        assert same_operator(circuit, expected), lines
        cancelled += isinstance(circuit, Netlist) and any(s[0] in ("H", *ROOTS) for s in steps)
    assert cancelled >= 15


@pytest.mark.parametrize(
    ("suffix", "lines", "rows"),
    [
        (".qc", "H a;Z a b c;tof b c;Zd d a;Z a;H a",
         [[2, 2, 1, 0], [1, 1, -1, 2], [1, 3, -1, 0], [0, -1, -1, 0]]),
        (".qc", "H a;H b;tof a b;H a;H b", [[1, 1, -1, 0]]),
        (".qc", "H a;Z a b c d;H a", [[3, 1, 2, 5], [2, 5, 3, 0], [4, 1, 2, 5]]),
        (".real", "v a c;t2 a b;v+ b c;t2 a b;v b c", [[1, 0, -1, 1], [1, 0, -1, 1], [2, 0, 1, 2]]),
    ],
)  # fmt: skip
def test_disguised_toffolis_become_a_netlist(read, suffix, lines, rows):
    circuit = read(suffix, file_of(suffix, lines.split(";")))
    assert isinstance(circuit, Netlist)
    assert rows_of(circuit) == rows


@pytest.mark.parametrize("angle", [0.3, -math.pi, 3 * math.pi / 4, 2 * math.pi])
@pytest.mark.parametrize("controls", range(4))
def test_controlled_phase(controls, angle):
    assembler, expected = Assembler(100), QuantumCircuit(4)
    assembler.controlled_phase(range(controls), 3, angle, negated=[1])
    controlled(expected, library.PhaseGate(angle), [*range(controls), 3], [1])
    assert same_operator(assembler.finish({"q": 4}, {}), expected)


def test_added_wires_follow_an_anc_that_is_not_last():
    assembler = Assembler(100)
    assembler.controlled_x([1, 2, 3], 4)
    circuit = assembler.finish({"anc": 1, "x": 4}, {})
    assert circuit.registers == {"anc": 1, "x": 4, "anc_": 1}
    assert (ports_of(circuit)["clean"], ports_of(circuit)["added"]) == ([0, 5], [5])


def test_declared_ports(read):
    assert ports_of(read(".real", REAL)) == {
        "inputs": [0, 1], "ones": [2], "outputs": [1, 3], "clean": [4], "added": [4],
    }  # fmt: skip
    circuit = read(".qc", QC)
    assert circuit.registers == {"q": 4}
    assert ports_of(circuit) == {
        "inputs": [1, 0], "ones": [2], "outputs": [3, 1], "clean": [], "added": [],
    }  # fmt: skip


@pytest.mark.parametrize("target", MODULES)
@pytest.mark.parametrize("source", MODULES)
def test_round_trip(read, rewritten, source, target):
    circuit = read(source, SAMPLES[source])
    again, text = rewritten(circuit, target)
    assert content(again) == content(circuit)
    bare = read(target, "\n".join(line for line in text.split("\n") if not line.startswith("#")))
    for key in ("inputs", "ones", "outputs"):
        assert sorted(ports_of(bare)[key]) == sorted(ports_of(circuit)[key])


@pytest.mark.parametrize("suffix", MODULES)
def test_registers_metadata_and_marks_survive(rewritten, suffix):
    assembler = Assembler(100)
    for gate in (Gate.AND, Gate.CCX, Gate.UNAND) * 2:
        assembler.gate(gate, 0, 1, 2)
    circuit = assembler.finish({"y": 1, "none": 0, "x": 1, "anc": 1}, {"note": "BEGIN # é\nEND"})
    again, _ = rewritten(circuit, suffix)
    assert content(again) == content(circuit)
    assert (again.counts.toffoli_measured, again.top.scratch) == (4, 1)


def test_pyzx_reads_our_qc(read, rewritten):
    import pyzx

    gates = "H a\nT a\nT* b\nS 0\nP* d\nY b\nX a\ntof a b 0 d\nEND"
    circuit = read(".qc", QC.replace("END", gates))
    named = QuantumNetlist(circuit.top, circuit.registers, {**circuit.metadata, "BEGIN": "END"})
    again, text = rewritten(named, ".qc")
    assert content(again) == content(named)
    theirs = QuantumCircuit.from_qasm_str(pyzx.Circuit.from_qc(text).to_qasm())
    assert theirs.num_qubits == circuit.qubits
    assert same_operator(circuit, theirs)


def test_an_edited_header_wins_over_the_comments(read, rewritten):
    _, text = rewritten(read(".real", REAL), ".real")
    with pytest.warns(InputWarning, match="differ from the comments"):
        circuit = read(".real", text.replace(".constants --100", ".constants --010"))
    assert ports_of(circuit)["ones"] == [3]


@pytest.mark.parametrize(
    ("suffix", "header", "inputs", "outputs"),
    [
        (".real", '.variables a b c;.inputs y 0 "x 1";.outputs g f h;.constants -0-;.garbage 1--',
         ["y", "x 1"], ["f", "h"]),
        (".real", ".variables a b;.outputs b a", None, ["b", "a"]),
        (".real", ".variables a b", None, None),
        (".tfc", ".v a,b,c;.i b,a;.o c,a;.ol f,g", ["b", "a"], ["f", "g"]),
        (".tfc", ".v c,b,a;.i b,a;.o c,a", ["b", "a"], ["c", "a"]),
        (".qc", ".v b a", ["b", "a"], ["b", "a"]),
        (".qc", ".v a b;.o b a", None, None),
        (".qc", ".v a b;.i b a", None, None),
    ],
)  # fmt: skip
def test_labels_are_read_and_kept(read, rewritten, suffix, header, inputs, outputs):
    ends = ".begin;.end" if suffix == ".real" else "BEGIN;END"
    circuit = read(suffix, f"{header};{ends}".replace(";", "\n"))
    labels = circuit.metadata.get("labels", {})
    assert (labels.get("inputs"), labels.get("outputs")) == (inputs, outputs)
    for target in MODULES:
        assert content(rewritten(circuit, target)[0]) == content(circuit)


def test_labels_are_written_for_other_tools(read, rewritten):
    circuit = read(".tfc", ".v a,b,c\n.i c,a\n.o b,a\n.ol f,g\nBEGIN\nEND")
    assert ".inputs a 0 c\n.outputs g f g\n" in rewritten(circuit, ".real")[1]
    assert ".v a,q1,c\n.i c,a\n.o q1,a\n.ol f,g\n" in rewritten(circuit, ".tfc")[1]


@pytest.mark.parametrize("suffix", MODULES)
@pytest.mark.parametrize(
    "labels", [["a\nt1 q0", '#, "'], ["", "\ud800"], ["q1", "END"], ["a", "A"]]
)
def test_any_label_survives(read, rewritten, suffix, labels):
    plain = read(".real", file_of(".real", ["t2 a b"], "a b"))
    circuit = replace(plain, metadata={"labels": {"inputs": labels, "outputs": labels}})
    assert content(rewritten(circuit, suffix)[0]) == content(circuit)


@pytest.mark.parametrize(
    ("suffix", "old", "new"), [(".real", "g g g f", "g f g g"), (".tfc", ".ol f,g", ".ol g,f")]
)
def test_edited_labels_win_over_the_comments(read, rewritten, suffix, old, new):
    _, text = rewritten(read(".tfc", TFC), suffix)
    with pytest.warns(InputWarning, match="labels differ from the comments"):
        circuit = read(suffix, text.replace(old, new))
    assert circuit.metadata["labels"]["outputs"] == ["g", "f"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (".ol f,g", ".ol f", "4: .ol has 1 labels for 2 wires"),
        (".o d,b\n.ol f,g", ".o", "declares no outputs"),
        (".v", '# @revcomp {"a": 1}\n.v', "1: @revcomp is not used"),
        (".v", '# @registers {"widths": {"a": 1}, "measured": ["a"]}\n.v', "measurements"),
    ],
)
def test_what_is_left_out_is_a_warning(read, old, new, message):
    with pytest.warns(InputWarning, match=message):
        assert isinstance(read(".tfc", TFC.replace(old, new)), Netlist)


@pytest.mark.parametrize("suffix", MODULES)
@pytest.mark.parametrize(
    "measurements",
    [
        {"measured": ("q",)},
        {"readout": {"z": (2, -1, 0), "END": (0,)}},
        {"measured": ("q",), "readout": {"q_out": (1, 0, 2)}},
    ],
)
def test_layouts_and_measurements_survive(read, rewritten, suffix, measurements):
    ports = {"inputs": [2, 0], "ones": [], "outputs": [1, 0], "clean": [2], "added": []}
    top = read(".real", file_of(".real", ["t2 a b"], "a b c")).top
    circuit = QuantumNetlist(top, {"q": 3}, {"ports": ports, "declared_by": ["x"]}, **measurements)
    again, _ = rewritten(circuit, suffix)
    assert content(again) == content(circuit) and again.measured == circuit.measured
    assert list(again.final_measurements().items()) == list(circuit.final_measurements().items())


@pytest.mark.parametrize(("suffix", "gate"), [(".real", "h"), (".tfc", "h"), (".qc", "ry")])
def test_a_writer_names_the_gate_that_it_cannot_hold(rewritten, suffix, gate):
    assembler = Assembler(100)
    assembler.gate(Gate.H, 0)
    assembler.gate(Gate.RY, 0, angle=0.5)
    with pytest.raises(InputError, match=f"cannot hold the gate {gate};"):
        rewritten(assembler.finish({"q": 1}, {}), suffix)


@pytest.mark.parametrize("suffix", MODULES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_spelling_changes_nothing(read, suffix, encoding):
    text = SAMPLES[suffix]
    first, rest = text.split("\n", 1)
    messy = f"{first}\n{rest.swapcase()}".replace(" ", " \t").replace("\n", " \r\n\r\n\t")
    assert repr(content(read(suffix, messy, encoding))).lower() == (
        repr(content(read(suffix, text))).lower()
    )


def test_a_wrong_size_is_a_warning(read):
    with pytest.warns(InputWarning, match=r"in\.real:3: t2 has 3 wires"):
        circuit = read(".real", file_of(".real", ["t2 a b c"]))
    assert rows_of(circuit) == [[2, 0, 1, 2]]


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        (".real", "t4 a b c d", "t4 a b a d", "12: .*used twice"),
        (".real", "f3 a c d", "f3 c c d", "11: .*used twice"),
        (".real", "f3 a c d", "f3 a -c d", "11: only a control"),
        (".real", "f3 a c d", "q3 a c d", "11: unknown gate 'q3'"),
        (".real", "f3 a c d", "p a c", "11: a Peres gate takes 3"),
        (".real", "f3 a c d", "t1 z", "11: no wire 'z'"),
        (".real", ".numvars 4", ".numvars " + "9" * 5000, "2: .numvars is"),
        (".real", "--10", "-x10", "6: .constants must"),
        (".real", "a b c d\n.in", "a b c a\n.in", "3: wire 'a' is declared twice"),
        (".real", ".end", ".end\nt1 a", "14: only comments"),
        (".tfc", ".c 1,0", ".c 1", "5: .c must"),
        (".tfc", ".o d,b", ".o d,d", "3: .o names a wire twice"),
        (".tfc", ".ol", ".i", "4: .i is given twice"),
        (".qc", "Z a b d", "Z", "7: the gate needs"),
        (".qc", "Z a b d", "H a b", "7: H takes 1 wire"),
        (".qc", "BEGIN", "BEGIN f (a)", "5: subcircuits"),
        (".qc", ".v", "# @revcomp {}\n# @revcomp {}\n.v", "2: @revcomp is given twice"),
        (".qc", ".v", '# @registers {"order": 1}\n.v', "1: .*unknown key 'order'"),
        (".qc", ".v", '# @registers {"widths": {"q": 4}, "readout": {"c": [4]}}\n.v', "1: .*or -1"),
        (".qc", ".v", '# @registers {"widths": 4}\n.v', "1: @registers must"),
        (".qc", ".v", '# @registers {"widths": {"q": 99999999999}}\n.v', "1: .*past the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_name_file_and_line(read, suffix, old, new, message):
    with pytest.raises(InputError, match=rf"in\{suffix}:{message}"):
        read(suffix, SAMPLES[suffix].replace(old, new))


@pytest.mark.filterwarnings("ignore::revcomp.errors.InputWarning")
@pytest.mark.parametrize("suffix", MODULES)
def test_every_truncation_is_refused(read, suffix):
    text = SAMPLES[suffix].rstrip()
    for length in range(len(text)):
        with pytest.raises(InputError):
            read(suffix, text[:length])


def test_too_many_gates(read):
    text = file_of(".tfc", ["t1 a"] * 4)
    assert read(".tfc", text, max_gates=4).counts.x == 4
    with pytest.raises(TooLargeError, match=r"in\.tfc:6: .*--max-gates"):
        read(".tfc", text, max_gates=3)


@pytest.mark.parametrize("pair", [("3_17_13", "3_17_15"), ("c2_181", "c2_182")])
def test_public_v_circuits_compute_what_their_toffoli_twins_do(public_circuits, pair):
    outputs = []
    for name in pair:
        circuit, rng = real.read(public_circuits / f"revlib_{name}.real", 10**6), random.Random(0)
        wires = [rng.getrandbits(4096) for _ in range(circuit.registers["q"])]
        wires += [0] * circuit.ancillas + [2**4096 - 1]
        for _, first, second, target in circuit.top.ops.tolist():
            wires[target] ^= wires[first] & wires[second]
        outputs.append([wire for wire in wires if wire])
    assert outputs[0] == outputs[1]


@pytest.mark.filterwarnings("ignore::revcomp.errors.InputWarning")
def test_public_circuits(public_circuits, rewritten):
    paths = [path for path in sorted(public_circuits.iterdir()) if path.suffix in MODULES]
    assert paths
    for path in paths:
        circuit = MODULES[path.suffix].read(path, 10**6)
        assert isinstance(circuit, Netlist) == (path.name not in QUANTUM), path.name
        for suffix in MODULES if isinstance(circuit, Netlist) else [".qc"]:
            assert content(rewritten(circuit, suffix)[0]) == content(circuit), path.name
