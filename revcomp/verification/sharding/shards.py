"""Group the ranges of a job into shards, and add up their tallies in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from itertools import takewhile
from threading import Event
from typing import NamedTuple, Protocol

from revcomp.verification.sharding.jobs import Job, Tally
from revcomp.verification.verdict import Progress

MAX_SHARDS = 4096
SHARDS_PER_THREAD = 4  # in flight, so that one slow shard does not leave the other threads idle

# Checks shards of a job, each given as the numbers of its ranges, and yields tallies in order.
Backend = Callable[[Job, Iterable[range]], Generator[Tally, None, None]]


class Position(NamedTuple):
    """The first `done` ranges of a job hold, and gave these sums."""

    done: int = 0
    states: int = 0
    entries: int = 0


class Ledger(Protocol):
    """Remembers how far each job has come."""

    def position(self, job: Job) -> Position: ...

    def record(self, job: Job, position: Position) -> None: ...


def run_job(job: Job, backend: Backend, progress: Progress, ledger: Ledger | None = None) -> Tally:
    """Run the shards that `ledger` does not have yet.

    Tallies are taken in order, so one number says which shards are counted, and the first failure
    is the same on any backend. A failing shard is never recorded: a resumed run finds it again.
    """
    at = ledger.position(job) if ledger else Position()
    progress(at.states, job.states)
    if at.done == job.ranges:
        return Tally(at.states, at.entries)
    size = -(-job.ranges // MAX_SHARDS)
    starts = range(at.done, job.ranges, size)
    shards = [range(start, min(start + size, job.ranges)) for start in starts]
    with closing(backend(job, shards)) as tallies:
        for shard, tally in zip(shards, tallies, strict=True):
            at = Position(shard.stop, at.states + tally.states, at.entries + tally.entries)
            if tally.failure:
                return Tally(at.states, at.entries, tally.failure)
            if ledger:
                ledger.record(job, at)
            progress(at.states, job.states)
    return Tally(at.states, at.entries)


def check_shard(check: Callable[[int], Tally], ranges: Iterable[int]) -> Tally:
    """The sum over `ranges`, up to the first that fails."""
    total = Tally(0)
    for tally in map(check, ranges):
        total = Tally(total.states + tally.states, total.entries + tally.entries, tally.failure)
        if total.failure:
            break
    return total


def in_order(
    submit: Callable[[range], Callable[[], Tally]],
    shards: Iterable[range],
    threads: Callable[[], int],
) -> Generator[Tally, None, None]:
    """Keep a few shards in flight for each thread. `submit` returns a function that waits."""
    pending: deque[Callable[[], Tally]] = deque()
    for shard in shards:
        pending.append(submit(shard))
        while len(pending) >= SHARDS_PER_THREAD * max(1, threads()):
            yield pending.popleft()()
    while pending:
        yield pending.popleft()()


@dataclass(frozen=True)
class Threads:
    """The backend of `count` threads in this process."""

    count: int

    def __call__(self, job: Job, shards: Iterable[range]) -> Generator[Tally, None, None]:
        check, pool, stop = job.start(), ThreadPoolExecutor(self.count), Event()

        def submit(shard: range) -> Callable[[], Tally]:
            # An interrupt waits for one range, not one shard. Nothing reads the partial tally.
            ranges = takewhile(lambda _: not stop.is_set(), shard)
            return pool.submit(check_shard, check, ranges).result

        try:
            yield from in_order(submit, shards, lambda: self.count)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
