"""The costs of the headline circuits beside their targets, and qubits against Toffolis.

    python benchmarks/headline_costs.py [--write]

The first two Toffoli targets are what the code of Jordan et al. (arXiv:2408.08292) pays for its
Berlekamp-Massey step alone. Exits with status 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from doc_tables import markdown, replace_section

import revcomp
from revcomp.display.figures import figure

TARGETS = [
    ("decoder", (67, 66, 32, 16), 999_850, 2_500),
    ("decoder", (521, 520, 256, 128), 101_011_904, 25_000),
    ("indexer", (7, 7, 5, 3), 20_000, 500),
    ("indexer", (67, 66, 42, 23), 15_000_000, 12_000),
    ("indexer", (521, 520, 325, 164), 2_000_000_000, 150_000),
]
TRADED = (67, 66, 42, 23)
SETTINGS = ("1000", "30", "10", "toffoli", "2", "1", "0.6", "0.3", "qubits")
PLOT = Path(__file__).parents[1] / "docs" / "tradeoff.svg"


def compiled(part: str, code: tuple[int, ...], optimize: str = "toffoli") -> revcomp.Netlist:
    padding = "tight" if part == "decoder" else "paper"
    params = revcomp.Params(*code[:3], ell=code[3], padding=padding)
    return revcomp.compile_circuit(params, part=part, optimize=optimize)


def plot(netlists: dict[str, revcomp.Netlist]) -> None:
    points = {name: (n.qubits, n.counts.toffoli_measured / 1e6) for name, n in netlists.items()}
    with figure(PLOT) as axes:
        axes.plot(*zip(*points.values(), strict=True), "o-")
        for name in ("toffoli", "qubits"):
            axes.annotate(f"--optimize {name}", points[name], (8, 6), textcoords="offset points")
        axes.set(xlabel="qubits", ylabel="toffoli_measured, millions", xlim=0, ylim=0)
        axes.set_title(f"indexer for (p, m, n, ell) = {TRADED}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="update docs/costs.md and its plot")
    options = parser.parse_args()
    rows, missed = [], False
    for part, code, most_toffolis, most_qubits in TARGETS:
        netlist = compiled(part, code)
        toffolis, qubits = netlist.counts.toffoli_measured, netlist.qubits
        missed |= toffolis > most_toffolis or qubits > most_qubits
        figures = (f"{number:,}" for number in (toffolis, most_toffolis, qubits, most_qubits))
        rows.append([f"{part} {code}", netlist.metadata["decoder"], *figures])
    header = ("circuit (p, m, n, ell)", "decoder", "toffoli_measured", "target", "qubits", "target")
    netlists = {setting: compiled("indexer", TRADED, setting) for setting in SETTINGS}
    fast, small = netlists["toffoli"], netlists["qubits"]
    share = small.ancillas / fast.ancillas
    factor = small.counts.toffoli_measured / fast.counts.toffoli_measured
    sections = {
        "headline_costs": markdown(header, rows),
        "tradeoff": f"`--optimize qubits` needs {small.ancillas:,} ancillas, {share:.0%} of the "
        f"default's, for {factor:.1f} times the Toffolis.",
    }
    for name, text in sections.items():
        print(text)
        if options.write:
            replace_section(name, text)
    if options.write:
        plot(netlists)
    return int(missed or share > 0.5 or factor > 4)


if __name__ == "__main__":
    sys.exit(main())
