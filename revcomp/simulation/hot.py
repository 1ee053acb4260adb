"""Choose the modules that are worth compiling to machine code for a run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from revcomp.netlist import Module
from revcomp.simulation.native import Unit

# Seconds: to interpret a gate on one state, and to compile one gate.
_INTERPRET, _COMPILE = 4.5e-12, 3e-5
# Compiling may take this share of the time that interpreting would.
_SHARE = 0.3
_MOST_GATES = 600_000
_UNIT_SIZES = (200_000, 40_000, 8_000, 2_000)
# The rest runs in narrow tiles, at half the interpreter's best speed.
_LEAST_COVERED = 0.8
_SMALLEST_UNIT = 30


def _runs_of_largest(top: Module, size: int) -> Counter[tuple[Module, bool]]:
    """How often each largest module of at most `size` gates runs, in each direction."""
    runs = Counter({(top, False): 1})
    for module in reversed(top.hierarchy()):
        if module.counts.gates > size:
            for inverse in (False, True):
                times = runs.pop((module, inverse), 0)
                for callee, forward, backward in module.call_counts():
                    runs[callee, inverse] += times * forward
                    runs[callee, not inverse] += times * backward
    return +runs


def hot_units(top: Module, states: int, known_zero: Sequence[int]) -> list[Unit]:
    """The largest units that repay their compilation over `states` states, if any do."""
    gates = top.counts.gates
    budget = min(_MOST_GATES, _SHARE * _INTERPRET * min(states, 2**62) * gates / _COMPILE)
    if budget < _SMALLEST_UNIT:
        return []
    for size in _UNIT_SIZES:
        chosen, spent, covered = [], 0, 0
        for (module, inverse), times in _runs_of_largest(top, size).most_common():
            own = module.counts.gates
            if own >= _SMALLEST_UNIT and spent + own <= budget:
                chosen.append(Unit(module, inverse, known_zero if module is top else ()))
                spent, covered = spent + own, covered + times * own
        if covered >= _LEAST_COVERED * gates:
            return chosen
    return []
