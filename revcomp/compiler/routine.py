"""A routine: a module, and where its operands and results lie."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from revcomp.netlist import Builder, Counts, Module

Numbers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Routine:
    """The module's wires are its operands, then `fresh` wires, then scratch.

    Fresh wires are zero before the call; results and garbage stay on them until it is undone.
    `lengths` has the wires of each operand, 0 for a constant, and last those of all the rest.
    Result i starts at wire `offsets[i]` of part `sources[i]`, so it may replace an operand.
    `counts` leaves out the Toffolis that a classical operand controls.
    """

    module: Module
    fresh: int
    lengths: Numbers
    sources: Numbers
    offsets: Numbers
    counts: Counts

    @classmethod
    def of(cls, module: Module, operands: Numbers, results: Numbers) -> Routine:
        """From the operands' widths and the first wire of each result."""
        ends = np.cumsum(operands)
        ports = int(operands.sum())
        sources = np.searchsorted(ends, results, side="right")
        offsets = results - np.concatenate([[0], ends])[sources]
        lengths = np.append(operands, module.width - ports)
        fresh = module.width - module.scratch - ports
        return cls(module, fresh, lengths, sources, offsets, module.counts)

    @property
    def round_trip(self) -> int:
        """`toffoli_measured` of a call and its undoing together."""
        return self.counts.toffoli + self.counts.unmarked


def place(
    b: Builder,
    routines: Sequence[Routine],
    which: Numbers,
    operands: Numbers,
    base: int | None = None,
) -> Numbers:
    """Call `routines[which[i]]` on the operands that start at the wires `operands[i]`, for each i.

    Their fresh wires are new ones, or those reserved from `base` on. Gives the first wire of
    each result, [lane, result].
    """
    if len(routines) == 1:
        return _place_alike(b, routines[0], which, operands, base)
    lengths, sources, offsets, fresh = (
        np.array([getattr(routine, part) for routine in routines])[which]
        for part in ("lengths", "sources", "offsets", "fresh")
    )
    first = b.reserve(int(fresh.sum())) if base is None else base
    starts = np.column_stack([operands, first + np.cumsum(fresh) - fresh])
    if any(len(routine.module.ops) for routine in routines):
        # The fresh wires of later lanes are still zero, so on top of the stack they are scratch.
        scratch = starts[:, -1] + fresh if base is None else np.full(len(fresh), b.top)
        runs = (
            np.column_stack([starts, scratch]),
            np.column_stack([lengths[:, :-1], fresh, lengths[:, -1] - fresh]),
        )
        b.calls([routine.module for routine in routines], which, *runs)
    return np.asarray(np.take_along_axis(starts, sources, axis=1) + offsets)


def _place_alike(
    b: Builder, routine: Routine, which: Numbers, operands: Numbers, base: int | None
) -> Numbers:
    """`place` for a single routine, the common case, in far fewer array operations."""
    (lanes, count), fresh = operands.shape, routine.fresh
    first = b.reserve(lanes * fresh) if base is None else base
    starts, lengths = np.empty((2, lanes, count + 2), np.int64)
    starts[:, :count], starts[:, count] = operands, first + fresh * np.arange(lanes)
    if len(routine.module.ops):
        starts[:, -1] = starts[:, count] + fresh if base is None else b.top
        lengths[:, :-1] = routine.lengths
        lengths[:, count:] = fresh, routine.module.scratch
        b.calls([routine.module], which, starts, lengths)
    return np.asarray(starts[:, routine.sources] + routine.offsets)
