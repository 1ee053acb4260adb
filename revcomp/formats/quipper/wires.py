"""Give a place to each of Quipper's wires, which begin and end anywhere in a circuit."""

from __future__ import annotations

import heapq
from collections.abc import Iterable

from revcomp.errors import InputError
from revcomp.netlist.limits import MAX_QUBITS, check_limit


class Wires:
    """`live` maps a file's wire to its place. A place in `zeros` is free, and holds 0.

    A discarded wire's place is in neither. `reused` says that a terminated one was taken again.
    """

    def __init__(self, reserved: int) -> None:
        self.width = reserved
        self.live: dict[int, int] = {}
        self.zeros: list[int] = []
        self.measured: set[int] = set()
        self.reused = False

    def take(self) -> int:
        """A place that holds 0."""
        if self.zeros:
            self.reused = True
            return heapq.heappop(self.zeros)
        self.width += 1
        check_limit("qubits", self.width, MAX_QUBITS)
        return self.width - 1

    def free(self, place: int) -> None:
        heapq.heappush(self.zeros, place)

    def begin(self, wire: int, place: int) -> None:
        if wire in self.live:
            raise InputError(f"wire {wire} is already in use")
        self.live[wire] = place

    def end(self, wire: int) -> int:
        [place] = self.qubits([wire])
        del self.live[wire]
        return place

    def qubits(self, wires: Iterable[int]) -> list[int]:
        places = []
        for wire in wires:
            if wire not in self.live:
                raise InputError(f"wire {wire} is no input, or has not begun, or has ended")
            if wire in self.measured:
                raise InputError(
                    f"wire {wire} is used after QMeas, which is read only at the end of a circuit"
                )
            places.append(self.live[wire])
        return places

    def outputs(self, listed: dict[int, bool]) -> list[int]:
        """The places of the wires of `Outputs:`, which must be the live ones."""
        present = {wire: wire not in self.measured for wire in self.live}
        if wrong := present.items() ^ listed.items():
            raise InputError(
                "Outputs: must list the wires that are left, as Cbit if measured and else as "
                f"Qbit; it is wrong about wire {min(wrong)[0]}"
            )
        return [self.live[wire] for wire in listed]
