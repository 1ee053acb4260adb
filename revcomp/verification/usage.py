"""Which wires a hierarchy depends on, found without expanding its calls."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from revcomp.netlist import Kind, Module


def read_wires(top: Module) -> NDArray[np.bool_]:
    """Whether each wire is ever a control, the target of a marked gate, or scratch.

    Any other wire ends as its input XOR a function of the wires that are read, and its input
    changes nothing else. So a run with it at zero settles the run with it at one.
    """
    read: dict[Module, NDArray[np.bool_]] = {}
    for module in top.hierarchy():
        mask = np.zeros(module.width, np.bool_)
        mask[module.width - module.scratch :] = True
        kind, first, second, target = module.ops[module.ops[:, 0] < Kind.CALL].T
        mask[first[first >= 0]] = mask[second[second >= 0]] = True
        mask[target[kind >= Kind.AND]] = True
        for row in np.flatnonzero(module.ops[:, 0] >= Kind.CALL).tolist():
            callee, wires = module.callees[module.ops[row, 1]], module.call_wires(row)
            mask[wires[read[callee]]] = True
        read[module] = mask
    return read[top]
