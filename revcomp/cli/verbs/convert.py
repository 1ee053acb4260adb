"""`revcomp convert`"""

from pathlib import Path
from typing import Annotated

from typer import Argument

import revcomp
from revcomp.cli.arguments.flags import Json, MaxGates, MeasureAnds
from revcomp.cli.arguments.target import gate_limit
from revcomp.cli.reports.output import Status, progress_bar
from revcomp.cli.reports.written_file import say_written


def command(
    source: Annotated[Path, Argument(metavar="A", help="The circuit to read.")],
    target: Annotated[Path, Argument(metavar="B", help="Where to write it.")],
    measure_ands: MeasureAnds = False,
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Write a circuit file in another format.

    The suffixes pick the formats: .rnl, .qasm, .qasm3, .qpy, .real, .tfc, .qc or .kmx. A may also
    be in Quipper's text format, as .quipper or with no suffix. Registers, constants, garbage,
    labels and final measurements are kept.

    \b
    Example:
      revcomp convert indexer.qasm indexer.qasm3
    """
    from revcomp.quantum import QuantumNetlist

    with progress_bar("converting"):
        read = revcomp.convert(source, target, measure_ands=measure_ands, **gate_limit(max_gates))
    say_written(target, QuantumNetlist.of(read, measure_ands=measure_ands), as_json)
    return Status.DONE
