"""Sample p=11, m=10, n=7 from the gates at radius 3 and 4, with time and peak memory.

    python benchmarks/sampling.py

MQT DDSIM, if installed, gets the radius 4 circuit for as long as revcomp took, and no less than
a minute. Exits with status 1 past 10 minutes or 8 GB, or unless the further error scores higher.
"""

from __future__ import annotations

import importlib.util
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PEER = """
import sys
from mqt.core import load
from mqt.ddsim import CircuitSimulator
CircuitSimulator(load(sys.argv[1])).simulate(10)
"""


def revcomp(*arguments: object) -> dict:
    command = [sys.executable, "-m", "revcomp", *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def main(folder: Path) -> int:
    instance = folder / "instance.json"
    revcomp("instance", "--p", 11, "--m", 10, "--n", 7, "--seed", 1, "-o", instance)
    flags = ["--instance", instance, "--weights", "optimal", "--ell"]
    scores = []
    for ell in (3, 4):
        start = time.perf_counter()
        drawn = revcomp("sample", *flags, ell, "--seed", 1)
        seconds = time.perf_counter() - start
        gigabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
        scores.append(drawn["expected_score"])
        print(
            f"ell={ell}: score {scores[-1]:.3f} (Prange {drawn['prange_score']:.3f}), "
            f"distance {drawn['tv_distance']:.1e}, {seconds:.0f} s, {gigabytes:.1f} GB"
        )
    if importlib.util.find_spec("mqt") and importlib.util.find_spec("mqt.ddsim"):
        revcomp("sampler", *flags, 4, "-o", folder / "sampler.qasm")
        limit, start = max(60, seconds), time.perf_counter()
        try:
            command = [sys.executable, "-c", PEER, folder / "sampler.qasm"]
            subprocess.run(command, check=True, timeout=limit)
            print(f"DDSIM: {time.perf_counter() - start:.0f} s")
        except subprocess.TimeoutExpired:
            print(f"DDSIM: not finished after {limit:.0f} s")
    return int(seconds > 600 or gigabytes > 8 or scores[1] <= scores[0])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(main(Path(name)))
