"""Simulate basis states given as one integer per register."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from revcomp.display import views
from revcomp.errors import InputError
from revcomp.netlist import Netlist
from revcomp.simulation.planes import from_planes, to_planes, unpack_bits, word_count
from revcomp.simulation.registers import checked_value
from revcomp.simulation.simulator import Simulator


@dataclass(frozen=True)
class Outcome:
    """Every register after the circuit, `anc` included, and what went wrong, state by state."""

    registers: dict[str, list[int]]
    broken_marks: list[bool]
    dirty_scratch: list[bool]

    @property
    def faults(self) -> list[bool]:
        """Whether an AND mark was broken, or a module ended with scratch that was not zero."""
        return [a or b for a, b in zip(self.broken_marks, self.dirty_scratch, strict=True)]

    def __repr__(self) -> str:
        faults = self.faults
        shown = views.brief(self.registers)
        return f"<Outcome of {len(faults):,} states, {sum(faults):,} with faults: {shown}>"


def simulate(
    netlist: Netlist, inputs: Mapping[str, Sequence[int]], *, jobs: int | None = None
) -> Outcome:
    """Run the gates on basis states. `inputs[name][s]` is a register's value in state s.

    Registers that are left out are zero; with none given, the one state is all zeros.
    """
    sizes = {name: len(values) for name, values in inputs.items()}
    if len(set(sizes.values())) > 1:
        raise InputError(f"inputs must give each register as many values; got {sizes}")
    states = max(sizes.values(), default=1)
    planes = np.zeros((netlist.width, word_count(states)), np.uint64)
    for name, values in inputs.items():
        wires = netlist.wires(name)
        checked = [checked_value(name, value, len(wires)) for value in values]
        planes[wires.start : wires.stop] = to_planes(checked, len(wires))
    faults = Simulator(netlist, jobs=jobs).run(planes)
    spans = {name: netlist.wires(name) for name in netlist.registers}
    return Outcome(
        {name: from_planes(planes[span.start : span.stop], states) for name, span in spans.items()},
        unpack_bits(faults.marks, states).astype(bool).tolist(),
        unpack_bits(faults.scratch, states).astype(bool).tolist(),
    )
