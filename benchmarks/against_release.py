"""The time of `revcomp cost` at (521,520,325,164), beside that of the released commit.

    python benchmarks/against_release.py [--runs N]

The two take turns, each in a fresh process with start-up included, and the fastest run of each
counts. Exits with status 1 if this checkout takes over half the time of the release.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from doc_tables import markdown

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "990bd96"
CODE = "--p 521 --m 520 --n 325 --ell 164"
# This fills the cache of compiled kernels, which an installation has after its first run.
WARM_UP = "--p 3 --m 3 --n 1 --depth-gates 0"
MAX_SHARE = 0.5


def export_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE)
    if archive.returncode:
        raise SystemExit(f"this checkout lacks the commit {RELEASE}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def run(source: Path, *arguments: str) -> str:
    environment = os.environ | {"PYTHONPATH": str(source)}
    command = [sys.executable, "-P", *arguments]
    return subprocess.check_output(command, env=environment, text=True)


def check_source(source: Path) -> None:
    """An editable installation must not stand in for any part of the exported commit."""
    script = "from revcomp import compiler, decoders, ir\nfor m in compiler, decoders, ir: "
    for file in run(source, "-c", script + "print(m.__file__)").splitlines():
        if not Path(file).resolve().is_relative_to(source):
            raise SystemExit(f"{file} is imported in place of the code in {source}")


def timed_cost(source: Path, code: str) -> tuple[float, int, int]:
    start = time.perf_counter()
    (row,) = json.loads(run(source, "-m", "revcomp", "cost", *code.split(), "--json"))["rows"]
    return time.perf_counter() - start, row["toffoli_measured"], row["qubits"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=3, help="the runs of each side")
    runs = parser.parse_args().runs
    if runs < 1:
        parser.error("--runs must be at least 1")
    with tempfile.TemporaryDirectory() as folder:
        sources = {RELEASE: Path(folder).resolve(), "this checkout": ROOT}
        export_release(sources[RELEASE])
        for source in sources.values():
            check_source(source)
            timed_cost(source, WARM_UP)
        turns = [[timed_cost(source, CODE) for source in sources.values()] for _ in range(runs)]
    best = [min(side) for side in zip(*turns, strict=True)]
    rows = [
        [name, f"{seconds:.1f}", f"{toffolis:,}", f"{qubits:,}"]
        for name, (seconds, toffolis, qubits) in zip(sources, best, strict=True)
    ]
    share = best[1][0] / best[0][0]
    print(markdown(("code", "seconds", "toffoli_measured", "qubits"), rows))
    print(f"\nThis checkout takes {share:.0%} of the time of the release.")
    return int(share > MAX_SHARE)


if __name__ == "__main__":
    sys.exit(main())
