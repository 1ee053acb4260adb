"""Run whole fibers through a streamed indexer, each error with a few keys."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from revcomp.netlist import ANCILLAS, Netlist
from revcomp.params import Params
from revcomp.simulation import simulate
from revcomp.verification.promise import due_numbers, fulfilled, promised_place, promised_state
from revcomp.verification.verdict import Counterexample, Reason


class Case(NamedTuple):
    error: list[int]
    keys: Sequence[tuple[int, int]]  # values of `key` and `phase`


@dataclass(frozen=True)
class Trial:
    """One state of an error. `expected` has the idx that the zero key gave, if that is allowed."""

    error: list[int]
    input: dict[str, int]
    expected: dict[str, int]
    actual: dict[str, int]
    faults: list[Reason]
    twin: list[int] | None  # an earlier error of the fiber that was given the same number

    def counterexample(self) -> Counterexample:
        return Counterexample(self.input, self.expected, self.actual, self.faults[0])

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "twin"}

    def __str__(self) -> str:
        shared = f", which gets the same number as {_named(self.twin)}" if self.twin else ""
        return f"{_named(self.error)}{shared}"


def _named(error: list[int]) -> str:
    symbols = ", ".join(f"y[{i}]={symbol}" for i, symbol in enumerate(error) if symbol)
    return f"the error with {symbols}" if symbols else "the zero error"


def run_fibers(
    netlist: Netlist, params: Params, fibers: Sequence[Sequence[Case]], jobs: int | None = None
) -> Iterator[list[Trial]]:
    """The trials of each fiber, from one batch. Each error runs with the zero key first."""
    states = []
    for error, keys in (case for cases in fibers for case in cases):
        start = promised_state(params, error, 0, 0)
        states += [start, *(start | {"key": key, "phase": phase} for key, phase in keys)]
    outcome = simulate(netlist, {name: [s[name] for s in states] for name in states[0]}, jobs=jobs)
    clean = {ANCILLAS: 0} if netlist.ancillas else {}
    numbers = outcome.registers.get("idx", [0] * len(states))

    def trial(at: int, error: list[int], number: int, twin: list[int] | None) -> Trial:
        expected = fulfilled(params, error, states[at], number) | clean
        actual = {name: outcome.registers[name][at] for name in expected}
        found: dict[Reason, bool] = {
            "wrong output": actual | clean != expected,
            "dirty ancilla": bool(actual.get(ANCILLAS)) or outcome.dirty_scratch[at],
            "broken mark": outcome.broken_marks[at],
        }
        faults = [reason for reason, present in found.items() if present]
        return Trial(error, states[at], expected, actual, faults, twin)

    done = 0
    for cases in fibers:
        spans = []
        for case in cases:
            spans.append(range(done, done := done + 1 + len(case.keys)))
        given = [numbers[span.start] for span in spans]
        trials = []
        for i, number in enumerate(due_numbers(params, given)):
            first = given.index(given[i])
            twin = cases[first].error if first < i else None
            trials += [trial(at, cases[i].error, number, twin) for at in spans[i]]
        yield trials


def run_errors(
    netlist: Netlist, params: Params, fiber: list[list[int]], key: int, phase: int
) -> list[Trial]:
    """One trial for each error of a fiber."""
    [trials] = run_fibers(netlist, params, [[Case(error, [(key, phase)]) for error in fiber]])
    return trials[1::2]


def run_state(netlist: Netlist, params: Params, state: Mapping[str, int]) -> Trial:
    """The trial of one state of the promise. Its whole fiber runs, to compare the numbers."""
    fiber, place = promised_place(params, state)
    return run_errors(netlist, params, fiber, state["key"], state["phase"])[place]
