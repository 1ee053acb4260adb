"""Which columns of a table are shown, and how they are fitted to the terminal."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from revcomp.cli.reports.output import say, say_json
from revcomp.cli.reports.tables import Cell, say_cells, width_of
from revcomp.display import views
from revcomp.errors import InputError

Line = Mapping[str, Cell]

ALL = "all"
_USUAL_WIDTH = 80


def parse_columns(text: str, known: Sequence[str]) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(word.strip().lower() for word in text.split(",")))
    if names != (ALL,) and (unknown := [name for name in names if name not in known]):
        raise InputError(
            f"--columns has no column {views.text(unknown[0], 40)!r}; "
            f"give {ALL}, or some of {','.join(known)}"
        )
    return names


@dataclass(frozen=True)
class Layout:
    """`form` is one of `FORMATS`, or json. `columns` are those that were asked for, if any."""

    form: str
    columns: tuple[str, ...] = ()

    @property
    def named(self) -> tuple[str, ...]:
        return () if self.columns == (ALL,) else self.columns

    @property
    def brief(self) -> bool:
        """Whether to show only the few columns that people read."""
        return not self.columns and self.form != "csv"

    def say_result(self, result: Mapping[str, Any]) -> None:
        """As JSON, with only the named keys in its `rows`. A depth may be a bound, and says so."""
        keys = [*self.named, *["toffoli_depth_exact"] * ("toffoli_depth" in self.named)]
        rows = [{key: row.get(key) for key in keys} or row for row in result["rows"]]
        say_json({**result, "rows": rows})

    def say(self, lines: Sequence[Line], keys: Sequence[str], naming: Collection[str] = ()) -> None:
        """On a terminal, what does not fit goes in another table, with the `naming` keys again."""

        def cells(shown: Sequence[str]) -> list[list[Cell]]:
            return [[line.get(key) for key in shown] for line in lines]

        # Columns that were asked for stay on one line in a pipe, where a program may read them.
        room = shutil.get_terminal_size((sys.maxsize if self.columns else _USUAL_WIDTH, 0)).columns
        if self.form != "table" or width_of(keys, cells(keys)) <= room:
            say_cells(keys, cells(keys), self.form)
            return
        first = [key for key in keys if key in naming]
        tables = [first]
        for key in (key for key in keys if key not in naming):
            wider = [*tables[-1], key]
            if tables[-1] == first or width_of(wider, cells(wider)) <= room:
                tables[-1] = wider
            else:
                tables.append([*first, key])
        for number, shown in enumerate(tables):
            if number:
                say()
            say_cells(shown, cells(shown), self.form)


def varying(lines: Sequence[Line]) -> list[str]:
    return [key for key in lines[0] if len({line[key] for line in lines}) > 1]
