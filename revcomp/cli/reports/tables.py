"""Print a table as aligned text, CSV, Markdown or LaTeX. Names in cells stay text in each."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from revcomp.cli.reports.output import printable, say, say_table


@dataclass(frozen=True)
class AtMost:
    """A number that is only an upper bound."""

    bound: int


@dataclass(frozen=True)
class Real:
    """A number shown in the format `spec`. A CSV file gets every digit."""

    value: float
    spec: str


@dataclass(frozen=True)
class PowerOfTen:
    """A number of at least 1 that may be too large for a double."""

    exponent: float

    def text(self, form: str) -> str:
        places = 8 if form == "csv" else 2
        if self.exponent < 3:
            return f"{10**self.exponent:.{places + 1}g}"
        whole, rest = divmod(self.exponent, 1)
        digits, carry = f"{10**rest:.{places}e}".split("e")
        power = int(whole) + int(carry)
        return rf"${digits} \times 10^{{{power}}}$" if form == "latex" else f"{digits}e{power}"


Number = int | AtMost | Real | PowerOfTen
Cell = str | Number | None

FORMATS = ("table", "csv", "markdown", "latex")

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row, either would be read as an argument of the \\ before it.
    "[": "{[}",
    "*": "{*}",
}


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def _markdown(text: str) -> str:
    # An underscore inside a word is plain text.
    return re.sub(r"[\\`*\[\]<>|&~$!]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _spreadsheet(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless a quote comes first."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _text(cell: Cell, form: str) -> str:
    if cell is None:
        return "" if form == "csv" else "-"
    if isinstance(cell, AtMost):
        return (r"$\le$ " if form == "latex" else "<=") + _text(cell.bound, form)
    if isinstance(cell, PowerOfTen):
        return cell.text(form)
    if isinstance(cell, Real):
        return format(cell.value, "" if form == "csv" else cell.spec)
    if isinstance(cell, int):
        return str(cell) if form == "csv" else f"{cell:,}"
    escapes: dict[str, Callable[[str], str]]
    escapes = {"table": str, "csv": _spreadsheet, "markdown": _markdown, "latex": _latex}
    return escapes[form](printable(cell))


def width_of(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> int:
    """Of a plain table."""
    columns = zip(header, *rows, strict=True)
    return sum(2 + max(len(_text(cell, "table")) for cell in column) for column in columns) - 2


def say_cells(header: Sequence[str], rows: Sequence[Sequence[Cell]], form: str) -> None:
    """Print a table in one of `FORMATS`, with the columns of numbers aligned right."""
    right = [any(isinstance(row[i], Number) for row in rows) for i in range(len(header))]
    lines = [[_text(cell, form) for cell in row] for row in (header, *rows)]
    if form == "table":
        say_table(lines, "".join(">" if side else "<" for side in right))
    elif form == "csv":
        for line in lines:
            buffer = io.StringIO()
            csv.writer(buffer, lineterminator="").writerow(line)
            say(buffer.getvalue())
    elif form == "markdown":
        for line in (lines[0], ["---:" if side else "---" for side in right], *lines[1:]):
            say(f"| {' | '.join(line)} |")
    else:
        first, *body = (" & ".join(line) + r" \\" for line in lines)
        columns = "".join("r" if side else "l" for side in right)
        for text in (rf"\begin{{tabular}}{{{columns}}}", r"\hline", first, r"\hline", *body):
            say(text)
        say(r"\hline")
        say(r"\end{tabular}")
