"""The passes on one module's own gates, and the order in which they run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist.module import Kind, Module, Table, inverted

Pass = Callable[[Module, Sequence[int]], Module]


def cancel(module: Module, zero: Sequence[int] = ()) -> Module:
    """Remove pairs of equal gates that have only commuting gates between them."""
    from revcomp.passes.loops import cancelled

    return _with_ops(module, cancelled(module.ops, module.runs, module.width))


def propagate(module: Module, zero: Sequence[int] = ()) -> Module:
    """Fold constant controls and mark ANDs, from the wires that are zero on entry."""
    return _with_ops(module, _propagated(module, module.ops, zero))


def propagate_back(module: Module, zero: Sequence[int] = ()) -> Module:
    """The same from the other end, where only the scratch is known to be zero."""
    return _with_ops(module, inverted(_propagated(module, inverted(module.ops), ())))


PASSES: dict[str, Pass] = {
    "cancel": cancel,
    "propagate": propagate,
    "propagate_back": propagate_back,
}

# A mark blocks cancellation on its target, and a folded control can uncover an equal pair.
_ORDER = ("cancel", "propagate", "propagate_back", "cancel")


def simplify(module: Module, zero: range | Sequence[int] = ()) -> Module:
    """`module` with fewer or cheaper gates of its own, in time linear in its size.

    The result is the same map wherever the scratch and the wires `zero` are 0 on entry and the
    module keeps its promises: true marks and clean scratch. Its inverse holds on the outputs of
    those inputs. Calls and the claim of `sums` stay as they are. Neither `gates`, `toffoli` nor
    `toffoli_measured` rises, forwards or backwards.
    """
    tried: dict[str, Module] = {}
    for name in _ORDER:
        if tried.get(name) is not module:
            tried[name], module = module, PASSES[name](module, zero)
    return module


def _propagated(module: Module, ops: Table, zero: Sequence[int]) -> Table:
    from revcomp.passes.loops import propagated

    wires = np.asarray(zero, np.int64)
    if len(outside := wires[(wires < 0) | (wires >= module.width)]):
        raise InputError(f"zero must list wires below {module.width}; got {outside[0]}")
    is_zero = np.zeros(module.width, np.bool_)
    is_zero[wires] = is_zero[module.width - module.scratch :] = True
    ports = np.array([callee.width - callee.scratch for callee in module.callees], np.int64)
    return np.asarray(propagated(ops, module.runs, ports, is_zero))


def _with_ops(module: Module, ops: Table) -> Module:
    if module.sums:
        # A sum is erased once, when the module is undone.
        summed = (ops[:, 3] >= module.sums.start) & (ops[:, 3] < module.sums.stop)
        ops[summed & (ops[:, 0] == Kind.UNAND), 0] = Kind.CCX
    return module if np.array_equal(ops, module.ops) else replace(module, ops=ops)
