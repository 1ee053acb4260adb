"""Run a netlist on bit planes, in tiles spread over threads."""

from __future__ import annotations

import os
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist import Netlist
from revcomp.params import whole_number
from revcomp.simulation.hot import hot_units
from revcomp.simulation.layout import link
from revcomp.simulation.native import WORDS, NativeCode
from revcomp.simulation.planes import Planes

# Tile widths in words. A wide tile spreads the cost of reading a gate over many states.
NARROW, MEDIUM, WIDE = 1, WORDS, 32
# Below this many gates x tiles, a run ends sooner than threads would start.
_THREAD_WORK = 1 << 19
_SHARES_PER_THREAD = 4


def thread_count(jobs: int | None) -> int:
    """`jobs`, or else the number of cores that this process may use."""
    if jobs is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if whole_number("--jobs", jobs) < 1:
        raise InputError(f"--jobs must be at least 1; got {jobs}")
    return int(jobs)


class Faults(NamedTuple):
    """One bit plane for each kind of broken promise."""

    marks: Planes  # an AND or a sum began on a wire that was not zero, or its inverse left one
    scratch: Planes  # a module ended with scratch that was not zero


class Simulator:
    """A netlist made ready to run many times, on `jobs` threads. Threads may share one.

    `states` says how many states all its runs will have together. If they are enough to repay
    it, the first run compiles hot modules to machine code.
    """

    def __init__(self, netlist: Netlist, *, jobs: int | None = None, states: int = 0) -> None:
        self.netlist = netlist
        self.jobs = thread_count(jobs)
        self._program = link(netlist.top)
        self._states = states
        self._compiled: dict[bytes, tuple[np.ndarray, object]] = {}
        self._compiling = threading.Lock()

    def run(self, planes: Planes, wires: Sequence[int] | None = None) -> Faults:
        """Apply the circuit in place to `planes`, a uint64 array [wires, words].

        If `wires` is given, row i is wire `wires[i]`. The wires left out take no memory in
        `planes`: they start at zero and are checked like scratch.
        """
        from revcomp.simulation.kernel import run_tiles

        rows = self._checked_rows(planes, wires)
        words = planes.shape[1]
        natives = self._natives(rows)
        tile = NARROW if words == 1 else MEDIUM if words <= MEDIUM * self.jobs else WIDE
        if natives.any():
            tile = MEDIUM
        tiles = -(-words // tile)
        faults = np.zeros((2, words), np.uint64)
        stop = np.zeros(1, np.bool_)

        def run_words(first: int, count: int) -> None:
            last = min(first + count, words)
            run_tiles(
                tuple(self._program), natives, (0,) * tile, planes, rows, faults, first, last, stop
            )

        in_worker = self.jobs == 1 and threading.current_thread() is not threading.main_thread()
        if in_worker or tiles * self.netlist.counts.gates < _THREAD_WORK:
            run_words(0, words)
        else:
            # Even one job gets a thread, which leaves the main one free to see an interrupt.
            share = tile * -(-tiles // (self.jobs * _SHARES_PER_THREAD))
            with ThreadPoolExecutor(self.jobs) as pool:
                try:
                    list(pool.map(lambda first: run_words(first, share), range(0, words, share)))
                finally:
                    stop[0] = True
        return Faults(faults[0], faults[1])

    def _natives(self, rows: np.ndarray) -> np.ndarray:
        """The addresses of machine code, [module, inverse], for runs that give these wires."""
        key, top = rows.tobytes() if self._states else b"", self.netlist.top
        with self._compiling:
            if key not in self._compiled:
                addresses, code = np.zeros((len(self._program.modules), 2), np.int64), None
                zero = np.setdiff1d(np.arange(top.width), rows).tolist() if self._states else []
                if units := hot_units(top, self._states, zero):
                    code, numbers = NativeCode(units), {m: i for i, m in enumerate(top.hierarchy())}
                    for unit, address in zip(units, code.addresses, strict=True):
                        addresses[numbers[unit.module], int(unit.inverse)] = address
                self._compiled[key] = addresses, code
        return self._compiled[key][0]

    def _checked_rows(self, planes: Planes, wires: Sequence[int] | None) -> np.ndarray:
        width = self.netlist.width
        rows = np.arange(width) if wires is None else np.array(wires, np.int64)
        if wires is not None and (
            rows.ndim != 1 or np.any((rows < 0) | (rows >= width)) or len(set(wires)) < len(rows)
        ):
            raise InputError(f"wires must be distinct and lie in 0..{width - 1}; got {wires}")
        if not isinstance(planes, np.ndarray):
            raise InputError(f"planes must be a numpy array; got {type(planes).__name__}")
        if planes.dtype != np.uint64 or planes.ndim != 2 or len(planes) != len(rows):
            raise InputError(
                f"planes must be uint64 of shape ({len(rows)}, words); "
                f"got {planes.dtype} of shape {planes.shape}"
            )
        if not (planes.flags.c_contiguous and planes.flags.writeable):
            raise InputError("planes must be writable and C-contiguous, as they change in place")
        return rows
