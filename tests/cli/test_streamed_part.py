"""`--part streamed` in each verb."""

import shlex

import pytest
from streamed_tables import streamed
from table_circuits import SMALL

import revcomp

CODE = "--p 5 --m 4 --n 3"


@pytest.mark.parametrize("name", ["a.rnl", "a.qasm"])
@pytest.mark.slow
def test_a_file_verifies_and_runs_like_its_flags(cli, name):
    assert cli(f"compile {CODE} --part streamed -o {name}").status == 0
    report = cli(f"verify {name} --json").json
    assert (report["verdict"], report["part"]) == ("verified", "streamed")
    run = "--error 1,2,0,0 --key 0x10 --json"
    result = cli(f"run {name} {run}").json
    assert result == cli(f"run {CODE} {run}").json
    assert (result["input"]["tag"], result["actual"]["phase"], result["faults"]) == (2, 1, [])


def test_a_sweep_leaves_the_key_and_the_sign_out_of_the_qubits(cli):
    rows = cli(f"cost {CODE} --part indexer,streamed --json").json["rows"]
    assert [row["part"] for row in rows] == ["indexer", "streamed"]
    assert rows[1]["qubits"] - rows[1]["ancillas"] == 9 + 3 + 1


def test_a_syndrome_runs_its_whole_fiber(cli):
    revcomp.save(streamed(SMALL, order=reversed), "a.rnl")
    runs = cli(f"run a.rnl {CODE} --syndrome 3,0,4 --key 1 --json").json["runs"]
    shown = [(run["error"], run["actual"]["idx"], run["actual"]["phase"]) for run in runs]
    assert shown == [([0, 0, 2, 1], 1, 0), ([1, 2, 0, 0], 0, 1)]


def merge(b, wires):
    spare = b.reserve(1)
    b.cx(wires["idx"][0], spare)
    b.cx(spare, wires["idx"][0])
    b.top -= 1


@pytest.mark.parametrize("fault", [merge, lambda b, w: b.cx(w["key"][11], w["phase"][0])])
def test_a_failure_replays(cli, fault):
    revcomp.save(streamed(SMALL, fault), "a.rnl")
    result = cli(f"verify a.rnl {CODE}")
    words = shlex.split(result.out.splitlines()[-1])
    replay = cli(shlex.join(words[words.index("run") :]))
    assert (result.status, replay.status) == (1, 1)
    assert replay.out.startswith("failed (wrong output")
    assert "<- differs" in replay.out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"run {CODE} --error 1,0,0,0", "the error has weight 1, not 2"),
        (f"run {CODE} --error 1,2", "m=4 symbols"),
        (f"run {CODE} --error 1,2,0,0 --key 4096", "key must lie in 0..2^12-1"),
        (f"run {CODE} --error 1,2,0,0 --key x", "--key must be like"),
        (f"run {CODE} --error 1,2,0,0 --part decoder", "are for --part streamed"),
        (f"run {CODE} --syndrome 0,0,0 --part streamed", "no error of weight 2"),
        (f"run {CODE} --state syn=259 --part streamed", "have the tags 0x4, 0x2; got 0x0"),
        (f"run {CODE} --state syn=259 --key 1", "write key=N there"),
        (f"verify {CODE} --part streamed --method compositional", "leave out --method"),
        ("verify --field 2^12 --m 4095 --n 70 --part streamed", "errors of weight ell"),
        ("sample --part streamed", "leave out --part streamed"),
    ],
)
def test_refusals(cli, line, cause):
    result = cli(line)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err
