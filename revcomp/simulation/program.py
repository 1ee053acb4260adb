"""Lay the modules of a hierarchy end to end, in the arrays that the kernel reads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError, TooLargeError
from revcomp.netlist import Kind, Module
from revcomp.netlist.module import Table

MAX_ROWS = 2**31 - 1


class Program(NamedTuple):
    ops: Table  # as in `Module`, with calls numbering the rows of `modules` and `runs`
    runs: Table
    modules: NDArray[np.int64]  # rows (first op, end of ops, width, scratch); the top is last
    depth: int  # the most frames on the call stack
    map_size: int  # the most wire-map entries on the call stack


def link(top: Module) -> Program:
    """The program of `top`. Each distinct module appears once, however often it is called."""
    order = top.hierarchy()
    rows = sum(len(module.ops) + len(module.runs) for module in order)
    if rows > MAX_ROWS:
        raise TooLargeError(f"the modules hold {rows:.2g} rows; the simulator's limit is 2^31 - 1")
    number = {module: i for i, module in enumerate(order)}
    ops = np.concatenate([module.ops for module in order], dtype=np.int32)
    runs = np.concatenate([module.runs for module in order], dtype=np.int32)
    table = np.empty((len(order), 4), np.int64)
    depth: dict[Module, int] = {}
    map_size: dict[Module, int] = {}
    first_op = first_run = 0
    for module in order:
        _check_bounds(module)
        own = ops[first_op : first_op + len(module.ops)]
        calls = own[:, 0] >= Kind.CALL
        own[calls, 1] = np.array([number[c] for c in module.callees], np.int32)[own[calls, 1]]
        own[calls, 2:] += first_run
        table[number[module]] = first_op, first_op + len(own), module.width, module.scratch
        depth[module] = 1 + max((depth[c] for c in module.callees), default=0)
        map_size[module] = 1 + module.width + max((map_size[c] for c in module.callees), default=0)
        first_op += len(own)
        first_run += len(module.runs)
    return Program(
        np.ascontiguousarray(ops), np.ascontiguousarray(runs), table, depth[top], map_size[top]
    )


def _check_bounds(module: Module) -> None:
    """Refuse a malformed module: the kernel follows raw addresses and checks none."""

    def require(holds: object, rule: str) -> None:
        if not holds:
            raise InputError(f"module {module.name} is malformed: {rule}")

    width = module.width
    require(0 <= module.scratch <= width, f"its scratch must lie in 0..{width}")
    kinds = module.ops[:, 0]
    require(np.all((kinds >= 0) & (kinds <= Kind.UNCALL)), "a row is neither a gate nor a call")

    kind, first, second, target = module.ops[kinds < Kind.CALL].T
    always = np.True_
    for wire, present in (first, kind > Kind.X), (second, kind > Kind.CX), (target, always):
        in_range = np.where(present, (wire >= 0) & (wire < width), wire == -1)
        require(in_range.all(), f"the wires of a gate must lie in 0..{width - 1}")
    require(np.all((first != target) & (second != target)), "a gate controls its own target")

    starts, lengths = module.runs.astype(np.int64).T
    inside = (starts >= 0) & (lengths >= 0) & (starts + lengths <= width)
    require(inside.all(), f"the wires of a call must lie in 0..{width - 1}")
    _, callee, begin, end = module.ops[kinds >= Kind.CALL].T
    require(np.all((callee >= 0) & (callee < len(module.callees))), "a call names no module")
    require(np.all((begin >= 0) & (begin <= end) & (end <= len(starts))), "a call names no runs")
    passed = np.concatenate([[0], np.cumsum(lengths)])
    wanted = np.array([c.width for c in module.callees], np.int64)[callee]
    require(np.all(passed[end] - passed[begin] == wanted), "a call has the wrong number of wires")
