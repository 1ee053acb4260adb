"""Short views of results, for a prompt and for a notebook. Names from files stay text."""

from __future__ import annotations

import reprlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from itertools import islice

MAX_ROWS = 30
_MAX_CELL = 600
# Python refuses to write a very long integer in decimal, and nobody would read one.
_MAX_BITS = 128


class _Brief(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        return repr(x) if x.bit_length() <= _MAX_BITS else f"<{x.bit_length()} bits>"


def brief(value: object) -> str:
    """A `repr` that leaves out all but the start of each long part."""
    return _Brief().repr(value)


def text(value: object, limit: int = _MAX_CELL) -> str:
    """A value as a reader wants it, cut to `limit` and with no control characters."""
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    if type(value) is int and value.bit_length() <= _MAX_BITS:
        return f"{value:,}"
    whole = value if isinstance(value, str) else brief(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in whole[: limit + 1])
    return shown if len(shown) <= limit else f"{shown[: limit - 3]}..."


def _row(tag: str, cells: Iterable[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(text(cell))}</{tag}>' for cell in cells)}</tr>"


def table(title: str, header: Sequence[str], rows: Collection[Iterable[object]]) -> str:
    """An HTML table of the first `MAX_ROWS` rows, or nothing if there are none."""
    if not rows:
        return ""
    if len(rows) > MAX_ROWS:
        title += f" (the first {MAX_ROWS} of {len(rows):,})"
    head = f"<thead>{_row('th', header)}</thead>" if header else ""
    body = "".join(_row("td", cells) for cells in islice(rows, MAX_ROWS))
    return f"<table><caption>{escape(text(title))}</caption>{head}<tbody>{body}</tbody></table>"


def facts(title: str, named: Mapping[str, object]) -> str:
    """An HTML table with a row for each value that is not None."""
    return table(title, (), [pair for pair in named.items() if pair[1] is not None])


def fields(result: object, *, without: Collection[str] = ()) -> str:
    """An HTML table of a dataclass's fields, or nothing for None."""
    if result is None:
        return ""
    named = {name: value for name, value in vars(result).items() if name not in without}
    return facts(type(result).__name__, named)


def stage_table(stages: Mapping[str, Mapping[str, int]]) -> str:
    """An HTML table with a row of gate counts for each stage."""
    keys = list(next(iter(stages.values()), ()))
    return table("Stages", ["stage", *keys], [[name, *stages[name].values()] for name in stages])


def register_table(widths: Mapping[str, int]) -> str:
    """An HTML table of a circuit's registers."""
    return table("Registers", ["register", "qubits"], widths.items())
