"""Put a circuit on standard wires, for the methods that compare whole matrices."""

from __future__ import annotations

import numpy as np

from revcomp.equivalence.problem import Side
from revcomp.quantum import Block, Call, Gate, Gates, QuantumNetlist


def laid_out(side: Side, width: int, spare: int) -> QuantumNetlist:
    """The side with its inputs, and at the end its outputs, on the first wires, in their order.

    It takes a wire there for each input or output, whichever are more, and the rest from `spare`
    on. Every wire but the inputs starts at zero.
    """
    ports, wires = side.ports, np.arange(side.circuit.qubits)
    shared = max(len(ports.inputs), len(ports.outputs))
    taken = np.where(wires < shared, wires, wires - shared + spare)
    starting = np.concatenate([ports.inputs, ports.outputs, ports.ones, wires])
    place = np.empty(len(wires), np.int32)
    place[list(dict.fromkeys(starting.tolist()))] = taken
    ending = np.append(place[ports.outputs], np.sort(np.delete(place, ports.outputs)))
    ones = [(Gate.X, -1, -1, wire) for wire in place[ports.ones]]
    # By the wire that a value lies on, the wire that it belongs on.
    goal, swaps = dict(zip(ending.tolist(), taken.tolist(), strict=True)), []
    for wire in goal:
        while (other := goal[wire]) != wire:
            goal[wire], goal[other] = goal[other], other
            swaps += [(Gate.CX, a, -1, b) for a, b in ((wire, other), (other, wire), (wire, other))]
    parts = Gates.of(ones), Call(side.circuit.top, place), Gates.of(swaps)
    kept = tuple(part for part in parts if isinstance(part, Call) or len(part))
    return QuantumNetlist(Block("laid_out", width, kept), {"q": width})
