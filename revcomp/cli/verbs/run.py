"""`revcomp run`"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from typer import Option

import revcomp
from revcomp.cli.arguments.flags import CompilerFlags, File, Json, MaxGates, ParamFlags, integers
from revcomp.cli.arguments.states import parse_key, parse_state, say_comparison
from revcomp.cli.arguments.target import Target, resolve
from revcomp.cli.reports.output import Status, describe, note, progress_bar, say, say_json
from revcomp.errors import InputError
from revcomp.params import Part

if TYPE_CHECKING:
    from revcomp.verification.streamed.trials import Trial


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
    error: Annotated[
        str | None,
        Option("--error", metavar="A,B,...", help="The m symbols, for the streamed indexer."),
    ] = None,
    key: Annotated[
        str | None, Option("--key", metavar="N", help="The streamed indexer's key. Default: 0.")
    ] = None,
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Push one syndrome, error or basis state through the gates.

    --syndrome runs the decoder and prints its list of errors. --state runs any part, shows the
    actual registers beside the expected ones, and exits with status 1 if the circuit is wrong.
    The streamed indexer does the same for --error, and for each error of --syndrome.

    \b
    Examples:
      revcomp run --p 5 --m 4 --n 3 --syndrome 3,0,4
      revcomp run indexer.qasm --state err=83,syn=0x1f
      revcomp run --p 5 --m 4 --n 3 --error 1,2,0,0 --key 0x11
    """
    inputs = {"--syndrome": syndrome, "--state": state, "--error": error}
    if len(named := [name for name, value in inputs.items() if value is not None]) != 1:
        got = " and ".join(named) or "none"
        raise InputError(f"run takes one of --syndrome, --state and --error; got {got}")
    if state is not None:
        if key is not None:
            raise InputError("--state gives every register; write key=N there, in place of --key")
        registers = parse_state(state)
        target = resolve(params, compiler, file, max_gates)
        compare = _stream_state if target.part == "streamed" else _compare
        return compare(target, registers, as_json)
    symbols, mask = integers(named[0], syndrome or error or ""), parse_key(key or "0")
    streamed = error is not None or key is not None
    default: Part = "streamed" if streamed else "decoder"
    target = resolve(params, compiler, file, max_gates, default_part=default)
    if target.part == "streamed":
        return (_stream_fiber if error is None else _stream_error)(target, symbols, mask, as_json)
    if streamed:
        raise InputError(f"--error and --key are for --part streamed; got the {target.part}")
    return _decode(target, symbols, as_json)


def _stream_error(target: Target, error: list[int], key: int, as_json: bool) -> Status:
    from revcomp.verification.promise import promised_state

    return _stream_state(target, promised_state(target.params, error, key, 0), as_json)


def _stream_state(target: Target, inputs: dict[str, int], as_json: bool) -> Status:
    from revcomp.verification.promise import promised_place
    from revcomp.verification.specification import whole_state

    state = whole_state(target.params, "streamed", inputs)
    fiber, place = promised_place(target.params, state)
    trial = _trials(target, fiber, state["key"], state["phase"])[place]
    if as_json:
        say_json(trial.to_dict())
    else:
        _say_trial(target, trial)
    return Status.FAILED if trial.faults else Status.DONE


def _stream_fiber(target: Target, syndrome: list[int], key: int, as_json: bool) -> Status:
    from revcomp.simulation import check_syndrome
    from revcomp.verification.promise import promised_fiber
    from revcomp.verification.specification import whole_state

    whole_state(target.params, "streamed", {"key": key})
    fiber = promised_fiber(target.params, check_syndrome(target.params, syndrome))
    trials = _trials(target, fiber, key, 0)
    if as_json:
        say_json({"syndrome": syndrome, "runs": [trial.to_dict() for trial in trials]})
    else:
        for trial in trials:
            if trial is not trials[0]:
                say()
            _say_trial(target, trial)
    return Status.FAILED if any(trial.faults for trial in trials) else Status.DONE


def _trials(target: Target, fiber: list[list[int]], key: int, phase: int) -> list["Trial"]:
    from revcomp.verification.streamed.trials import run_errors

    netlist = target.netlist()
    with progress_bar("running"):
        return run_errors(netlist, target.params, fiber, key, phase)


def _say_trial(target: Target, trial: "Trial") -> None:
    _say_outcome(target, trial.faults)
    say(f"The state stands for {trial}.")
    say()
    say_comparison(target.params, trial.input, trial.expected, trial.actual)


def _say_outcome(target: Target, faults: Sequence[str]) -> None:
    verdict = f"failed ({', '.join(faults)})" if faults else "as expected"
    say(f"{verdict}: the {describe(target.part, target.params)}")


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
        _say_outcome(target, faults)
        say()
        say_comparison(target.params, inputs, expected, actual)
    return Status.FAILED if faults else Status.DONE
