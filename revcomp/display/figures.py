"""Figures for files and notebooks, with no display and none of pyplot's global state."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from revcomp.errors import InputError
from revcomp.files import PathLike, check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".pdf", ".svg")

Inches = tuple[float, float]
Subject = TypeVar("Subject")


def check_plot(path: PathLike, flag: str = "--plot") -> None:
    """Raise now the error that `figure` would raise after a long computation."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{flag} must end in one of {', '.join(SUFFIXES)}; got {path}")
    check_writable(path)


def path_and_subject(
    first: object, second: object, kinds: tuple[type[Subject], ...]
) -> tuple[PathLike | None, Subject]:
    """The arguments of a plot: what to draw, with a path before it, after it, or left out."""
    path, subject = (second, first) if isinstance(first, kinds) else (first, second)
    if not isinstance(subject, kinds) or not isinstance(path, str | os.PathLike | None):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        got = " and ".join(type(each).__name__ for each in (first, second) if each is not None)
        raise InputError(f"this plot takes one {wanted}, and perhaps a path; got {got or 'none'}")
    return path, subject


@contextmanager
def figure(path: PathLike | None, size: Inches | None = None) -> Iterator[tuple[Figure, Axes]]:
    """As `panels`, with one."""
    with panels(path, 1, size) as (picture, [axes]):
        yield picture, axes


@contextmanager
def panels(
    path: PathLike | None, count: int, size: Inches | None = None
) -> Iterator[tuple[Figure, list[Axes]]]:
    """A picture with `count` axes side by side. It replaces any `path` if the block finishes."""
    if path is not None:
        check_plot(path)
    from revcomp.display.picture import Picture

    picture = Picture(figsize=size or (5 + 2.5 * count, 4.8), layout="constrained")
    yield picture, [picture.add_subplot(1, count, index + 1) for index in range(count)]
    if path is not None:
        with write_atomically(path) as stream:
            picture.savefig(stream, format=Path(path).suffix.lower()[1:], dpi=150)
