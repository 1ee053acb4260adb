"""Figures written to files, with no display and none of pyplot's global state."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from revcomp.errors import InputError
from revcomp.files import PathLike, check_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".pdf", ".svg")

Inches = tuple[float, float]


def check_plot(path: PathLike, flag: str = "--plot") -> None:
    """Raise now the error that `figure` would raise after a long computation."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{flag} must end in one of {', '.join(SUFFIXES)}; got {path}")
    check_writable(path)


@contextmanager
def figure(path: PathLike, size: Inches | None = None) -> Iterator[Axes]:
    """Axes to draw on. The picture replaces `path` if the block finishes."""
    with panels(path, 1, size) as (_, [axes]):
        yield axes


@contextmanager
def panels(
    path: PathLike, count: int, size: Inches | None = None
) -> Iterator[tuple[Figure, list[Axes]]]:
    """A picture with `count` axes side by side. It replaces `path` if the block finishes."""
    check_plot(path)
    from matplotlib.figure import Figure

    picture = Figure(figsize=size or (5 + 2.5 * count, 4.8), layout="constrained")
    yield picture, [picture.add_subplot(1, count, index + 1) for index in range(count)]
    with write_atomically(path) as stream:
        picture.savefig(stream, format=Path(path).suffix.lower()[1:], dpi=150)
