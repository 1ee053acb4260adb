"""One basis state on the command line: read from `--state`, shown, and replayed."""

from __future__ import annotations

import os
import reprlib
import shlex
import shutil
import sys
from collections.abc import Mapping
from decimal import Decimal
from itertools import islice
from pathlib import Path

from revcomp.cli.arguments.flags import given
from revcomp.cli.arguments.target import Target
from revcomp.cli.reports.output import say, say_table
from revcomp.errors import InputError
from revcomp.params import Params

Registers = Mapping[str, int]

_LISTED_BITS = 8
_CELL = 80


def _integer(text: str) -> int:
    # Decimal has no limit on digits, and JSON output gives wide registers in decimal.
    return int(Decimal(text)) if text.isdecimal() else int(text, 0)


def parse_key(text: str) -> int:
    try:
        return _integer(text)
    except ValueError:
        raise InputError(f"--key must be like 83 or 0x1f; got {reprlib.repr(text)}") from None


def parse_state(text: str) -> dict[str, int]:
    state: dict[str, int] = {}
    for item in text.split(","):
        name, _, value = (word.strip() for word in item.partition("="))
        if name in state:
            raise InputError(f"--state must name each register once; {name!r} is repeated")
        try:
            state[name] = _integer(value)
        except ValueError:
            got = reprlib.repr(item)
            raise InputError(f"--state must be like err=83,syn=0x1f; got {got}") from None
    return state


def say_comparison(
    params: Params, inputs: Registers, expected: Registers, actual: Registers
) -> None:
    rows = [["register", "input", "expected", "actual", ""]]
    details = []
    for name in expected:
        values = (inputs.get(name, 0), expected[name], actual[name])
        cells = [_shown(params, name, value) for value in values]
        differs = expected[name] != actual[name]
        if name in ("err", "syn", "key", "slots") and max(map(len, cells)) > _CELL:
            cells = [_shortened(_number(value)) for value in values]
            if differs:
                details.append(_first_difference(params, name, expected[name], actual[name]))
        rows.append([name, *cells, "<- differs" * differs])
    say_table(rows, "<<<<<")
    for line in details:
        say(line)


def _shortened(text: str) -> str:
    return text if len(text) <= 27 else f"{text[:12]}...{text[-12:]}"


def _first_difference(params: Params, name: str, expected: int, actual: int) -> str:
    difference = expected ^ actual
    index = ((difference & -difference).bit_length() - 1) // params.bits
    wanted, got = (v >> index * params.bits & (1 << params.bits) - 1 for v in (expected, actual))
    slot = f"slot {index // params.m}, " * (name == "slots")
    return (
        f"{name} first differs at {slot}symbol {index % params.m}: expected {wanted}, actual {got}"
    )


def _number(value: int) -> str:
    return str(value) if value < 2**64 else hex(value)


def _shown(params: Params, name: str, value: int) -> str:
    """A register's value, with its field elements if it holds some."""
    from revcomp.netlist import ANCILLAS
    from revcomp.simulation.registers import split_symbols

    def vector(packed: int, count: int) -> str:
        return f"({','.join(map(str, split_symbols(packed, params.bits, count)))})"

    if name in ("err", "syn", "key"):
        return f"{_number(value)} {vector(value, params.n if name == 'syn' else params.m)}"
    if name == "tag":
        fields = split_symbols(value, params.m.bit_length(), params.tag_fields)
        return f"{_number(value)} ({','.join(map(str, fields))})"
    if name == "slots" and value:
        width = params.m * params.bits
        slots = split_symbols(value, width, -(-value.bit_length() // width))
        return f"{_number(value)} {''.join(vector(slot, params.m) for slot in slots)}"
    if name == ANCILLAS and value:
        ones = (f"{name}[{i}]" for i, bit in enumerate(reversed(f"{value:b}")) if bit == "1")
        more = value.bit_count() - _LISTED_BITS
        return f"ones at {','.join(islice(ones, _LISTED_BITS))}" + f" and {more} more" * (more > 0)
    return _number(value)


def _program() -> list[str]:
    """The words that start revcomp as it was started now; it need not be on the PATH."""
    script = sys.argv[0]
    if Path(script).stem != "revcomp":
        return [sys.executable, "-m", "revcomp"]
    found = shutil.which("revcomp")
    return ["revcomp" if found and os.path.realpath(found) == os.path.realpath(script) else script]


def replay_command(target: Target, inputs: Registers, max_gates: int | None) -> str:
    """The shell command that runs `inputs` through the same circuit, with nothing to default."""
    words = [*_program(), "run"]
    if target.file is not None:
        words.append(f"./{target.file}" if str(target.file).startswith("-") else str(target.file))
    flags = target.params.to_dict() | given(target.compiler) | {"part": target.part}
    flags["points"] = ",".join(map(str, target.params.points))
    if max_gates is not None:
        flags["max_gates"] = max_gates
    flags["state"] = ",".join(f"{name}={_number(value)}" for name, value in inputs.items())
    for name, value in flags.items():
        words += [f"--{name.replace('_', '-')}", str(value)]
    return shlex.join(words)
