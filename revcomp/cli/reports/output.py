"""What the verbs print. Results go to standard output; notes and progress to standard error."""

from __future__ import annotations

import json
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Any, TextIO

from revcomp.errors import InputWarning

if TYPE_CHECKING:
    from revcomp.params import Params

_LISTED_POINTS = 16


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    # What a shell reports for a process that the signal ended.
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def printable(text: str) -> str:
    """`text` with control characters spelled out, as names come from users' files."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _print_text(line: str, stream: TextIO) -> None:
    text = printable(line)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def say(line: str = "") -> None:
    _print_text(line, sys.stdout)


def note(line: str) -> None:
    try:
        _print_text(line, sys.stderr)
    except OSError:
        # A lost note must not change the exit status, as Python's last flush would.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Print each `InputWarning` as one line, without Python's file name and source."""
    with warnings.catch_warnings(action="always", category=InputWarning):
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
            if issubclass(category, InputWarning):
                note(f"note: {message}")
            else:
                usual(message, category, *rest, **named)

        warnings.showwarning = show
        yield


def say_json(result: Mapping[str, Any]) -> None:
    # A wide register passes Python's limit on digits, which is there to guard parsing.
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        print(json.dumps(result))
    finally:
        sys.set_int_max_str_digits(limit)


def say_table(rows: Sequence[Sequence[str]], align: str) -> None:
    """Print columns, each aligned by its `<` or `>`. No cell is cut to fit the terminal."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, align, widths, strict=True)
        say("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


def describe(part: str, params: Params) -> str:
    from revcomp.params import checked_points, part_name

    points = ""
    if params.points != checked_points(params.p, params.m, None):
        listed = ",".join(map(str, params.points[:_LISTED_POINTS]))
        points = f"points={listed}{',...' * (params.m > _LISTED_POINTS)}, "
    return (
        f"{part_name(part)} for {params.sizes}, {points}"
        f"ell={params.ell}, sigma={params.sigma}, L={params.slots}"
    )


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A callback (done, total) that draws on standard error, if that is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    if not console.is_terminal:
        # Up to Rich 14.2, even a disabled bar prints an empty line.
        yield lambda done, total: None
        return
    with Progress(console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
