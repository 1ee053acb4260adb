"""The rules of a well-formed netlist. The simulator indexes memory by them without checking."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import InputError
from revcomp.netlist.limits import (
    MAX_DEPTH,
    MAX_MODULES,
    MAX_NAME,
    MAX_QUBITS,
    MAX_REGISTERS,
    check_limit,
)
from revcomp.netlist.module import Kind, Table


def check_registers(registers: Sequence[tuple[str, int]]) -> None:
    check_limit("registers", len(registers), MAX_REGISTERS)
    seen = set()
    for name, width in registers:
        check_limit("characters in a register's name", len(name), MAX_NAME)
        if name in seen:
            raise InputError(f"register {name!r} is declared twice")
        if width < 0:
            raise InputError(f"register {name!r} has the negative width {width}")
        seen.add(name)
    check_limit("qubits", sum(width for _, width in registers), MAX_QUBITS)


def check_call_graph(callees: Sequence[Sequence[int]]) -> None:
    """Each module calls earlier ones only, which rules out cycles."""
    check_limit("modules", len(callees), MAX_MODULES)
    if not callees:
        raise InputError("there is no module")
    depths: list[int] = []
    for number, called in enumerate(callees):
        if not all(0 <= callee < number for callee in called):
            raise InputError(f"module {number} calls a module that does not come before it")
        depths.append(max((depths[callee] + 1 for callee in called), default=0))
    check_limit("levels of calls", max(depths), MAX_DEPTH)


def check_module(
    name: str, width: int, scratch: int, ops: Table, runs: Table, callee_widths: Sequence[int]
) -> None:
    """Check the fields of a `Module`, before one is made of them."""
    try:
        check_limit("wires", width, MAX_QUBITS)
        if not 0 <= scratch <= width:
            raise InputError(f"its scratch must lie in 0..{width}; got {scratch}")
        _require((ops[:, 0] >= 0) & (ops[:, 0] <= Kind.UNCALL), "an operation of unknown kind")
        is_call = ops[:, 0] >= Kind.CALL
        _check_gates(ops[~is_call], width)
        _check_calls(ops[is_call], runs, width, callee_widths)
    except InputError as error:
        raise type(error)(f"module {name[:MAX_NAME]!r}: {error}") from None


def _require(holds: NDArray[Any], fault: str) -> None:
    if not holds.all():
        raise InputError(f"it has {fault}")


def _check_gates(gates: Table, width: int) -> None:
    kind, first, second, target = gates.T
    for wire, used in ((first, kind >= Kind.CX), (second, kind >= Kind.CCX), (target, True)):
        _require(
            np.where(used, (wire >= 0) & (wire < width), wire == -1),
            f"a gate with the wrong number of wires, or a wire outside 0..{width - 1}",
        )
    distinct = (first != target) & (second != target) & ((first != second) | (second < 0))
    _require(distinct, "a gate that uses a wire twice")


def _check_calls(calls: Table, runs: Table, width: int, callee_widths: Sequence[int]) -> None:
    _, callee, first, end = calls.T.astype(np.int64)
    starts, lengths = runs.T.astype(np.int64)
    _require(
        (starts >= 0) & (lengths > 0) & (starts + lengths <= width),
        f"a run that is empty or leaves the wires 0..{width - 1}",
    )
    if not len(calls):
        return
    _require((callee >= 0) & (callee < len(callee_widths)), "a call of an unknown module")
    _require((first >= 0) & (first < end) & (end <= len(runs)), "a call whose runs are missing")
    before = np.concatenate([[0], np.cumsum(lengths)])
    _require(
        before[end] - before[first] == np.array(callee_widths)[callee],
        "a call whose wires are not as many as its callee's",
    )

    # A call and its undoing share their runs. Allowing no other overlap keeps this check linear.
    spans = np.sort(first << 32 | end)
    spans = spans[np.diff(spans, prepend=-1) > 0]
    first, end = spans >> 32, spans & 0xFFFFFFFF
    _require(end[:-1] <= first[1:], "two calls that share some of their runs but not all")
    sizes = end - first
    used = np.repeat(end - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
    # Each call gets a stretch of the number line, where its runs are disjoint exactly when
    # the k-th end comes no later than the (k+1)-th start.
    opens = np.repeat(np.arange(len(spans)) << 32, sizes) + starts[used]
    _require(
        np.sort(opens + lengths[used])[:-1] <= np.sort(opens)[1:], "a call that uses a wire twice"
    )
