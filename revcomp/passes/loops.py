"""The compiled loops of the gate passes. Each reads the rows of a module once."""

from __future__ import annotations

from typing import Any

import numpy as np

from revcomp.jit import compiled

# The numbers of `Kind`, repeated so that a cached loop depends on no other file.
_X, _CX, _CCX, _AND, _UNAND, _CALL = range(6)
# A wire's value is a literal: twice the number of a Boolean function, plus 1 for its complement.
_FALSE, _TRUE = 0, 1


def _table(entries: int) -> Any:
    """An empty hash table of rows (key, value). Numba's own are slow to compile and to fill."""
    size = 2
    while size < entries + entries // 2 + 1:
        size *= 2
    return np.full((size, 2), -1, np.int64)


def _hashed(table: Any, key: int) -> Any:
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64((mixed ^ mixed >> np.uint64(32)) & np.uint64(len(table) - 1))


new_table, hashed = compiled(_table), compiled(_hashed)


def _slot(table: Any, first: int, second: int, default: int) -> Any:
    """The row of an unordered pair, which gets the value `default` if it is new."""
    key = min(first, second) << 32 | max(first, second)
    at = hashed(table, key)
    while table[at, 0] >= 0 and table[at, 0] != key:
        at = (at + 1) & (len(table) - 1)
    if table[at, 0] < 0:
        table[at, 0], table[at, 1] = key, default
    return at


slot = compiled(_slot)


def _latest(heads: Any, links: Any, alive: Any, key: int) -> Any:
    """The last live row on a stack, or -1. Entry 4 r + c stands for column c of row r."""
    while heads[key] >= 0 and not alive[heads[key] >> 2]:
        heads[key] = links[heads[key]]
    return heads[key] >> 2


latest = compiled(_latest)


def _cancelled(ops: Any, runs: Any, width: int) -> Any:
    """The rows less each pair of equal gates that can be moved together.

    They can if nothing between them writes a control or reads the target. A mark is a claim about
    its target's value, so it counts as a read. Each wire has a stack of the live rows that read it
    and one of those that write it, so removing a pair uncovers the pair around it.
    """
    alive = np.ones(len(ops), np.bool_)
    reads, writes, barrier = np.full(width, -1), np.full(width, -1), np.full(width, -1)
    links = np.empty(4 * len(ops), np.int64)
    earlier_twin = np.empty(len(ops), np.int64)
    # The last live row of each gate, under its target and the first row with its controls.
    controls, twins = new_table(len(ops)), new_table(len(ops))
    for row in range(len(ops)):
        kind, target = ops[row, 0], np.int64(ops[row, 3])
        if kind >= _CALL:
            for run in range(ops[row, 2], ops[row, 3]):
                barrier[runs[run, 0] : runs[run, 0] + runs[run, 1]] = row
            continue
        first, second = np.int64(ops[row, 1]), np.int64(ops[row, 2])
        same_controls = controls[slot(controls, first + 1, second + 1, row), 1]
        key = slot(twins, target, width + same_controls, -1)
        twin = twins[key, 1]
        blocked = max(barrier[target], latest(reads, links, alive, target))
        for control in (first, second):
            if control >= 0:
                blocked = max(blocked, barrier[control], latest(writes, links, alive, control))
        if twin >= 0 and twin >= blocked:
            alive[twin] = alive[row] = False
            twins[key, 1] = earlier_twin[twin]
            continue
        earlier_twin[row], twins[key, 1] = twin, row
        links[4 * row], writes[target] = writes[target], 4 * row
        for column in range(1, 4 if kind >= _AND else 3):
            wire = ops[row, column]
            if wire >= 0:
                links[4 * row + column], reads[wire] = reads[wire], 4 * row + column
    return ops[alive]


def _xor(sums: Any, first: int, second: int, fresh: int) -> Any:
    """The literal of first ^ second, which is `fresh` if that function is new.

    A new c = a ^ b is also recorded as a = c ^ b and b = c ^ a, so undoing it gives a back.
    """
    a, b, sign = first & ~1, second & ~1, (first ^ second) & 1
    if a == b or min(a, b) == _FALSE:
        return first ^ second
    total = sums[slot(sums, a, b, fresh), 1]
    if total == fresh:
        slot(sums, fresh, b, a)
        slot(sums, fresh, a, b)
    return total ^ sign


xor = compiled(_xor)


def _propagated(ops: Any, runs: Any, ports: Any, is_zero: Any) -> Any:
    """The rows with constant controls folded and every Toffoli marked that can be.

    Equal literals are equal functions, so nothing is guessed. Every wire keeps its value at every
    point, and so the marks that were there stay true. `ports` counts each callee's wires that are
    not scratch.
    """
    values = np.where(is_zero, _FALSE, 2 + 2 * np.arange(len(is_zero)))
    fresh = 2 + 2 * len(is_zero)
    sums, products = new_table(3 * len(ops)), new_table(len(ops))
    out, count = np.empty_like(ops), 0
    for row in range(len(ops)):
        kind, first, second, target = ops[row, 0], ops[row, 1], ops[row, 2], ops[row, 3]
        if kind >= _CALL:
            left = ports[first]
            for run in range(second, target):
                for wire in range(runs[run, 0], runs[run, 0] + runs[run, 1]):
                    values[wire] = fresh if left > 0 else _FALSE
                    fresh, left = fresh + 2, left - 1
        else:
            a = values[first] if first >= 0 else _TRUE
            b = values[second] if second >= 0 else _TRUE
            before, clears = _FALSE if kind == _AND else values[target], kind == _UNAND
            if min(a, b) == _FALSE or a == b ^ 1:
                values[target] = _FALSE if clears else before
                continue
            if a == _TRUE and b == _TRUE:
                kind, first, second, flip = _X, -1, -1, _TRUE
            elif b in (_TRUE, a):
                kind, second, flip = _CX, -1, a
            elif a == _TRUE:
                kind, first, second, flip = _CX, second, -1, b
            else:
                flip = products[slot(products, a, b, before if clears else fresh), 1]
            values[target] = _FALSE if clears else xor(sums, before, flip, fresh + 2)
            fresh += 4
            if kind == _CCX and before == _FALSE:
                kind = _AND
            elif kind == _CCX and values[target] == _FALSE:
                kind = _UNAND
        out[count, 0], out[count, 1], out[count, 2], out[count, 3] = kind, first, second, target
        count += 1
    return out[:count].copy()


cancelled, propagated = compiled(_cancelled), compiled(_propagated)
