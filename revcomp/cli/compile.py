"""`revcomp compile`"""

from pathlib import Path
from typing import Annotated

from typer import Option

import revcomp
from revcomp.cli.flags import CompilerFlags, Json, MaxGates, ParamFlags
from revcomp.cli.output import Status, describe, progress_bar, say, say_json
from revcomp.cli.target import gate_limit, resolve


def command(
    params: ParamFlags,
    compiler: CompilerFlags,
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="FILE", help="Where to write; see the suffixes above."),
    ],
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Compile a circuit and write it to a file.

    The suffix picks the format. .rnl and .qasm3 keep the hierarchy; .qasm (OpenQASM 2), .qpy
    (Qiskit), .real, .tfc and .qc are flat.

    \b
    Example:
      revcomp compile --p 5 --m 4 --n 3 -o indexer.qasm
    """
    from revcomp.formats import check_output

    check_output(output)
    limit = gate_limit(max_gates)
    target = resolve(params, compiler)
    netlist = target.netlist()
    with progress_bar("writing"):
        revcomp.save(netlist, output, **limit)
    if as_json:
        row = revcomp.cost(netlist).to_dict()
        say_json({"file": str(output), "registers": dict(netlist.registers), **row})
    else:
        say(
            f"wrote {output}: the {describe(target.part, target.params)}, "
            f"{netlist.counts.gates:,} gates on {netlist.qubits:,} qubits"
        )
    return Status.DONE
