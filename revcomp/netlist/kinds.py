"""Wires that are not qubits: classical bits, which only control, and the sign, only a target.

The sign is a measured wire of `erasure` whose bit is known to be 1, so an export passes it to
`measured_steps` as `measured`. To a simulator, both kinds are ordinary wires.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist.limits import MAX_NAME, MAX_SUM_LAYOUTS, check_limit
from revcomp.netlist.module import Kind, Mask, Module, Table

CLASSICAL, SIGN = "classical", "sign"


def check_kinds(registers: Mapping[str, int], kinds: Mapping[str, str]) -> None:
    for name, kind in kinds.items():
        if name not in registers:
            raise InputError(f"{name[:MAX_NAME]!r} has a kind, but is no register")
        if kind not in (CLASSICAL, SIGN):
            raise InputError(f"the kind of register {name!r} must be {CLASSICAL} or {SIGN}")
    if [registers[name] for name, kind in kinds.items() if kind == SIGN] not in ([], [1]):
        raise InputError("the sign must be one register of one wire")


def turns_clifford(gates: Table, classical: Mask, sign: Mask) -> Mask:
    """Which rows are Toffolis, marked or not, that have a classical control or target the sign.

    The rows may be a module's, or come from `flatten` or `measured_steps`. Of the latter, the CCX
    and AND rows that remain are exactly those of `Netlist.counts.toffoli_measured`.
    """
    found = (gates[:, 0] >= Kind.CCX) & (gates[:, 0] <= Kind.UNAND)
    first, second, target = gates[found, 1:].T
    found[found] = classical[first] | classical[second] | sign[target]
    return np.asarray(found)


def without_cliffords(top: Module, classical: Mask, sign: Mask) -> Module:
    """The hierarchy less the gates of `turns_clifford`: for counting, not for running.

    Refuses one that writes a classical wire or reads the sign.
    """
    known: defaultdict[Module, dict[bytes, Module]] = defaultdict(dict)

    def visit(module: Module, kinds: Mask) -> Module:
        layouts, key = known[module], np.packbits(kinds).tobytes()
        if key in layouts:
            return layouts[key]
        check_limit("ways to pass kinds of wire to one module", len(layouts) + 1, MAX_SUM_LAYOUTS)
        _check_uses(module, *kinds)
        ops, numbers = module.ops.copy(), {callee: n for n, callee in enumerate(module.callees)}
        callees = list(module.callees)
        for row in _calls_on(module, kinds[0] | kinds[1]):
            callee = visit(module.callees[ops[row, 1]], kinds[:, module.call_wires(row)])
            ops[row, 1] = numbers.setdefault(callee, len(callees))
            if ops[row, 1] == len(callees):
                callees.append(callee)
        ops = ops[~turns_clifford(ops, *kinds)]
        same = np.array_equal(ops, module.ops)
        layouts[key] = module if same else _with_used_callees(module, ops, callees)
        return layouts[key]

    return visit(top, np.stack([classical, sign]))


def _with_used_callees(module: Module, ops: Table, callees: list[Module]) -> Module:
    is_call = ops[:, 0] >= Kind.CALL
    used, ops[is_call, 1] = np.unique(ops[is_call, 1], return_inverse=True)
    return replace(module, ops=ops, callees=tuple(callees[number] for number in used))


def _calls_on(module: Module, wires: Mask) -> list[int]:
    """The rows that pass any of these wires to a callee."""
    rows = np.flatnonzero(module.ops[:, 0] >= Kind.CALL)
    if not len(rows):
        return []
    below = np.append(0, np.cumsum(wires))
    starts, lengths = module.runs.T
    passed = np.append(0, np.cumsum(below[starts + lengths] - below[starts]))
    return list(rows[passed[module.ops[rows, 3]] > passed[module.ops[rows, 2]]].tolist())


def _check_uses(module: Module, classical: Mask, sign: Mask) -> None:
    kind, first, second, target = module.ops[module.ops[:, 0] < Kind.CALL].T
    zero = module.sum_mask()
    zero[module.width - module.scratch :] = zero[target[kind >= Kind.AND]] = True
    for fault, found in (
        ("a gate targets a classical wire", classical[target]),
        ("the sign controls a gate", np.append(sign, False)[[first, second]]),
        ("a classical wire or the sign is claimed to be zero", zero & (classical | sign)),
    ):
        if found.any():
            raise InputError(f"in module {module.name[:MAX_NAME]!r}, {fault}")
