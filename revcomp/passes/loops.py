"""The compiled loops of the gate passes. Each reads the rows of a module once."""

from __future__ import annotations

from typing import Any

import numpy as np

from revcomp.jit import compiled

# The numbers of `Kind`, repeated so that a cached loop depends on no other file.
_X, _CX, _CCX, _AND, _UNAND, _CALL = range(6)
# A wire's value is a literal: twice the number of a Boolean function, plus 1 for its complement.
_FALSE, _TRUE = 0, 1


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
    twins = {(-1, -1, -1): -1}
    for row in range(len(ops)):
        kind, target = ops[row, 0], np.int64(ops[row, 3])
        if kind >= _CALL:
            for run in range(ops[row, 2], ops[row, 3]):
                barrier[runs[run, 0] : runs[run, 0] + runs[run, 1]] = row
            continue
        first, second = np.int64(ops[row, 1]), np.int64(ops[row, 2])
        key: Any = (min(first, second), max(first, second), target)
        twin = twins.setdefault(key, -1)
        blocked = max(barrier[target], latest(reads, links, alive, target))
        for control in (first, second):
            if control >= 0:
                blocked = max(blocked, barrier[control], latest(writes, links, alive, control))
        if twin >= 0 and twin >= blocked:
            alive[twin] = alive[row] = False
            twins[key] = earlier_twin[twin]
            continue
        earlier_twin[row], twins[key] = twin, row
        links[4 * row], writes[target] = writes[target], 4 * row
        for column in range(1, 4 if kind >= _AND else 3):
            wire = ops[row, column]
            if wire >= 0:
                links[4 * row + column], reads[wire] = reads[wire], 4 * row + column
    return ops[alive]


def _pair(first: int, second: int) -> int:
    return min(first, second) << 32 | max(first, second)


pair = compiled(_pair)


def _xor(sums: Any, first: int, second: int, fresh: int) -> Any:
    """The literal of first ^ second, which is `fresh` if that function is new.

    A new c = a ^ b is also recorded as a = c ^ b and b = c ^ a, so undoing it gives a back.
    """
    a, b, sign = first & ~1, second & ~1, (first ^ second) & 1
    if a == b or min(a, b) == _FALSE:
        return first ^ second
    total = sums.setdefault(pair(a, b), fresh)
    if total == fresh:
        sums[pair(fresh, b)], sums[pair(fresh, a)] = a, b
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
    sums, products = {-1: -1}, {-1: -1}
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
                flip = products.setdefault(pair(a, b), before if clears else fresh)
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
