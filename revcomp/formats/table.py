"""The table of file formats, from which a suffix picks the reader and the writer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from revcomp.errors import InputError, TooLargeError
from revcomp.files import PathLike, check_writable, write_atomically
from revcomp.formats import qasm_reader, qasm_writer, rnl
from revcomp.netlist import Netlist
from revcomp.netlist.limits import MAX_FLAT_GATES


@dataclass(frozen=True)
class Format:
    """`read` takes a path and the most gates that it may hold flat."""

    read: Callable[[PathLike, int], Netlist]
    write: Callable[[Netlist, BinaryIO], None]
    flat: bool


FORMATS = {
    ".rnl": Format(lambda path, _: rnl.read(path), rnl.write, flat=False),
    ".qasm": Format(qasm_reader.read, qasm_writer.write, flat=True),
}


def _format_of(path: PathLike) -> Format:
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"a circuit file must end in {' or '.join(FORMATS)}; got '{path}'")
    return FORMATS[suffix]


def check_output(path: PathLike) -> None:
    """Refuse an unknown suffix or an unwritable place, before the work that `save` would lose."""
    _format_of(path)
    check_writable(path)


def load(path: PathLike, *, max_gates: int = MAX_FLAT_GATES) -> Netlist:
    """Read a circuit in the format that the suffix names. A flat one may have `max_gates`."""
    return _format_of(path).read(path, max_gates)


def save(netlist: Netlist, path: PathLike, *, max_gates: int = MAX_FLAT_GATES) -> None:
    """Write atomically, in the format that the suffix names. A flat one may have `max_gates`."""
    chosen, gates = _format_of(path), netlist.counts.gates
    if chosen.flat and gates > max_gates:
        raise TooLargeError(
            f"{path} would hold {gates:,} gates in about {qasm_writer.megabytes(netlist):,} MB, "
            f"past the limit of {max_gates:,} gates; raise --max-gates, or write .rnl"
        )
    with write_atomically(path) as stream:
        chosen.write(netlist, stream)
