"""Toffolis of our field arithmetic beside Qualtran's, and of Berlekamp-Massey beside the published.

    pip install qualtran==0.7.0
    python benchmarks/arithmetic.py [--write]

The status is 1 if a count is past its bound. --write rewrites the tables in docs/costs.md.
"""

from __future__ import annotations

import argparse
import sys
from importlib.metadata import PackageNotFoundError, version
from typing import Any, NamedTuple

import numpy as np
from doc_tables import markdown, replace_section

from revcomp import ir
from revcomp.compiler import lower
from revcomp.compiler.kernels import kernel
from revcomp.decoders.massey import berlekamp_massey
from revcomp.ir.core.graph import Table
from revcomp.netlist import Module

PRIMES = (67, 521, 2**31 - 1)
MAX_TABLE = 2**12
MAX_WINDOW = 8
# Each operation's kernel, its pattern of operands, and the largest share of Qualtran's count.
OPERATIONS = {
    "modular add": ("add", (1, 2), 1.0),
    "multiply": ("mul", (0, 2), 1.0),
    "clean z += x*y": ("mul_add", (1, 2, 4), 0.75),
    "inverse": ("inverse", (0,), 1.0),
    "lookup of p entries": ("lookup", (0,), 1.0),
    "comparator": ("less", (0, 2), 1.0),
}
# Jordan et al., arXiv 2408.08292, from the tests of their code: p, n, errors, Toffolis, qubits.
PUBLISHED = (
    (67, 32, 16, 999_850, 907),
    (131, 64, 32, 4_607_692, 1_912),
    (257, 128, 64, 21_546_662, 4_101),
    (521, 256, 128, 101_011_904, 8_850),
)


class Toffolis(NamedTuple):
    measured: int
    every: int

    def __str__(self) -> str:
        return f"{self.measured:,} / {self.every:,}"


def counted(*bloqs: Any) -> Toffolis:
    """Bloqs in a row. Qualtran counts the clearing of an AND as a measurement."""
    from qualtran.resource_counting import QECGatesCost, get_cost_value

    costs = [get_cost_value(bloq, QECGatesCost()) for bloq in bloqs]
    measured = sum(int(cost.toffoli + cost.cswap + cost.and_bloq) for cost in costs)
    return Toffolis(measured, measured + sum(int(cost.measurement) for cost in costs))


def qualtran_counts(p: int, table: np.ndarray | None) -> dict[str, Toffolis]:
    from qualtran.bloqs.arithmetic.comparison import LinearDepthGreaterThan
    from qualtran.bloqs.data_loading import QROM
    from qualtran.bloqs.mod_arithmetic import (
        DirtyOutOfPlaceMontgomeryModMul,
        KaliskiModInverse,
        ModAdd,
    )

    bits = p.bit_length()
    # Their multiplier needs a spare bit, and a window that divides the width.
    wide = bits + 1
    windows = [window for window in range(1, MAX_WINDOW + 1) if wide % window == 0]
    products = [DirtyOutOfPlaceMontgomeryModMul(wide, window, p) for window in windows]
    counts = {
        "add": counted(ModAdd(bits, p)),
        "mul": min(map(counted, products)),
        "mul_add": counted(products[0], ModAdd(wide, p), products[0].adjoint()),
        # Their inverse holds the constant p + 1, which for a Mersenne prime is a bit longer.
        "inverse": counted(KaliskiModInverse((p + 1).bit_length(), p)),
        "less": counted(LinearDepthGreaterThan(bits, signed=False)),
    }
    if table is not None:
        counts["lookup"] = counted(QROM.build_from_data(table))
    return counts


def arithmetic_rows(p: int) -> list[tuple[list[object], bool]]:
    """Each row of the table for one prime, and whether it is within its bound."""
    field = ir.Field(p)
    table = np.random.default_rng(p).integers(p, size=p) if p <= MAX_TABLE else None
    peers, rows = qualtran_counts(p, table), []
    for operation, (name, pattern, share) in OPERATIONS.items():
        if name in peers:
            attr = Table(table, field) if name == "lookup" else None
            counts = kernel(name, (field,) * len(pattern), attr, pattern).module.counts
            ours, theirs = Toffolis(counts.toffoli_measured, counts.toffoli), peers[name]
            ratio = ours.measured / theirs.measured
            rows.append(([f"{p:,}", operation, ours, theirs, f"{ratio:.2f}"], ratio <= share))
    return rows


def massey_module(p: int, n: int, errors: int) -> Module:
    def recurrences(syndrome: ir.Value) -> tuple[ir.Value, ...]:
        shortest, spare, _ = berlekamp_massey(syndrome, errors)
        return (*shortest, *spare)

    netlist = lower(ir.trace(recurrences, syndrome=ir.Array(ir.Field(p), (n,))))
    (module,) = (each for each in netlist.top.hierarchy() if each.name == "berlekamp_massey")
    return module


def massey_rows() -> list[tuple[list[object], bool]]:
    rows = []
    for p, n, errors, toffolis, qubits in PUBLISHED:
        module = massey_module(p, n, errors)
        ours = module.counts.toffoli_measured
        cells = [f"{number:,}" for number in (p, n, errors, ours, toffolis, module.width, qubits)]
        rows.append(([*cells[:5], f"{ours / toffolis:.3f}", *cells[5:]], 3 * ours <= toffolis))
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="update docs/costs.md")
    write = parser.parse_args().write
    try:
        peer = f"Qualtran {version('qualtran')}"
    except PackageNotFoundError:
        parser.error("this needs Qualtran: pip install qualtran==0.7.0")
    arithmetic, massey = [row for p in PRIMES for row in arithmetic_rows(p)], massey_rows()
    headers = (
        ("p", "operation", "revcomp", peer, "ratio"),
        ("p", "syndromes", "errors", "Toffolis", "published", "ratio", "qubits", "published"),
    )
    text = "\n\n".join(
        markdown(header, [cells for cells, _ in rows])
        for header, rows in zip(headers, (arithmetic, massey), strict=True)
    )
    print(text)
    if write:
        replace_section("arithmetic", text)
    failed = [cells for cells, within in arithmetic + massey if not within]
    for cells in failed:
        print(f"past its bound: {' | '.join(map(str, cells))}", file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
