"""Whole `revcomp verify` processes, beside kickmix on the same netlist.

    pip install --pre kickmix
    python benchmarks/verification.py

Exits with status 1 if a verdict is not `verified` or a target is missed. Needs Linux, to hold a
process to one core.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time

from simulation import kickmix_rate

import revcomp

LEAD = 8
PROOFS = (("--p 7 --m 7 --n 5 --ell 3", 20), ("--p 11 --m 10 --n 7 --ell 4", 300))


def verify(flags: str, cores: int) -> tuple[float, float, dict]:
    """Seconds, peak megabytes and the report of a process on that many cores."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    command = [sys.executable, "-m", "revcomp", "verify", *flags.split(), "--json"]
    start = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, preexec_fn=lambda: os.sched_setaffinity(0, allowed)
    ) as child:
        report = json.load(child.stdout)
        usage = os.wait4(child.pid, 0)[2]
    if report["verdict"] != "verified":
        raise SystemExit(f"verify {flags}: {report['verdict']}")
    return time.perf_counter() - start, usage.ru_maxrss / 1000, report


def main() -> int:
    runs = {}
    for flags, cores in (
        ("--p 5 --m 5 --n 3 --method exhaustive", 2),  # also fills numba's cache
        ("--p 7 --m 6 --n 3 --method exhaustive", 1),
        ("--p 7 --m 6 --n 3 --method exhaustive", 2),
        *((flags, 2) for flags, _ in PROOFS),
        (PROOFS[-1][0], 1),
    ):
        seconds, megabytes, report = runs[flags, cores] = verify(flags, cores)
        print(
            f"{flags}, {cores} cores: {report['method']}, {seconds:.1f} s, {megabytes:.0f} MB",
            flush=True,
        )
    netlist = revcomp.compile_circuit(revcomp.Params(7, 6, 3))
    peer = kickmix_rate(netlist)
    (one, _, report), (two, *_) = (
        runs["--p 7 --m 6 --n 3 --method exhaustive", cores] for cores in (1, 2)
    )
    lead = report["states"] / one / peer
    print(f"kickmix on (7, 6, 3, 2): {peer:.2e} states/s")
    print(f"one core: {lead:.0f} times that (target {LEAD})")
    print(f"two cores: {one / two:.2f} times faster again")
    slow = any(runs[flags, 2][0] > limit for flags, limit in PROOFS)
    return int(slow or lead < LEAD)


if __name__ == "__main__":
    sys.exit(main())
