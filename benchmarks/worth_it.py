"""Is going past the unique radius worth it? A sample's cost against its score, radius by radius.

    python benchmarks/worth_it.py [--fields 17 16] [--rate 0.63] [--plot FILE]

Rewrites the table in docs/estimates.md and the plot docs/worth_it.svg. With --fields or --rate it
only prints, unless --write is given too. A full run builds eight large samplers, one at a time.
The largest take some minutes and 5 GB each.
"""

from __future__ import annotations

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from doc_tables import ESTIMATES, markdown, replace_section

import revcomp
from revcomp.circuits.selection import contenders
from revcomp.cli.reports.tables import PowerOfTen
from revcomp.errors import TooLargeError
from revcomp.params import paper_radius

FIELDS = (521, 512)
RATE = 0.75
FURTHER = (0, 1, 8)
HEADER = (
    *("field", "n", "ell", "qubits", "success", "Toffolis per sample"),
    *("score", "Prange's trials", "guaranteed"),
)


def estimate(field: int, n: int, ell: int) -> revcomp.Estimate:
    """A row, from a process of its own, to give its memory back."""
    with ProcessPoolExecutor(1) as pool:
        found = pool.submit(revcomp.estimate, field=field, m=field - 1, n=n, ell=ell).result()
    if not found.rows:
        raise SystemExit(f"field={field}, n={n}, ell={ell}: {found.skipped[0][1]}")
    print(found.rows[0], file=sys.stderr)
    return found.rows[0]


def compiles(field: int, n: int, ell: int) -> bool:
    params = revcomp.Params(field=field, m=field - 1, n=n, ell=ell)
    try:
        contenders(params, "auto", "auto", streamed=True)
    except TooLargeError:
        return False
    return True


def radii(field: int, n: int) -> list[revcomp.Estimate]:
    """The rows at `FURTHER` errors past the unique radius, and at the largest that compiles."""
    possible = range(n // 2, paper_radius(field - 1, n) + 1)
    largest = max(ell for ell in possible if compiles(field, n, ell))
    chosen = {min(n // 2 + further, largest) for further in FURTHER} | {largest}
    return [estimate(field, n, ell) for ell in sorted(chosen)]


def line(row: revcomp.Estimate) -> list[object]:
    code = row.params
    return [
        *(code.p if code.modulus is None else f"2^{code.bits}", code.n, code.ell),
        *(f"{row.qubits:,}", f"{row.success_probability:.3g}", f"{row.toffoli_equivalent:,.0f}"),
        f"{row.expected_score:.4f}",
        PowerOfTen(row.log10_prange_trials).text("markdown"),
        "yes" if row.guaranteed else "no",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fields", type=int, nargs="+", help=f"default: {FIELDS}")
    parser.add_argument("--rate", type=float, help=f"n/m; default: {RATE}")
    parser.add_argument("--write", action="store_true", help="update the docs in any case")
    parser.add_argument("--plot", type=Path, help="also draw the plot here")
    options = parser.parse_args()
    codes = [(p, round((options.rate or RATE) * (p - 1))) for p in options.fields or FIELDS]
    rows = [row for code in codes for row in radii(*code)]
    requests = [{"field": row.params.p, "n": row.params.n, "ell": row.params.ell} for row in rows]
    found = revcomp.Estimates(("field", "n", "ell"), requests, rows, [])
    print(text := markdown(HEADER, [line(row) for row in rows]))
    if options.plot:
        revcomp.plot_estimates(options.plot, found)
    if options.write or not (options.fields or options.rate):
        revcomp.plot_estimates(ESTIMATES.with_name("worth_it.svg"), found)
        picture = "![Toffolis per sample against Prange's trials](worth_it.svg)"
        method = (
            "Here m is the field's order less one, the sets are random and balanced, and four T "
            "gates count as a Toffoli. Each code's last row is its largest radius that compiles. "
            "Past the unique radius, Z_I/Z_0 is taken as 1 and the score leaves out collisions."
        )
        replace_section("worth_it", f"{picture}\n\n{text}\n\n{method}", ESTIMATES)


if __name__ == "__main__":
    main()
