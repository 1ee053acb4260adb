"""Clear a known AND by measurement (Gidney, arXiv 1709.06648), as the text formats write it.

Measuring the target in the X basis leaves the phase (-1)^(a b) if the outcome is 1, and a CZ on
the controls takes that away.
"""

import re

from revcomp.formats.openqasm.syntax import head, mark_comment
from revcomp.quantum import Gate

# The register of one bit that takes every outcome.
OUTCOME = "and_out"
# The comment, or key of a `.qpy` file's metadata, by which a reader knows such a file.
TAG = "@measured-ands"
UNREADABLE = (
    "the file was written with --measure-ands, and measurements inside a circuit cannot be read; "
    "use a file written without that flag"
)

_UNAND = re.compile(
    rf"{head(Gate.UNAND)}([^,\n]+,[^,\n]+),([^;\n]+);{mark_comment(Gate.UNAND)}\n".encode()
)
_STATEMENTS = {
    2: "h \\2;\nmeasure \\2 -> {bit}[0];\nif({bit}==1) cz \\1;\nreset \\2;\n",
    3: "h \\2;\n{bit}[0] = measure \\2;\nif ({bit}[0]) cz \\1;\nreset \\2;\n",
}


def measured(text: bytes, version: int, bit: str) -> bytes:
    """Lines of OpenQASM 2 or 3, with each UNAND replaced by a measurement into `bit`."""
    return _UNAND.sub(_STATEMENTS[version].format(bit=bit).encode(), text)
