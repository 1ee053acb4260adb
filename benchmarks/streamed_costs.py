"""The streamed indexer beside the published decoders, with optimal weights and tight padding.

    python benchmarks/streamed_costs.py [--write]

Each circuit's gates also run on sampled errors. Exits with status 1 if one fails, or costs more
than its ceiling.
"""

from __future__ import annotations

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

from doc_tables import markdown, replace_section

import revcomp

BINARY, PRIME = (4096, 4095, 70, 35), (521, 520, 256, 128)
# (field, m, n, ell), --max-qubits, and the ceiling on Toffolis
OURS = [
    ((521, 520, 256, 129), 8_850, 101_011_904),
    (BINARY, 1_885, 1_000_000),
    (BINARY, 4_500, 442_397),
    (PRIME, 8_850, 40_000_000),
]
PUBLISHED = [
    (BINARY, "Khattar et al., as built in `andigu/uncompute`", 5_125_070, 1_938, "every error"),
    (BINARY, "`andigu/uncompute`", 442_397, 1_837, "all but 7 of 100,000 random errors"),
    (BINARY, "Kaggle's best public entry, about", 366_000, 890, "nearly all random errors"),
    (PRIME, "Jordan et al.", 101_011_904, 8_850, "Berlekamp-Massey only, one way"),
]


def measure(case: tuple[tuple[int, ...], int, int]) -> tuple[tuple, bool]:
    (field, m, n, ell), budget, ceiling = case
    params = revcomp.Params(field=field, m=m, n=n, ell=ell, sigma="ell", padding="tight")
    netlist = revcomp.compile_circuit(params, part="streamed", max_qubits=budget)
    checked = revcomp.verify(netlist, params, part="streamed", samples=32, prove_modules=False)
    toffolis = netlist.counts.toffoli_measured
    covers = "every error" + (", with lists" if 2 * ell > n else "")
    row = case[0], f"revcomp, `--max-qubits {budget}`", toffolis, netlist.qubits, covers
    print(*row, checked.verdict, file=sys.stderr)
    return row, checked.verdict == "sampled" and toffolis <= ceiling


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="update docs/costs.md")
    options = parser.parse_args()
    with ProcessPoolExecutor(2) as pool:
        rows, passed = zip(*pool.map(measure, OURS), strict=True)
    lines = [
        [str(code), source, f"{toffolis:,}", f"{qubits:,}", f"{toffolis * qubits:.1e}", covers]
        for code, source, toffolis, qubits, covers in sorted(
            [*rows, *PUBLISHED], key=lambda row: (-row[0][0], row[0][3])
        )
    ]
    header = "(field, m, n, ell)", "circuit", "Toffolis", "qubits", "product", "built for"
    print(text := markdown(header, lines))
    if options.write:
        replace_section("streamed_costs", text)
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
