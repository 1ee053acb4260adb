"""Look for an input that sets a form or moves a phase, through a netlist that computes them."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

import numpy as np

from revcomp.equivalence.miter import solve_miter
from revcomp.equivalence.paths.forms import ONE, Form, Forms, places
from revcomp.equivalence.problem import Problem, Side
from revcomp.equivalence.result import Finding
from revcomp.equivalence.running import RATE, Runner
from revcomp.netlist import Kind, Module
from revcomp.netlist.ports import Ports, wire_array
from revcomp.quantum import QuantumNetlist

# How many of the latest sums a new one may start from.
_RECENT = 64
_AT_ONCE = 2.0


class _Gates:
    def __init__(self, inputs: int) -> None:
        self.inputs = self.width = inputs
        self.rows: list[tuple[int, int, int, int]] = []

    def fresh(self) -> int:
        self.width += 1
        return self.width - 1

    def flip(self, target: int, *controls: int) -> int:
        first, second, *_ = *controls, -1, -1
        self.rows.append(((Kind.X, Kind.CX, Kind.CCX)[len(controls)], first, second, target))
        return target

    def sum(self, wires: Iterable[int]) -> int:
        target = self.fresh()
        for wire in wires:
            self.flip(target, wire)
        return target

    def none(self, wires: Iterable[int]) -> int:
        """A wire that is 1 where all of `wires` are 0."""
        result = self.flip(self.fresh())
        for wire in wires:
            result = self.flip(self.sum([result]), result, wire)
        return result

    def count(self, counter: Sequence[int], wire: int, weight: int) -> None:
        """Add `weight` to a counter of three bits where `wire` is 1."""
        low, middle, high = counter
        if weight & 1:
            carry = self.flip(self.fresh(), wire, low)
            self.flip(high, carry, middle)
            self.flip(middle, carry)
            self.flip(low, wire)
        if weight & 2:
            self.flip(high, wire, middle)
            self.flip(middle, wire)
        if weight & 4:
            self.flip(high, wire)


class _Values:
    """Wires that hold the `wanted` forms, for the input on the wires from `first` on."""

    def __init__(self, gates: _Gates, forms: Forms, first: int, wanted: Iterable[Form]) -> None:
        self._gates = gates
        self._wires = {1 << place: wire for wire, place in enumerate(forms.inputs, first)}
        self._wires[ONE] = gates.flip(gates.fresh())
        needed = 0
        for form in wanted:
            needed |= form
        for place, products in reversed(forms.definitions.items()):
            if needed >> place & 1:
                for left, right in products:
                    needed |= left | right
        for place, products in forms.definitions.items():
            if needed >> place & 1:
                target = gates.fresh()
                for left, right in products:
                    gates.flip(target, self[left], self[right])
                self._wires[1 << place] = target

    def __getitem__(self, form: Form) -> int:
        """Building on earlier sums saves gates, and shows a SAT solver how the sums relate."""
        wires = self._wires
        if form not in wires:
            near = min(
                (0, *islice(reversed(wires), _RECENT)),
                key=lambda other: 1 if form ^ other in wires else (form ^ other).bit_count(),
            )
            rest = form ^ near
            parts = [rest] if rest in wires else [1 << place for place in places(rest)]
            wires[form] = self._gates.sum(wires[part] for part in (near, *parts) if part)
        return wires[form]


def _search(gates: _Gates, goals: Iterable[int], deadline: float) -> Finding:
    """The goals are declared clean, so that the classical methods look for a 1 on them."""
    inputs, none = np.arange(gates.inputs), wire_array([])

    def side(width: int, rows: object, clean: Iterable[int]) -> Side:
        module = Module("lifted", width, 0, np.array(rows, np.int32).reshape(-1, 4))
        ports = Ports(inputs, none, none, wire_array(sorted(set(clean))), none)
        return Side(QuantumNetlist(module, {"q": width}), ports)

    sides = side(gates.width, gates.rows, goals), side(gates.inputs, [], [])
    problem = Problem(*sides, "order", np.zeros(0, bool))
    runner = Runner(problem)
    if (found := runner.random()).verdict != "undecided":
        return found
    varied = runner.varied_inputs()
    seconds = 2.0 ** min(len(varied), 200) * (problem.gates + 100) / RATE
    if seconds > deadline - time.monotonic():
        return solve_miter(problem, deadline)
    if seconds > _AT_ONCE:
        found = solve_miter(problem, time.monotonic() + seconds / 8)
    return runner.exhaustive(varied) if found.verdict == "undecided" else found


def search_ones(forms: Forms, goals: Sequence[Form], deadline: float) -> Finding:
    """An input on which some goal is 1 is a difference."""
    gates = _Gates(len(forms.inputs))
    values = _Values(gates, forms, 0, goals)
    return _search(gates, [values[goal] for goal in goals], deadline)


def search_phases(
    forms: Forms, phase: Mapping[Form, int], measured: Sequence[Form], deadline: float
) -> Finding:
    """Two inputs that agree on `measured` and differ in `phase` are a difference.

    With nothing measured one of them can be the zero input, where every form of a phase is 0.
    """
    size, signs = len(forms.inputs), (1, -1) if measured else (1,)
    gates = _Gates(size * len(signs))
    counter, outcomes = [gates.fresh() for _ in range(3)], []
    for index, sign in enumerate(signs):
        values = _Values(gates, forms, index * size, [*phase, *measured])
        for form in sorted(phase):
            gates.count(counter, values[form], sign * phase[form] % 8)
        outcomes.append([values[form] for form in measured])
    alike = gates.none(map(gates.sum, zip(*outcomes, strict=True)))
    found = _search(gates, [gates.flip(gates.fresh(), alike, bit) for bit in counter], deadline)
    return found._replace(witness=found.witness[:size], partner=found.witness[size:] or None)
