"""The final measurements of a circuit that is being read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from revcomp.errors import InputError
from revcomp.netlist import Netlist
from revcomp.netlist.limits import check_limit
from revcomp.quantum import QuantumNetlist
from revcomp.quantum.netlist import outcome_name

_MAX_BITS = 10**7


class Measurements:
    """A measurement is final if no later gate touches its wire."""

    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}
        # The wire in each bit, for the registers that are written.
        self._written: dict[str, list[int]] = {}
        self._bits = 0
        self._measured = bytearray()
        self._first = ""

    def __bool__(self) -> bool:
        return bool(self._measured)

    def declare(self, register: str, size: int) -> None:
        """A classical register. One that is never written is left out of the circuit."""
        self._sizes[register] = size

    def add(
        self,
        wires: Sequence[int],
        register: str | None,
        bits: Sequence[int],
        place: str,
    ) -> None:
        """Measure each wire into its bit. Without a register, `bits` is not read."""
        check_limit("measured qubits", len(wires), _MAX_BITS)
        self._first = self._first or place
        self._measured += bytes(max(0, max(wires, default=-1) + 1 - len(self._measured)))
        for wire in wires:
            self._measured[wire] = 1
        if register is None or not wires:
            return
        if register not in self._written:
            self._written[register] = self._blank(self._sizes[register])
        held = self._written[register]
        for wire, bit in zip(wires, bits, strict=True):
            if held[bit] not in (-1, wire):
                raise InputError(
                    f"bit {register}[{bit}] already holds another qubit's outcome; "
                    "each final measurement needs a bit of its own"
                )
            held[bit] = wire

    def check_untouched(self, gate: str, spans: Iterable[range]) -> None:
        if any(self._any(span) for span in spans):
            raise InputError(
                f"{gate} acts on a measured qubit, but measure (first at {self._first}) "
                "is read only at the end of a circuit"
            )

    def onto(self, circuit: Netlist | QuantumNetlist) -> Netlist | QuantumNetlist:
        """The circuit with these measurements. A wire given no bit goes into NAME_out."""
        if not self:
            return circuit
        readout = {
            name: tuple(self._written[name]) for name in self._sizes if name in self._written
        }
        placed = {wire for wires in readout.values() for wire in wires}
        whole, start = [], 0
        for name, width in circuit.registers.items():
            flags = self._measured[start : start + width]
            if flags.count(1) == width > 0:
                whole.append(name)
            loose = [wire for wire, on in enumerate(flags, start) if on and wire not in placed]
            if loose:
                held = self._blank(width)
                for wire in loose:
                    held[wire - start] = wire
                readout[outcome_name(name, circuit.registers, readout)] = tuple(held)
            start += width
        return replace(QuantumNetlist.of(circuit), measured=tuple(whole), readout=readout)

    def _any(self, span: range) -> bool:
        if span.step == 1:
            return self._measured.find(1, span.start, span.stop) >= 0
        span = span[:: 1 if span.step > 0 else -1]
        return bool(span) and 1 in self._measured[span.start : span.stop : span.step]

    def _blank(self, size: int) -> list[int]:
        self._bits += size
        check_limit("classical bits", self._bits, _MAX_BITS)
        return [-1] * size
