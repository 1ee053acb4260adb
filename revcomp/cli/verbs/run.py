"""`revcomp run`"""

from typing import Annotated

from typer import Option

import revcomp
from revcomp.cli.arguments.flags import CompilerFlags, File, Json, MaxGates, ParamFlags, integers
from revcomp.cli.arguments.states import parse_state, say_comparison
from revcomp.cli.arguments.target import Target, resolve
from revcomp.cli.reports.output import Status, describe, note, progress_bar, say, say_json
from revcomp.errors import InputError


def command(
    params: ParamFlags,
    compiler: CompilerFlags,
    file: File = None,
    syndrome: Annotated[
        str | None,
        Option("--syndrome", metavar="A,B,...", help="The n symbols for the decoder to decode."),
    ] = None,
    state: Annotated[
        str | None,
        Option("--state", metavar="REG=N,...", help="A basis state; absent registers are zero."),
    ] = None,
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Push one syndrome or one basis state through the gates.

    --syndrome runs the decoder and prints its list of errors. --state runs either part, shows the
    actual registers beside the expected ones, and exits with status 1 if the circuit is wrong.

    \b
    Examples:
      revcomp run --p 5 --m 4 --n 3 --syndrome 3,0,4
      revcomp run indexer.qasm --state err=83,syn=0x1f
    """
    if syndrome is not None and state is None:
        symbols = integers("--syndrome", syndrome)
        target = resolve(params, compiler, file, max_gates, default_part="decoder")
        return _decode(target, symbols, as_json)
    if state is not None and syndrome is None:
        inputs = parse_state(state)
        return _compare(resolve(params, compiler, file, max_gates), inputs, as_json)
    got = "neither" if state is None else "both"
    raise InputError(f"run takes one of --syndrome and --state; got {got}")


def _decode(target: Target, syndrome: list[int], as_json: bool) -> Status:
    from revcomp.simulation import check_syndrome

    if target.part != "decoder":
        raise InputError("--syndrome runs the decoder; for the indexer, give --state")
    params = target.params
    check_syndrome(params, syndrome)
    if max(syndrome) >= params.p:
        note(f"note: {max(syndrome)} is no residue mod {params.p}, so no error has this syndrome")
    netlist = target.netlist()
    try:
        with progress_bar("running"):
            errors = revcomp.run_decoder(netlist, params, syndrome)
    except revcomp.CircuitError as fault:
        if as_json:
            say_json({"syndrome": syndrome, "fault": str(fault)})
        else:
            say(f"failed: {fault}")
        return Status.FAILED
    if as_json:
        say_json({"syndrome": syndrome, "list": errors})
        return Status.DONE
    weights = f"{params.shell[0]}..{params.ell}" if params.sigma else params.ell
    count = f"{len(errors)} error{'s' * (len(errors) != 1)}"
    say(f"syndrome {','.join(map(str, syndrome))}: {count} of weight {weights}")
    for error in errors:
        say(f"  {','.join(map(str, error))}")
    return Status.DONE


def _compare(target: Target, inputs: dict[str, int], as_json: bool) -> Status:
    from revcomp.netlist import ANCILLAS
    from revcomp.verification import expected_registers
    from revcomp.verification.sampled.quantum_gates import outcomes

    expected = expected_registers(target.params, target.part, inputs)
    inputs = {name: inputs.get(name, 0) for name in expected}
    circuit = target.circuit()
    if circuit.ancillas:
        expected[ANCILLAS] = 0
    with progress_bar("running"):
        if isinstance(circuit, revcomp.Netlist):
            outcome = revcomp.simulate(circuit, {name: [value] for name, value in inputs.items()})
            actual = {name: outcome.registers[name][0] for name in expected}
            dirty, broken = outcome.dirty_scratch[0], outcome.broken_marks[0]
        else:
            [actual], dirty, broken = outcomes(circuit, [inputs], [expected]), False, False
    found = {
        "wrong output": any(actual[name] != expected[name] for name in inputs),
        "dirty ancilla": actual.get(ANCILLAS) or dirty,
        "broken mark": broken,
    }
    faults = [fault for fault, present in found.items() if present]
    if as_json:
        say_json({"input": inputs, "expected": expected, "actual": actual, "faults": faults})
    else:
        verdict = f"failed ({', '.join(faults)})" if faults else "as expected"
        say(f"{verdict}: the {describe(target.part, target.params)}")
        say()
        say_comparison(target.params, inputs, expected, actual)
    return Status.FAILED if faults else Status.DONE
