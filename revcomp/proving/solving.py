"""Satisfiability of formulas with CaDiCaL, helped by sweeping.

Sweeping simulates the formulas to guess which inner nodes are equal, proves those guesses from
the inputs upward, and merges the nodes. Circuits that share inner values then need only many
small proofs.
"""

from __future__ import annotations

import math
import random
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from revcomp.proving.formulas import AND, FALSE, VARIABLE, XOR, Formulas, Patterns

_FIRST_TRY = 2_000
_GUESS_CONFLICTS = 500
_SLICE = 20_000
_PATTERNS = 2048
_REFINE_AFTER = 8


@dataclass(frozen=True)
class Outcome:
    """`satisfiable` is None if time ran out. `model` has a bit for each variable, in order."""

    satisfiable: bool | None
    model: Sequence[int] = ()
    swept: bool = False


class _Solver:
    """CaDiCaL on the part of some formulas that it has been asked about."""

    def __init__(self, formulas: Formulas) -> None:
        from pysat.solvers import Cadical195

        self._formulas = formulas
        self._cadical = Cadical195(bootstrap_with=[[-1]])
        self._numbers = {0: 1}

    def _signed(self, literal: int) -> int:
        return self._numbers[literal >> 1] * (-1 if literal & 1 else 1)

    def _encode(self, literal: int) -> int:
        numbers, pending = self._numbers, [literal >> 1]
        while pending:
            node = pending[-1]
            operation, left, right = self._formulas.nodes[node]
            missing = [side >> 1 for side in (left, right) if side >> 1 not in numbers]
            if missing:
                pending += missing
            elif pending.pop() not in numbers:
                out = numbers[node] = len(numbers) + 1
                a, b = self._signed(left), self._signed(right)
                if operation == AND:
                    self._cadical.append_formula([[-out, a], [-out, b], [out, -a, -b]])
                elif operation == XOR:
                    self._cadical.append_formula(
                        [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
                    )
        return self._signed(literal)

    def require_any(self, literals: Iterable[int]) -> None:
        self._cadical.add_clause([self._encode(literal) for literal in literals])

    def solve(self, conflicts: int, assumed: Sequence[int] = ()) -> bool | None:
        from pysolvers import cadical195_solve_lim

        assumptions = [self._encode(literal) for literal in assumed]
        self._cadical.conf_budget(conflicts)
        # `solve_limited` would catch Ctrl-C by a jump out of C++, which can leave a lock held,
        # raises an error of its own and blocks the signal for good. The 0 leaves it to Python.
        status = cadical195_solve_lim(self._cadical.cadical, assumptions, 0)
        answer = self._cadical.status = bool(status > 0) if status else None
        return answer

    def decide(self, deadline: float, assumed: Sequence[int] = ()) -> bool | None:
        answer = self.solve(_FIRST_TRY, assumed)
        while answer is None and time.monotonic() < deadline:
            answer = self.solve(_SLICE, assumed)
        return answer

    def model(self) -> list[int]:
        values = self._cadical.get_model()
        numbers = (self._numbers.get(literal >> 1, 1) for literal in self._formulas.variables)
        return [int(number <= len(values) and values[number - 1] > 0) for number in numbers]

    def differ(self, left: int, right: int) -> bool | None:
        """Whether two literals can differ. If they cannot, the solver remembers that."""
        for pair in (left, right ^ 1), (left ^ 1, right):
            if (answer := self.solve(_GUESS_CONFLICTS, pair)) is not False:
                return answer
            self.require_any(literal ^ 1 for literal in pair)
        return False


class _Guesses:
    """Classes of nodes that no pattern so far tells apart, up to negation."""

    def __init__(self, formulas: Formulas, order: list[int]) -> None:
        self._formulas, self._order = formulas, order
        self._random = random.Random(0)
        self._leaders = [0] * len(formulas.nodes)
        self._phases: list[int] = []
        self._refine([self._random.getrandbits(_PATTERNS) for _ in formulas.variables], _PATTERNS)

    def twin(self, node: int) -> int:
        """The first literal that seems equal to a node."""
        leader = self._leaders[node]
        return 2 * leader + (self._phases[leader] ^ self._phases[node])

    def learn(self, models: list[list[int]]) -> None:
        """Split the classes by some assignments, and by 63 neighbours of each."""
        columns = [0] * len(models[0])
        for shift, model in zip(range(0, 64 * len(models), 64), models, strict=True):
            for variable, bit in enumerate(model):
                columns[variable] |= bit * (2**64 - 1) << shift
            for place in range(1, 64):
                columns[self._random.randrange(len(columns))] ^= 1 << shift + place
        self._refine(columns, 64 * len(models))

    def _refine(self, columns: list[int], patterns: int) -> None:
        flips, values = (0, (1 << patterns) - 1), [0] * len(self._leaders)
        for literal, column in zip(self._formulas.variables, columns, strict=True):
            values[literal >> 1] = column
        for node in self._order:
            operation, left, right = self._formulas.nodes[node]
            if operation != VARIABLE:
                a, b = values[left >> 1] ^ flips[left & 1], values[right >> 1] ^ flips[right & 1]
                values[node] = a & b if operation == AND else a ^ b
        self._phases = self._phases or [value & 1 for value in values]
        first = {(0, 0): 0}
        for node in self._order:
            key = self._leaders[node], values[node] ^ flips[self._phases[node]]
            self._leaders[node] = first.setdefault(key, node)


def _sweep(formulas: Formulas, goals: list[int], deadline: float) -> tuple[_Solver, list[int]]:
    """A solver on a copy of the formulas whose equal nodes are merged, and the goals in it."""
    order, merged = formulas.cone(goals), Formulas()
    guesses, solver = _Guesses(formulas, order), _Solver(merged)
    image = {0: FALSE} | {literal >> 1: merged.variable() for literal in formulas.variables}
    refuting: list[list[int]] = []

    def moved(literal: int) -> int:
        return image[literal >> 1] ^ (literal & 1)

    for node in order:
        operation, left, right = formulas.nodes[node]
        if operation == VARIABLE:
            continue
        image[node] = (merged.and_ if operation == AND else merged.xor)(moved(left), moved(right))
        twin = moved(guesses.twin(node))
        if twin == image[node] or time.monotonic() > deadline:
            continue
        differs = solver.differ(image[node], twin)
        if differs:
            refuting.append(solver.model())
            if len(refuting) == _REFINE_AFTER:
                guesses.learn(refuting)
                refuting = []
        elif differs is not None:
            older, newer = sorted((image[node], twin))
            merged.merge(newer, older)
            image[node] = older
    return solver, [moved(goal) for goal in goals]


def satisfy(formulas: Formulas, goals: Iterable[int], deadline: float = math.inf) -> Outcome:
    """Look for an assignment that makes any goal true, until `time.monotonic()` is `deadline`."""
    wanted = sorted(set(goals) - {FALSE})
    if not wanted:
        return Outcome(False)
    solver = _Solver(formulas)
    solver.require_any(wanted)
    answer, swept = solver.solve(_FIRST_TRY), False
    if answer is None:
        solver, wanted = _sweep(formulas, wanted, deadline)
        solver.require_any(wanted)
        answer, swept = solver.decide(deadline), True
    return Outcome(answer, solver.model() if answer else (), swept)


def satisfy_by_lemmas(
    formulas: Formulas,
    goals: Sequence[int],
    lemmas: Sequence[int],
    patterns: Patterns,
    deadline: float = math.inf,
) -> Outcome:
    """`satisfy`, after merging the nodes that are proved equal to one of the `lemmas`.

    Only those that the `patterns` do not tell from it are tried. This suits wide conjunctions,
    which random patterns take for constants.
    """
    value, merged = formulas.evaluate(patterns), Formulas()
    twins = {value(lemma ^ sign): lemma ^ sign for lemma in lemmas for sign in (0, 1)}
    image = {0: FALSE} | {literal >> 1: merged.variable() for literal in formulas.variables}
    leaders: dict[int, int] = {}

    def moved(literal: int) -> int:
        return image[literal >> 1] ^ (literal & 1)

    def equal(left: int, right: int) -> bool:
        solver = _Solver(formulas)
        pairs = (left, right ^ 1), (left ^ 1, right)
        return left == right or all(solver.decide(deadline, pair) is False for pair in pairs)

    for node in formulas.cone(goals):
        operation, left, right = formulas.nodes[node]
        if operation == VARIABLE:
            continue
        image[node] = (merged.and_ if operation == AND else merged.xor)(moved(left), moved(right))
        twin = twins.get(value(2 * node))
        if twin is not None and time.monotonic() < deadline and equal(2 * node, twin):
            image[node] = leaders.setdefault(twin >> 1, image[node] ^ twin & 1) ^ twin & 1
    return satisfy(merged, map(moved, goals), deadline)
