"""The table of file formats, from which a suffix picks the reader and the writer."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from revcomp.errors import InputError, InputWarning, TooLargeError
from revcomp.files import PathLike, check_writable, write_atomically
from revcomp.formats import rnl
from revcomp.formats.handover import qpy_file
from revcomp.formats.kickmix import reader as kickmix_reader
from revcomp.formats.kickmix import writer as kickmix_writer
from revcomp.formats.lines import qc, real, tfc
from revcomp.formats.openqasm import reader as qasm_reader
from revcomp.formats.openqasm import writer2 as qasm_writer
from revcomp.formats.openqasm import writer3 as qasm3_writer
from revcomp.formats.quipper import reader as quipper_reader
from revcomp.netlist import Netlist
from revcomp.netlist.limits import MAX_FLAT_GATES
from revcomp.quantum import QuantumNetlist
from revcomp.quantum.feedback import FEEDBACK


@dataclass(frozen=True)
class Format:
    """`read` takes a path and the most gates that it may hold flat.

    `size` gives the length of a file in gates. Only a `quantum` format can hold a sampler,
    only one with `feedback` a gate that depends on a measurement, and only one with `kinds`
    classical bits and a sign.
    """

    read: Callable[[PathLike, int], Netlist | QuantumNetlist]
    write: Callable[[QuantumNetlist, BinaryIO], None]
    size: Callable[[QuantumNetlist], int] = lambda circuit: circuit.gate_count
    quantum: bool = True
    feedback: bool = False
    kinds: bool = False


def _write_rnl(circuit: QuantumNetlist, stream: BinaryIO) -> None:
    rnl.write(circuit.classical(), stream)


FORMATS = {
    ".rnl": Format(
        lambda path, _: rnl.read(path), _write_rnl, lambda _: 0, quantum=False, kinds=True
    ),
    ".qasm": Format(qasm_reader.read, qasm_writer.write, feedback=True),
    ".qasm3": Format(qasm_reader.read, qasm3_writer.write, qasm3_writer.size, feedback=True),
    ".qpy": Format(qpy_file.read, qpy_file.write, feedback=True),
    ".real": Format(real.read, real.write),
    ".tfc": Format(tfc.read, tfc.write),
    ".qc": Format(qc.read, qc.write),
    ".kmx": Format(
        kickmix_reader.read,
        lambda circuit, stream: kickmix_writer.write(circuit.classical(), stream),
        lambda circuit: replace(circuit, measure_ands=True).gate_count,
        quantum=False,
        feedback=True,
        kinds=True,
    ),
}
# Formats that are only read. Public files in Quipper's have no suffix.
READERS = {".quipper": quipper_reader.read, "": quipper_reader.read}


def _format_of(
    path: PathLike,
    *,
    quantum: str | None = None,
    measure_ands: bool = False,
    feedback: bool = False,
) -> Format:
    """`quantum` says what the circuit has that a netlist cannot."""
    chosen = FORMATS.get(suffix := Path(path).suffix.lower())
    if measure_ands and not (chosen and chosen.feedback):
        able = ", ".join(name for name, entry in FORMATS.items() if entry.feedback)
        raise InputError(f"--measure-ands needs a file that ends in one of {able}; got '{path}'")
    holding = [
        name
        for name, entry in FORMATS.items()
        if (entry.quantum or not quantum) and (entry.feedback or not feedback)
    ]
    fitting = ", ".join(holding)
    if chosen is None:
        raise InputError(f"a circuit file must end in one of {fitting}; got '{path}'")
    if suffix not in holding:
        raise InputError(
            f"{suffix} cannot hold this circuit's {FEEDBACK if chosen.quantum else quantum}; "
            f"the file must end in one of {fitting}; got '{path}'"
        )
    return chosen


def check_output(
    path: PathLike, *, quantum: bool = False, measure_ands: bool = False, feedback: bool = False
) -> None:
    """Refuse an unknown suffix or an unwritable place, before the work that `save` would lose."""
    _format_of(
        path,
        quantum="quantum gates" if quantum else None,
        measure_ands=measure_ands,
        feedback=feedback,
    )
    check_writable(path)


def load(path: PathLike, *, max_gates: int = MAX_FLAT_GATES) -> Netlist | QuantumNetlist:
    """Read a circuit in the format that the suffix names. A flat one may have `max_gates`.

    The result is a `Netlist` if it is a permutation gate by gate and measures nothing.
    """
    readers = {suffix: entry.read for suffix, entry in FORMATS.items()} | READERS
    if (read := readers.get(Path(path).suffix.lower())) is None:
        known = ", ".join(filter(None, readers))
        raise InputError(f"a circuit file must end in one of {known}; got '{path}'")
    return read(path, max_gates)


def save(
    netlist: Netlist | QuantumNetlist,
    path: PathLike,
    *,
    max_gates: int = MAX_FLAT_GATES,
    measure_ands: bool = False,
) -> None:
    """Write atomically, in the format that the suffix names. A flat one may have `max_gates`.

    With `measure_ands`, a measurement clears each known AND and sum in place of Toffolis.
    """
    circuit = QuantumNetlist.of(netlist, measure_ands=measure_ands)
    chosen = _format_of(
        path,
        quantum=circuit.quantum_parts(),
        measure_ands=circuit.measure_ands,
        feedback=circuit.feedback,
    )
    if (gates := chosen.size(circuit)) > max_gates:
        smaller = ".rnl" if circuit.is_classical else ".qasm3"
        flat = circuit.measure_ands or circuit.feedback
        advice = "" if chosen is FORMATS[smaller] or flat else f", or write {smaller}"
        raise TooLargeError(
            f"{path} would hold {gates:,} gates in about "
            f"{qasm_writer.megabytes(gates, circuit.qubits):,} MB, "
            f"past the limit of {max_gates:,} gates; raise --max-gates{advice}"
        )
    with write_atomically(path) as stream:
        chosen.write(circuit, stream)
    if circuit.kinds and not (chosen.kinds or circuit.feedback):
        warnings.warn(
            f"{path} cannot declare classical bits or a sign, so it holds "
            f"{' and '.join(circuit.kinds):.200} as ordinary qubits; .rnl and .kmx keep them",
            InputWarning,
            stacklevel=2,
        )


def convert(
    source: PathLike,
    target: PathLike,
    *,
    max_gates: int = MAX_FLAT_GATES,
    measure_ands: bool = False,
) -> Netlist | QuantumNetlist:
    """Write the circuit in `source` to `target`, each in the format of its suffix; return it."""
    check_output(target, measure_ands=measure_ands)
    circuit = load(source, max_gates=max_gates)
    save(circuit, target, max_gates=max_gates, measure_ands=measure_ands)
    return circuit
