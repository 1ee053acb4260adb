import itertools
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from places import ROOT
from samples import marked_netlist

import revcomp
from revcomp.cli.app import app
from revcomp.cli.arguments.states import _program
from revcomp.ir import IRError

SMALL = "--p 3 --m 3 --n 2"


def edit(path, added):
    Path(path).write_text(Path(path).read_text() + added)


def replay_arguments(result):
    words = shlex.split(result.out.splitlines()[-1])
    return shlex.join(words[words.index("run") :])


@pytest.fixture
def no_compiler(monkeypatch):
    monkeypatch.setattr(
        "revcomp.circuits.compile_circuit", lambda *_, **__: pytest.fail("compiled")
    )


@pytest.mark.parametrize("name", ["a.rnl", "a.qasm"])
@pytest.mark.parametrize("part", ["indexer", "decoder"])
@pytest.mark.slow
def test_a_file_costs_and_verifies_like_the_flags_that_made_it(cli, name, part):
    flags = f"{SMALL} --points 2,0,1 --ell johnson --sigma 1 --padding tight --part {part}"
    written = cli(f"compile {flags} -o {name} --json").json
    [row] = cli(f"cost {flags} --json").json["rows"]
    [read] = cli(f"cost {name} --json").json["rows"]
    # A flat file has no modules, and so no stages.
    assert read == (row if name == "a.rnl" else row | {"stages": read["stages"]})
    assert written.items() >= {"file": name, **row}.items()
    assert row.items() >= {"points": [2, 0, 1], "sigma": 1, "part": part}.items()
    result = cli(f"verify {name} --jobs 1 --json")
    assert (result.status, result.err, result.json["verdict"]) == (0, "", "verified")
    # The checksum covers the hierarchy, which only .rnl keeps.
    flat = {} if name == "a.rnl" else {"checksum": revcomp.checksum(revcomp.load(name))}
    assert result.json == cli(f"verify {flags} --json").json | flat


def test_cost_counts_a_circuit_without_parameters(cli):
    revcomp.save(marked_netlist(), "a.qasm")
    counts = {"x": 1, "cnot": 1, "toffoli": 3, "toffoli_measured": 2, "qubits": 5, "ancillas": 1}
    assert cli("cost a.qasm --json").json["rows"][0].items() >= counts.items()
    title, header, cells = cli("cost a.qasm --columns all").out.splitlines()
    assert title == "a.qasm"
    shown = dict(zip(header.split(), cells.split(), strict=True))
    assert shown.items() >= {"decoder": "-", **{k: str(v) for k, v in counts.items()}}.items()


def test_run_prints_the_fiber_in_order(cli):
    errors = [
        list(error)
        for error in itertools.product(range(5), repeat=4)
        if error.count(0) == 2
        and [sum(y * x**j for x, y in enumerate(error, 1)) % 5 for j in range(3)] == [3, 0, 4]
    ]
    assert len(errors) == 2
    assert cli("run --p 5 --m 4 --n 3 --syndrome 3,0,4 --json").json["list"] == errors
    lines = cli("run --p 5 --m 4 --n 3 --syndrome 3,0,4").out.splitlines()
    assert [line.strip() for line in lines[1:]] == [",".join(map(str, e)) for e in errors]


def test_an_invalid_syndrome_has_no_errors_and_gets_a_note(cli):
    result = cli(f"run {SMALL} --syndrome 3,0 --json")
    assert (result.status, result.json["list"]) == (0, [])
    assert "3 is no residue mod 3" in result.err


def test_run_does_not_show_the_list_of_a_faulty_decoder(cli):
    cli(f"compile {SMALL} --part decoder -o a.qasm")
    edit("a.qasm", "x anc[0];")
    result = cli("run a.qasm --syndrome 1,0 --json")
    assert (result.status, "list" in result.json) == (1, False)
    assert "dirty ancilla" in result.json["fault"]


@pytest.mark.parametrize(
    ("added", "reason"),
    [
        ("ccx err[1],syn[2],hit[0];", "wrong output"),
        ("ccx err[1],syn[2],anc[3];", "dirty ancilla"),
        ("ccx err[1],syn[2],hit[0]; // @and\nccx err[1],syn[2],hit[0];", "broken mark"),
    ],
)
def test_a_failure_is_shown_and_replays(cli, added, reason):
    name = "-it's $wrong.qasm"
    cli(f"compile {SMALL} --points 1,0,2 -o good.qasm")
    Path(name).write_text(Path("good.qasm").read_text() + added)
    command = f"verify {shlex.quote(f'./{name}')}"
    shown, found = cli(command), cli(f"{command} --json").json["counterexample"]
    assert (shown.status, found["reason"]) == (1, reason)
    assert shown.out.startswith(f"failed ({reason})")
    assert ("<- differs" in shown.out) == (reason != "broken mark")

    replayed = cli(f"{replay_arguments(shown)} --json")
    assert (replayed.status, replayed.json["faults"]) == (1, [reason])
    assert all(replayed.json[key] == found[key] for key in ("input", "expected", "actual"))
    assert cli(replay_arguments(shown)).out.split("\n\n")[1].strip() in shown.out
    state = replay_arguments(shown).split()[-1]
    assert cli(f"run good.qasm --state {state}").status == 0


@pytest.mark.slow
def test_the_replay_keeps_flags_that_overrode_the_file_and_works_in_a_shell(cli):
    cli(f"compile {SMALL} -o 'a b.rnl'")
    shown = cli("verify 'a b.rnl' --points 2,1,0")
    shell = subprocess.run(shown.out.splitlines()[-1], shell=True, capture_output=True, text=True)
    assert (shown.status, shell.returncode, shell.stderr) == (1, 1, "")
    assert shell.stdout.startswith("failed (wrong output)")


def test_a_failure_of_the_compiler_replays_without_a_file(cli, monkeypatch):
    def wrong(params, *, optimize, **options):
        other = revcomp.Params(**params.to_dict() | {"sigma": 0})
        return compile_circuit(other, optimize=optimize, **options)

    compile_circuit = revcomp.compile_circuit
    monkeypatch.setattr("revcomp.circuits.compile_circuit", wrong)
    shown = cli(f"verify {SMALL} --sigma 1 --part decoder --optimize qubits")
    assert (shown.status, cli(replay_arguments(shown)).status) == (1, 1)


def test_the_replay_starts_revcomp_as_the_user_did(tmp_path, monkeypatch):
    script = tmp_path / "revcomp"
    script.touch(0o755)
    monkeypatch.setattr(sys, "argv", [str(script)])
    assert _program() == [str(script)]
    monkeypatch.setenv("PATH", str(tmp_path))
    assert _program() == ["revcomp"]


def test_a_dirty_ancilla_far_up_is_printed(cli):
    cli(f"compile {SMALL} -o a.qasm")
    width = f"anc[{revcomp.load('a.qasm').ancillas}]"
    Path("a.qasm").write_text(Path("a.qasm").read_text().replace(width, "anc[20000]"))
    edit("a.qasm", "x anc[19999];")
    assert "ones at anc[19999]" in cli("verify a.qasm").out
    assert f"{pow(2, 19999, 10**9)}}}" in cli("verify a.qasm --json").out


def test_a_file_without_metadata_takes_the_flags(cli):
    netlist = revcomp.compile_circuit(revcomp.Params(3, 3, 2), part="decoder")
    revcomp.save(replace(netlist, metadata={}), "a.qasm")
    assert cli(f"verify a.qasm {SMALL}").out.startswith("verified: the decoder")
    for flags, message in [
        ("", "a.qasm does not record this code; missing --p, --m, --n"),
        ("--p 5 --m 4 --n 3", "needs syn of width 9; got width 4"),
        (f"{SMALL} --part indexer", "needs a register err"),
    ]:
        result = cli(f"verify a.qasm {flags}")
        assert result.status == 2
        assert message in result.err


@pytest.mark.parametrize("verb", ["compile -o a.rnl", "run --syndrome 1", "cost", "verify --json"])
@pytest.mark.parametrize(
    ("flags", "rule", "value"),
    [
        ("--p 15 --m 4 --n 3", "--p must be a prime", "15"),
        ("--p 5 --m 4 --n 3 --points 1,3,0,3", "--points must be distinct", "3 is repeated"),
        ("--p 5 --m 4 --n 4", "n < m", "n=4, m=4"),
        ("--p 5 --m 6 --n 3", "--m must be at most p", "m=6, p=5"),
        ("--p 17 --m 16 --n 10 --ell 9", "(m-ell)^2 > (m-n-1)m", "--ell 9"),
    ],
)
def test_bad_parameters_get_the_rule_and_the_value(cli, verb, flags, rule, value):
    result = cli(f"{verb} {flags}")
    [line] = result.err.splitlines()
    assert (result.status, result.out, rule in line, value in line) == (2, "", True, True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("frobnicate", "No such command"),
        ("cost --q 5", "No such option"),
        ("verify --p five", "'--p'"),
        ("cost --p", "'--p' requires"),
        ("cost --p 5 --n 3", "missing --m"),
        (f"cost {SMALL} --points 1,,2", "--points must be whole numbers"),
        (f"cost {SMALL} --ell far", "got 'far'"),
        (
            f"cost {SMALL} --part both",
            "--part must be one of indexer, decoder, streamed; got 'both'",
        ),
        ("cost a.rnl --p 5", "--p cannot change the gates of a.rnl"),
        ("verify a.rnl --decoder gs", "--decoder cannot change the gates"),
        ("cost missing.qasm", "cannot read missing.qasm: No such file"),
        ("cost 'two\nlines\x1b[2J.rnl'", r"two\nlines\x1b[2J.rnl"),
        (f"compile {SMALL}", "Missing option"),
        (f"compile {SMALL} -o a.txt", "must end in one of .rnl, .qasm"),
        (f"compile {SMALL} -o missing/a.rnl", "cannot write missing/a.rnl"),
        (f"compile {SMALL} -o a.qasm --max-gates -1", "--max-gates must be at least 0"),
        (f"verify {SMALL} --jobs 0", "--jobs must be at least 1; got 0"),
        ("verify --p 67 --m 66 --n 42 --method exhaustive", "states; the limit is"),
        (f"run {SMALL}", "got none"),
        (f"run {SMALL} --syndrome 1,2 --state syn=1", "got --syndrome and --state"),
        (f"run {SMALL} --syndrome 1", "must list n=2 symbols; got 1"),
        (f"run {SMALL} --syndrome 1,2 --part indexer", "--syndrome runs the decoder"),
        (f"run {SMALL} --state syn", "--state must be like"),
        (f"run {SMALL} --state syn=1,syn=2", "'syn' is repeated"),
        (f"run {SMALL} --state syn=16", "got 16"),
        (f"run {SMALL} --state slots=1", "no register 'slots'"),
    ],
)
def test_bad_input_gets_one_line_before_anything_is_compiled(cli, no_compiler, line, message):
    result = cli(line)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err
    assert not os.listdir()


def test_max_gates_limits_writing_and_reading(cli):
    assert "raise --max-gates" in cli(f"compile {SMALL} -o a.qasm --max-gates 10").err
    assert not os.listdir()
    assert cli(f"compile {SMALL} -o a.qasm").status == 0
    assert "raise --max-gates" in cli("cost a.qasm --max-gates 10").err


@pytest.mark.parametrize("params", [[], {"p": 5}, {"p": 5, "m": 4, "n": 3, "points": 7}])
def test_damaged_metadata_is_bad_input(cli, params):
    revcomp.save(replace(marked_netlist(), metadata={"params": params}), "a.rnl")
    result = cli("cost a.rnl")
    assert (result.status, "metadata are invalid" in result.err) == (2, True)


def test_names_from_a_file_stay_text(cli):
    revcomp.save(replace(marked_netlist(), metadata={"decoder": "[red]\x1b[2J\n"}), "a.rnl")
    assert cli("cost a.rnl").out.splitlines()[2].startswith(r"[red]\x1b[2J\n ")


@pytest.mark.parametrize(
    ("failure", "status"),
    [(KeyboardInterrupt(), 130), (MemoryError(), 2), (OSError("disk"), 2), (IRError("rule"), 2)],
)
def test_an_abrupt_end_gets_one_line(cli, monkeypatch, failure, status):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr("revcomp.circuits.compile_circuit", fail)
    result = cli(f"cost {SMALL}")
    assert (result.status, result.out, result.err.count("\n")) == (status, "", 1)


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_a_closed_pipe_is_silent(flag):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "revcomp", flag]
    result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


def test_closed_streams_leave_the_status(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        assert (cli(f"cost {SMALL}").status, cli("cost").status) == (0, 2)


def test_the_progress_bar_stays_off_standard_output(cli, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    result = cli(f"verify {SMALL} --json")
    assert "verifying" in result.err
    assert result.json["states"] == 2**12


@pytest.mark.slow
def test_every_example_in_the_help_works(cli):
    assert cli("compile --p 5 --m 4 --n 3 -o indexer.rnl").status == 0
    assert cli("compile --p 5 --m 4 --n 3 -o indexer.qasm").status == 0
    shutil.copy(ROOT / "examples" / "horner.py", ".")
    assert cli("instance --p 5 --m 4 --n 3 -o opi.json").status == 0
    for verb in [command.name for command in app.registered_commands]:
        text = cli(f"{verb} --help").out
        examples = [line.strip() for line in text.splitlines() if line.startswith("    revcomp ")]
        assert examples
        for example in examples:
            assert cli(example.removeprefix("revcomp ")).status == 0
