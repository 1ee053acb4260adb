"""The part of `verify`'s report that says which modules are proved."""

from __future__ import annotations

from typing import TYPE_CHECKING

from revcomp.cli.reports.output import say, say_table

if TYPE_CHECKING:
    from revcomp.verification.verdict import Parts


def say_parts(parts: Parts) -> None:
    if not parts.operations or parts.failure:
        return
    methods = ["enumerated", "by SAT", "deduced", "sampled"]
    rows = [["operation", *methods, "Toffolis proved", "sampled"]]
    for name, tally in parts.operations.items():
        counts = (
            f"{count:,}" for count in (tally.enumeration, tally.sat, tally.deduction, tally.sampled)
        )
        rows.append([name, *counts, f"{tally.proved_share:.1%}", f"{tally.sampled_share:.1%}"])
    say()
    say_table(rows, "<>>>>>>")
