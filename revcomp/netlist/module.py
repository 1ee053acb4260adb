"""A module: gates and calls on numbered wires, held in arrays."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import IntEnum

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.netlist.limits import MAX_NAME, MAX_SUM_LAYOUTS, check_limit

Table = NDArray[np.int32]
Mask = NDArray[np.bool_]


class Kind(IntEnum):
    """The first column of a row of `Module.ops`. The numbers are part of the `.rnl` format."""

    X = 0
    CX = 1
    CCX = 2
    AND = 3  # a Toffoli whose target is zero before it
    UNAND = 4  # a Toffoli whose target is zero after it
    CALL = 5
    UNCALL = 6  # a call of the inverse


INVERSE_KIND = np.array(
    [Kind.X, Kind.CX, Kind.CCX, Kind.UNAND, Kind.AND, Kind.UNCALL, Kind.CALL], np.int32
)


def inverted(ops: Table) -> Table:
    """The rows that undo `ops`."""
    rows = ops[::-1].copy()
    rows[:, 0] = INVERSE_KIND[rows[:, 0]]
    return rows


@dataclass(frozen=True)
class Counts:
    """Gates by kind, with every call expanded.

    A measurement replaces each of the `unands`, and each of the `ands` when run backwards. So a
    Toffoli onto a module's sums counts among its `ands`. Only a netlist with kinds has `cliffords`:
    the Toffolis with a classical control or onto the sign, whatever their marks.
    """

    x: int = 0
    cnot: int = 0
    unmarked: int = 0
    ands: int = 0
    unands: int = 0
    cliffords: int = field(default=0, repr=False)

    @property
    def toffoli(self) -> int:
        return self.unmarked + self.ands + self.unands + self.cliffords

    @property
    def toffoli_measured(self) -> int:
        """The Toffolis that remain when measurements clear each known AND and sum."""
        return self.unmarked + self.ands

    @property
    def gates(self) -> int:
        return self.x + self.cnot + self.toffoli

    def plus(self, other: Counts, forward: int = 1, inverse: int = 0) -> Counts:
        """These counts and `other`, run `forward` times as it is and `inverse` times backwards."""
        both = forward + inverse
        return Counts(
            self.x + both * other.x,
            self.cnot + both * other.cnot,
            self.unmarked + both * other.unmarked,
            self.ands + forward * other.ands + inverse * other.unands,
            self.unands + forward * other.unands + inverse * other.ands,
            self.cliffords + both * other.cliffords,
        )

    def marking(self, toffolis: int) -> Counts:
        """These counts, with that many unmarked Toffolis among the `ands`."""
        return replace(self, unmarked=self.unmarked - toffolis, ands=self.ands + toffolis)


@dataclass(frozen=True, eq=False, repr=False)
class Module:
    """A circuit on wires 0..width-1, whose last `scratch` wires are zero on entry and on exit.

    A gate is a row (kind, control, control, target) of `ops`, with -1 for a control that it
    lacks; a CNOT uses the first. A call is a row (kind, index into `callees`, first run, end of
    runs). Its `runs`, rows (start, length), laid end to end give the caller's wire for every
    wire of the callee, scratch included. So the top module's width counts every wire.

    The wires `sums` are claimed to be zero on entry, which simulators check as they do a mark, and
    to be only XORed into, which is checked here: see `gates_onto`. Run backwards, the module can
    then measure them first, and needs no Toffoli to clear them.
    """

    name: str
    width: int
    scratch: int
    ops: Table
    runs: Table = field(default_factory=lambda: np.empty((0, 2), np.int32))
    callees: tuple[Module, ...] = ()
    sums: range = field(default=range(0), kw_only=True)
    counts: Counts = field(init=False)
    has_sums: bool = field(init=False)  # here or in any callee
    _onto: dict[bytes, Counts] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        counts = Counts(*np.bincount(self.ops[:, 0], minlength=Kind.CALL)[: Kind.CALL].tolist())
        for callee, forward, inverse in self.call_counts():
            counts = counts.plus(callee.counts, forward, inverse)
        if self.sums:
            try:
                counts = counts.marking(self._checked_sums().unmarked)
            except InputError as error:
                claim = f"module {self.name[:MAX_NAME]!r} claims sums that cannot be erased"
                raise type(error)(f"{claim}: {error}") from None
        object.__setattr__(self, "counts", counts)
        has_sums = bool(self.sums) or any(callee.has_sums for callee in self.callees)
        object.__setattr__(self, "has_sums", has_sums)

    def _checked_sums(self) -> Counts:
        ports = self.width - self.scratch
        if self.sums.step != 1 or self.sums.start < 0 or self.sums.stop > ports:
            raise InputError(f"they must be consecutive wires below {ports}")
        onto = self._unclaimed_onto(self.sum_mask())
        if onto.unands:
            raise InputError("one of them is already erased on the way")
        return onto

    def sum_mask(self) -> Mask:
        mask = np.zeros(self.width, np.bool_)
        mask[self.sums.start : self.sums.stop] = bool(self.sums)
        return mask

    def gates_onto(self, wires: Mask) -> Counts:
        """The share of `counts` that targets `wires`: the phases, once those are measured.

        Here and in every callee, these wires may control nothing but CNOTs onto one another.
        """
        onto = self._unclaimed_onto(wires)
        if self.sums:
            return onto.marking(self._unclaimed_onto(wires & self.sum_mask()).unmarked)
        return onto

    def _unclaimed_onto(self, wires: Mask) -> Counts:
        key = np.packbits(wires).tobytes()
        if key not in self._onto:
            check_limit("ways to pass sums to one module", len(self._onto) + 1, MAX_SUM_LAYOUTS)
            is_call = self.ops[:, 0] >= Kind.CALL
            gates = self.ops[~is_call]
            first, second, target = np.append(wires, False)[gates[:, 1:]].T
            if ((first | second) & ~(target & (gates[:, 0] == Kind.CX))).any():
                where = f"in {self.name[:MAX_NAME]!r}"
                raise InputError(f"{where}, a sum controls a Toffoli, or a CNOT onto no sum")
            onto = Counts(*np.bincount(gates[target, 0], minlength=Kind.CALL).tolist())
            for row in np.flatnonzero(is_call).tolist():
                if (passed := wires[self.call_wires(row)]).any():
                    kind, callee = self.ops[row, :2].tolist()
                    inner = self.callees[callee].gates_onto(passed)
                    onto = onto.plus(inner, kind == Kind.CALL, kind == Kind.UNCALL)
            self._onto[key] = onto
        return self._onto[key]

    def __repr__(self) -> str:
        return f"<Module {self.name}: {self.width} wires, {self.counts.gates} gates>"

    def call_counts(self) -> list[tuple[Module, int, int]]:
        """Each callee, with the number of its forward and of its inverse calls here."""
        forward, inverse = (
            np.bincount(self.ops[self.ops[:, 0] == kind, 1], minlength=len(self.callees)).tolist()
            for kind in (Kind.CALL, Kind.UNCALL)
        )
        return list(zip(self.callees, forward, inverse, strict=True))

    def call_wires(self, row: int) -> Table:
        """This module's wire for each wire of the module that `ops[row]` calls."""
        starts, lengths = self.runs[self.ops[row, 2] : self.ops[row, 3]].T
        ends = np.cumsum(lengths)
        wires = np.repeat(starts - ends + lengths, lengths) + np.arange(lengths.sum())
        return np.asarray(wires, np.int32)

    def call_graph(self) -> nx.DiGraph:
        """The distinct modules at and below this one, with an edge from caller to callee."""
        graph = nx.DiGraph()
        graph.add_node(self)
        pending = [self]
        while pending:
            caller = pending.pop()
            for callee in caller.callees:
                if callee not in graph:
                    pending.append(callee)
                graph.add_edge(caller, callee)
        return graph

    def hierarchy(self) -> list[Module]:
        """The distinct modules, each after those it calls, so that this one is last."""
        return list(nx.dfs_postorder_nodes(self.call_graph(), self))
