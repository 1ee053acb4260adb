"""A user's own function, `file.py:name`, in place of a circuit file."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

import revcomp
from revcomp.cli.reports.output import progress_bar
from revcomp.errors import InputError
from revcomp.field_choice import checked_field, field_keys

if TYPE_CHECKING:
    from revcomp.ir import Program


def is_program(file: Path | None) -> TypeGuard[Path]:
    return file is not None and (".py:" in file.name.lower() or file.suffix.lower() == ".py")


def compile_program(file: Path, flags: dict[str, Any]) -> "tuple[Program, revcomp.Netlist]":
    """`flags` are the parameter and compiler flags that the user gave."""
    options = dict(flags)

    def taken(*names: str) -> dict[str, Any]:
        return {name: options.pop(name) for name in names if name in options}

    field, goal = taken("p", "field", "modulus"), taken("optimize", "max_qubits")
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


def program_field(flags: dict[str, Any]) -> dict[str, int]:
    """The field that the flags of a compiled program gave to `ir.F`, if any, by its keys."""
    if not flags.keys() & {"p", "field"}:
        return {}
    p, modulus = (int(flags[name]) if name in flags else None for name in ("p", "modulus"))
    return field_keys(checked_field(p, flags.get("field"), modulus))


def program_title(file: Path, flags: dict[str, Any]) -> str:
    words = ", ".join(f"{name}={value}" for name, value in program_field(flags).items())
    return f"{file} for {words}" if words else str(file)


def decoder_named(name: str) -> str:
    """A value of `--decoder`. Only here, from a flag, can a name become code that runs."""
    if ".py:" not in name.lower():
        return name
    from revcomp.circuits.user_code import DecoderFile

    return DecoderFile(name)
