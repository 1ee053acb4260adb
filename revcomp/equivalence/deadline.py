"""Run work in a child process, so that a time limit holds even inside a solver."""

from __future__ import annotations

import math
import multiprocessing
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from typing import Any, TypeVar

T = TypeVar("T")

_LONGEST_WAIT = 3600.0


def _child(work: Callable[[], Iterator[Any]], seconds: float, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(signal, "alarm") and seconds < 1e8:
        # The child ends by itself if its parent is killed.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(math.ceil(seconds) + 2)
    vars(warnings)["showwarning"] = lambda message, *_: pipe.send(("warning", message))
    try:
        for item in work():
            pipe.send(("item", item))
        pipe.send(("done", None))
    except Exception as error:
        pipe.send(("error", error))


def until(deadline: float, work: Callable[[], Iterator[T]]) -> Iterator[T]:
    """What `work` yields before `time.monotonic()` reaches `deadline`; then TimeoutError.

    Its warnings and exceptions are raised here. If it dies, so is ChildProcessError.
    """
    # A forked child shares the circuits and the loaded simulator with its parent.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(work, deadline - time.monotonic(), sender))
    child.start()
    sender.close()
    try:
        while (left := deadline - time.monotonic()) > 0:
            if not receiver.poll(min(left, _LONGEST_WAIT)):
                continue
            kind, content = receiver.recv()
            if kind == "done":
                return
            if kind == "error":
                raise content
            if kind == "warning":
                warnings.warn(content, stacklevel=1)
            else:
                yield content
        raise TimeoutError
    except EOFError:
        raise ChildProcessError from None
    finally:
        child.kill()
        child.join()
        receiver.close()
