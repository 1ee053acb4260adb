"""Toffoli depth: the most Toffolis on a chain of gates, each sharing a wire with the next.

A wire's level is the depth of the gates so far that end on it. A circuit and its inverse have the
same chains, so one depth serves both.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from revcomp.jit import compiled
from revcomp.netlist import Module
from revcomp.netlist.module import Table
from revcomp.quantum.block import Block, Gates, parts_of
from revcomp.quantum.netlist import QuantumNetlist

Levels = NDArray[np.int64]

# The number of `Kind.CALL`, repeated so that a cached kernel depends on no other file.
_CALL = 5
# Past either limit, a module's calls are taken to run one after another.
_MAX_LEVEL = 2**62
_MAX_WIRE_VISITS = 2**31


@compiled
def _gate(level: Levels, first: int, second: int, target: int) -> None:
    if second >= 0:
        reached = max(level[first], level[second], level[target]) + 1
        level[first] = level[second] = level[target] = reached
    elif first >= 0:
        level[first] = level[target] = max(level[first], level[target])


@compiled
def add_gates(level: Levels, rows: Table) -> None:
    for row in range(len(rows)):
        _gate(level, rows[row, 1], rows[row, 2], rows[row, 3])


@compiled
def _gates_and_calls(level: Levels, ops: Table, runs: Table, depths: Levels) -> None:
    """A call waits for all its wires, and holds them all for the depth of its callee."""
    for row in range(len(ops)):
        if ops[row, 0] < _CALL:
            _gate(level, ops[row, 1], ops[row, 2], ops[row, 3])
            continue
        reached = 0
        for run in range(ops[row, 2], ops[row, 3]):
            wires = level[runs[run, 0] : runs[run, 0] + runs[run, 1]]
            for wire in range(len(wires)):
                reached = max(reached, wires[wire])
        reached += depths[ops[row, 1]]
        for run in range(ops[row, 2], ops[row, 3]):
            level[runs[run, 0] : runs[run, 0] + runs[run, 1]] = reached


def exact_depth(circuit: QuantumNetlist) -> int:
    """From every gate, streamed."""
    level = np.zeros(circuit.width, np.int64)
    for gates in circuit.exported_gates():
        add_gates(level, np.ascontiguousarray(gates.rows))
    return int(level.max(initial=0))


def depth_bound(order: Sequence[Block | Module]) -> int:
    """An upper bound, from one pass over each module of a hierarchy that lists callees first."""
    depths: dict[Block | Module, int] = {}
    for circuit in order:
        if isinstance(circuit, Module):
            depths[circuit] = _module_bound(circuit, depths)
        else:
            depths[circuit] = _block_bound(circuit, depths)
    return depths[order[-1]]


def _module_bound(module: Module, depths: Mapping[Block | Module, int]) -> int:
    calls = [(callee, forward + inverse) for callee, forward, inverse in module.call_counts()]
    saved = sum(times * (callee.counts.toffoli - depths[callee]) for callee, times in calls)
    serial = module.counts.toffoli - saved
    visits = sum(times * callee.width for callee, times in calls)
    if serial > _MAX_LEVEL or visits > _MAX_WIRE_VISITS:
        return serial
    level = np.zeros(module.width, np.int64)
    inner = np.array([depths[callee] if times else 0 for callee, times in calls], np.int64)
    _gates_and_calls(level, *map(np.ascontiguousarray, (module.ops, module.runs)), inner)
    return int(level.max(initial=0))


def _block_bound(block: Block, depths: Mapping[Block | Module, int]) -> int:
    parts = list(parts_of(block))
    serial = sum(
        int((part.rows[:, 2] >= 0).sum()) if isinstance(part, Gates) else depths[part.callee]
        for part in parts
    )
    if serial > _MAX_LEVEL:
        return serial
    level = np.zeros(block.width, np.int64)
    for part in parts:
        if isinstance(part, Gates):
            add_gates(level, np.ascontiguousarray(part.rows))
        else:
            level[part.wires] = level[part.wires].max(initial=0) + depths[part.callee]
    return int(level.max(initial=0))
