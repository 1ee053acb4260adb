"""The costs of the headline circuits, for errors of every weight up to ell, and of a qubit budget.

python benchmarks/headline_costs.py [--write]
"""

from __future__ import annotations

import argparse
from pathlib import Path

from doc_tables import markdown, replace_section

import revcomp
from revcomp.display.figures import figure

# part, (field, m, n, ell), --max-qubits
CIRCUITS = [
    ("decoder", (521, 520, 256, 128), None),
    ("indexer", (7, 7, 5, 3), None),
    ("indexer", (67, 66, 42, 23), None),
    ("indexer", (521, 520, 256, 129), 21_000),
    ("indexer", (521, 520, 325, 164), None),
    ("indexer", (521, 520, 325, 182), None),
    ("indexer", (257, 256, 161, 82), None),
    ("indexer", (256, 255, 161, 82), None),
]
TRADED = (67, 66, 42, 23)
BUDGETS = (3_600, 4_000, 5_000, 6_000, 8_000, 12_000, 16_000)
PLOT = Path(__file__).parents[1] / "docs" / "tradeoff.svg"


def compiled(part: str, code: tuple[int, ...], **goal: object) -> revcomp.Netlist:
    padding = "tight" if part == "decoder" else "paper"
    field, m, n, ell = code
    params = revcomp.Params(field=field, m=m, n=n, ell=ell, sigma=ell, padding=padding)
    return revcomp.compile_circuit(params, part=part, **goal)


def point(**goal: object) -> tuple[int, float]:
    netlist = compiled("indexer", TRADED, **goal)
    return netlist.qubits, netlist.counts.toffoli_measured / 1e6


def plot() -> None:
    curve = [point(max_qubits=budget) for budget in BUDGETS]
    with figure(PLOT) as (_, axes):
        axes.plot(*zip(*curve, strict=True), "o-", label="--max-qubits")
        for name, style in ("toffoli", "s"), ("qubits", "^"):
            axes.plot(*point(optimize=name), style, label=f"--optimize {name}")
        axes.set(
            xlabel="qubits", ylabel="Toffolis with measured ANDs, in millions", xlim=0, yscale="log"
        )
        axes.set_title(f"indexer for (p, m, n, ell) = {TRADED}")
        axes.legend()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="update docs/costs.md and its plot")
    options = parser.parse_args()
    rows = []
    for part, code, budget in CIRCUITS:
        netlist = compiled(part, code, max_qubits=budget)
        toffolis, qubits = netlist.counts.toffoli_measured, netlist.qubits
        flags = f"`--max-qubits {budget}`" if budget else ""
        figures = f"{toffolis:,}", f"{qubits:,}"
        rows.append([f"{part} {code}", f"0..{code[3]}", flags, *figures])
    header = ("circuit (field, m, n, ell)", "weights", "flags", "Toffolis", "qubits")
    print(text := markdown(header, rows))
    if options.write:
        replace_section("headline_costs", text)
        plot()


if __name__ == "__main__":
    main()
