"""Toffolis of our field arithmetic beside Qualtran's, and of Berlekamp-Massey beside the published.

    pip install qualtran==0.7.0
    python benchmarks/arithmetic.py [--write]

Each operation is set against Qualtran's cheapest way to do it. --write updates docs/costs.md.
"""

from __future__ import annotations

import argparse
import math
from importlib.metadata import PackageNotFoundError, version
from typing import Any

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
MAX_WINDOW, MAX_LOG_BLOCK = 8, 6
# Each operation's kernel and its pattern of operands.
OPERATIONS = {
    "modular add": ("add", (1, 2)),
    "multiply": ("mul", (0, 2)),
    "clean z += x*y": ("mul_add", (1, 2, 4)),
    "inverse": ("inverse", (0,)),
    "lookup of p entries": ("lookup", (0,)),
    "comparator": ("less", (0, 2)),
}
# Jordan et al., arXiv 2408.08292, from the tests of their code: p, n, errors, Toffolis, qubits.
PUBLISHED = (
    (67, 32, 16, 999_850, 907),
    (521, 256, 128, 101_011_904, 8_850),
)


def counted(*bloqs: Any) -> int:
    """The Toffolis of bloqs in a row, with four bare T gates as one. Clearing an AND is free."""
    from qualtran.resource_counting import QECGatesCost, get_cost_value

    costs = [get_cost_value(bloq, QECGatesCost()) for bloq in bloqs]
    return math.ceil(sum(cost.toffoli + cost.cswap + cost.and_bloq + cost.t / 4 for cost in costs))


def qualtran_counts(p: int, table: np.ndarray | None) -> dict[str, int]:
    from qualtran.bloqs.arithmetic.comparison import LinearDepthGreaterThan
    from qualtran.bloqs.data_loading.qroam_clean import QROAMClean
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
        "mul_add": min(counted(each, ModAdd(wide, p), each.adjoint()) for each in products),
        # Their inverse holds the constant p + 1, which for a Mersenne prime is a bit longer.
        "inverse": counted(KaliskiModInverse((p + 1).bit_length(), p)),
        "less": counted(LinearDepthGreaterThan(bits, signed=False)),
    }
    if table is not None:
        sizes = range(MAX_LOG_BLOCK)
        lookups = (QROAMClean.build_from_data(table, log_block_sizes=size) for size in sizes)
        counts["lookup"] = min(map(counted, lookups))
        # The count of a lookup does not depend on its entries, which may be the inverses.
        counts["inverse"] = min(counts["inverse"], counts["lookup"])
    return counts


def arithmetic_cells(p: int) -> list[str]:
    """Ours / theirs, for each operation."""
    field = ir.Field(p)
    table = np.random.default_rng(p).integers(p, size=p) if p <= MAX_TABLE else None
    peers, cells = qualtran_counts(p, table), []
    for name, pattern in OPERATIONS.values():
        if name not in peers:
            cells.append("")
            continue
        attr = Table(table, field) if name == "lookup" else None
        ours = kernel(name, (field,) * len(pattern), attr, pattern).module.counts.toffoli_measured
        cells.append(f"{ours:,} / {peers[name]:,}")
    return cells


def massey_module(p: int, n: int, errors: int) -> Module:
    def recurrences(syndrome: ir.Value) -> tuple[ir.Value, ...]:
        shortest, spare, _ = berlekamp_massey(syndrome, errors)
        return (*shortest, *spare)

    netlist = lower(ir.trace(recurrences, syndrome=ir.Array(ir.Field(p), (n,))))
    (module,) = (each for each in netlist.top.hierarchy() if each.name == "berlekamp_massey")
    return module


def massey_rows() -> list[list[str]]:
    rows = []
    for p, n, errors, toffolis, qubits in PUBLISHED:
        module = massey_module(p, n, errors)
        pairs = (module.counts.toffoli_measured, toffolis), (module.width, qubits)
        rows.append([f"{p}, {n}, {errors}", *(f"{ours:,} / {theirs:,}" for ours, theirs in pairs)])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--write", action="store_true", help="update docs/costs.md")
    write = parser.parse_args().write
    try:
        peer = f"Qualtran {version('qualtran')}"
    except PackageNotFoundError:
        parser.error("this needs Qualtran: pip install qualtran==0.7.0")
    tables = {
        "arithmetic": markdown(
            [f"revcomp / {peer}", *(f"p = {p:,}" for p in PRIMES)],
            list(zip(OPERATIONS, *map(arithmetic_cells, PRIMES), strict=True)),
        ),
        "massey": markdown(("p, syndromes, errors", "Toffolis", "qubits"), massey_rows()),
    }
    for name, text in tables.items():
        print(text, end="\n\n")
        if write:
            replace_section(name, text)


if __name__ == "__main__":
    main()
