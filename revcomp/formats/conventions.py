"""The tags and names that every format spells alike. Tags go where other tools skip them."""

from collections.abc import Collection

from revcomp.netlist import Kind

# A comment before the metadata. In Qiskit's metadata, the key by which a file of our own is read
# back gate for gate.
METADATA = "@revcomp"
MARKS = {"@and": Kind.AND, "@unand": Kind.UNAND}
# Among a circuit's origins: its UNAND marks and sums stand for measurements in the file.
MEASURED_ANDS = "measured ANDs"
CONTROL_REFUSED = (
    "classical control is not read, except to clear an AND by h, measure, a conditional cz and "
    "reset; so a file whose sums are erased by measurement is only written"
)


def unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name
