"""A hierarchy as a stream of steps in which measurements erase its sums.

A wire that is only XORed into until it is zero can as well be measured in the X basis now. Its
outcome is a classical bit, and a flip of the wire becomes a sign under that bit.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from revcomp.netlist.flatten import CACHED_GATES, CHUNK, flatten, placed, rechunked, stretches
from revcomp.netlist.module import Kind, Mask, Module, Table


class Step(IntEnum):
    """Kinds of row beside those of `Kind` and `Gate`. A gate keeps its wires when it becomes one.

    An UNAND stays as it is, and stands for MEASURE, CZ and RELEASE on its target.
    """

    MEASURE = 16  # measure the target in the X basis, which gives its bit
    SIGN = 17  # was an X: if the target's bit is 1, negate the state
    Z = 18  # was a CNOT: if the target's bit is 1, Z on the control
    CZ = 19  # was a Toffoli: if the target's bit is 1, CZ on the controls
    MIX = 20  # was a CNOT between measured wires: the control's bit ^= the target's bit
    RELEASE = 21  # forget the target's bit; the wire is zero from here on


def measured_steps(
    module: Module, *, inverse: bool = False, measured: Mask | None = None, every: bool = False
) -> Iterator[Table]:
    """Rows as `flatten` gives them, whose CCX and AND are the Toffolis that no measurement saves.

    The wires `measured` have their bits from the start, and keep them to the end. With `every`,
    sums are measured even where that saves no Toffoli.
    """
    if measured is None:
        measured = np.zeros(module.width, np.bool_)
    elif measured.any():
        module.gates_onto(measured)  # refuses wires that are read
    if not (module.has_sums or measured.any()):
        return flatten(module, inverse=inverse)
    return rechunked(_Walk(every).pieces(module, inverse, measured), CHUNK)


def erased_sums(module: Module, inverse: bool, measured: Mask, every: bool = False) -> Mask:
    """The wires that a call measures as it begins. Sums with no Toffoli are not worth that."""
    sums = module.sum_mask()
    worth = inverse and module.sums and (every or module.gates_onto(sums).toffoli)
    return sums & ~measured & bool(worth)


class Erasures:
    """Counts the UNAND and RELEASE rows of `measured_steps`, without expanding the calls."""

    def __init__(self) -> None:
        self._known: dict[tuple[Module, bool, bytes], int] = {}

    def of(self, module: Module, inverse: bool, measured: Mask | None = None) -> int:
        if measured is None or not measured.any():
            if not module.has_sums:
                return module.counts.ands if inverse else module.counts.unands
            measured = np.zeros(module.width, np.bool_)
        key = module, inverse, np.packbits(measured).tobytes()
        if key not in self._known:
            erased = erased_sums(module, inverse, measured)
            total, measured = int(erased.sum()), measured | erased
            for part in stretches(module, inverse):
                if isinstance(part, tuple):
                    total += self.of(part[0], part[2], measured[part[1]])
                else:
                    total += int((~measured[part[part[:, 0] == Kind.UNAND, 3]]).sum())
            self._known[key] = total
        return self._known[key]


def _on_each(step: Step, wires: Mask) -> Table:
    rows = np.full((int(wires.sum()), 4), -1, np.int32)
    rows[:, 0], rows[:, 3] = step, np.flatnonzero(wires)
    return rows


def _as_phases(gates: Table, measured: Mask) -> Table:
    rows, onto = gates.copy(), measured[gates[:, 3]]
    rows[onto, 0] = Step.SIGN + np.minimum(gates[onto, 0], Kind.CCX)
    rows[(gates[:, 0] == Kind.CX) & measured[gates[:, 1]], 0] = Step.MIX
    return rows


class _Walk:
    """Keeps the steps of small modules, for each direction and set of measured wires."""

    def __init__(self, every: bool) -> None:
        self._every = every
        self._cache: dict[tuple[Module, bool, bytes], Table] = {}
        self._cached = 0

    def pieces(self, module: Module, inverse: bool, measured: Mask) -> Iterator[Table]:
        erased = erased_sums(module, inverse, measured, self._every)
        measured = measured | erased
        yield _on_each(Step.MEASURE, erased)
        for part in stretches(module, inverse):
            if not isinstance(part, tuple):
                yield _as_phases(part, measured)
                continue
            callee, wires, backwards = part
            for piece in self._call(callee, backwards, measured[wires]):
                yield placed(piece, wires)
        yield _on_each(Step.RELEASE, erased)

    def _call(self, callee: Module, inverse: bool, measured: Mask) -> Iterator[Table]:
        if callee.counts.gates > CHUNK:
            yield from self.pieces(callee, inverse, measured)
        elif callee.counts.gates or callee.has_sums:
            key = callee, inverse, np.packbits(measured).tobytes()
            if key not in self._cache:
                steps = np.concatenate(list(self.pieces(callee, inverse, measured)))
                if self._cached + len(steps) > CACHED_GATES:
                    self._cache, self._cached = {}, 0
                self._cache[key] = steps
                self._cached += len(steps)
            yield self._cache[key]
