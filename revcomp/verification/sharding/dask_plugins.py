"""What runs inside the workers and the scheduler of a Dask cluster."""

from __future__ import annotations

import asyncio
import pickle
import threading
from collections.abc import Callable
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin, get_worker

from revcomp.verification.sharding import source
from revcomp.verification.sharding.jobs import Job, Tally
from revcomp.verification.sharding.shards import check_shard


class HeldJob(WorkerPlugin):  # type: ignore[misc]
    """A job on one worker. The scheduler hands a copy to each, even to one that joins later."""

    def __init__(self, job: Job) -> None:
        self._pickled, self._digest = pickle.dumps(job), source.DIGEST
        self._check: Callable[[int], Tally] | None = None

    def setup(self, worker: Any) -> None:
        self._starting, self._address = threading.Lock(), worker.address

    def started(self) -> Callable[[int], Tally]:
        """The first shard starts the job: `setup` would hold up the worker's heartbeat."""
        with self._starting:
            if self._check is None:
                source.check_same(f"the worker at {self._address}", source.DIGEST, self._digest)
                self._check = pickle.loads(self._pickled).start()
            return self._check


def run_shard(name: str, shard: range) -> Tally:
    return check_shard(get_worker().plugins[name].started(), shard)


class Cleanup(SchedulerPlugin):  # type: ignore[misc]
    """Takes a job off the workers when its client leaves, which a killed client cannot do."""

    def __init__(self, client: str, name: str) -> None:
        self._client, self.name = client, name

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self._client:
            self._removal = asyncio.ensure_future(self._remove(scheduler))

    async def _remove(self, scheduler: Any) -> None:
        try:
            if self.name in scheduler.worker_plugins:
                await scheduler.unregister_worker_plugin(None, self.name)
        finally:
            scheduler.remove_plugin(self.name)
