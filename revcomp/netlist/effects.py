"""What a module does to each wire, read off its structure without expanding its calls."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from revcomp.netlist.module import Kind, Mask, Module, inverted


def _through_calls(module: Module, rows: range, of: Callable[[Module], Mask | slice]) -> Mask:
    """The wires that the calls among some rows pass for the callee's wires `of(callee)`."""
    mask = np.zeros(module.width, np.bool_)
    calls = np.flatnonzero(module.ops[rows.start : rows.stop, 0] >= Kind.CALL)
    for row in (rows.start + calls).tolist():
        mask[module.call_wires(row)[of(module.callees[module.ops[row, 1]])]] = True
    return mask


def read_wires(top: Module) -> Mask:
    """Whether each wire is ever a control, the target of a marked gate, a sum or scratch.

    Any other wire ends as its input XOR a function of the wires that are read, and its input
    changes nothing else. So a run with it at zero settles the run with it at one.
    """
    read: dict[Module, Mask] = {}
    for module in top.hierarchy():
        mask = read[module] = _through_calls(module, range(len(module.ops)), read.__getitem__)
        mask[module.width - module.scratch :] = True
        mask |= module.sum_mask()
        kind, first, second, target = module.ops[module.ops[:, 0] < Kind.CALL].T
        mask[first[first >= 0]] = mask[second[second >= 0]] = True
        mask[target[kind >= Kind.AND]] = True
    return read[top]


def mirror_length(module: Module, avoided: Mask) -> int:
    """How many first rows the last rows undo exactly, without touching the `avoided` wires."""
    half = len(module.ops) // 2
    front, back = module.ops[:half], inverted(module.ops)[:half]
    call = front[:, 0] >= Kind.CALL
    alike = (front == back)[:, :2].all(axis=1) & (call | (front == back).all(axis=1))
    alike[~call] &= ~np.append(avoided, False)[front[~call, 1:]].any(axis=1)
    length = int(np.append(alike, False).argmin())
    for row in np.flatnonzero(call[:length]).tolist():
        wires = module.call_wires(row)
        if avoided[wires].any() or not np.array_equal(wires, module.call_wires(-1 - row)):
            return int(row)
    return length


def changed_wires(top: Module) -> Mask:
    """The wires that may end other than they began. All others are restored on every input.

    In "compute, act, uncompute", only what the action changes is changed, provided that the
    computation touches none of that.
    """
    known: dict[Module, Mask] = {}

    def changed(module: Module) -> Mask:
        if module not in known:
            mask, length = np.zeros(module.width, np.bool_), -1
            while length != (length := mirror_length(module, mask)):
                rows = range(length, len(module.ops) - length)
                mask = _through_calls(module, rows, changed)
                middle = module.ops[rows.start : rows.stop]
                mask[middle[middle[:, 0] < Kind.CALL, 3]] = True
            known[module] = mask
        return known[module]

    return changed(top)
