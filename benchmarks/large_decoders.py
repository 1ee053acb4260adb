"""Run and sample the decoder's gates on long codes, and over a large field and binary ones.

    python benchmarks/large_decoders.py [FLAGS]

FLAGS, such as `--decoder wu`, go to every command. Times are of whole processes, compilation
included. Exits with status 1 if a run takes over 5 minutes or its list is not the reference's with
the planted errors in it, or unless `verify --samples 32` reports `sampled`.
"""

from __future__ import annotations

import json
import random
import subprocess
import sys
import time

from revcomp import Params, reference

SIZES = [(521, 520, 325, 164), (2013265921, 32, 28, 20), (256, 255, 161, 82), (512, 511, 320, 162)]
RUN_SECONDS = 300
SAMPLES = 32


def revcomp(*arguments: object, timeout: float | None = None) -> tuple[dict, float]:
    """A command's JSON, which is empty if it printed none in time, and its seconds."""
    command = [sys.executable, "-m", "revcomp", *map(str, arguments), "--json"]
    start = time.perf_counter()
    try:
        output = subprocess.run(command, stdout=subprocess.PIPE, timeout=timeout).stdout
    except subprocess.TimeoutExpired:
        output = b""
    return json.loads(output or "{}"), time.perf_counter() - start


def measure(p: int, m: int, n: int, ell: int, extra: list[str]) -> bool:
    params = Params(field=p, m=m, n=n, ell=ell)
    flags = ["--field", p, "--m", m, "--n", n, "--ell", ell, *extra]
    syndrome, errors = reference.planted(params, random.Random(0), reference.most_planted(params))
    start = time.perf_counter()
    expected = reference.fiber(params, syndrome)
    print(f"p={p}, m={m}, n={n}, ell={ell}: {len(errors)} planted errors")
    print(f"  classical reference: {time.perf_counter() - start:.2f} s", flush=True)

    symbols = ",".join(map(str, syndrome))
    ran, seconds = revcomp("run", *flags, "--syndrome", symbols, timeout=RUN_SECONDS)
    listed = ran.get("list") == expected and all(error in expected for error in errors)
    outcome = "all listed" if listed else "WRONG LIST" if ran else "NO RESULT"
    print(f"  run: {seconds:.0f} s of at most {RUN_SECONDS}, {outcome}", flush=True)

    sampling = "--part", "decoder", "--samples", SAMPLES, "--no-module-proofs"
    checked, seconds = revcomp("verify", *flags, *sampling)
    verdict = checked.get("verdict", "NO RESULT")
    print(f"  verify --samples {SAMPLES}: {seconds:.0f} s, {verdict}", flush=True)
    return listed and verdict == "sampled"


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)  # a counterexample holds registers of thousands of digits
    passed = [measure(*sizes, sys.argv[1:]) for sizes in SIZES]
    sys.exit(int(not all(passed)))
