"""`.rnl`, the hierarchical netlist file. docs/formats.md gives the layout."""

from revcomp.formats.rnl.file import read, write
from revcomp.formats.rnl.gates import checksum

__all__ = ["checksum", "read", "write"]
