"""What a method of verification hands over to be run in shards."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from revcomp.verification.verdict import Counterexample


class Tally(NamedTuple):
    """What some ranges of states gave. `failure` is the first failing state, with its number."""

    states: int
    entries: int = 0  # a count that the method wants summed over all states
    failure: tuple[int, Counterexample] | None = None


class Job(Protocol):
    """A run of `states` states in `ranges` equal ranges, to be checked in any order.

    A job can be pickled, and is cheap until `start` is called where it is to run. Its ranges
    depend on the netlist and the specification alone, never on the machine.
    """

    @property
    def name(self) -> str:
        """The method and whatever else, beside the netlist and the parameters, fixes the ranges."""

    @property
    def states(self) -> int: ...

    @property
    def ranges(self) -> int: ...

    def start(self) -> Callable[[int], Tally]:
        """A function that checks one range in bounded memory. Threads may share it."""


# Runs a whole job. Its tally is the sum over every range once, or has the first failure.
Runner = Callable[[Job], Tally]
