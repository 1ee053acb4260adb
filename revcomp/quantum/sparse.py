"""Simulate the gates of a block on a sparse state.

Classical modules go through the bit-sliced simulator. Anything else runs once for each distinct
content of the wires that it touches, and the resulting matrix then acts on the whole state.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from revcomp.errors import TooLargeError
from revcomp.netlist import Builder, Module, Netlist
from revcomp.quantum.block import Block, Call, Gates, placed_parts
from revcomp.quantum.gates import Gate, matrix
from revcomp.quantum.state import Index, State, distinct
from revcomp.simulation import Simulator
from revcomp.simulation.planes import pack_bits, unpack_bits, word_count

MAX_ROWS = 4 * 10**7
# Amplitudes this small are what rounding leaves of an exact cancellation.
NEGLIGIBLE = 1e-13

_DENSE_WIRES = 8
_CLASSICAL_RUN = 24
_PLANE_BITS = 1 << 29
# A block is worth running apart if this many rows share each content of its wires.
_SHARING = 4


class SparseSimulator:
    """Applies calls to states. `faults` says whether a mark or a scratch wire ever failed."""

    def __init__(self, max_rows: int = MAX_ROWS) -> None:
        self.faults = False
        self._mix = partial(_mix, max_rows=max_rows)
        self._simulators: dict[tuple[Module, bool], Simulator] = {}

    def apply(self, state: State, call: Call) -> None:
        self._call(state, call)
        state.tidy()

    def _call(self, state: State, call: Call) -> None:
        if isinstance(call.callee, Module):
            self._permute(state, call.callee, call.wires, call.inverse)
            return
        evolve = partial(self._block, call.callee, call.wires, call.inverse)
        if len(call.callee.parts) > 1 and len(state) >= _SHARING:
            local, kinds = _local_part(state, call.wires.tolist())
            if len(local) * _SHARING <= len(state):
                self._mix(state, call.wires.tolist(), local, kinds, evolve)
                return
        evolve(state)

    def _block(self, block: Block, wires: NDArray[Any], inverse: bool, state: State) -> None:
        for part in placed_parts(block, wires, inverse):
            if isinstance(part, Call):
                self._call(state, part)
                continue
            for gates in _segments(part):
                touched = np.unique(gates.rows[:, 1:][gates.rows[:, 1:] >= 0])
                names = np.zeros(touched[-1] + 1, np.int32)
                names[touched] = np.arange(len(touched))
                gates, used = gates.on(names), touched.tolist()
                if len(used) > _DENSE_WIRES:
                    self._permute(state, Module("gates", len(used), 0, gates.rows), touched, False)
                else:
                    self._mix(state, used, *_local_part(state, used), partial(_dense, gates, used))

    def _permute(self, state: State, module: Module, wires: NDArray[Any], inverse: bool) -> None:
        if (module, inverse) not in self._simulators:
            b = Builder("call", module.width)
            b.call(module, range(module.width), inverse=inverse)
            self._simulators[module, inverse] = Simulator(Netlist(b.finish(), {"q": module.width}))
        step = max(64, _PLANE_BITS // module.width)
        for start in range(0, len(state), step):
            rows, size = slice(start, start + step), min(step, len(state) - start)
            planes = np.zeros((module.width, word_count(size)), np.uint64)
            given = np.isin(wires, list(state.slots))
            for row in np.flatnonzero(given):
                planes[row] = pack_bits(state.read([int(wires[row])], rows).astype(bool))
            faults = self._simulators[module, inverse].run(planes)
            self.faults |= bool(unpack_bits(faults.marks | faults.scratch, size).any())
            # The last word has bits beyond the rows, which must not claim a slot.
            planes[:, -1] &= np.uint64((1 << (size - 1) % 64 + 1) - 1)
            for row in np.flatnonzero(given | planes.any(axis=1)):
                state.write([int(wires[row])], unpack_bits(planes[row], size), rows)


def _segments(gates: Gates) -> Iterator[Gates]:
    """Long classical stretches whole, and the rest in pieces that touch few wires."""
    rows = gates.rows.tolist()
    quantum = np.append(np.flatnonzero(gates.rows[:, 0] > Gate.UNAND), len(rows))
    start = 0
    while start < len(rows):
        stop = int(quantum[np.searchsorted(quantum, start)])
        if stop - start < _CLASSICAL_RUN:
            stop, touched = start, {-1}
            while (
                stop < len(rows)
                and len(touched := touched | set(rows[stop][1:])) <= _DENSE_WIRES + 1
            ):
                stop += 1
        yield gates[start:stop]
        start = stop


def _local_part(state: State, wires: list[int]) -> tuple[State, Index]:
    """A batch of the distinct contents of some wires, and which of them each row has."""
    pairs = list(zip(state.words, state.masks(wires), strict=True))
    examples, kinds = distinct([word & mask for word, mask in pairs if mask], len(state))
    local = State.batch(len(examples))
    local.words, local.slots = [word[examples] & mask for word, mask in pairs], state.slots
    return local, kinds


def _dense(gates: Gates, wires: list[int], state: State) -> None:
    """Run gates, whose wire i is `wires[i]`, on a batch of basis states."""
    size = len(state)
    tensor = np.zeros((1 << len(wires), size), complex)
    tensor[state.read(wires), np.arange(size)] = 1
    numbers = np.arange(len(tensor))
    for (_, first, second, target), single in _fused(gates):
        if first < 0:
            tensor = (single @ tensor.reshape(-1, 2, size << target)).reshape(-1, size)
        else:
            fires = numbers >> first & numbers >> (first if second < 0 else second) & 1
            tensor = tensor[numbers ^ fires << target]
    outputs, tags = np.nonzero(np.abs(tensor) > NEGLIGIBLE)
    state.keep(tags)
    state.amplitudes = tensor[outputs, tags]
    state.write(wires, outputs)


def _fused(gates: Gates) -> Iterator[tuple[list[int], NDArray[Any]]]:
    """Each gate with its matrix; consecutive gates on one wire alone come as their product."""
    held: tuple[list[int], NDArray[Any]] | None = None
    for row, angle in zip(gates.rows.tolist(), gates.angles.tolist(), strict=True):
        single = matrix(row[0], angle)
        if held and row[1] < 0 and held[0][1:] == row[1:]:
            single = single @ held[1]
        elif held:
            yield held
        held = row, single
    if held:
        yield held


def _mix(
    state: State,
    wires: list[int],
    local: State,
    kinds: Index,
    evolve: Callable[[State], None],
    max_rows: int,
) -> None:
    """Evolve the batch `local`, and apply the matrix that it then holds to `state`."""
    inputs, masks = len(local), state.masks(wires)
    evolve(local)
    assert local.tags is not None
    examples, outputs = distinct(local.words, len(local))
    action = sparse.csr_array(
        (local.amplitudes, (local.tags.astype(np.intp), outputs)), (inputs, len(examples))
    )
    rest = [word & ~mask for word, mask in zip(state.words, masks, strict=True)]
    leaders, groups = distinct(rest if state.tags is None else [*rest, state.tags], len(state))
    bound = min(int(np.diff(action.indptr)[kinds].sum()), len(leaders) * len(examples))
    if bound > max_rows:
        raise TooLargeError(
            f"the state grows to {bound:.1e} basis strings; the limit is {max_rows:.0e}"
        )
    before = sparse.csr_array((state.amplitudes, (groups, kinds)), (len(leaders), inputs))
    state.words = rest
    state.keep(leaders)
    del rest, groups, leaders
    after = (before @ action).tocoo()
    del before
    large = np.abs(after.data) > NEGLIGIBLE
    state.keep(after.row[large])
    state.amplitudes = after.data[large]
    state.pad(len(local.words))
    chosen = after.col[large]
    for word, new in zip(state.words, local.words, strict=False):
        word |= new[examples][chosen]
