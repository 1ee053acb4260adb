"""The time and memory of compiling and counting, beside the size of the hierarchy.

    python benchmarks/compile_scaling.py

Exits with status 1 if the last size takes over 30 s or 2 GB, start-up included.
Reads peak memory from Linux's /proc.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

from doc_tables import markdown

import revcomp

P = 521
SIZES = (52, 130, 260, 520)
MAX_SECONDS = 30
MAX_MEGABYTES = 2000
HEADER = (
    *("m", "n", "ell", "decoder", "modules", "hierarchy rows", "gates"),
    *("seconds", "MB", "µs a row", "bytes a row"),
)


def megabytes(field: str) -> float:
    status = Path("/proc/self/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+) kB", status)[1]) * 1024 / 1e6


def measure(m: int) -> dict:
    """Runs in the fresh process. A tiny circuit first loads the libraries and the kernels."""
    n = int(0.625 * m) | 1
    params = revcomp.Params(P, m, n, ell=(n + 3) // 2)
    tiny = revcomp.compile_circuit(revcomp.Params(3, 3, 1))
    revcomp.cost(tiny)
    revcomp.cost(tiny, depth_gates=0)
    resident, start = megabytes("VmRSS"), time.perf_counter()
    netlist = revcomp.compile_circuit(params)
    # Every size takes the depth bound, as streaming a small one would flatter the growth.
    cost = revcomp.cost(netlist, depth_gates=0)
    seconds, peak = time.perf_counter() - start, megabytes("VmHWM")
    modules = netlist.top.hierarchy()
    return {
        "code": [m, n, params.ell, cost.decoder],
        "modules": len(modules),
        "rows": sum(len(module.ops) + len(module.runs) for module in modules),
        "gates": netlist.counts.gates,
        "time": seconds,
        # Less than a megabyte is lost in what the allocator already holds.
        "memory": max(1.0, peak - resident),
        "peak": peak,
    }


def in_fresh_process(m: int) -> dict:
    start = time.perf_counter()
    done = subprocess.run([sys.executable, __file__, "--measure", str(m)], stdout=subprocess.PIPE)
    if done.returncode:
        raise SystemExit(f"m={m} ended with status {done.returncode}")
    return json.loads(done.stdout) | {"wall": time.perf_counter() - start}


def cells(result: dict) -> list[object]:
    rows, seconds, memory = result["rows"], result["time"], result["memory"]
    sizes = [f"{result[key]:,}" for key in ("modules", "rows", "gates")]
    each = [f"{1e6 * seconds / rows:.1f}", f"{1e6 * memory / rows:.0f}"]
    return [*result["code"], *sizes, f"{seconds:.2f}", f"{memory:.0f}", *each]


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{os.cpu_count()} cores of {model[1] if model else os.uname().machine}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES, help="the values of m")
    parser.add_argument("--measure", type=int, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        print(json.dumps(measure(options.measure)))
        return 0
    results = [in_fresh_process(m) for m in sorted(set(options.sizes))]
    last = results[-1]
    text = (
        f"{markdown(HEADER, [cells(result) for result in results])}\n\n"
        f"With start-up, the last size takes {last['wall']:.1f} s and "
        f"{last['peak']:,.0f} MB. Measured on {machine()}."
    )
    print(text)
    failures = {
        f"the last size takes over {MAX_SECONDS} s": last["wall"] > MAX_SECONDS,
        f"the last size takes over {MAX_MEGABYTES} MB": last["peak"] > MAX_MEGABYTES,
    }
    for failure in filter(failures.get, failures):
        print(f"failed: {failure}", file=sys.stderr)
    return int(any(failures.values()))


if __name__ == "__main__":
    sys.exit(main())
