"""Share the rows of a sweep among worker processes."""

from __future__ import annotations

import heapq
import os
import pickle
import tempfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from typing import Any, TypeVar

import cloudpickle

from revcomp import workers

T = TypeVar("T")
R = TypeVar("R")


def in_order(function: Callable[[T], R], items: Sequence[T], jobs: int) -> Generator[R, None, None]:
    """`map(function, items)` on up to `jobs` processes, which end with the generator.

    A free worker claims the next item by making a folder, which only one can do. It says so before
    it starts, so the merge always knows which worker to wait for.
    """
    jobs = min(jobs, len(items))
    if jobs <= 1:
        yield from map(function, items)
        return
    task = cloudpickle.dumps((function, items))
    with ExitStack() as stack:
        claims = stack.enter_context(tempfile.TemporaryDirectory(prefix="revcomp-"))

        def work() -> Iterator[tuple[int, list[Any]]]:
            # This lets the next worker start while this one imports what the task needs.
            yield -1, []
            own_function, own_items = pickle.loads(task)
            for position, item in enumerate(own_items):
                try:
                    os.mkdir(os.path.join(claims, str(position)))
                except FileExistsError:
                    continue
                yield position, []
                yield position, [own_function(item)]

        streams: list[Any] = [workers.stream(work) for _ in range(jobs)]
        for stream in streams:
            stack.callback(stream.close)
        for _, results in heapq.merge(*streams, key=lambda message: message[0]):
            yield from results
