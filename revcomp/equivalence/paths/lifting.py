"""Run a circuit's gates on a sum over paths: for all inputs at once, or for some given ones."""

from __future__ import annotations

import cmath
import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.equivalence.paths.forms import Form, Forms
from revcomp.equivalence.paths.path_sum import PathSum
from revcomp.equivalence.problem import Side
from revcomp.errors import TooLargeError
from revcomp.quantum import Gate
from revcomp.quantum.clifford_t import EIGHTH_TURNS, about_y
from revcomp.quantum.sparse import NEGLIGIBLE
from revcomp.quantum.state import State

# Room for path variables: one for each wire, up to a limit, and some that wait to be summed out.
_OPEN, _WAITING = 4096, 48
# On a given input: how many waiting variables make a sum branch, and how many branches may live.
# A fault is best met at once, before it spreads; a variable that waits for a merged phase is not.
_PATIENCE = (1, 8), (2, 16), (4, 32), (16, 256)

# Sums, each with a factor.
_Terms = list[tuple[complex, PathSum]]


class _TooManyBranches(TooLargeError):
    pass


def forms_for(inputs: int, sides: Sequence[Side]) -> Forms:
    return Forms(inputs, min(max(side.circuit.qubits for side in sides), _OPEN) + _WAITING)


def _eighths(angles: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(np.rint(angles / (math.pi / 4)) % 8)


def rounding(side: Side) -> float:
    """A bound, in operator norm, on what it changes to round each angle to a multiple of pi/4."""
    total = 0.0
    for gates in side.circuit.flat_gates():
        angles = gates.angles[gates.rows[:, 0] >= Gate.RY]
        # Unlike a remainder, the exponential is exact for huge angles too.
        rest = np.angle(np.exp(1j * angles) * np.exp(-0.25j * math.pi * _eighths(angles)))
        total += float(np.abs(rest).sum()) / 2
    return total


def _rows(side: Side, deadline: float) -> Iterator[list[int]]:
    """The gates, with rotations rounded to Clifford+T."""
    first_rotation = int(Gate.RY)
    for gates in side.circuit.flat_gates():
        turns = _eighths(gates.angles).astype(int).tolist()
        for row, turn in zip(gates.rows.tolist(), turns, strict=True):
            if time.monotonic() > deadline:
                raise TooLargeError("the sums over paths used up their share of the time")
            if row[0] < first_rotation:
                yield row
            else:
                word = about_y(EIGHTH_TURNS[turn]) if row[0] == Gate.RY else EIGHTH_TURNS[turn]
                yield from ([gate, -1, -1, row[3]] for gate in word)


def _start(side: Side, forms: Forms, inputs: Sequence[Form]) -> PathSum:
    wires = side.start([0] * len(inputs)).tolist()
    for wire, form in zip(side.ports.inputs.tolist(), inputs, strict=True):
        wires[wire] = form
    return PathSum(forms, wires)


def lifted(side: Side, forms: Forms, deadline: float) -> PathSum:
    """The circuit on all inputs. If no path variable is left, it is a permutation with phases."""
    total = _start(side, forms, [1 << place for place in forms.inputs])
    for row in _rows(side, deadline):
        total.apply(*row)
        if len(total.closed) >= _WAITING:
            raise TooLargeError(f"{_WAITING} path variables could not be summed out")
    total.reduce()
    return total


def _branched(terms: _Terms, limit: int, *, fully: bool = False) -> _Terms:
    """The same total in sums without closed variables, or `fully` without any."""
    done: dict[object, tuple[complex, PathSum]] = {}
    pending = list(terms)
    for _ in range(4 * limit):
        factor, total = pending.pop()
        if total.vanished:
            pass
        elif total.variables if fully else total.closed:
            pending += [(factor, branch) for branch in total.branches()]
        else:
            factor *= cmath.exp(0.25j * math.pi * total.constant)
            total.constant = 0
            key = total.scale, tuple(total.wires), frozenset(total.phase.items())
            done[key] = factor + done.get(key, (0, total))[0], total
        if len(done) > limit:
            break
        if not pending:
            return list(done.values())
    raise _TooManyBranches(f"the sum over paths splits into more than {limit} branches")


def _summed(side: Side, bits: Sequence[int], deadline: float, waiting: int, limit: int) -> _Terms:
    terms: _Terms = [(1, _start(side, forms_for(0, [side]), bits))]
    for row in _rows(side, deadline):
        crowded = False
        for _, total in terms:
            total.apply(*row)
            crowded |= len(total.closed) >= waiting
        if crowded:
            terms = _branched(terms, limit)
    return _branched(terms, _PATIENCE[-1][1], fully=True)


def _image(side: Side, bits: Sequence[int], deadline: float) -> dict[tuple[int, ...], complex]:
    for patience in _PATIENCE[:-1]:
        with suppress(_TooManyBranches):
            terms = _summed(side, bits, deadline, *patience)
            break
    else:
        terms = _summed(side, bits, deadline, *_PATIENCE[-1])
    image: dict[tuple[int, ...], complex] = defaultdict(complex)
    for factor, total in terms:
        image[tuple(total.wires)] += factor * 2 ** (total.scale / 2)
    return {wires: value for wires, value in image.items() if abs(value) > NEGLIGIBLE}


def evolved(side: Side, inputs: NDArray[Any], deadline: float) -> State:
    """The images of the basis states whose input bits are the rows of `inputs`, tagged by row.

    A transpiler leaves many wires in superposition at once, which a list of terms cannot hold.
    """
    images = [_image(side, bits, deadline) for bits in inputs.tolist()]
    state = State.batch(len(images))
    state.keep(np.repeat(np.arange(len(images)), list(map(len, images))))
    state.amplitudes = np.array([value for image in images for value in image.values()])
    columns = np.array([wires for image in images for wires in image]).T
    for wire in np.flatnonzero(columns.any(axis=1)).tolist():
        state.write([wire], columns[wire])
    return state
