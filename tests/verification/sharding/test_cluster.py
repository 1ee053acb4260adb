"""Shards on a real Dask scheduler and workers, all on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from counting import Counting, interrupt_halfway, silent
from places import SUPPORT
from table_circuits import LATE_FAULT, TINY, circuit

from revcomp import InputError, Params, compile_circuit, verify
from revcomp.verification.sharding import cluster, source
from revcomp.verification.sharding.shards import run_job

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def until(condition):
    """The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Dask:
    def __init__(self, folder, stack):
        from distributed import Client

        self.folder, self.stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self.spawn("scheduler", "--port", "0", "--scheduler-file", file)
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    def spawn(self, *arguments):
        paths = os.pathsep.join([str(SUPPORT), *sys.path])
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *LOOPBACK],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": paths, "DASK_TEMPORARY_DIRECTORY": str(self.folder)},
            stderr=subprocess.DEVNULL,
        )
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def add_workers(self, count):
        wanted = len(self.client.nthreads()) + count
        for _ in range(count):
            self.spawn("worker", self.address, "--no-nanny", "--nthreads", "2")
        until(lambda: len(self.client.nthreads()) == wanted)

    def held_jobs(self):
        plugins = self.client.run(lambda dask_worker: list(dask_worker.plugins))
        return [name for names in plugins.values() for name in names if "revcomp" in name]


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as stack:
        yield Dask(tmp_path, stack)


@pytest.mark.slow
def test_a_cluster_from_its_start_to_its_end(dask, tmp_path, monkeypatch):
    """One story, as each process takes seconds to start."""
    good, bad = circuit(TINY, "indexer"), circuit(TINY, "indexer", LATE_FAULT)
    remote = {"scheduler": dask.address}
    with pytest.raises(InputError, match="has no workers"):
        verify(good, TINY, **remote)
    dask.add_workers(2)

    with monkeypatch.context() as patch:
        patch.setattr(source, "DIGEST", "of another commit")
        with pytest.raises(InputError, match=r"worker .* has another revcomp"):
            verify(good, TINY, **remote)
        # A worker that joins after the first check is checked by its first shard.
        with monkeypatch.context() as late, pytest.raises(InputError, match="another revcomp"):
            late.setattr(cluster._Cluster, "_check_versions", lambda self: None)
            verify(good, TINY, **remote)
        patch.setattr(cluster, "_DIGEST", "not_installed:DIGEST")
        with pytest.raises(InputError, match=r"worker .* has no revcomp"):
            verify(good, TINY, **remote)

    job = Counting(100, folder=tmp_path, fatal=40)
    with cluster.connect(dask.address) as backend:
        assert run_job(job, backend, silent) == job.whole
        assert len(dask.held_jobs()) == len(dask.client.nthreads()) == 1
    starts = (tmp_path / "starts").read_text().split()
    assert len(starts) == len(set(starts)) == 2
    until(lambda: not dask.held_jobs())

    path = tmp_path / "run.json"
    with pytest.raises(KeyboardInterrupt):
        verify(good, TINY, checkpoint=path, progress=interrupt_halfway, **remote)
    assert verify(good, TINY, checkpoint=path, resume=True, **remote) == verify(good, TINY)
    assert verify(bad, TINY, **remote) == verify(bad, TINY)
    binary = Params(field=16, modulus=31, m=5, n=3)
    assert verify(compile_circuit(binary), binary, **remote).verdict == "verified"

    (tmp_path / "killed").unlink()
    monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 0)
    with cluster.connect(dask.address) as backend:
        with pytest.raises(InputError, match="lost all its workers"):
            run_job(job, backend, silent)
        dask.client.close()
        dask.scheduler.kill()
        monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
        with pytest.raises(InputError, match="lost the connection"):
            run_job(job, backend, silent)


def test_the_digest_follows_the_source_and_not_its_place(tmp_path):
    def digest(place, text, inner="inner"):
        for folder, content in (("top", b"a = 1\n"), (inner, text)):
            (tmp_path / place / folder).mkdir(parents=True)
            (tmp_path / place / folder / "code.py").write_bytes(content)
        root = tmp_path / place
        return source.digest_of({"top": root / "top", "top.inner": root / inner})

    checkout = digest("checkout", b"b = 2\n")
    assert digest("installed", b"b = 2\r\n", "top/inner") == checkout
    assert digest("next", b"b = 3\n") != checkout


def test_an_unreachable_scheduler_is_one_line(cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        result = cli(f"verify --p 3 --m 3 --n 1 --scheduler 127.0.0.1:{reserved.getsockname()[1]}")
    assert (result.status, result.err.count("\n")) == (2, 1) and "cannot reach" in result.err


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"revcomp\[cluster\]"):
        cluster.check_scheduler("127.0.0.1:8786")
