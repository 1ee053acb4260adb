"""A job whose tally shows if any range was skipped or counted twice."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path

from revcomp.verification.sharding.jobs import Tally


@dataclass(frozen=True)
class Counting:
    ranges: int
    failing: tuple[int, ...] = ()
    folder: Path | None = None  # gets a line for each start
    fatal: int | None = None  # the first process to meet this range is killed
    name = "counting"

    @property
    def states(self):
        return 64 * self.ranges

    @property
    def whole(self):
        return Tally(self.states, self.ranges * (self.ranges + 1) // 2)

    def start(self):
        if self.folder:
            with (self.folder / "starts").open("a") as starts:
                print(os.getpid(), file=starts)
        return self.check

    def check(self, number):
        if number == self.fatal and not (self.folder / "killed").exists():
            (self.folder / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return Tally(64, number + 1, (64 * number, None) if number in self.failing else None)


def silent(done, total):
    pass


def interrupt_halfway(done, total):
    if 2 * done >= total:
        raise KeyboardInterrupt
