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
    field = {name: options.pop(name) for name in ("p", "field", "modulus") if name in options}
    goal = {name: options.pop(name) for name in ("optimize", "max_qubits") if name in options}
    if options:
        raise InputError(
            f"--{next(iter(options))} does not apply to {file}; "
            "only --p, --field, --modulus, --optimize and --max-qubits do"
        )
    # `cost` gives these as text, as it takes lists elsewhere.
    for group, name in (field, "p"), (field, "modulus"), (goal, "max_qubits"):
        if isinstance(text := group.get(name), str):
            if not text.strip().isdecimal() or len(text) > 100:
                kind = "prime" if name == "p" else "whole number"
                raise InputError(
                    f"--{name.replace('_', '-')} must be one {kind} for {file}; got {text!r}"
                )
            group[name] = int(text)
    with progress_bar("compiling"):
        program = revcomp.load_program(str(file), **field)
        return program, revcomp.lower(program, **goal)


def decoder_named(name: str) -> str:
    """A value of `--decoder`. Only here, from a flag, can a name become code that runs."""
    if ".py:" not in name.lower():
        return name
    from revcomp.circuits.user_code import DecoderFile

    return DecoderFile(name)
