"""Cut a netlist into a decoder U, a match stage M and the exact inverse of U."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from revcomp.netlist import ANCILLAS, Kind, Module, Netlist
from revcomp.netlist.effects import mirror_length
from revcomp.netlist.module import Mask, Table

# In a flat file the ends of M can mirror one another too, so shorter mirrors are also offered.
_SHORTER = 8


@dataclass(frozen=True)
class Cut:
    """The first `length` rows of the top module are U, and the last `length` undo them."""

    netlist: Netlist
    length: int

    @property
    def match(self) -> Module:
        top = self.netlist.top
        return some_rows(top, self.length, len(top.ops) - self.length)

    def decoder(self) -> Netlist:
        """U alone. A run of it has a fault wherever U or its inverse would have one."""
        return guarded(some_rows(self.netlist.top, 0, self.length))


def cuts(netlist: Netlist) -> Iterator[Cut]:
    """The mirrors that touch only `syn` and `anc`, longest first."""
    top = netlist.top
    ancillas = _mask(netlist, ANCILLAS)
    if not (ancillas[top.width - top.scratch :].all() and ancillas[top.sum_mask()].all()):
        return  # the proof knows `anc` to be zero at the ends, and no other wire
    longest = mirror_length(top, ~(ancillas | _mask(netlist, "syn")))
    for length in range(longest, max(0, longest - _SHORTER - 1), -1):
        yield Cut(netlist, length)


def _mask(netlist: Netlist, register: str) -> Mask:
    mask = np.zeros(netlist.width, np.bool_)
    if register in netlist.registers:
        mask[netlist.wires(register)] = True
    return mask


def some_rows(module: Module, start: int, stop: int) -> Module:
    """Some rows as a module that claims no scratch or sums, with just the callees they use."""
    ops = module.ops[start:stop].copy()
    calls = ops[:, 0] >= Kind.CALL
    used, ops[calls, 1] = np.unique(ops[calls, 1], return_inverse=True)
    callees = tuple(module.callees[i] for i in used)
    return replace(module, scratch=0, ops=ops, callees=callees, sums=range(0))


def _table(*rows: list[int]) -> Table:
    return np.array(rows, np.int32)


def guarded(top: Module) -> Netlist:
    """The same gates, with each module's scratch checked at both ends.

    The simulator checks scratch where a call ends, which for the inverse is where it begins.
    """
    copies: dict[Module, Module] = {}
    guards: dict[int, Module] = {}
    for module in top.hierarchy():
        ops, runs, scratch = module.ops, module.runs, module.scratch
        callees = tuple(copies[callee] for callee in module.callees)
        if scratch:
            guard = guards.setdefault(scratch, Module("guard", scratch, scratch, ops[:0]))
            call = _table([Kind.CALL, len(callees), len(runs), len(runs) + 1])
            ops, callees = np.concatenate([call, ops, call]), (*callees, guard)
            runs = np.concatenate([runs, _table([module.width - scratch, scratch])])
        copies[module] = replace(module, ops=ops, runs=runs, callees=callees)
    return Netlist(copies[top], {"wires": top.width})
