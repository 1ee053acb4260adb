import random
import re
from dataclasses import replace

import pytest
from qiskit import qasm2
from samples import contents, gate_list, marked_netlist, random_netlist, tower

from revcomp import InputError, TooLargeError, load, save
from revcomp.netlist import Builder, Netlist

TEXT = """\
OPENQASM 2.0;
include "qelib1.inc";
// @revcomp {"note": "sample \\u00e9"}
qreg a[3];
qreg out[1];
qreg anc[1];
ccx a[2],a[0],anc[0]; // @and
ccx anc[0],a[1],out[0];
ccx a[2],a[0],anc[0]; // @unand
x a[0];
cx a[1],a[2];
"""


def test_the_text_written(tmp_path):
    save(marked_netlist(), tmp_path / "a.QASM")
    framed = TEXT.replace("// @revcomp ", "// @revcomp-begin\n// @revcomp ") + "// @revcomp-end\n"
    assert (tmp_path / "a.QASM").read_text() == framed


def test_a_round_trip_keeps_gates_marks_and_metadata(tmp_path):
    hostile = replace(marked_netlist(), metadata={"note": "\nx a[0];\u2028x a[1]; // @and"})
    for netlist in [hostile, *map(random_netlist, range(20))]:
        save(netlist, tmp_path / "a.qasm")
        assert contents(load(tmp_path / "a.qasm")) == contents(netlist)


def test_long_indices_keep_their_zeros(tmp_path):
    indices = [0, 9, 10, 9_999, 10_000, 10_001, 200_030, 99_999_989]
    builder = Builder("wide", 10**8)
    for index in indices:
        builder.cx(9, 10 + index)
    save(Netlist(builder.finish(), {"a": 10, "none": 0, "b": 10**8 - 10}), tmp_path / "a.qasm")
    lines = (tmp_path / "a.qasm").read_text().splitlines()
    assert lines[5:-1] == [f"cx a[9],b[{index}];" for index in indices]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n\r\n"),
        (",a", " ,\ta"),
        ("[0]", " [ 0 ] "),
        (",", ",\n  // between operands\n"),
        ("];\n", "]; "),
        ("; // @and", "\n; //@and by hand"),
        ("cx ", "CX\t"),
        ("x a[0];", "creg c[2]; barrier a, out[0]; x a[0]; // and x a[1]; café"),
        ("x a[0];", "x a[0]; // @and"),
        ("cx a[1],a[2];\n", "cx a[1],a[2];"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_layout_changes_nothing(opened, old, new, encoding):
    assert old in TEXT
    assert contents(opened(TEXT.replace(old, new), encoding)) == contents(marked_netlist())


def test_inserted_gates_are_read_and_leave_the_marks_in_place(opened):
    gates = gate_list(marked_netlist().top)
    text = TEXT.replace("; // @and", "; x out; // @and") + "cx out[0],a;\n" * 2
    fanout = [[1, 3, -1, target] for target in range(3)]
    assert gate_list(opened(text).top) == [gates[0], [0, -1, -1, 3], *gates[1:], *fanout * 2]


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ("hh a[0];", "12: no gate 'hh' is defined"),
        ("x a[3];", "12: an index of a must lie in 0..2; got 3"),
        ("x a[-1];", "12: expected a qubit"),
        ("\nx b[0];", "13: no qreg 'b' is declared"),
        ("cx a[1],a[1];", "12: a gate's qubits must be distinct"),
        ("cx a[1],a;", "12: a gate's qubits must be distinct"),
        ("cx out,a;", "12: a gate's registers must be equally wide"),
        ("ccx a[0],a[1];", "12: ccx takes 3 qubit(s)"),
        ("x a[0]\nx a[0];", "12-13: expected a qubit"),
        ("barrier a\nx a[0];", "12-13: expected a qubit"),
        ("cx a[0],\na[", "12: the file ends before the ;"),
        ("qreg a[1];", "12: register 'a' is declared twice"),
        ("qreg b;", "12: expected a register"),
        ("qreg b[1000000000000];", "12: 1,000,000,000,005 qubits are past the limit"),
        ('include "mine.inc";', "12: only qelib1.inc"),
        ("// @revcomp {", "12: invalid JSON"),
        ("// @revcomp {}", "12: two @revcomp comments disagree"),
    ],
)
def test_an_error_names_file_and_line(opened, added, message):
    with pytest.raises(InputError, match=re.escape(f"a.qasm:{message}")):
        opened(TEXT + added)


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "declares no qreg"), ("OPENQASM 4.0;", "version must be"), ("x q[0];", "no qreg 'q'")],
)
def test_other_files_are_refused(opened, text, message):
    with pytest.raises(InputError, match=message):
        opened(text)


def test_random_damage_gives_a_netlist_or_one_line(opened):
    rng, refused = random.Random(0), 0
    for _ in range(400):
        at = rng.randrange(len(TEXT))
        text = TEXT[:at] + rng.choice(["", *'[];,/\n\0 9x"{é']) + TEXT[at + rng.randrange(3) :]
        try:
            assert opened(text).counts.gates <= 5
        except InputError as error:
            assert "\n" not in str(error)
            refused += 1
    assert refused > 200


def test_the_limit_on_gates_holds_both_ways(tmp_path, opened):
    with pytest.raises(TooLargeError, match=r"134,217,728 gates in about [\d,]+ MB.*--max-gates"):
        save(tower(27), tmp_path / "big.qasm")
    with pytest.raises(TooLargeError):
        save(tower(3), tmp_path / "big.qasm", max_gates=7)
    assert not list(tmp_path.iterdir())
    save(tower(3), tmp_path / "big.qasm", max_gates=8)
    assert load(tmp_path / "big.qasm", max_gates=8).counts.x == 8
    with pytest.raises(TooLargeError, match=r"big\.qasm:12: .* more than 7 gates"):
        load(tmp_path / "big.qasm", max_gates=7)
    with pytest.raises(TooLargeError, match="more than 7 gates"):
        opened(TEXT + "x a;", max_gates=7)


@pytest.mark.parametrize("name", ["x", "pi", "Upper", "a b", "q[1]; x q"])
def test_a_register_name_that_other_tools_refuse_is_respelled(tmp_path, name):
    netlist = replace(marked_netlist(), registers={name: 3, "r0_x": 1, "anc": 1})
    save(netlist, tmp_path / "a.qasm")
    assert qasm2.load(tmp_path / "a.qasm", strict=True).num_qubits == 5
    assert contents(load(tmp_path / "a.qasm")) == contents(netlist)
