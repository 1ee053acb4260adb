"""Circuit files, and hand-over to Qiskit and PyZX."""

from revcomp.formats.handover.to_libraries import to_bloq, to_pyzx, to_qiskit, to_qiskit_gate
from revcomp.formats.rnl import checksum
from revcomp.formats.table import check_output, convert, load, save
from revcomp.netlist.limits import MAX_FLAT_GATES

__all__ = [
    "MAX_FLAT_GATES",
    "check_output",
    "checksum",
    "convert",
    "load",
    "save",
    "to_bloq",
    "to_pyzx",
    "to_qiskit",
    "to_qiskit_gate",
]
