"""`revcomp cost`"""

import revcomp
from revcomp.cli.flags import CompilerFlags, File, Json, MaxGates, ParamFlags, given
from revcomp.cli.output import Status, describe, say, say_json, say_table
from revcomp.cli.sampler_cost import sampler_row, say_sampler_cost
from revcomp.cli.sampler_flags import Beta, SamplerFlags, request
from revcomp.cli.target import load_file, refuse_beside_file, resolve
from revcomp.errors import InputError

_COUNTS = (
    "x",
    "cnot",
    "toffoli",
    "toffoli_measured",
    "rotations",
    "t",
    "cliffords",
    "qubits",
    "ancillas",
)


def command(
    params: ParamFlags,
    compiler: CompilerFlags,
    flags: SamplerFlags,
    file: File = None,
    beta: Beta = None,
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Count the gates and qubits of a circuit.

    toffoli counts every Toffoli. toffoli_measured leaves out those that only clear a known AND,
    which a measurement can replace.

    \b
    Examples:
      revcomp cost --p 7 --m 6 --n 3 --part decoder
      revcomp cost indexer.rnl --json
      revcomp cost --instance opi.json --part sampler
    """
    if compiler.part == "sampler" and file is None:
        sampler = request(params, compiler, flags, any_instance=True).sampler()
        row = sampler_row(sampler, beta)
        if as_json:
            say_json({"rows": [row]})
        else:
            say_sampler_cost(sampler, row)
        return Status.DONE
    if unused := [*given(flags), *["beta"] * (beta is not None)]:
        raise InputError(f"--{unused[0]} is an option of the sampler; add --part sampler")
    if file is None:
        cost = revcomp.cost(resolve(params, compiler).netlist())
    else:
        refuse_beside_file(file, given(params) | given(compiler))
        cost = revcomp.cost(load_file(file, max_gates))
    row = cost.to_dict()
    if as_json:
        say_json({"rows": [row]})
        return Status.DONE
    say(describe(cost.part or "circuit", cost.params) if cost.params else str(file))
    keys = [key for key in _COUNTS if key in row]
    cells = [cost.decoder or "-", *(f"{row[key]:,}" for key in keys)]
    say_table([["decoder", *keys], cells], "<" + ">" * len(keys))
    return Status.DONE
