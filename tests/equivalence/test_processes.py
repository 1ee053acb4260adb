"""`equiv` in programs that start processes in other ways, and Ctrl-C while a solver runs."""

import os
import signal
import subprocess
import sys

import pytest
from adders import cuccaro, multiplier, vbe, with_rare_flip

import revcomp
from revcomp import workers
from revcomp.netlist import Builder, Netlist
from revcomp.netlist.limits import MAX_DEPTH

UNGUARDED = """
import multiprocessing, sys
import revcomp
from revcomp.cli import main

with open("runs", "a") as runs:
    runs.write("run")
multiprocessing.set_start_method(sys.argv[1])
print(revcomp.check_equivalence(revcomp.load("a.rnl"), "b.rnl", method="sat").verdict)
sys.exit(main(["equiv", "a.rnl", "wrong.rnl"]))
"""

POOL = """
import multiprocessing, sys
import revcomp
from revcomp.cli import main

def compare(other):
    return revcomp.check_equivalence("a.rnl", other, method="sat").verdict

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1])
    with multiprocessing.Pool(1) as pool:
        print(pool.apply(compare, [sys.argv[2]]), flush=True)
        sys.exit(pool.apply(main, [["equiv", "a.rnl", "wrong.rnl"]]))
"""

# Once a slice of the search has begun, a shell sends what a terminal does on Ctrl-C. The script
# leads a group of its own. Whatever the verb asks, CaDiCaL gets a pigeonhole problem.
INTERRUPTED = """
import os, signal, subprocess, sys
from pysat.examples.genhard import PHP
from pysat.solvers import Cadical195
from revcomp.cli import main
from revcomp.proving.solving import _Solver

def solve(self, conflicts, assumed=(), usual=_Solver.solve):
    self._cadical = Cadical195(bootstrap_with=PHP(12).clauses)
    subprocess.Popen(["sh", "-c", f"sleep 0.1; kill -INT -{os.getpgrp()}"])
    while True:
        usual(self, 5000)

signal.signal(signal.SIGINT, signal.default_int_handler)
_Solver.solve = solve
sys.exit(main(sys.argv[1:]))
"""


@pytest.fixture
def run(tmp_path):
    adder = cuccaro(8)
    circuits = {"a": adder, "b": vbe(8), "wrong": with_rare_flip(adder, 5, 3, 10)}
    for name, circuit in circuits.items():
        revcomp.save(circuit, tmp_path / f"{name}.rnl")

    def run(script, *arguments):
        (tmp_path / "script.py").write_text(script)
        command = [sys.executable, "script.py", *arguments]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, timeout=200, process_group=0
        )

    return run


def assert_both_verdicts(done):
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith("equivalent\n") and "different" in done.stdout


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
@pytest.mark.slow
def test_a_script_needs_no_main_guard(run, method, tmp_path):
    assert_both_verdicts(run(UNGUARDED, method))
    assert (tmp_path / "runs").read_text() == "run"


@pytest.mark.parametrize(
    ("method", "other"),
    [
        ("fork", "b.qpy"),
        ("spawn", "b.rnl"),
        pytest.param("forkserver", "b.qpy", marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_a_pool_can_compare_circuits(run, method, other, tmp_path):
    revcomp.save(vbe(8), tmp_path / other)
    assert_both_verdicts(run(POOL, method, other))


def test_the_deepest_netlist_reaches_a_fresh_worker():
    b = Builder("leaf", 1)
    b.x(0)
    module = b.finish()
    for level in range(MAX_DEPTH - 1):
        b = Builder(f"level{level}", 1)
        b.call(module, [0])
        module = b.finish()
    netlist = Netlist(module, {"q": 1}, {})
    assert workers.call(lambda: netlist).counts == netlist.counts


def test_a_crashed_check_is_undecided_and_says_so():
    class Fatal(os.PathLike):
        def __fspath__(self):
            if os.getpid() != caller:
                signal.raise_signal(signal.SIGUSR1)
            return "absent.rnl"

    caller = os.getpid()
    result = revcomp.check_equivalence(Fatal(), vbe(2))
    assert result.verdict == "undecided" and "crashed" in result.checked


@pytest.mark.parametrize(
    "line", ["equiv ab.rnl ba.rnl --method sat", "verify --p 5 --m 4 --n 3 --method compositional"]
)
@pytest.mark.slow
def test_ctrl_c_inside_the_solver_gives_status_130(run, line, tmp_path):
    for name in "ab", "ba":
        revcomp.save(multiplier(8, swapped=name == "ba"), tmp_path / f"{name}.rnl")
    done = run(INTERRUPTED, *line.split())
    assert (done.returncode, done.stderr) == (130, "interrupted\n")
