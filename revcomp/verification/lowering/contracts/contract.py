"""What a module must do: on which wires, for which values."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from revcomp.ir.fields import Numbers, number_type
from revcomp.proving import Formulas
from revcomp.verification.lowering.schoolbook import Word

Columns = Sequence[Numbers]


@dataclass(frozen=True)
class Port:
    """An operand: `count` values from `least` on. If `kept`, the module leaves it unchanged."""

    name: str
    wires: range
    count: int
    kept: bool = True
    least: int = 0


@dataclass(frozen=True)
class Contract:
    """The operands lie end to end from wire 0, and every other wire starts at zero.

    `meaning` gives a column of numbers for each result from one for each operand, in about
    `steps` passes over them. `formula` gives the same on words, where a solver stands a chance.

    A module that `accumulates` adds to its last operand a number that depends on the others only.
    Several numbers would do, so `meaning` gets the actual result too, and returns it if it does.
    """

    operands: Sequence[Port]
    results: Sequence[range]
    meaning: Callable[[Columns], Columns]
    steps: int
    formula: Callable[[Formulas, Sequence[Word]], list[Word]] | None = None
    accumulates: bool = False

    @property
    def states(self) -> int:
        return math.prod(port.count for port in self.operands)

    def check_fit(self, wires: int) -> None:
        """Raise ValueError unless a module with this many wires before its scratch can have it."""
        ports = [port.wires for port in self.operands]
        if [span.start for span in ports] != [0, *(span.stop for span in ports)][:-1]:
            raise ValueError("the operands do not lie end to end")
        if not all(0 <= span.start < span.stop <= wires for span in self.results):
            raise ValueError("a result lies outside the module")
        for port in self.operands:
            if port.wires.stop > wires or not 0 < port.count <= (1 << len(port.wires)) - port.least:
                raise ValueError("an operand does not fit its wires")

    @property
    def dtype(self) -> Any:
        return number_type(max(map(len, [*(port.wires for port in self.operands), *self.results])))
