import pytest
from sums import summed_netlist

import revcomp
from revcomp.costs.kickmix import kickmix_cost
from revcomp.errors import InputError, InputWarning, TooLargeError

HEAD = 'REGISTER r0 "x"\n' + "".join(f"APPEND_TO_REGISTER q{wire} r0\n" for wire in range(3))
KEY = 'REGISTER r1 "k"\nAPPEND_TO_REGISTER b9 r1\n'
MIXED = "CCX q0 q1 q2; CX q0 q3; CX q0 q4; HMR q3 b0; HMR q4 b1; BIT_INVERT b0 if b1; "


@pytest.fixture
def kmx(tmp_path):
    def written(text, name="a"):
        (path := tmp_path / f"{name}.kmx").write_text(text.replace("; ", "\n"))
        return path

    return written


def verdict(a, b, **options):
    return revcomp.check_equivalence(a, b, **options).verdict


@pytest.mark.parametrize(
    ("gates", "same"),
    [
        ("R q3; CCX q0 q1 q3; CX q3 q2; HMR q3 b0; CZ q0 q1 if b0", True),
        ("CCX q0 q1 q3; CX q3 q2; HMR q3 b0; CZ q0 q2 if b0", False),
        ("CCX q0 q1 q3; CX q3 q2; HMR q3 b0", False),
        ("CCX q0 q1 q3; CX q3 q2; R q3", False),
        ("CX q0 q3; CCX q3 q1 q2; HMR q3 b0; Z q0 if b0", True),
        ("CCX q0 q1 q2; X q3; HMR q3 b0; NEG if b0", True),
        # A missing correction is not undone by a later flip of the qubit.
        ("CCX q0 q1 q2; CX q0 q3; HMR q3 b0; CX q0 q3", False),
        ("CCX q0 q1 q2; CX q0 q3; HMR q3 b0; BIT_STORE0 b0; Z q0 if b0", False),
        (MIXED + "Z q0 if b0", True),
        (MIXED + "Z q0 if b1", False),
        ("CCX q0 q1 q2; Z q0; X q0; Z q0; X q0; NEG", True),
        ("CCX q0 q1 q2; CCZ q0 q1 q2", False),
    ],
)
def test_corrections_are_checked_and_not_believed(kmx, gates, same):
    expected = "equivalent" if same else "different"
    assert verdict(kmx(HEAD + gates), kmx(HEAD + "CCX q0 q1 q2", "b")) == expected


def test_sums_come_back_with_their_count(tmp_path):
    netlist = summed_netlist()
    revcomp.save(netlist, tmp_path / "a.kmx")
    read = revcomp.load(tmp_path / "a.kmx")
    assert read.counts.toffoli_measured == netlist.counts.toffoli_measured
    assert verdict(read, netlist) == "equivalent"


def test_kinds_match_only_their_like(kmx, tmp_path):
    bit = kmx(HEAD + KEY + "Z q0 if b9")
    assert verdict(bit, kmx(HEAD + KEY + "X q0; Z q0 if b9; X q0; NEG if b9", "b")) == "equivalent"
    assert verdict(bit, kmx(HEAD + KEY + "Z q0", "b")) == "different"
    with pytest.raises(InputError, match=r"k is a classical bit in A, .* a qubit in B"):
        verdict(bit, kmx(HEAD + KEY.replace("b9", "q3") + "CZ q0 q3", "b"))
    with pytest.warns(InputWarning, match="k and phase as ordinary qubits"):
        revcomp.convert(bit, tmp_path / "a.qasm")
    with pytest.raises(InputError, match="the sign in one circuit and qubits in the other"):
        verdict(bit, tmp_path / "a.qasm")
    assert verdict(bit, tmp_path / "a.qasm", all_wires=True) == "equivalent"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("HMR q3 b0; X q0 if b0", ":6: X depends on an outcome"),
        ("HMR q3 b0; X q3; Z q0 if b0", ":7: the qubit measured on line 5 is used again"),
        ("HMR q3 b0; HMR q4 b1; PUSH_CONDITION if b0; Z q0 if b1", ":8: Z depends on two outcomes"),
        ("HMR q3 b0; BIT_INVERT b0 if b0", ":6: this BIT_INVERT neither"),
        (KEY + "HMR q3 b9", ":7: an outcome in a register"),
        (KEY + "HMR q3 b0 if b9", ":7: a conditional HMR"),
        (KEY + "BIT_INVERT b9", ":7: BIT_INVERT changes a bit of a register"),
        ("Z_POW q0 0.25", ":5: Z_POW is no gate"),
        ("APPEND_TO_REGISTER b0 r0", "both qubits and bits"),
        ("APPEND_TO_REGISTER q0 r1", "in registers twice"),
    ],
)
def test_what_is_no_netlist_is_refused_but_counted(kmx, text, cause):
    path = kmx(HEAD + text + "; CCZ q0 q1 q2")
    with pytest.raises(InputError, match=cause):
        revcomp.load(path)
    assert kickmix_cost(path).toffoli == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("H q0", "unknown instruction"),
        ("CX q0 q0", "distinct qubits"),
        ("CCX q0 q1", "expected 'CCX q0 q1 q2'"),
        ("CCX q0 q1 q2 q3 q4 q5", "expected 'CCX"),
        ("X q0 if", "expected 'X q0'"),
        ("X q0 if b0 b1", "expected 'X q0'"),
        ("X q0!", "expected 'X q0'"),
        ("X q1-1", "expected 'X q0'"),
        ("X q-1", "expected 'X q0'"),
        ("X q99999999999999999999", "below 10,000,000"),
        ("PUSH_CONDITION", "if b0"),
        ("POP_CONDITION if b0", "expected 'POP_CONDITION'"),
        ('REGISTER r0 "a\\z"', "backslash"),
        ("Z_POW q0 1e3", "Z_POW takes"),
        ("# @revcomp {", "invalid JSON"),
    ],
)
def test_a_bad_line_is_named(kmx, line, cause):
    with pytest.raises(InputError, match=f"a.kmx:3: .*{cause}"):
        kickmix_cost(kmx(f"# é\n\n{line}\n"))


def test_cost_counts_each_instruction_once_whatever_its_condition(kmx, cli):
    text = 'CCX q0 q1 q7 if b3 # one; \tPUSH_CONDITION if b0; CCZ q0  q1 q2; INFO_TAG "a \\P"; '
    text += "SWAP q0 q1; Z_POW q0 -0.75; Z_POW q0 0.5 if b1; Z_POW q0 0.1; DEBUG_PRINT q8"
    (row,) = cli(f"cost {kmx(HEAD + text)} --json").json["rows"]
    expected = {"toffoli": 2, "toffoli_measured": 2, "toffoli_depth": 2, "cnot": 3, "qubits": 9}
    expected |= {"ancillas": 6, "t_bare": 1, "cliffords": 1, "rotations": 1}
    assert {key: row[key] for key in expected} == expected


def test_limits_and_a_file_cut_short(tmp_path):
    path = tmp_path / "a.kmx"
    with pytest.raises(TooLargeError, match="--max-gates"):
        revcomp.save(summed_netlist(), path, max_gates=10)
    assert not path.exists()
    revcomp.save(summed_netlist(), path)
    with pytest.raises(TooLargeError, match="--max-gates"):
        revcomp.load(path, max_gates=10)
    path.write_text("\n".join(path.read_text().splitlines()[:-2]))
    with pytest.raises(InputError, match="cut short"):
        kickmix_cost(path)
    path.write_text("")
    with pytest.raises(InputError, match="no instruction"):
        kickmix_cost(path)


def test_the_commands_take_our_own_export(cli):
    code = "--p 5 --m 4 --n 2 --part streamed"
    written = cli(f"compile {code} -o s.kmx --json").json
    (row,) = cli("cost s.kmx --json").json["rows"]
    assert (row["toffoli"], row["qubits"]) == (written["toffoli_measured"], written["qubits"])
    assert cli("verify s.kmx --json").json["verdict"] == "verified"
    assert cli("convert s.kmx s.rnl").status == 0
    assert cli("verify s.rnl --json").json["verdict"] == "verified"
    assert "as ordinary qubits" in cli("convert s.kmx s.qasm").err
