"""Prove the lowering of the README's circuits, and two compilations of one indexer equal.

    python benchmarks/lowering.py [--write] [--only TEXT]

Each proof runs in a fresh process, so that no kernel is remembered. No other tool reads a circuit
with its program: `benchmarks/equivalence.py` has MQT QCEC and PyZX on small flat pairs.
Exits with status 1 if anything is left unproved.
"""

from __future__ import annotations

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor

from doc_tables import PAGE, markdown, replace_section

import revcomp
from revcomp.verification.lowering.proof import prove_lowering

BINARY, PRIME, COMPARED = (4096, 4095, 70, 35), (521, 520, 256, 128), (67, 66, 42, 23)
# part, (field, m, n, ell), --max-qubits
CIRCUITS = [
    ("indexer", (5, 4, 3, 2), None),
    ("indexer", (11, 10, 7, 4), None),
    ("indexer", COMPARED, None),
    ("indexer", (256, 255, 161, 82), None),
    ("indexer", (521, 520, 325, 164), None),
    ("decoder", PRIME, None),
    ("streamed", PRIME, 8_850),
    ("streamed", (521, 520, 256, 129), 8_850),
    ("streamed", BINARY, 1_885),
    ("sampler", PRIME, 9_500),
    ("sampler", BINARY, 2_000),
]
NAMES = {"streamed": "streamed indexer", "sampler": "indexer of the sampler"}


def compiled(part: str, code: tuple[int, ...], **goal: object) -> revcomp.Netlist:
    field, m, n, ell = code
    shell = {"ell": ell, "sigma": ell, "padding": "paper" if part == "indexer" else "tight"}
    if part != "sampler":
        params = revcomp.Params(field=field, m=m, n=n, **shell)
        return revcomp.compile_circuit(params, part=part, **goal)
    instance = revcomp.random_instance(field=field, m=m, n=n, seed=0)
    layout = {"weights": "optimal", "layout": "streamed", "gates": "gradient"}
    return revcomp.build_sampler(instance, **shell, **layout, **goal).indexer


def prove(part: str, code: tuple[int, ...], budget: int | None) -> list[str]:
    netlist = compiled(part, code, max_qubits=budget)
    start = time.perf_counter()
    lowering = prove_lowering(netlist, ["syn"] if part in NAMES else [])
    seconds = time.perf_counter() - start
    name = f"{NAMES.get(part, part)} {code}"
    return [name, f"{netlist.counts.gates:.1e}", lowering.status, f"{max(1, seconds):.0f}"]


def compare(part: str, code: tuple[int, ...], budget: None) -> list[str]:
    pair = [compiled(part, code, optimize=goal) for goal in ("toffoli", "qubits")]
    start = time.perf_counter()
    result = revcomp.check_equivalence(*pair)
    seconds = time.perf_counter() - start
    name = f"`equiv` of the {part} {code} under both `--optimize` settings"
    return [
        name,
        f"{sum(n.counts.gates for n in pair):.1e}",
        result.verdict,
        f"{max(1, seconds):.0f}",
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="update docs/verification.md")
    parser.add_argument("--only", default="", help="run the rows that hold this text, as '(67,'")
    options = parser.parse_args()
    jobs = [*((prove, *case) for case in CIRCUITS), (compare, "indexer", COMPARED, None)]
    rows = []
    for job, *case in (job for job in jobs if options.only in str(job[1:])):
        with ProcessPoolExecutor(1) as fresh:
            rows.append(fresh.submit(job, *case).result())
        print(*rows[-1], file=sys.stderr)
    print(text := markdown(("circuit (field, m, n, ell)", "gates", "result", "seconds"), rows))
    if options.write:
        replace_section("lowering", text, PAGE.with_name("verification.md"))
    return int(any(row[2] not in ("proved", "equivalent") for row in rows))


if __name__ == "__main__":
    sys.exit(main())
