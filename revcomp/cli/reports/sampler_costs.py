"""How `cost` and `sampler` show what a sampler costs."""

from typing import TYPE_CHECKING, Any

import revcomp
from revcomp.cli.reports.circuit_costs import gate_keys
from revcomp.cli.reports.columns import Layout
from revcomp.cli.reports.output import describe, note, say

if TYPE_CHECKING:
    from revcomp.sampler import Sampler


def sampler_row(sampler: "Sampler", beta: float | None) -> dict[str, Any]:
    cost = revcomp.sampler_cost(sampler, **({} if beta is None else {"beta": beta}))
    labels = {key: value for key, value in sampler.metadata.items() if key != "params"}
    return {**sampler.params.to_dict(), **labels, **cost.to_dict()}


def budget_line(row: dict[str, Any]) -> str:
    return (
        f"success probability {row['success_probability']:.6g}; "
        f"{row['attempts']} attempt{'s' * (row['attempts'] > 1)} for beta={row['beta']:g}; "
        f"epsilon={row['epsilon']:.3g} for eta={row['eta']:g}; "
        f"{row['qft']} QFT, {row['gates']}"
    )


def say_sampler_cost(sampler: "Sampler", row: dict[str, Any], layout: Layout) -> None:
    """In a format meant for a file, the lines around the table go to standard error."""
    remark = say if layout.form == "table" else note
    keys = gate_keys(row["expected"], layout)
    lines = [(stage["stage"], stage) for stage in row["stages"]]
    lines += [("one attempt", row), ("one sample, expected", row["expected"])]
    remark(
        f"{describe('sampler', sampler.params)}: {row['qubits']:,} qubits, "
        f"{row['ancillas']:,} of them ancillas"
    )
    cells = [{"stage": name} | {key: round(counts[key]) for key in keys} for name, counts in lines]
    layout.say(cells, ["stage", *keys], ["stage"])
    remark(budget_line(row))
