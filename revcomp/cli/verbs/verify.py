"""`revcomp verify`"""

from pathlib import Path
from typing import Annotated, Any, cast

from typer import Option

import revcomp
from revcomp.cli.arguments.flags import CompilerFlags, File, Json, MaxGates, ParamFlags, flag, given
from revcomp.cli.arguments.states import replay_command, say_comparison
from revcomp.cli.arguments.target import resolve
from revcomp.cli.arguments.user_functions import (
    compile_program,
    is_program,
    program_field,
    program_title,
)
from revcomp.cli.reports.module_proofs import say_parts
from revcomp.cli.reports.output import Status, describe, progress_bar, say, say_json, say_table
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
    method: Annotated[str, flag("--method", "NAME", "auto, exhaustive or compositional.")] = "auto",
    samples: Annotated[
        int | None, flag("--samples", "N", "Check N syndromes, in place of every state.")
    ] = None,
    seed: Annotated[int | None, flag("--seed", "S", "Chooses the samples. Default: 0.")] = None,
    ir_samples: Annotated[
        int | None,
        flag("--ir-samples", "N", "More syndromes for the interpreter. Default: 32 a sample."),
    ] = None,
    no_module_proofs: Annotated[
        bool, Option("--no-module-proofs", help="With --samples, do not prove the lowering.")
    ] = False,
    jobs: Annotated[
        int | None, Option("--jobs", metavar="N", help="Threads. Default: every core.")
    ] = None,
    checkpoint: Annotated[
        Path | None, flag("--checkpoint", "FILE", "Record the progress in FILE.")
    ] = None,
    resume: Annotated[bool, Option("--resume", help="Continue the checkpoint.")] = False,
    scheduler: Annotated[
        str | None, flag("--scheduler", "ADDRESS", "Run on this Dask cluster, not on threads.")
    ] = None,
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Check a circuit on every basis state, or on samples.

    With FILE, absent parameters come from its metadata and the part from its registers. A failure
    exits with status 1, and prints the state and a command that replays it. With --samples the
    best verdict is `sampled`, and `lowering` says whether the gates are proved equal to their IR
    program. FILE.py:FUNCTION is checked against that program alone.

    \b
    Examples:
      revcomp verify --p 5 --m 4 --n 3
      revcomp verify indexer.qasm
      revcomp verify --p 7 --m 7 --n 5 --part streamed
      revcomp verify --p 7 --m 7 --n 5 --checkpoint run.json --resume
      revcomp verify --p 11 --m 10 --n 7 --samples 16
    """
    from revcomp.simulation.simulator import thread_count
    from revcomp.verification.dispatch import check_sharding
    from revcomp.verification.limits import check_ir_samples
    from revcomp.verification.method_choice import Method, check_size

    if is_program(file):
        sharding = {
            "checkpoint": checkpoint,
            "resume": resume,
            "scheduler": scheduler,
            "method": method != "auto",
            "ir_samples": ir_samples is not None,
        }
        flags = given(params) | given(compiler) | {k: v for k, v in sharding.items() if v}
        options = {"samples": samples, "seed": seed or 0, "jobs": thread_count(jobs)}
        return _verify_program(
            file, flags, options | {"prove_modules": not no_module_proofs}, as_json
        )
    if no_module_proofs and samples is None:
        raise InputError("--no-module-proofs shortens a run with --samples; give --samples N too")
    if seed is not None and samples is None:
        raise InputError("--seed chooses the syndromes of --samples; give --samples N too")
    check_ir_samples(ir_samples, samples, not no_module_proofs)
    jobs = thread_count(jobs)
    chosen = cast(Method, method)
    check_sharding(samples, checkpoint, resume, scheduler)
    target = resolve(params, compiler, file, max_gates)
    if file is None:
        check_size(target.params, target.part, samples, chosen)
    netlist = target.circuit()
    with progress_bar("verifying") as progress:
        result = revcomp.verify(
            netlist,
            target.params,
            part=target.part,
            method=chosen,
            samples=samples,
            seed=seed or 0,
            prove_modules=not no_module_proofs,
            ir_samples=ir_samples,
            jobs=jobs,
            checkpoint=checkpoint,
            resume=resume,
            scheduler=scheduler,
            progress=progress,
        )

    failure = result.counterexample
    replay = {"replay": replay_command(target, failure.input, max_gates)} if failure else {}
    if as_json:
        subject = {"part": target.part, "params": target.params.to_dict()}
        say_json(result.to_dict() | subject | replay)
        return _STATUS[result.verdict]
    _say_verdict(result, f"the {describe(target.part, target.params)}")
    if failure:
        say()
        say_comparison(target.params, failure.input, failure.expected, failure.actual)
        say()
        say("Replay it with:")
        say(f"  {replay['replay']}")
    return _STATUS[result.verdict]


def _say_verdict(result: "revcomp.Verification", subject: str) -> None:
    reason = f" ({result.counterexample.reason})" if result.counterexample else ""
    say(f"{result.verdict}{reason}: {subject}")
    say(result.checked)
    if result.lowering:
        say(f"Lowering: {result.lowering}")
    if result.parts:
        say_parts(result.parts)
    if result.checksum:
        say(f"Netlist checksum: {result.checksum}")


def _verify_program(
    file: Path, flags: dict[str, Any], options: dict[str, Any], as_json: bool
) -> Status:
    program, netlist = compile_program(file, flags)
    with progress_bar("verifying") as progress:
        result = revcomp.verify_program(program, netlist, progress=progress, **options)
    if as_json:
        say_json(result.to_dict() | {"program": str(file)} | program_field(flags))
        return _STATUS[result.verdict]
    _say_verdict(result, program_title(file, flags))
    if failure := result.counterexample:
        columns = failure.input, failure.expected, failure.actual
        rows = [
            [name, *(hex(column.get(name, 0)) for column in columns)] for name in failure.actual
        ]
        say_table([["register", "input", "expected", "actual"], *rows], "<<<<")
    return _STATUS[result.verdict]
