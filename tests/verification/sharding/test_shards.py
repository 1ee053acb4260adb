"""Shards, checkpoints and the choice of a method."""

import hashlib
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from counting import Counting, interrupt_halfway, silent
from places import DATA
from table_circuits import LATE_FAULT, TINY, circuit

import revcomp
from revcomp import InputError, Params, TooLargeError, verify
from revcomp.errors import InputWarning
from revcomp.verification import method_choice
from revcomp.verification.sharding.checkpoint import Checkpoint
from revcomp.verification.sharding.shards import (
    MAX_SHARDS,
    SHARDS_PER_THREAD,
    Threads,
    in_order,
    run_job,
)

FIXTURE = DATA / "checkpoint1.json"
SUBJECT = {"part": "indexer", "params": {"p": 3}, "netlist": "ab" * 32, "method": "exhaustive"}


def interrupted(netlist, path):
    with pytest.raises(KeyboardInterrupt):
        verify(netlist, TINY, checkpoint=path, progress=interrupt_halfway)


@pytest.mark.parametrize("ranges", [1, 7, 3 * MAX_SHARDS + 1])
def test_each_range_counts_once_in_a_bounded_number_of_shards(ranges):
    job, calls = Counting(ranges), []
    assert run_job(job, Threads(3), lambda done, _: calls.append(done)) == job.whole
    assert calls[-1] == job.states and len(calls) <= MAX_SHARDS + 1


@pytest.mark.parametrize("threads", [1, 4])
def test_the_first_failure_ends_the_sum(threads):
    tally = run_job(Counting(3 * MAX_SHARDS, failing=(10, 11, 12)), Threads(threads), silent)
    assert tally == (64 * 11, 66, (640, None))


def test_few_shards_are_in_flight():
    submitted = []
    tallies = in_order(lambda n: submitted.append(n) or (lambda: n), range(100), lambda: 2)
    assert max(len(submitted) - number for number in tallies) == 2 * SHARDS_PER_THREAD


@pytest.mark.parametrize(("fault", "verdict"), [(None, "verified"), (LATE_FAULT, "failed")])
def test_an_interrupted_run_resumes_to_the_same_result(tmp_path, fault, verdict):
    netlist, path, calls = circuit(TINY, "indexer", fault), tmp_path / "run.json", []
    whole = verify(netlist, TINY)
    assert (whole.verdict, whole.checksum) == (verdict, revcomp.checksum(netlist))
    interrupted(netlist, path)
    options = {"checkpoint": path, "resume": True, "progress": lambda *call: calls.append(call)}
    assert verify(netlist, TINY, jobs=1, **options) == whole
    assert 2 * calls[0][0] == calls[0][1]
    assert verify(netlist, TINY, **options) == whole


def test_a_killed_process_resumes(cli):
    revcomp.save(circuit(TINY, "indexer"), "a.rnl")
    script = """if True:
        import sys, revcomp, revcomp.verification.sharding.checkpoint as checkpoint
        checkpoint.SAVE_SECONDS = 0
        def wait(done, total):
            if 2 * done >= total:
                print("halfway", flush=True)
                sys.stdin.read()
        params = revcomp.Params(3, 3, 2, ell=2)
        revcomp.verify(revcomp.load("a.rnl"), params, checkpoint="run.json", progress=wait)
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        line = process.stdout.readline()
        process.kill()
    assert (line, process.returncode) == (b"halfway\n", -signal.SIGKILL)
    saved = json.loads(Path("run.json").read_text())["jobs"]["exhaustive"]
    assert 2 * saved["states"] == saved["total"]
    command = "verify a.rnl --p 3 --m 3 --n 2 --ell 2"
    resumed = cli(f"{command} --checkpoint run.json --resume --json")
    assert (resumed.status, resumed.err, resumed.json["states"]) == (0, "", saved["total"])
    assert resumed.json == cli(f"{command} --json").json
    assert revcomp.checksum(revcomp.load("a.rnl")) in cli(command).out


def test_another_run_is_refused_and_the_file_kept(tmp_path):
    netlist, path = circuit(TINY, "indexer"), tmp_path / "run.json"
    interrupted(netlist, path)
    before = path.read_bytes()
    for cause, other, params, options in [
        ("another netlist", circuit(TINY, "indexer", LATE_FAULT), TINY, {}),
        ("other parameters .points", netlist, Params(3, 3, 2, ell=2, points=(2, 1, 0)), {}),
        ("another part", circuit(TINY, "decoder"), TINY, {"part": "decoder"}),
        ("another method", netlist, TINY, {"method": "compositional"}),
        ("add --resume", netlist, TINY, {"resume": False}),
    ]:
        with pytest.raises(InputError, match=cause):
            verify(other, params, checkpoint=path, **{"resume": True} | options)
    assert path.read_bytes() == before


def test_resuming_a_missing_file_starts_it(tmp_path):
    with pytest.warns(InputWarning, match="does not exist yet"):
        result = verify(circuit(TINY, "indexer"), TINY, checkpoint=tmp_path / "a", resume=True)
    saved = json.loads((tmp_path / "a").read_text())
    assert saved["jobs"]["exhaustive"]["states"] == result.states


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_always_opens(tmp_path, encoding):
    path, job, calls = tmp_path / "run.json", Counting(10), []
    path.write_text(FIXTURE.read_text(), encoding, newline="\r\n")
    with Checkpoint(path, SUBJECT, resume=True) as ledger:
        assert run_job(job, Threads(1), lambda done, _: calls.append(done), ledger) == job.whole
    assert calls[0] == 5 * 64


def test_other_ranges_are_refused(tmp_path):
    ledger = Checkpoint(shutil.copy(FIXTURE, tmp_path), SUBJECT, resume=True)
    with pytest.raises(InputError, match="640 states in 10 ranges"):
        ledger.position(Counting(20))


def resealed(text):
    content = {key: value for key, value in json.loads(text).items() if key != "sha256"}
    canonical = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return json.dumps(content | {"sha256": hashlib.sha256(canonical.encode()).hexdigest()})


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:100], "invalid JSON"),
        (lambda text: "{}", "not a revcomp checkpoint"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2"),
        (lambda text: text.replace('"done": 5', '"done": 6'), "checksum"),
        (lambda text: resealed(text.replace('"done": 5', '"done": 10')), "impossible"),
        (lambda text: resealed(text.replace('"done": 5', '"done": -1')), "impossible"),
        (lambda text: resealed(text.replace('"netlist"', '"net"')), "what is verified"),
    ],
)
def test_damage_is_refused(tmp_path, damage, cause):
    (tmp_path / "a").write_text(damage(FIXTURE.read_text()))
    with pytest.raises(InputError, match=f"cannot resume .*{cause}"):
        Checkpoint(tmp_path / "a", SUBJECT, resume=True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--resume", "give --checkpoint FILE"),
        ("--checkpoint missing/a", "cannot write"),
        ("--method quick", "--method must be one of"),
        ("--method exhaustive --samples 2", "leave out --samples or --method"),
        ("--checkpoint a --samples 2", "leave out --checkpoint"),
        ("--scheduler 127.0.0.1", "tcp://HOST:8786"),
        ("--scheduler 127.0.0.1:99999", "tcp://HOST:8786"),
    ],
)
def test_bad_flags_come_before_compiling(cli, monkeypatch, flags, message):
    monkeypatch.setattr(revcomp, "compile_circuit", None)
    result = cli(f"verify --p 3 --m 3 --n 1 {flags}")
    assert (result.status, result.err.count("\n")) == (2, 1) and message in result.err


def test_auto_enumerates_only_while_that_is_quick():
    assert method_choice.first_method(Params(5, 5, 3), "indexer", "auto") == "exhaustive"
    assert method_choice.first_method(Params(7, 7, 5), "indexer", "auto") == "compositional"
    with pytest.raises(TooLargeError, match="--samples"):
        method_choice.first_method(Params(67, 66, 42), "indexer", "auto")


def test_auto_enumerates_a_circuit_without_the_mirror_shape(monkeypatch):
    monkeypatch.setattr(method_choice, "QUICK_STATE_BITS", 0)
    netlist = circuit(TINY, "indexer", lambda b, wires: b.flip(wires["syn"] * 2))
    assert verify(netlist, TINY, method="compositional").verdict == "undecided"
    result = verify(netlist, TINY)
    assert (result.verdict, result.method) == ("verified", "exhaustive")
