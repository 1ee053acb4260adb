"""Share a circuit's gates out among its stages."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from revcomp.errors import InputError
from revcomp.netlist import Module
from revcomp.quantum.block import Block, Call
from revcomp.quantum.gates import INVERSE, Gate

OTHER = "other"
WRAPPER = "clean_"


def calls_of(circuit: Block | Module) -> Sequence[tuple[Block | Module, int, int]]:
    """Callees, with their numbers of forward and of inverse calls."""
    if isinstance(circuit, Module):
        return circuit.call_counts()
    calls = (part for part in circuit.parts if isinstance(part, Call))
    return [(call.callee, int(not call.inverse), int(call.inverse)) for call in calls]


def _labels(
    order: Sequence[Block | Module], metadata: Mapping[str, Any]
) -> dict[Block | Module, str]:
    names = metadata.get("stages")
    if names is None:
        return {callee: callee.name.removeprefix(WRAPPER) for callee, *_ in calls_of(order[-1])}
    if not isinstance(names, Mapping) or not all(isinstance(v, str) for v in names.values()):
        raise InputError("the stages in the circuit's metadata must map module names to labels")
    found = {c: names.get(c.name, names.get(c.name.removeprefix(WRAPPER))) for c in order}
    return {circuit: label for circuit, label in found.items() if label is not None}


def stage_counts(
    order: Sequence[Block | Module],
    metadata: Mapping[str, Any],
    counts_of: Callable[[Block | Module], Counter[Gate]],
) -> dict[str, Counter[Gate]]:
    """The gates of each stage that has any, for a hierarchy that lists callees first.

    A gate belongs to the outermost module around it that has a label, or else to `OTHER`.
    Labels inside a module with sums do not count, as its claim decides what their gates cost.
    """
    top, labels = order[-1], _labels(order, metadata)
    # How often each module runs, forwards and backwards, with no labelled module around it.
    runs: dict[Block | Module, tuple[int, int]] = {top: (1, 0)}
    for caller in reversed(order):
        whole = caller in labels or (isinstance(caller, Module) and caller.sums)
        if caller in runs and not whole:
            ahead, back = runs[caller]
            for callee, forward, inverse in calls_of(caller):
                old_ahead, old_back = runs.get(callee, (0, 0))
                runs[callee] = (
                    old_ahead + ahead * forward + back * inverse,
                    old_back + ahead * inverse + back * forward,
                )
    stages: defaultdict[str, Counter[Gate]] = defaultdict(Counter)
    for circuit in order:
        if circuit in runs and circuit in labels and labels[circuit] != OTHER:
            stage, (ahead, back) = stages[labels[circuit]], runs[circuit]
            for gate, count in counts_of(circuit).items():
                stage[gate] += ahead * count
                stage[Gate(INVERSE[gate])] += back * count
    stages[OTHER] = counts_of(top) - sum(stages.values(), Counter())
    return {label: counts for label, counts in stages.items() if counts.total()}
