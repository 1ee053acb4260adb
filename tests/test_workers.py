import math
import os
import signal
import subprocess
import sys
import threading
import time
import warnings

import pytest

from revcomp import InputError, InputWarning, workers

both_ways = pytest.mark.parametrize("fork", [False, True], ids=["fresh", "forked"])


def results(function, fork):
    return list(workers.stream(lambda: [function()], fork=fork))


def test_a_closure_runs_in_a_fresh_interpreter_whatever_it_prints():
    large = bytes(10**6)

    def work():
        os.write(1, b"noise")
        return large, os.environ["SHADE"], "pytest" in sys.modules

    assert workers.call(work, environment={"SHADE": "red"}) == (large, "red", False)


@both_ways
def test_warnings_and_errors_reach_the_caller(fork):
    def work():
        for _ in range(2):
            warnings.warn("odd", InputWarning, stacklevel=1)
        raise InputError("bad")

    with pytest.warns(InputWarning, match="odd") as caught, pytest.raises(InputError, match="bad"):
        results(work, fork)
    assert [note.category for note in caught].count(InputWarning) == 2
    with pytest.raises(ZeroDivisionError) as failure:
        results(lambda: 1 / 0, fork)
    assert "in <lambda>" in str(failure.value.__cause__)


@both_ways
def test_a_crash_is_reported_as_one(fork):
    def unsendable():
        raise ValueError(threading.Lock())

    for work, cause in [
        (lambda: os._exit(0), "ended early with status 0"),
        (lambda: sys.exit(7), "ended early with status 7"),
        (lambda: signal.raise_signal(signal.SIGKILL), "was killed"),
        (lambda: signal.raise_signal(signal.SIGUSR1), r"crashed \(User defined"),
        (unsendable, "failed with ValueError"),
    ]:
        with pytest.raises(ChildProcessError, match=cause):
            results(work, fork)


@both_ways
@pytest.mark.parametrize("ending", ["deadline", "close", "interrupt"])
def test_no_worker_outlives_its_use(fork, ending, monkeypatch):
    def work():
        signal.raise_signal(signal.SIGINT)  # Ctrl-C reaches the whole group of processes.
        yield os.getpid()
        time.sleep(1000)

    found = workers.stream(work, time.monotonic() + 1000, fork=fork)
    pid = next(found)
    os.kill(pid, 0)
    if ending == "close":
        found.close()
    elif ending == "interrupt":
        with pytest.raises(KeyboardInterrupt):
            found.throw(KeyboardInterrupt)
    else:
        with monkeypatch.context() as patch, pytest.raises(TimeoutError):
            patch.setattr(time, "monotonic", lambda: math.inf)
            next(found)
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


@both_ways
def test_a_worker_ends_when_its_parent_is_killed(fork):
    script = f"""
import os, time
from revcomp import workers
def work():
    yield os.getpid()
    time.sleep(100)
for _ in workers.stream(work, fork={fork}):
    os._exit(5)
"""
    # The worker shares this pipe, which therefore stays open as long as it lives.
    done = subprocess.run([sys.executable, "-c", script], stderr=subprocess.PIPE, timeout=60)
    assert (done.returncode, done.stderr) == (5, b"")


@both_ways
def test_a_worker_can_start_its_own(fork):
    assert results(lambda: list(workers.stream(lambda: "ab", fork=fork)), fork) == [["a", "b"]]
