"""The costs of the headline circuits, and qubits against Toffolis.

    python benchmarks/headline_costs.py [--write]

Exits with status 1 if a circuit costs more than its ceiling.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from doc_tables import markdown, replace_section

import revcomp
from revcomp.display.figures import figure

# part, (p, m, n, ell), --max-qubits, and the ceilings on Toffolis and qubits
CIRCUITS = [
    ("decoder", (67, 66, 32, 16), None, 429_820, 2_341),
    ("decoder", (521, 520, 256, 128), None, 28_754_471, 23_156),
    ("indexer", (7, 7, 5, 3), None, 4_204, 445),
    ("indexer", (67, 66, 42, 23), None, 5_000_000, 7_000),
    ("indexer", (521, 520, 325, 163), 18_000, 70_000_000, 18_000),
    ("indexer", (521, 520, 256, 129), 21_000, 101_000_000, 21_000),
    ("indexer", (521, 520, 325, 164), None, 170_000_000, 27_000),
    ("indexer", (521, 520, 325, 182), None, 720_000_000, 80_000),
    ("indexer", (4099, 4095, 70, 35), None, 100_000_000, 60_000),
    ("indexer", (257, 256, 161, 82), None, 42_000_000, 14_000),
    ("indexer", (256, 255, 161, 82), None, 4_100_000, 24_000),
    ("indexer", (512, 511, 320, 162), None, 16_000_000, 44_000),
]
TRADED = (67, 66, 42, 23)
BUDGETS = (3_600, 4_000, 5_000, 6_000, 8_000, 12_000, 16_000)
PLOT = Path(__file__).parents[1] / "docs" / "tradeoff.svg"


def compiled(part: str, code: tuple[int, ...], **goal: object) -> revcomp.Netlist:
    padding = "tight" if part == "decoder" else "paper"
    params = revcomp.Params(field=code[0], m=code[1], n=code[2], ell=code[3], padding=padding)
    return revcomp.compile_circuit(params, part=part, **goal)


def point(**goal: object) -> tuple[int, float]:
    netlist = compiled("indexer", TRADED, **goal)
    return netlist.qubits, netlist.counts.toffoli_measured / 1e6


def plot() -> None:
    curve = [point(max_qubits=budget) for budget in BUDGETS]
    with figure(PLOT) as axes:
        axes.plot(*zip(*curve, strict=True), "o-", label="--max-qubits")
        for name, style in ("toffoli", "s"), ("qubits", "^"):
            axes.plot(*point(optimize=name), style, label=f"--optimize {name}")
        axes.set(xlabel="qubits", ylabel="toffoli_measured, millions", xlim=0, yscale="log")
        axes.set_title(f"indexer for (p, m, n, ell) = {TRADED}")
        axes.legend()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="update docs/costs.md and its plot")
    options = parser.parse_args()
    rows, missed = [], False
    for part, code, budget, most_toffolis, most_qubits in CIRCUITS:
        netlist = compiled(part, code, max_qubits=budget)
        toffolis, qubits = netlist.counts.toffoli_measured, netlist.qubits
        missed |= toffolis > most_toffolis or qubits > most_qubits
        flags = f"`--max-qubits {budget}`" if budget else ""
        figures = f"{toffolis:,}", f"{qubits:,}"
        rows.append([f"{part} {code}", flags, netlist.metadata["decoder"], *figures])
    header = ("circuit (field, m, n, ell)", "flags", "decoder", "toffoli_measured", "qubits")
    print(text := markdown(header, rows))
    if options.write:
        replace_section("headline_costs", text)
        plot()
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
