"""Split gates into what depends on the syndrome alone, and formulas for the rest.

Each wire holds the XOR of two parts. Its *settled* part is a function of what U left. The *slice*
is a circuit that computes the settled parts in place, so it can be run on every syndrome. Its
*open* part is a formula in the other registers and in *cut points*: free variables that stand for
settled values, which the slice copies to wires of their own. A call on settled wires goes into the
slice unopened, however many gates it has.

Settled values have formulas too, but only so that one value gets one cut point. Where a wire must
be zero, the slice checks its settled part and `faults` gains its open part. All of this describes
the gates truly if no check of the slice fails and every fault is false.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import cache

import numpy as np

from revcomp.netlist import Kind, Module
from revcomp.netlist.effects import changed_wires
from revcomp.netlist.module import INVERSE_KIND, inverted
from revcomp.proving import FALSE, TRUE, Formulas

MAX_OPENED_ROWS = 10**7

_ZERO = Module("zero", 1, 1, np.empty((0, 4), np.int32))  # a call of it checks a wire
_Values = tuple[int, ...]


class TooManyRowsError(Exception):
    """More than `MAX_OPENED_ROWS` rows would have to be run on formulas."""


class Slicer:
    """`width` wires, of which the `inputs` are open, and the `constants` are checked to be so.

    The `idle` settled values, from the `origins` of an earlier slicing, are checked to be zero.
    """

    def __init__(
        self, width: int, inputs: Iterable[int], constants: Mapping[int, int], idle: Container[int]
    ) -> None:
        self._idle = idle
        self.origins: dict[int, int] = {}  # the settled value of each cut point
        self.formulas, self._numbering = Formulas(), Formulas()
        self.open = [FALSE] * width
        self._settled = [self._numbering.variable() for _ in range(width)]
        self.faults: set[int] = set()
        self.copies: dict[int, int] = {}  # the slice's wire for each cut point
        self.recomputes = False  # whether the slice has any product
        # For each input, the cut points that it must equal for a Toffoli to fire, by variable.
        self.partners: dict[int, dict[int, int]] = {}
        self._cut_points = {FALSE: FALSE}
        self._rows: list[tuple[int, int, int, int]] = []
        self._runs: list[tuple[int, int]] = []
        self._callees: dict[Module, int] = {}
        self._settled_calls: dict[tuple[Module, int, _Values], _Values] = {}
        self._open_calls: dict[tuple[Module, int, _Values, _Values], _Values] = {}
        self._changed = cache(lambda module: changed_wires(module).tolist())
        self._opened = 0
        for wire in inputs:
            self.open[wire], self._settled[wire] = self.formulas.variable(), FALSE
            self.partners[self.open[wire]] = {}
        for wire, value in constants.items():
            if self.open[wire] == FALSE:
                self._xor(wire, value)
                self._require_zero(wire)
                self._xor(wire, value)

    def value(self, wire: int) -> int:
        """What a wire holds now, as a formula in the inputs and the cut points."""
        node, negated = self._settled[wire] & ~1, self._settled[wire] & 1
        if node not in self._cut_points and node ^ negated in self._idle:
            self._emit_call(_ZERO, Kind.CALL, [wire])
            self._cut_points[node] = negated
        elif node not in self._cut_points:
            variable = self.formulas.variable()
            self.origins[variable] = node ^ negated
            self._cut_points[node] = variable ^ negated
            self.copies[variable] = len(self.open) + len(self.copies)
            self._rows.append((Kind.CX, wire, -1, self.copies[variable]))
        point = self._cut_points[node] ^ negated
        if self.open[wire] in self.partners:
            self.partners[self.open[wire]].setdefault(point & ~1, point ^ 1)
        return self.formulas.xor(self.open[wire], point)

    def slice(self) -> Module:
        """To be run with the inputs and the copies at zero."""
        ops, runs = np.array(self._rows, np.int32), np.array(self._runs, np.int32)
        width = len(self.open) + len(self.copies)
        return Module("slice", width, 0, ops.reshape(-1, 4), runs.reshape(-1, 2), (*self._callees,))

    def run(self, module: Module, wires: Sequence[int], inverse: bool = False) -> None:
        self._opened += len(module.ops)
        if self._opened > MAX_OPENED_ROWS:
            raise TooManyRowsError
        ops = inverted(module.ops) if inverse else module.ops
        for kind, first, second, target in ops.tolist():
            if kind >= Kind.CALL:
                passed: list[int] = []
                for start, length in module.runs[second:target].tolist():
                    passed += wires[start : start + length]
                self._call(module.callees[first], kind, passed)
            elif kind == Kind.X:
                self._xor(wires[target], TRUE)
            elif kind == Kind.CX:
                self._cnot(wires[first], wires[target])
            else:
                if kind == Kind.AND:
                    self._require_zero(wires[target])
                self._toffoli(wires[first], wires[second], wires[target])
                if kind == Kind.UNAND:
                    self._require_zero(wires[target])

    def run_mirrored(self, outer: Module, middle: Module, spared: Sequence[int]) -> None:
        """`outer`, which does not touch the `spared` wires, then `middle`, then `outer` inverted.

        Gate by gate, the inverse would not retrace a value that a check has replaced by zero.
        """
        wires = list(range(len(self.open)))
        rest = sorted(set(wires) - set(spared))
        start, before = len(self._rows), (_at(self.open, rest), _at(self._settled, rest))
        self.run(outer, wires)
        rows, after = self._rows[start:], (_at(self.open, rest), _at(self._settled, rest))
        self.run(middle, wires)
        if after != (_at(self.open, rest), _at(self._settled, rest)):
            self.run(outer, wires, inverse=True)
            return
        for kind, first, second, target in reversed(rows):
            if kind >= Kind.CALL or target < len(wires):  # the copies stay
                self._rows.append((int(INVERSE_KIND[kind]), first, second, target))
        _put(self.open, rest, before[0])
        _put(self._settled, rest, before[1])

    def _xor(self, target: int, value: int, first: int = -1, second: int = -1) -> None:
        """Add a settled value, which is the product of the wires given."""
        if value != FALSE:
            self._settled[target] = self._numbering.xor(self._settled[target], value)
            self._rows.append(((first >= 0) + (second >= 0), first, second, target))

    def _cnot(self, control: int, target: int) -> None:
        self._xor(target, self._settled[control], control)
        self.open[target] = self.formulas.xor(self.open[target], self.open[control])

    def _toffoli(self, first: int, second: int, target: int) -> None:
        for control, other in (first, second), (second, first):
            if self.open[control] == FALSE and self._settled[control] in (FALSE, TRUE):
                if self._settled[control] == TRUE:
                    self._cnot(other, target)
                return
        if self.open[first] == self.open[second] == FALSE:
            self.recomputes = True
            product = self._numbering.and_(self._settled[first], self._settled[second])
            self._xor(target, product, first, second)
        else:
            product = self.formulas.and_(self.value(first), self.value(second))
            self.open[target] = self.formulas.xor(self.open[target], product)

    def _require_zero(self, wire: int) -> None:
        if self._settled[wire] != FALSE:
            self._emit_call(_ZERO, Kind.CALL, [wire])
        self.faults.add(self.open[wire])
        self.open[wire] = self._settled[wire] = FALSE

    def _require_zeros(self, wires: Sequence[int]) -> None:
        for wire in wires:
            if self.open[wire] or self._settled[wire]:
                self._require_zero(wire)

    def _call(self, callee: Module, kind: int, wires: list[int]) -> None:
        """Scratch is required to be zero at both ends, so a call and its inverse hold together."""
        ports = wires[: callee.width - callee.scratch]
        scratch = wires[len(ports) :]
        sums = [wires[wire] for wire in callee.sums]
        self._require_zeros(scratch + sums if kind == Kind.CALL else scratch)
        opened, settled = _at(self.open, ports), _at(self._settled, ports)
        undoing = int(INVERSE_KIND[kind])
        if not any(opened) and callee.counts.toffoli:
            self.recomputes = True
            self._emit_call(callee, kind, wires)
            if (after := self._settled_calls.get((callee, kind, settled))) is None:
                pairs = zip(settled, self._changed(callee), strict=False)
                after = tuple(self._numbering.variable() if new else old for old, new in pairs)
                self._settled_calls[callee, kind, settled] = after
                self._settled_calls[callee, undoing, after] = settled
            _put(self._settled, ports, after)
        elif (after := self._open_calls.get((callee, kind, opened, settled))) is not None:
            _put(self.open, ports, after)
        else:
            self.run(callee, wires, kind == Kind.UNCALL)
            self._require_zeros(scratch)
            if _at(self._settled, ports) == settled:
                self._open_calls[callee, undoing, _at(self.open, ports), settled] = opened
        if kind == Kind.UNCALL:
            self._require_zeros(sums)

    def _emit_call(self, callee: Module, kind: int, wires: list[int]) -> None:
        start, first = len(self._runs), 0
        for end in range(1, len(wires) + 1):
            if end == len(wires) or wires[end] != wires[end - 1] + 1:
                self._runs.append((wires[first], end - first))
                first = end
        index = self._callees.setdefault(callee, len(self._callees))
        self._rows.append((kind, index, start, len(self._runs)))


def _at(values: list[int], wires: list[int]) -> _Values:
    return tuple(map(values.__getitem__, wires))


def _put(values: list[int], wires: list[int], new: _Values) -> None:
    for wire, value in zip(wires, new, strict=True):
        values[wire] = value
