"""`revcomp verify`"""

from typing import Annotated

from typer import Option

import revcomp
from revcomp.cli.flags import CompilerFlags, File, Json, MaxGates, ParamFlags, flag
from revcomp.cli.output import Status, describe, progress_bar, say, say_json
from revcomp.cli.states import replay_command, say_comparison
from revcomp.cli.target import resolve
from revcomp.errors import InputError

_STATUS = {
    "verified": Status.DONE,
    "sampled": Status.DONE,
    "failed": Status.FAILED,
    "undecided": Status.UNDECIDED,
}


def command(
    params: ParamFlags,
    compiler: CompilerFlags,
    file: File = None,
    samples: Annotated[
        int | None, flag("--samples", "N", "Check N syndromes, in place of every state.")
    ] = None,
    seed: Annotated[int | None, flag("--seed", "S", "Chooses the samples. Default: 0.")] = None,
    jobs: Annotated[
        int | None, Option("--jobs", metavar="N", help="Threads. Default: every core.")
    ] = None,
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Check a circuit against its specification on every basis state, or on samples.

    With FILE, absent parameters come from its metadata and the part from its registers. A failure
    exits with status 1, and prints the state and a command that replays it. With --samples the
    best verdict is `sampled`, which says nothing of the other states.

    \b
    Examples:
      revcomp verify --p 5 --m 4 --n 3
      revcomp verify indexer.qasm
      revcomp verify --p 11 --m 10 --n 7 --samples 16
    """
    from revcomp.simulation.simulator import thread_count
    from revcomp.verification import check_size

    if seed is not None and samples is None:
        raise InputError("--seed chooses the syndromes of --samples; give --samples N too")
    jobs = thread_count(jobs)
    target = resolve(params, compiler, file, max_gates)
    check_size(target.params, target.part, samples)
    netlist = target.netlist()
    with progress_bar("verifying") as progress:
        result = revcomp.verify(
            netlist,
            target.params,
            part=target.part,
            samples=samples,
            seed=seed or 0,
            jobs=jobs,
            progress=progress,
        )

    failure = result.counterexample
    replay = {"replay": replay_command(target, failure.input, max_gates)} if failure else {}
    if as_json:
        subject = {"part": target.part, "params": target.params.to_dict()}
        say_json(result.to_dict() | subject | replay)
        return _STATUS[result.verdict]
    reason = f" ({failure.reason})" if failure else ""
    say(f"{result.verdict}{reason}: the {describe(target.part, target.params)}")
    say(result.checked)
    if failure:
        say()
        say_comparison(target.params, failure.input, failure.expected, failure.actual)
        say()
        say("Replay it with:")
        say(f"  {replay['replay']}")
    return _STATUS[result.verdict]
