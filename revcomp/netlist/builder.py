"""Write a module gate by gate, with ancillas on a stack and Bennett's uncomputation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError, TooLargeError
from revcomp.netlist.module import INVERSE_KIND, Kind, Module, Table, inverted

T = TypeVar("T")

# A bit is a wire number or one of these constants. Gates fold constant controls away.
ZERO, ONE = -1, -2
Bits = Sequence[int]

MAX_WIRES = 2**31 - 1

_X, _CX, _CCX, _AND = int(Kind.X), int(Kind.CX), int(Kind.CCX), int(Kind.AND)
_INVERSE: list[int] = INVERSE_KIND.tolist()
_Item = tuple[int, int, int, int] | Table


class Builder:
    """A module under construction. Wires below `ports` are its operands.

    Wires from `top` upward are zero. `alloc` takes them, and a callee borrows them as scratch.
    """

    def __init__(self, name: str, ports: int) -> None:
        self.name = name
        self.top = self.width = ports
        self._items: list[_Item] = []
        self._runs: list[NDArray[np.int64]] = []
        self._run_count = 0
        self._callees: dict[Module, int] = {}

    def alloc(self, count: int) -> list[int]:
        """Take `count` consecutive zero wires."""
        start = self.reserve(count)
        return list(range(start, start + count))

    def reserve(self, count: int) -> int:
        """Take `count` consecutive zero wires, and return the first."""
        self.top += count
        self._reach(self.top)
        return self.top - count

    def x(self, target: int) -> None:
        self._items.append((_X, -1, -1, target))

    def cx(self, control: int, target: int) -> None:
        if control >= 0:
            self._items.append((_CX, control, -1, target))
        elif control == ONE:
            self.x(target)

    def ccx(self, first: int, second: int, target: int, kind: int = _CCX) -> None:
        if first == ZERO or second == ZERO:
            return
        if first in (ONE, second):
            self.cx(second, target)
        elif second == ONE:
            self.cx(first, target)
        else:
            self._items.append((kind, first, second, target))

    def and_(self, first: int, second: int, target: int | None = None) -> int:
        """Compute an AND onto `target`, which must be zero, or onto a new wire."""
        if target is None:
            target = self.reserve(1)
        self.ccx(first, second, target, _AND)
        return target

    def xor(self, source: Bits, target: Bits) -> None:
        """target ^= source, over the length of the shorter."""
        for control, wire in zip(source, target, strict=False):
            self.cx(control, wire)

    def flip(self, wires: Bits, control: int = ONE) -> None:
        """Complement `wires` if `control` is set."""
        for wire in wires:
            self.cx(control, wire)

    def copy(self, source: Bits) -> list[int]:
        """New wires that hold `source`."""
        wires = self.alloc(len(source))
        self.xor(source, wires)
        return wires

    def gates(self, rows: Table) -> None:
        """Append gates in the layout of `Module.ops`."""
        self._items.append(np.asarray(rows, np.int32).reshape(-1, 4))

    def call(self, module: Module, wires: Bits, *, inverse: bool = False) -> None:
        """Call `module` on `wires`; its remaining wires are taken from `top` upward."""
        starts = np.array([[*wires, self.top]], np.int64)
        lengths = np.ones_like(starts)
        lengths[0, -1] = module.width - len(wires)
        self.calls([module], np.zeros(1, np.int64), starts, lengths, inverse=inverse)

    def calls(
        self,
        modules: Sequence[Module],
        which: NDArray[Any],
        starts: NDArray[Any],
        lengths: NDArray[Any],
        *,
        inverse: bool = False,
    ) -> None:
        """Call `modules[which[i]]` on the runs in row i of `starts` and `lengths`, for each i."""
        used = lengths > 0
        lane = np.nonzero(used)[0]
        starts, ends = starts[used], (starts + lengths)[used]
        if not len(lane):
            return
        self._reach(int(ends.max()))
        opens = np.ones(len(lane) + 1, bool)
        opens[1:-1] = (lane[1:] != lane[:-1]) | (starts[1:] != ends[:-1])
        starts, ends, lane = starts[opens[:-1]], ends[opens[1:]], lane[opens[:-1]]
        bounds = self._run_count + np.searchsorted(lane, np.arange(len(which) + 1))
        self._runs.append(np.column_stack([starts, ends - starts]))
        self._run_count += len(lane)
        indices = np.array([self._callees.setdefault(m, len(self._callees)) for m in modules])
        kinds = np.full(len(which), Kind.UNCALL if inverse else Kind.CALL)
        self.gates(np.column_stack([kinds, indices[which], bounds[:-1], bounds[1:]]))

    def here(self) -> int:
        """A position in the gate list, for `undo`."""
        return len(self._items)

    def undo(self, start: int, stop: int) -> None:
        """Append the inverse of what was written between two positions."""
        self._items.extend(
            (_INVERSE[item[0]], item[1], item[2], item[3])
            if isinstance(item, tuple)
            else inverted(item)
            for item in reversed(self._items[start:stop])
        )

    @contextmanager
    def computed(self, compute: Callable[[], T]) -> Iterator[T]:
        """Run `compute`, then the block, then `compute` backwards, and free its wires.

        The block must leave each wire that `compute` reads or writes as it found it.
        """
        start, top = self.here(), self.top
        value = compute()
        stop = self.here()
        yield value
        self.undo(start, stop)
        self.top = top

    def finish(self, *, sums: Bits = ()) -> Module:
        """The module. Wires that are free again are its scratch.

        `sums` are consecutive wires, not scratch, that are zero in every call and that the module
        and its callees only XOR into: they control nothing but CNOTs onto one another. Undoing the
        module then costs no Toffoli onto them. So keep `z ^= x*y` as a leaf with no claim, and for
        a fresh z wrap its calls in a module that ends in `finish(sums=z)`. Toffolis onto other
        wires cost what their marks say.
        """
        claimed = range(sums[0], sums[0] + len(sums)) if len(sums) else range(0)
        if list(sums) != list(claimed):
            raise InputError(f"the sums of {self.name} must be consecutive wires, lowest first")
        blocks = [np.empty((0, 4), np.int32)]
        for single, items in groupby(self._items, key=lambda item: isinstance(item, tuple)):
            group: list[Any] = list(items)
            blocks += [np.array(group, np.int32)] if single else group
        runs = np.concatenate([np.empty((0, 2), np.int64), *self._runs]).astype(np.int32)
        scratch, ops = self.width - self.top, np.concatenate(blocks)
        return Module(self.name, self.width, scratch, ops, runs, (*self._callees,), sums=claimed)

    def _reach(self, width: int) -> None:
        if width > self.width:
            if width > MAX_WIRES:
                raise TooLargeError(f"{self.name} needs {width:.2g} wires; the limit is 2^31 - 1")
            self.width = width
