"""`revcomp sampler`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

import revcomp
from revcomp.cli.arguments.flags import CompilerFlags, Json, MaxGates, MeasureAnds, ParamFlags
from revcomp.cli.arguments.sampler_flags import Beta, SamplerFlags, request
from revcomp.cli.arguments.target import gate_limit
from revcomp.cli.reports.output import Status, describe, progress_bar, say, say_json
from revcomp.cli.reports.sampler_costs import budget_line, sampler_row


def command(
    params: ParamFlags,
    compiler: CompilerFlags,
    flags: SamplerFlags,
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="FILE", help="Where to write; .qasm, .qasm3 or .qpy."),
    ],
    beta: Beta = None,
    measure_ands: MeasureAnds = False,
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Write the full sampler circuit of an instance.

    A shot counts when idx = 0 and any hit is 1; syn then holds the polynomial's coefficients.

    \b
    Example:
      revcomp sampler --instance opi.json --weights optimal -o sampler.qasm
    """
    from revcomp.formats import check_output
    from revcomp.sampler.precision import check_probability

    check_output(
        output, quantum=True, measure_ands=measure_ands, feedback=flags.layout == "streamed"
    )
    check_probability("--beta", beta)
    limit = gate_limit(max_gates)
    sampler = replace(request(params, compiler, flags).sampler(), measure_ands=measure_ands)
    with progress_bar("writing"):
        revcomp.save(sampler, output, measure_ands=measure_ands, **limit)
    row = sampler_row(sampler, beta)
    if as_json:
        say_json({"file": str(output), "registers": sampler.qubit_registers, **row})
    else:
        say(
            f"wrote {output}: the {describe('sampler', sampler.params)}, "
            f"{sampler.gate_count:,} gates on {sampler.qubits:,} qubits"
        )
        say(budget_line(row))
    return Status.DONE
