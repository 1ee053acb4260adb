"""The final measurements of a circuit that is being read."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping

from revcomp.errors import InputError, InputWarning


class Measurements:
    """A measurement is final if no later gate touches its wire."""

    def __init__(self) -> None:
        self._measured = bytearray()
        self._first = ""

    def __bool__(self) -> bool:
        return bool(self._measured)

    def add(self, wires: range, place: str) -> None:
        self._first = self._first or place
        self._measured += bytes(max(0, wires.stop - len(self._measured)))
        self._measured[wires.start : wires.stop] = b"\1" * len(wires)

    def check_untouched(self, gate: str, spans: Iterable[range]) -> None:
        if any(self._measured.find(1, span.start, span.stop) >= 0 for span in spans):
            raise InputError(
                f"{gate} acts on a measured qubit, but measure (first at {self._first}) "
                "is read only at the end of a circuit"
            )

    def registers(self, widths: Mapping[str, int], source: str) -> tuple[str, ...]:
        """The registers that are measured whole."""
        whole, start = [], 0
        for name, width in widths.items():
            count = self._measured.count(1, start, start + width)
            if count == width > 0:
                whole.append(name)
            elif count:
                warnings.warn(
                    f"{source}: only {count} of the {width} qubits of {name} are measured; "
                    "leaving those measurements out",
                    InputWarning,
                    stacklevel=2,
                )
            start += width
        return tuple(whole)
