"""Prove from the gates that, for each error, every wire is an affine function of the key.

A wire is tainted if it may depend on the key. While no Toffoli has two tainted controls, every
wire is affine in the key, so one that is zero for the zero key and each unit key is zero for all.
The simulator checks just that of scratch, marks and sums. Each such check therefore clears a
taint, and the proof holds for a circuit that passes the simulator on those keys.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from revcomp.netlist.module import Kind, Mask, Module, inverted


class _ProductError(Exception):
    """Its argument is the name of a module."""


def first_product(top: Module, variables: Sequence[int]) -> str | None:
    """The module of the first Toffoli whose controls may both depend on `variables`, if any."""
    known: dict[tuple[Module, bool, bytes], Mask] = {}

    def after(module: Module, inverse: bool, before: Mask) -> Mask:
        if not before.any():
            return before
        entry = module, inverse, np.packbits(before).tobytes()
        if entry not in known:
            known[entry] = walk(module, inverse, before)
        return known[entry]

    def walk(module: Module, inverse: bool, before: Mask) -> Mask:
        tainted = np.append(before, False)  # the last stands for an absent control
        rows = inverted(module.ops) if inverse else module.ops
        for row, (kind, first, second, target) in enumerate(rows.tolist()):
            if kind >= Kind.CALL:
                wires = module.call_wires(-1 - row if inverse else row)
                tainted[wires] = after(module.callees[first], kind == Kind.UNCALL, tainted[wires])
            elif tainted[first] and tainted[second]:
                raise _ProductError(module.name)
            elif kind == Kind.UNAND:
                tainted[target] = False
            elif tainted[first] or tainted[second]:
                tainted[target] = True
            elif kind == Kind.AND:
                tainted[target] = False
        tainted[module.width - module.scratch :] = False
        return tainted[:-1] & ~module.sum_mask() if inverse else tainted[:-1]

    start = np.zeros(top.width, np.bool_)
    start[variables] = True
    try:
        after(top, False, start)
    except _ProductError as product:
        return str(product)
    return None
