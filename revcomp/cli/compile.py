"""`revcomp compile`"""

from pathlib import Path
from typing import Annotated

from typer import Option

import revcomp
from revcomp.cli.flags import CompilerFlags, Json, MaxGates, MeasureAnds, ParamFlags, ReduceT
from revcomp.cli.output import Status, describe, progress_bar, say, say_json
from revcomp.cli.target import gate_limit, resolve


def command(
    params: ParamFlags,
    compiler: CompilerFlags,
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="FILE", help="Where to write; see the suffixes above."),
    ],
    reduce_t: ReduceT = False,
    measure_ands: MeasureAnds = False,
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
    from revcomp.quantum import QuantumNetlist

    check_output(output, quantum=reduce_t, measure_ands=measure_ands)
    limit = gate_limit(max_gates)
    target = resolve(params, compiler)
    compiled = target.netlist()
    netlist = QuantumNetlist.of(
        revcomp.reduce_t(compiled) if reduce_t else compiled, measure_ands=measure_ands
    )
    with progress_bar("writing"):
        revcomp.save(netlist, output, measure_ands=measure_ands, **limit)
    if as_json:
        row = revcomp.cost(netlist).to_dict()
        say_json({"file": str(output), "registers": dict(netlist.registers), **row})
    else:
        say(
            f"wrote {output}: the {describe(target.part, target.params)}, "
            f"{netlist.gate_count:,} gates on {netlist.qubits:,} qubits"
        )
    return Status.DONE
