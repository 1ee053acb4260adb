"""One whole sample on random balanced sets, with the time and memory that counting it takes.

    python benchmarks/whole_sample.py [--write] [--row FIELD M N ELL QUBITS]

Each row is `revcomp estimate` in a fresh process. Four T gates count as a Toffoli. Exits with
status 1 if a row passes its ceiling on Toffolis, time or memory.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import subprocess
import sys
import time

from doc_tables import ESTIMATES, markdown, replace_section

# (field, m, n, ell), --max-qubits, and the ceiling on Toffolis
ROWS = [((521, 520, 256, 128), 9_500, 65e6), ((4096, 4095, 70, 35), 2_000, 2.86e6)]
MAX_SECONDS, MAX_BYTES = 120, 4e9
HEADER = "(field, m, n, ell)", "`--max-qubits`", "qubits", "Toffolis", "seconds", "GB"


def measure(code: tuple[int, ...], budget: int, ceiling: float) -> tuple[list, bool]:
    flags = "--field {} --m {} --n {} --ell {} --max-qubits {}".format(*code, budget)
    command = [sys.executable, "-m", "revcomp", "estimate", *flags.split(), "--json"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(f"{flags} ended with status {os.waitstatus_to_exitcode(status)}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    [row] = json.loads(output)["rows"]
    toffolis, qubits = row["toffoli_equivalent"], row["qubits"]
    line = [str(code), f"{budget:,}", f"{qubits:,}", f"{toffolis:,.0f}"]
    line += [f"{seconds:.0f}", f"{peak / 1e9:.1f}"]
    print(*line, f"({usage.ru_utime + usage.ru_stime:.0f} s of processor time)", file=sys.stderr)
    fits = toffolis <= ceiling and qubits <= budget
    return line, fits and seconds <= MAX_SECONDS and peak <= MAX_BYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="update docs/estimates.md")
    parser.add_argument("--row", type=int, nargs=5, help="measure this row instead")
    options = parser.parse_args()
    rows = [(tuple(options.row[:4]), options.row[4], math.inf)] if options.row else ROWS
    lines, passed = zip(*(measure(*row) for row in rows), strict=True)
    print(text := markdown(HEADER, lines))
    if options.write:
        replace_section("whole_sample", text, ESTIMATES)
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
