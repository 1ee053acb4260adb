"""The flags of the verbs that print a table of rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from revcomp.cli.arguments.flags import Json, flag
from revcomp.cli.reports.columns import Layout, parse_columns
from revcomp.cli.reports.tables import FORMATS
from revcomp.errors import InputError
from revcomp.params import check_choice

SweepJobs = Annotated[
    int | None, flag("--jobs", "N", "The most processes of a sweep. Default: every core.")
]


@dataclass(frozen=True)
class TableFlags:
    format: Annotated[
        str | None, flag("--format", "NAME", "table, csv, markdown or latex. Default: table.")
    ] = None
    columns: Annotated[
        str | None,
        flag("--columns", "KEY,...", "Keys of the JSON, or all. Default: a few; all in CSV."),
    ] = None
    as_json: Json = False

    def layout(self, known: Sequence[str]) -> Layout:
        if self.format is not None:
            check_choice("--format", self.format, FORMATS)
            if self.as_json:
                raise InputError(
                    f"--json and --format {self.format} both choose the output; give one"
                )
        columns = () if self.columns is None else parse_columns(self.columns, known)
        return Layout("json" if self.as_json else self.format or "table", columns)
