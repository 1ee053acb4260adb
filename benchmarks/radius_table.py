"""What each error past the unique radius costs, and what it adds to the semicircle score.

    python benchmarks/radius_table.py

Rewrites the table in docs/costs.md and the plot docs/radius.svg. With --primes it only prints,
unless --write is given too.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

from doc_tables import PAGE, markdown, replace_section

from revcomp.display.figures import panels
from revcomp.opi.bounds import semicircle

PRIMES = (67, 131, 257, 521)
RATES = (0.63, 0.75)
REFUSED = 2
HEADER = (
    *("p", "n", "rate", "ell", "decoder", "toffoli_measured", "qubits"),
    *("further Toffolis", "factor", "score", "score gain"),
)


def indexer_cost(p: int, rate: float, further: int) -> dict | None:
    """A row of `revcomp cost`, from a process of its own so that its memory is given back."""
    m = p - 1
    n = round(rate * m)
    flags = f"--p {p} --m {m} --n {n} --ell {n // 2 + further}"
    command = [sys.executable, "-m", "revcomp", "cost", *flags.split(), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, REFUSED):
        raise SystemExit(f"{flags} ended with status {done.returncode}\n{done.stderr}")
    print(f"{flags}: {done.stderr.strip() if done.returncode else 'done'}", file=sys.stderr)
    if done.returncode:
        return None
    [row] = json.loads(done.stdout)["rows"]
    return row | {"rate": rate, "further": further, "score": semicircle(row["ell"] / m)}


def table(codes: list[list[dict]]) -> str:
    lines = []
    for rows in codes:
        by_radius = {row["ell"]: row for row in rows}
        for row in rows:
            toffolis, step, gain = row["toffoli_measured"], ["", ""], ""
            if before := by_radius.get(row["ell"] - 1):
                earlier = before["toffoli_measured"]
                step = [f"{toffolis - earlier:+,}", f"{toffolis / earlier:.2f}"]
                gain = f"{row['score'] - before['score']:+.5f}"
            code = [row["p"], row["n"], f"{row['n'] / row['m']:.3f}", row["ell"], row["decoder"]]
            counts = [f"{toffolis:,}", f"{row['qubits']:,}"]
            lines.append([*code, *counts, *step, f"{row['score']:.5f}", gain])
    return markdown(HEADER, lines)


def plot(path: Path, codes: list[list[dict]]) -> None:
    primes = sorted({rows[0]["p"] for rows in codes})
    with panels(path, 2) as (picture, (by_errors, by_score)):
        for rows in codes:
            p, m, n, rate = (rows[0][key] for key in ("p", "m", "n", "rate"))
            style = f"C{primes.index(p)}" + ("o-" if rate == RATES[0] else "s--")
            toffolis = [row["toffoli_measured"] for row in rows]
            gains = [row["score"] - semicircle(n // 2 / m) for row in rows]
            by_errors.plot([row["further"] for row in rows], toffolis, style, label=f"p={p}, n={n}")
            by_score.plot(gains, toffolis, style)
        steps = sorted({row["further"] for rows in codes for row in rows})
        by_errors.set(xlabel="errors past the unique radius", xticks=steps)
        by_score.set(xlabel="gain in semicircle score over the unique radius")
        for axes in (by_errors, by_score):
            axes.set(ylabel="toffoli_measured", yscale="log")
            axes.grid(alpha=0.3)
        picture.legend(loc="outside lower center", ncols=len(primes), fontsize="small")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--primes", type=int, nargs="+", help=f"default: {PRIMES}")
    parser.add_argument("--errors", type=int, default=4, help="how far past the unique radius")
    parser.add_argument("--write", action="store_true", help="update the docs despite --primes")
    parser.add_argument("--plot", type=Path, help="also draw the plot here")
    options = parser.parse_args()
    cases = [
        (p, rate, further)
        for p in options.primes or PRIMES
        for rate in RATES
        for further in range(options.errors + 1)
    ]
    with ThreadPoolExecutor(2) as pool:
        found = [row for row in pool.map(lambda case: indexer_cost(*case), cases) if row]
    if not found:
        raise SystemExit("every size was refused")
    codes = [list(rows) for _, rows in groupby(found, lambda row: (row["p"], row["rate"]))]
    text = table(codes)
    if len(found) < len(cases):
        text += (
            f"\n\nOf the radii up to floor(n/2) + {options.errors}, those left out are refused: "
            "past the Johnson radius, or too large."
        )
    print(text)
    if options.plot:
        plot(options.plot, codes)
    if options.write or not options.primes:
        plot(PAGE.with_name("radius.svg"), codes)
        picture = "![Toffolis against further errors, and against the gain in score](radius.svg)"
        replace_section("radius_table", f"{picture}\n\n{text}")


if __name__ == "__main__":
    main()
