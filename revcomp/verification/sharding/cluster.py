"""Reach a Dask cluster, and run the shards of a job on its workers."""

from __future__ import annotations

import logging
import re
import secrets
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from pkgutil import resolve_name
from threading import Event
from typing import Any

from revcomp.errors import InputError, require_extra
from revcomp.verification.sharding import source
from revcomp.verification.sharding.jobs import Job, Tally
from revcomp.verification.sharding.shards import Backend, in_order

CONNECT_SECONDS = 5.0
WORKERLESS_SECONDS = 30.0  # long enough for a lost worker to be restarted
_POLL_SECONDS = 1.0
_DIGEST = f"{source.__name__}:DIGEST"

_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:.]+\]):(\d{1,5})", re.ASCII)


def check_scheduler(address: str) -> None:
    """Raise now the errors of `--scheduler` that need no connection."""
    match = _ADDRESS.fullmatch(address) if isinstance(address, str) else None
    if not match or not 0 < int(match[1]) < 1 << 16:
        raise InputError(f"--scheduler must be an address like tcp://HOST:8786; got {address!r}")
    require_extra("--scheduler", "Dask", "distributed", "cluster")


@contextmanager
def connect(address: str) -> Iterator[Backend]:
    """The backend of the cluster at `address`, once it has shown that it can do the work."""
    check_scheduler(address)
    from distributed import Client

    with _quiet_dask():
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, RuntimeError, TypeError) as error:
            cause = error.__cause__ or error
            raise InputError(f"cannot reach a Dask scheduler at {address}: {cause}") from None
        try:
            with _reporting_loss(address):
                cluster = _Cluster(client, address)
            yield cluster
        finally:
            with suppress(OSError):
                client.close(timeout=CONNECT_SECONDS)


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs pages of tracebacks for the faults that we report in one line."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)


@contextmanager
def _reporting_loss(address: str) -> Iterator[None]:
    from distributed import KilledWorker
    from distributed.client import ClosedClientError

    try:
        yield
    except KilledWorker:
        raise InputError(
            f"several workers at {address} died on the same shard; see their logs"
        ) from None
    except (OSError, CancelledError, ClosedClientError):
        raise InputError(f"lost the connection to the Dask cluster at {address}") from None


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._threads, self._polled = 0, float("-inf")
        self._check_versions()

    def __call__(self, job: Job, shards: Iterable[range]) -> Generator[Tally, None, None]:
        from revcomp.verification.sharding.dask_plugins import Cleanup, HeldJob, run_shard

        client, name = self._client, f"revcomp-{secrets.token_hex(8)}"

        def submit(shard: range) -> Callable[[], Tally]:
            future = client.submit(run_shard, name, shard, key=(name, shard.start))
            return partial(self._wait, future)

        with _reporting_loss(self._address):
            client.register_plugin(Cleanup(client.id, name), name=name)
            client.register_plugin(HeldJob(job), name=name)
            yield from in_order(submit, shards, self._thread_count)

    def _check_versions(self) -> None:
        """The question is a function of the standard library, which any process can unpickle."""
        found = self._client.run(resolve_name, _DIGEST, on_error="return")
        if not found:
            raise InputError(
                f"the scheduler at {self._address} has no workers; "
                f"start one with dask worker {self._address}"
            )
        versions = {f"the worker at {worker}": version for worker, version in found.items()}
        scheduler = f"the scheduler at {self._address}"
        try:
            versions[scheduler] = self._client.run_on_scheduler(resolve_name, _DIGEST)
        except ImportError as error:
            versions[scheduler] = error
        for process, version in versions.items():
            # Any other error is from a worker that has just left, and so gets no shard.
            if isinstance(version, ImportError):
                raise InputError(f"{process} has no revcomp, or an older one; install this one")
            if isinstance(version, str):
                source.check_same(process, version, source.DIGEST)

    def _thread_count(self) -> int:
        """Asked anew now and then, as workers come and go."""
        if time.monotonic() - self._polled >= _POLL_SECONDS:
            if self._client.status != "running":
                raise ConnectionError
            self._threads, self._polled = sum(self._client.nthreads().values()), time.monotonic()
        return self._threads

    def _wait(self, future: Any) -> Tally:
        """Dask runs the shard again if its worker is lost, but would wait for ever for a worker."""
        # Each `result` that times out leaves a task behind, which logs an error at the end.
        done, last_seen = Event(), time.monotonic()
        future.add_done_callback(lambda _: done.set())
        while True:
            if future.done() or done.wait(_POLL_SECONDS):
                with suppress(TimeoutError):
                    tally: Tally = future.result(_POLL_SECONDS)
                    return tally
            if self._thread_count():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen >= WORKERLESS_SECONDS:
                raise InputError(f"the scheduler at {self._address} has lost all its workers")
