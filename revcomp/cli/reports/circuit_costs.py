"""The columns that `cost` shows for its rows and their stages."""

from collections.abc import Sequence
from typing import Any

from revcomp.cli.reports.output import say
from revcomp.cli.reports.tables import AtMost, Cell, say_cells

Row = dict[str, Any]

_SIZES = ("p", "field", "modulus", "m", "n", "ell", "sigma")
_CHOICES = ("padding", "part", "optimize")
_GATES = (
    *("x", "cnot", "toffoli", "toffoli_measured", "t_count", "t_measured"),
    *("t_bare", "rotations", "cliffords"),
)


def _naming(row: Row, form: str, swept: Sequence[str]) -> dict[str, Cell]:
    """The cells that say which circuit a row is. One row of plain text has a title for that."""
    sizes = _SIZES if swept or form != "table" else ()
    choices = [name for name in _CHOICES if name in swept or form == "csv"]
    cells = {name: row[name] for name in (*sizes, *choices, "decoder", "roots") if name in row}
    if row.get("max_qubits") is not None:
        cells |= {name: row[name] for name in ("max_qubits", "form", "style")}
    asked = [name for name in ("decoder", "roots") if name in swept]
    return cells | {f"{name}_asked": row["request"][name] for name in asked}


def _gates(counts: Row) -> dict[str, Cell]:
    return {key: counts[key] for key in _GATES if key in counts}


def _totals(row: Row) -> dict[str, Cell]:
    depth = row["toffoli_depth"]
    return _gates(row) | {
        "toffoli_depth": depth if row["toffoli_depth_exact"] else AtMost(depth),
        "qubits": row["qubits"],
        "ancillas": row["ancillas"],
    }


def say_lines(lines: Sequence[dict[str, Cell]], form: str) -> None:
    say_cells(list(lines[0]), [list(line.values()) for line in lines], form)


def _as_field(row: Row) -> Row:
    """A prime field's row with the columns of a binary one."""
    if "p" not in row:
        return row
    return {k: v for k, v in row.items() if k != "p"} | {"field": row["p"], "modulus": None}


def in_one_kind_of_field(rows: Sequence[Row]) -> Sequence[Row]:
    return [_as_field(row) for row in rows] if any("field" in row for row in rows) else rows


def say_costs(rows: Sequence[Row], form: str, *, stages: bool, swept: Sequence[str] = ()) -> None:
    """Print JSON rows. A CSV file holds one table, so there the stages replace the totals."""
    rows = in_one_kind_of_field(rows)
    if not (stages and form == "csv"):
        say_lines([_naming(row, form, swept) | _totals(row) for row in rows], form)
        if stages:
            say()
    if stages:
        lines = [
            (_naming(row, form, swept) if swept or form == "csv" else {})
            | {"stage": counts["stage"]}
            | _gates(counts)
            for row in rows
            for counts in (*row["stages"], row | {"stage": "total"})
        ]
        say_lines(lines, form)
