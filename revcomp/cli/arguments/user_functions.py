"""A user's own function, `file.py:name`, in place of a circuit file."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

import revcomp
from revcomp.cli.reports.output import progress_bar
from revcomp.errors import InputError

if TYPE_CHECKING:
    from revcomp.ir import Program


def is_program(file: Path | None) -> TypeGuard[Path]:
    return file is not None and (".py:" in file.name.lower() or file.suffix.lower() == ".py")


def compile_program(file: Path, flags: dict[str, Any]) -> "tuple[Program, revcomp.Netlist]":
    """`flags` are the parameter and compiler flags that the user gave."""
    options = dict(flags)
    p = options.pop("p", None)
    goal = {name: options.pop(name) for name in ("optimize", "max_qubits") if name in options}
    if options:
        raise InputError(
            f"--{next(iter(options))} does not apply to {file}; "
            "only --p, --optimize and --max-qubits do"
        )
    if isinstance(p, str):
        if not p.strip().isdecimal() or len(p) > 100:
            raise InputError(f"--p must be one prime for {file}; got {p!r}")
        p = int(p)
    if isinstance(budget := goal.get("max_qubits"), str):
        if not budget.strip().isdecimal() or len(budget) > 100:
            raise InputError(f"--max-qubits must be one whole number for {file}; got {budget!r}")
        goal["max_qubits"] = int(budget)
    with progress_bar("compiling"):
        program = revcomp.load_program(str(file), p)
        return program, revcomp.lower(program, **goal)


def decoder_named(name: str) -> str:
    """A value of `--decoder`. Only here, from a flag, can a name become code that runs."""
    if ".py:" not in name.lower():
        return name
    from revcomp.circuits.user_code import DecoderFile

    return DecoderFile(name)
