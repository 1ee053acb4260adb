"""Run a comparison in a worker process, so that its time limit holds even inside a solver."""

from __future__ import annotations

import multiprocessing
import sys
from collections.abc import Callable, Iterator
from typing import TypeVar

from revcomp import workers

T = TypeVar("T")


def until(deadline: float, work: Callable[[], Iterator[T]]) -> Iterator[T]:
    """What `work` yields before `time.monotonic()` reaches `deadline`, as in `workers.stream`."""
    # A fork shares the circuits and the loaded simulator, which saves a second or two. It is
    # unsafe on macOS, and a program that chose another start method may have its reasons.
    chosen = multiprocessing.get_start_method(allow_none=True)
    return workers.stream(work, deadline, fork=sys.platform == "linux" and chosen in (None, "fork"))
