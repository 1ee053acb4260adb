"""Join the verbs into one command, and turn each way of ending into an exit status."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from revcomp.cli.arguments.flags import expand_flag_groups
from revcomp.cli.reports.output import Status, note, warnings_as_notes
from revcomp.cli.verbs import (
    bounds,
    convert,
    cost,
    equiv,
    estimate,
    instance,
    run,
    sample,
    sampler,
    verify,
)
from revcomp.cli.verbs import compile as compile_verb
from revcomp.errors import InputError

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command("compile")(expand_flag_groups(compile_verb.command))
app.command("run")(expand_flag_groups(run.command))
app.command("cost")(expand_flag_groups(cost.command))
app.command("verify")(expand_flag_groups(verify.command))
app.command("convert")(convert.command)
app.command("instance")(instance.command)
app.command("equiv")(equiv.command)
app.command("sampler")(expand_flag_groups(sampler.command))
app.command("sample")(expand_flag_groups(sample.command))
app.command("estimate")(expand_flag_groups(estimate.command))
app.command("bounds")(bounds.command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"revcomp {version('revcomp')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Compile Reed-Solomon list decoders to verified Toffoli/CNOT netlists.

    \b
    Example:
      revcomp verify --p 5 --m 4 --n 3

    Exit status: 0 done or holds, 1 a check failed, 2 bad input, 3 undecided.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    # Python sets a stream to None if the shell closed it.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    try:
        status = _reporting_errors(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        note("interrupted")
        return Status.INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return Status.PIPE_CLOSED
    except OSError as error:
        _discard_output()
        return _refuse(f"cannot write the output: {error.strerror}")
    return status


def _discard_output() -> None:
    """Python flushes standard output again as it exits, and would complain a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _reporting_errors(arguments: list[str]) -> int:
    command = typer.main.get_command(app)
    try:
        # Typer's own `main` would report a closed pipe as status 1, which means a failed check.
        with (
            warnings_as_notes(),
            command.make_context("revcomp", arguments or ["--help"]) as context,
        ):
            return int(command.invoke(context))
    except typer.Exit as stop:
        return stop.exit_code
    except typer.TyperException as error:
        return _refuse(" ".join(error.format_message().split()))
    except BrokenPipeError:
        raise
    except (InputError, OSError) as error:
        return _refuse(str(error))
    except MemoryError:
        return _refuse("out of memory; the work is too large for this machine")
    except ValueError as error:
        from revcomp.ir import IRError

        if isinstance(error, IRError):
            return _refuse(str(error))
        raise


def _refuse(message: str) -> Status:
    note(f"error: {message}")
    return Status.BAD_INPUT
