"""A state as a sum over paths (Amy, arXiv:1805.06908), reduced after each Hadamard gate.

The state is 2^(scale/2) times the sum, over all values of the path variables, of w^phase |wires>,
where w = exp(i pi/4). Each wire holds a form. The phase is `constant` plus forms with weights
modulo 8, each form counting as 0 or 1. Every rewrite keeps this state exactly, for every input.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy

from revcomp.equivalence.paths.forms import ONE, Form, Forms, places
from revcomp.errors import TooLargeError
from revcomp.quantum import Gate
from revcomp.quantum.netlist import TOFFOLI

_EIGHTHS: dict[int, int] = {Gate.T: 1, Gate.S: 2, Gate.Z: 4, Gate.SDG: 6, Gate.TDG: 7}
_TOFFOLI = TOFFOLI.tolist()
_H = int(Gate.H)


class PathSum:
    """A path variable is known by its place in a form.

    It is `closed` if no wire holds it, and only then can it be summed out. The wires determine
    all the others, so there are never more of those than wires.
    """

    def __init__(self, forms: Forms, wires: Iterable[Form]) -> None:
        self.forms, self.wires = forms, list(wires)
        self.phase: dict[Form, int] = {}
        self.constant = self.scale = 0
        self.vanished = False
        # For each path variable, oldest first, the forms of the phase that have it.
        self.variables: dict[int, set[Form]] = {}
        self.closed: set[int] = set()
        self._superposed: set[int] = set()
        self._untried: set[int] = set()
        self._unused = forms.paths
        self._births: dict[int, int] = {}
        self._hadamards = 0

    def apply(self, gate: int, first: int, second: int, target: int) -> None:
        """One row of `Gates`, other than a rotation."""
        wires = self.wires
        if gate > _H:
            self._add(wires[target], _EIGHTHS[gate])
        elif gate == _H:
            self._hadamard(target)
        elif second < 0:
            self._write(target, wires[target] ^ (ONE if first < 0 else wires[first]))
        elif (product := self.forms.sum_of([(wires[first], wires[second])])) is not None:
            self._write(target, wires[target] ^ product)
        else:
            on = first, second, target, -1
            for step, control, _, onto in _TOFFOLI:
                self.apply(step, on[control], -1, on[onto])

    def branches(self) -> list[PathSum]:
        """Two sums that add up to this one: a path variable is 0 in one and 1 in the other.

        It is the variable, of those near the oldest closed one, that frees most others.
        """
        near = 1 << min(self.closed or self.variables, key=self._births.__getitem__)
        for form in self.variables[near.bit_length() - 1]:
            near |= form & self.forms.paths
        pairs = (
            [self._fixed(variable, 0), self._fixed(variable, ONE)] for variable in places(near)
        )
        return min(pairs, key=lambda pair: sum(len(branch.closed) for branch in pair))

    def _fixed(self, variable: int, value: Form) -> PathSum:
        branch = copy(self)
        for name in "wires", "phase", "closed", "_superposed", "_untried", "_births":
            setattr(branch, name, copy(getattr(self, name)))
        branch.variables = {name: set(terms) for name, terms in self.variables.items()}
        branch._substitute(variable, value)
        branch.reduce()
        return branch

    def reduce(self) -> None:
        """Sum out every closed variable that a rule fits, from the oldest on."""
        while self._untried:
            variable = min(self._untried, key=self._births.__getitem__)
            self._untried.remove(variable)
            if variable in self.closed:
                self._sum_out(variable)

    def _write(self, wire: int, form: Form) -> None:
        self.wires[wire] = form
        (self._superposed.add if form & self.forms.paths else self._superposed.discard)(wire)

    def _add(self, form: Form, weight: int) -> None:
        if form & ONE:
            form, weight, self.constant = form ^ ONE, -weight, (self.constant + weight) % 8
        if not form:
            return
        if weight := (self.phase.pop(form, 0) + weight) % 8:
            self.phase[form] = weight
        for variable in places(form & self.forms.paths):
            terms = self.variables[variable]
            (terms.add if weight else terms.discard)(form)
            if variable in self.closed:
                self._untried.add(variable)

    def _replace(self, variable: int, value: Form) -> None:
        change = value ^ 1 << variable
        terms = [(form, self.phase[form]) for form in self.variables[variable]]
        for form, weight in terms:
            self._add(form, -weight)
        for form, weight in terms:
            self._add(form ^ change, weight)
        if variable not in self.closed:
            for wire in [wire for wire in self._superposed if self.wires[wire] >> variable & 1]:
                self._write(wire, self.wires[wire] ^ change)

    def _substitute(self, variable: int, value: Form) -> None:
        self._replace(variable, value)
        del self.variables[variable]
        self.closed.discard(variable)
        self._unused |= 1 << variable

    def _hadamard(self, wire: int) -> None:
        if not self._unused:
            raise TooLargeError(f"{len(self.variables)} path variables could not be summed out")
        if wire in self._superposed and (leaving := self._isolate(wire)):
            self.closed.add(leaving)
        old, new = self.wires[wire], self._unused & -self._unused
        variable = new.bit_length() - 1
        self._unused ^= new
        self._hadamards += 1
        self.variables[variable], self._births[variable] = set(), self._hadamards
        self._write(wire, new)
        self.scale -= 1
        # 4 ab = 2a + 2b - 2(a XOR b)
        for form, weight in (old, 2), (new, 2), (old ^ new, -2):
            self._add(form, weight)
        self.reduce()

    def _newest(self, variables: Iterable[int]) -> int:
        return max(variables, key=self._births.__getitem__)

    def _isolate(self, wire: int) -> int | None:
        """A path variable that only this wire holds, after a change of variables if need be."""
        paths = self.forms.paths
        others = [self.wires[other] for other in self._superposed if other != wire]
        alone = self.wires[wire] & paths
        for other in others:
            alone &= ~other
        if alone:
            return self._newest(places(alone))
        flipped = _flip(self.wires[wire] & paths, (other & paths for other in others))
        if not flipped:
            return None
        chosen = self._newest(places(flipped))
        for variable in places(flipped ^ 1 << chosen):
            self._replace(variable, 1 << variable | 1 << chosen)
        return chosen

    def _sum_out(self, variable: int) -> None:
        """Amy's rules Elim, HH and omega, for a variable whose flip adds 4Q or 2 + 4Q to the phase.

        A term c (y XOR f) grows by c - 2cf as y goes to 1. The sum of the cf is needed modulo 4, as
        the bits `low` and `high`. The rules need the low one to be 0, and Q is the high one.
        """
        total, low, high, carries = 0, 0, 0, []
        for form in self.variables[variable]:
            weight, rest = self.phase[form], form ^ 1 << variable
            total += weight
            if weight & 2:
                high ^= rest
            if weight & 1:
                carries.append((low, rest))
                low ^= rest
        if total & 1 or low or (carry := self.forms.sum_of(carries)) is None:
            return
        condition = high ^ carry ^ (ONE if total & 4 else 0)
        self._substitute(variable, 0)
        if total & 2:
            # 1 + i (-1)^Q = sqrt(2) w^(1 - 2Q)
            self.scale, self.constant = self.scale + 1, (self.constant + 1) % 8
            self._add(condition, -2)
            return
        # 1 + (-1)^Q is 2 where Q = 0, and 0 elsewhere.
        self.scale += 2
        if unknowns := set(places(condition & self.forms.paths)):
            # Solving for a closed variable leaves the wires as they are.
            solved = self._newest(unknowns & self.closed or unknowns)
            self._substitute(solved, condition ^ 1 << solved)
        else:
            # Only a branch can vanish: a whole state has norm 1, so there Q is 0 on every input.
            self.vanished |= condition == ONE


def _flip(wanted: Form, others: Iterable[Form]) -> Form:
    """Variables whose joint flip changes the sum `wanted` and none of `others`, or else 0."""
    rows: dict[int, Form] = {}

    def reduced(form: Form) -> Form:
        while form.bit_length() in rows:
            form ^= rows[form.bit_length()]
        return form

    for other in others:
        if row := reduced(other):
            rows[row.bit_length()] = row
    if not (rest := reduced(wanted)):
        return 0
    flipped = 1 << rest.bit_length() - 1
    for length in sorted(rows):
        flipped |= ((rows[length] & flipped).bit_count() & 1) << length - 1
    return flipped
