"""A gate on registers or slices stands for one gate at each index, in order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from revcomp.errors import InputError
from revcomp.formats.openqasm.registers import Place
from revcomp.formats.reading.expansion import check_size, check_steps
from revcomp.netlist.module import Table
from revcomp.quantum import Gate
from revcomp.quantum.definition import Definition, Step

_CHUNK = 2**20


def broadcast(top: Definition, step: Step, places: Sequence[Place], used: int, most: int) -> None:
    """Append `step`, which is on wires 0, 1, ..., to a circuit with `used` of its `most` gates."""
    sizes = {len(place) for place in places if not isinstance(place, int)}
    if len(sizes) > 1:
        raise InputError("a gate's registers must be equally wide")
    size, once = sizes.pop(), Definition("once", len(places))
    once.add(step)
    check_size(size * once.size + used, most)
    rows = np.frombuffer(once.rows, np.int32).reshape(-1, 4)
    if slow := bool(once.steps or (rows[:, 0] >= Gate.RY).any()):
        check_steps(size * once.size, most)
    length = max(1, _CHUNK // len(places))
    for start in range(0, size if once.size else min(size, 1), length):
        wires = _wires(places, start, min(size, start + length))
        if slow:
            for each in wires[:, :-1].tolist():
                top.add(step._replace(wires=each))
        elif len(rows):
            table = np.empty((len(wires), len(rows), 4), np.int32)
            table[..., 0], table[..., 1:] = rows[:, 0], wires[:, rows[:, 1:]]
            top.rows += table.data


def _wires(places: Sequence[Place], start: int, stop: int) -> Table:
    """A row of operands for each index. A last column serves the -1 of an absent control."""
    wires = np.full((stop - start, len(places) + 1), -1, np.int32)
    for column, place in enumerate(places):
        part = place if isinstance(place, int) else place[start:stop]
        if isinstance(part, range):
            wires[:, column] = np.arange(part.start, part.stop, part.step)
        else:
            wires[:, column] = part
    if len(places) > 1 and not np.diff(np.sort(wires)).all():
        raise InputError("a gate's qubits must be distinct")
    return wires
