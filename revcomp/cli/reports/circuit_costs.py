"""The columns that `cost` shows for its rows and their stages."""

from collections.abc import Sequence
from typing import Any

from revcomp.cli.reports.columns import Layout, varying
from revcomp.cli.reports.output import say
from revcomp.cli.reports.tables import AtMost, Cell

Row = dict[str, Any]

_SIZES = ("p", "field", "modulus", "m", "n", "ell", "sigma")
_CHOICES = ("padding", "part", "optimize")
_BUDGETED = ("max_qubits", "form", "style")
_NAMING = (*_SIZES, *_CHOICES, "decoder", "roots", *_BUDGETED)
GATES = (
    *("x", "cnot", "toffoli", "toffoli_measured", "t_count", "t_measured"),
    *("t_bare", "rotations", "cliffords"),
)
_WHOLE = ("toffoli_depth", "qubits", "ancillas")
COLUMNS = (*_NAMING, *GATES, *_WHOLE)


def gate_keys(counts: Row, layout: Layout) -> list[str]:
    if layout.named:
        return [key for key in layout.named if key in GATES]
    few = ["toffoli", "toffoli_measured"]
    if "t_bare" in counts:
        few += ["t_count", "t_measured", *["rotations"] * bool(counts["rotations"])]
    return few if layout.brief else [key for key in GATES if key in counts]


def _naming(row: Row, layout: Layout, swept: Sequence[str]) -> dict[str, Cell]:
    """The cells that say which circuit a row is. One row of plain text has a title for that."""
    sizes = _SIZES if swept or layout.form != "table" else ()
    choices = [name for name in _CHOICES if name in swept or layout.form == "csv"]
    picked = ("decoder", "roots")[: 1 if layout.brief and "roots" not in swept else 2]
    cells = {name: row[name] for name in (*sizes, *choices, *picked) if name in row}
    if row.get("max_qubits") is not None:
        cells |= {name: row[name] for name in _BUDGETED[: 1 if layout.brief else None]}
    asked = [name for name in ("decoder", "roots") if name in swept]
    return cells | {f"{name}_asked": row["request"][name] for name in asked}


def _as_field(row: Row) -> Row:
    """A prime field's row with the columns of a binary one."""
    if "p" not in row:
        return row
    return {k: v for k, v in row.items() if k != "p"} | {"field": row["p"], "modulus": None}


def in_one_kind_of_field(rows: Sequence[Row]) -> Sequence[Row]:
    return [_as_field(row) for row in rows] if any("field" in row for row in rows) else rows


def _with_depth(row: Row) -> Row:
    bound = {"toffoli_depth": AtMost(row["toffoli_depth"])}
    return row if row["toffoli_depth_exact"] else row | bound


def say_costs(rows: Sequence[Row], layout: Layout, *, stages: bool, swept: Sequence[str]) -> None:
    """Print JSON rows. A CSV file holds one table, so there the stages replace the totals."""
    from revcomp.costs.sweep import spelled

    uniform = in_one_kind_of_field(rows)
    names = [_naming(row, layout, swept) for row in uniform]
    lines: list[Row] = [
        row | _with_depth(r) | name for row, r, name in zip(rows, uniform, names, strict=True)
    ]
    naming = [key for key in layout.named if key in _NAMING] if layout.named else list(names[0])
    if swept and layout.form == "table" and layout.brief:
        varied = varying(names)
        shared = {k: v for k, v in names[0].items() if k in _SIZES and k not in varied}
        naming = [key for key in naming if key not in shared]
        if shared:
            say(spelled(shared))
    gates = gate_keys(rows[0], layout)
    if not (stages and layout.form == "csv"):
        usual = [*naming, *gates, *(_WHOLE[1:] if layout.brief else _WHOLE)]
        layout.say(lines, layout.named or usual, naming)
        if stages:
            say()
    if stages:
        first = [*(naming if swept or layout.form == "csv" else ()), "stage"]
        parts = [line | each for line in lines for each in (*line["stages"], {"stage": "total"})]
        layout.say(parts, [*first, *(gates or gate_keys(rows[0], Layout(layout.form)))], first)
