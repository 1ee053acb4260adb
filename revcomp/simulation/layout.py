"""Lay the modules of a hierarchy end to end, in the arrays that the kernel reads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import TooLargeError
from revcomp.netlist import Kind, Module
from revcomp.netlist.module import Table
from revcomp.netlist.validation import check_module

MAX_ROWS = 2**31 - 1


class Program(NamedTuple):
    ops: Table  # as in `Module`, with calls numbering the rows of `modules` and `runs`
    runs: Table
    # Rows (first op, end of ops, width, scratch, first sum, end of sums). The top is last.
    modules: NDArray[np.int64]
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
    table = np.empty((len(order), 6), np.int64)
    depth: dict[Module, int] = {}
    map_size: dict[Module, int] = {}
    first_op = first_run = 0
    for module in order:
        # The kernel follows raw addresses and checks none.
        widths = [callee.width for callee in module.callees]
        check_module(module.name, module.width, module.scratch, module.ops, module.runs, widths)
        own = ops[first_op : first_op + len(module.ops)]
        calls = own[:, 0] >= Kind.CALL
        own[calls, 1] = np.array([number[c] for c in module.callees], np.int32)[own[calls, 1]]
        own[calls, 2:] += first_run
        table[number[module], :4] = first_op, first_op + len(own), module.width, module.scratch
        table[number[module], 4:] = (module.sums.start, module.sums.stop) if module.sums else 0
        depth[module] = 1 + max((depth[c] for c in module.callees), default=0)
        map_size[module] = 1 + module.width + max((map_size[c] for c in module.callees), default=0)
        first_op += len(own)
        first_run += len(module.runs)
    return Program(
        np.ascontiguousarray(ops), np.ascontiguousarray(runs), table, depth[top], map_size[top]
    )
