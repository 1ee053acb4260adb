"""The columns that `estimate` shows, and its notes."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from revcomp.cli.reports.circuit_costs import Row, in_one_kind_of_field
from revcomp.cli.reports.columns import Layout, varying
from revcomp.cli.reports.output import note, say
from revcomp.cli.reports.tables import Cell, PowerOfTen, Real

_SIZES = ("p", "field", "modulus", "m", "n", "set_size", "ell")
_CHOICES = ("sigma", "padding", "weights", "layout", "gates", "decoder", "max_qubits", "seed")
# A terminal gets short headings, and a file the keys of the JSON.
_SHORT = {
    "success_probability": "success",
    "toffoli_per_sample": "Toffolis",
    "t_per_sample": "T gates",
    "physical_qubits": "physical",
    "expected_score": "score",
    "semicircle_score": "semicircle",
    "prange_score": "Prange",
    "prange_trials": "trials",
    "prange_trials_semicircle": "to semicircle",
}
_FEW = (
    *("qubits", "success_probability", "toffoli_per_sample", "t_per_sample"),
    *("physical_qubits", "seconds", "expected_score", "prange_trials"),
)
COLUMNS = (*_SIZES, *_CHOICES, *dict.fromkeys([*_FEW, *_SHORT, "toffoli_equivalent", "guaranteed"]))


def _real(value: float | None, spec: str) -> Cell:
    return None if value is None else Real(value, spec)


def _costs(row: Row) -> dict[str, Cell]:
    cells = {"qubits": row["qubits"]}
    specs = {"success_probability": ".4g", "toffoli_per_sample": ",.0f", "t_per_sample": ",.0f"}
    cells |= {key: _real(row[key], spec) for key, spec in specs.items()}
    if "seconds" in row:
        seconds = Real(row["seconds"], ",.0f" if row["seconds"] >= 100 else ".3g")
        cells |= {"physical_qubits": row["physical_qubits"], "seconds": seconds}
    return cells


def _gains(row: Row) -> dict[str, Cell]:
    scores = ("expected_score", "semicircle_score", "prange_score")
    trials = ("prange_trials", "prange_trials_semicircle")
    return {
        **{key: Real(row[key], ".5f") for key in scores},
        **{key: PowerOfTen(row[f"log10_{key}"]) for key in trials},
        "guaranteed": "yes" if row["guaranteed"] else "no",
    }


def _naming(row: Row, swept: Sequence[str], form: str) -> dict[str, Any]:
    """What a row is of. A swept choice shows as it was asked for."""
    names = (*_SIZES, *(_CHOICES if form == "csv" else ()))
    asked = {name: row["request"][name] for name in swept if name not in _SIZES}
    return {name: row[name] for name in names if name in row} | asked


def _say_for_terminal(rows: Sequence[Row], names: Sequence[dict[str, Any]]) -> None:
    """Two narrow tables, under a title with what every row shares."""
    from revcomp.costs.sweep import spelled

    varied = varying(names)
    shared = {k: v for k, v in names[0].items() if k not in varied and v is not None}
    say(f"one sample for {spelled(shared)}" if shared else "one sample")
    say("{weights} weights, {layout} layout, {gates} gates, eta={eta:g}".format_map(rows[0]))
    columns = [key for key in varied if key != "modulus" or "field" not in varied]
    for part in (_costs, _gains):
        say()
        lines = [
            {key: each[key] for key in columns}
            | {_SHORT.get(key, key): cell for key, cell in part(row).items()}
            for each, row in zip(names, rows, strict=True)
        ]
        Layout("table").say(lines, list(lines[0]), columns)


def say_estimates(given: Sequence[Row], layout: Layout, swept: Sequence[str]) -> None:
    """Print JSON rows, and each of their notes once, with the rows that it is about."""
    rows = in_one_kind_of_field(given)
    names = [_naming(row, swept, layout.form) for row in rows]
    if layout.form == "table" and layout.brief:
        _say_for_terminal(rows, names)
    else:
        cells = [_costs(row) | _gains(row) for row in rows]
        usual = [*names[0], *(key for key in cells[0] if key in _FEW or not layout.brief)]
        lines = [
            first
            | row
            | name
            | own
            | {"toffoli_equivalent": _real(row["toffoli_equivalent"], ",.0f")}
            for first, row, name, own in zip(given, rows, names, cells, strict=True)
        ]
        layout.say(lines, layout.named or usual, (*_SIZES, *_CHOICES))
    places: defaultdict[str, list[str]] = defaultdict(list)
    for place, row in enumerate(rows, 1):
        for line in row["notes"]:
            places[line].append(str(place))
    for line, found in places.items():
        where = f" on row{'s' * (len(found) > 1)} {', '.join(found)}"
        note(f"note{where * (len(found) < len(rows))}: {line}")
