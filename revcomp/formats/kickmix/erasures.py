"""Put the measurements of a flat circuit back as marks and sums.

An X-basis measurement of a qubit that holds v leaves the sign (-1)^(b v) for its outcome b. Let v
stay on the qubit's wire: a phase under b then flips that wire, and no sign is left exactly if it
ends at zero. That is the claim of an UNAND, or of a module with sums that runs backwards. So
nothing is assumed here: a wrong correction becomes a broken claim, which simulators report.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist import Builder, Kind, Module
from revcomp.netlist.limits import MAX_DEPTH, MAX_MODULES, check_limit
from revcomp.netlist.module import Table, inverted


@dataclass(eq=False, slots=True)
class Measurement:
    """Its `flips` corrections lie in rows `start` to `end`; row `reused` has the qubit anew.

    Those whose bits are XORed with one another are `shared`, and `mixed` leads to their root.
    """

    wire: int
    line: int
    start: int
    end: int
    reused: float = math.inf
    flips: int = 0
    shared: bool = False
    mixed: Measurement | None = None

    def root(self) -> Measurement:
        root = self
        while root.mixed:
            root.mixed = root.mixed.mixed or root.mixed
            root = root.mixed
        return root


@dataclass
class _Span:
    """Rows that clear some measured wires, the first of which is used anew at row `reused`."""

    start: int
    end: int
    erased: list[Measurement]
    reused: float = math.inf
    inner: list[_Span] = field(default_factory=list)
    depth: int = 1


def _spans(measurements: Sequence[Measurement]) -> list[_Span]:
    """A span for each family of mixed outcomes, in order, and the longer first."""
    families: dict[tuple[int, Measurement], list[Measurement]] = {}
    for each in measurements:
        families.setdefault((each.start, each.root()), []).append(each)
    spans = (
        _Span(start, max(each.end for each in family), family, min(each.reused for each in family))
        for (start, _), family in families.items()
    )
    return sorted(spans, key=lambda span: (span.start, -span.end))


def _nested(spans: list[_Span]) -> list[_Span]:
    """A span is lengthened to hold those that start in it. It absorbs one that starts with it."""
    later: list[_Span] = []
    for span in reversed(spans):
        while later and later[-1].start < span.end:
            span.inner.append(later.pop())
            span.end = max(span.end, span.inner[-1].end)
        if span.inner and (first := span.inner[0]).start == span.start and first.reused >= span.end:
            first.erased += span.erased
            span.erased, span.reused = first.erased, min(span.reused, first.reused)
            span.inner[:1] = first.inner
        span.depth += max((inner.depth for inner in span.inner), default=0)
        check_limit("measurements open within one another", span.depth, MAX_DEPTH)
        later.append(span)
    return later[::-1]


class _Modules:
    """Builds a module for each span. Spans that differ only in their wires share one."""

    def __init__(self, rows: Table) -> None:
        self._rows = rows
        self._known: dict[tuple[object, ...], Module] = {}

    def body(self, span: _Span, builder: Builder, wires: Table | None) -> None:
        """Write the span's rows, with the wires that `wires` lists as 0, 1, ..."""
        order = None if wires is None else np.argsort(wires)

        def local(outer: Table) -> Table:
            if wires is None or order is None:
                return outer
            found = order[np.searchsorted(wires, outer, sorter=order)]
            return np.where(outer < 0, -1, found).astype(np.int32)

        at = span.start
        for inner in [*span.inner, None]:
            rows = self._rows[at : inner.start if inner else span.end]
            builder.gates(np.column_stack([rows[:, 0], local(rows[:, 1:])]))
            if inner:
                module, passed = self._module(inner)
                builder.call(module, local(passed).tolist(), inverse=True)
                at = inner.end

    def _module(self, span: _Span) -> tuple[Module, Table]:
        for each in span.erased:
            if each.reused < span.end:
                raise InputError(
                    f"the qubit measured on line {each.line} is used again before the corrections "
                    "around it have ended"
                )
        sums = list(dict.fromkeys(each.wire for each in span.erased))
        used = np.append(self._rows[span.start : span.end, 1:], list(_measured_within(span)))
        wires = np.append(sums, np.setdiff1d(used, [-1, *sums])).astype(np.int32)
        forward = Builder("erased", len(wires))
        self.body(span, forward, wires)
        run = forward.finish()
        key = len(sums), len(wires), run.ops.tobytes(), run.runs.tobytes(), run.callees
        if key not in self._known:
            check_limit("distinct erasures of sums", len(self._known) + 1, MAX_MODULES - 1)
            try:
                self._known[key] = replace(run, ops=inverted(run.ops), sums=range(len(sums)))
            except InputError:
                raise InputError(
                    f"the outcome of line {span.erased[0].line} is mixed with that of a qubit "
                    "which is measured at another time"
                ) from None
        return self._known[key], wires


def _measured_within(span: _Span) -> Iterator[int]:
    yield from (each.wire for each in span.erased)
    for inner in span.inner:
        yield from _measured_within(inner)


def with_erasures(
    name: str, width: int, rows: Table, measurements: Sequence[Measurement]
) -> Module:
    """`rows` hold each correction as a flip of the measured wire, and are marked in place."""
    sums = []
    for each in measurements:
        if each.flips == 1 and not each.shared and rows[each.end - 1, 0] == Kind.CCX:
            rows[each.end - 1, 0] = Kind.UNAND
        else:
            sums.append(each)
    top = Builder(name, width)
    _Modules(rows).body(_Span(0, len(rows), [], inner=_nested(_spans(sums))), top, None)
    return top.finish()
