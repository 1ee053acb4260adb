"""`revcomp compile`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import revcomp
from revcomp.cli.arguments.flags import (
    CompilerFlags,
    Json,
    MaxGates,
    MeasureAnds,
    ParamFlags,
    ReduceT,
    given,
)
from revcomp.cli.arguments.target import gate_limit, resolve
from revcomp.cli.arguments.user_functions import compile_program, program_title
from revcomp.cli.reports.output import Status, describe, progress_bar
from revcomp.cli.reports.written_file import say_written


def command(
    params: ParamFlags,
    compiler: CompilerFlags,
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="FILE", help="Where to write; see the suffixes above."),
    ],
    program: Annotated[
        Path | None, Argument(metavar="[FILE.py:FUNCTION]", help="Your own IR function.")
    ] = None,
    reduce_t: ReduceT = False,
    measure_ands: MeasureAnds = False,
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Compile a circuit and write it to a file.

    The suffix picks the format. .rnl and .qasm3 keep the hierarchy; .qasm (OpenQASM 2), .qpy
    (Qiskit), .real, .tfc, .qc and .kmx (kickmix) are flat.

    \b
    Examples:
      revcomp compile --p 5 --m 4 --n 3 -o indexer.qasm
      revcomp compile horner.py:horner --p 7 -o horner.rnl
    """
    from revcomp.formats import check_output
    from revcomp.quantum import QuantumNetlist

    check_output(output, quantum=reduce_t, measure_ands=measure_ands)
    limit = gate_limit(max_gates)
    if program is None:
        target = resolve(params, compiler)
        compiled, what = target.netlist(), f"the {describe(target.part, target.params)}"
    else:
        flags = given(params) | given(compiler)
        compiled, what = compile_program(program, flags)[1], program_title(program, flags)
    netlist = QuantumNetlist.of(compiled, measure_ands=measure_ands)
    if reduce_t:
        netlist = revcomp.reduce_t(netlist)
    with progress_bar("writing"):
        revcomp.save(netlist, output, measure_ands=measure_ands, **limit)
    say_written(output, netlist, as_json, what)
    return Status.DONE
