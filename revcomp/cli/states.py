"""One basis state on the command line: read from `--state`, shown, and replayed."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from collections.abc import Mapping
from itertools import islice
from pathlib import Path

from revcomp.cli.flags import given
from revcomp.cli.output import say_table
from revcomp.cli.target import Target
from revcomp.errors import InputError
from revcomp.params import Params

Registers = Mapping[str, int]

_LISTED_BITS = 8


def parse_state(text: str) -> dict[str, int]:
    state: dict[str, int] = {}
    for item in text.split(","):
        name, _, value = (word.strip() for word in item.partition("="))
        if name in state:
            raise InputError(f"--state must name each register once; {name!r} is repeated")
        try:
            state[name] = int(value, 10 if value.isdecimal() else 0)
        except ValueError:
            raise InputError(f"--state must be like err=83,syn=0x1f; got {item!r}") from None
    return state


def say_comparison(
    params: Params, inputs: Registers, expected: Registers, actual: Registers
) -> None:
    rows = [["register", "input", "expected", "actual", ""]]
    for name in expected:
        values = (inputs.get(name, 0), expected[name], actual[name])
        flag = "<- differs" if expected[name] != actual[name] else ""
        rows.append([name, *(_shown(params, name, value) for value in values), flag])
    say_table(rows, "<<<<<")


def _number(value: int) -> str:
    return str(value) if value < 2**64 else hex(value)


def _shown(params: Params, name: str, value: int) -> str:
    """A register's value, with its field elements if it holds some."""
    from revcomp.netlist import ANCILLAS
    from revcomp.simulation.registers import split_symbols

    def vector(packed: int, count: int) -> str:
        return f"({','.join(map(str, split_symbols(packed, params.bits, count)))})"

    if name in ("err", "syn"):
        return f"{_number(value)} {vector(value, params.m if name == 'err' else params.n)}"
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
        flags["max-gates"] = max_gates
    flags["state"] = ",".join(f"{name}={_number(value)}" for name, value in inputs.items())
    for name, value in flags.items():
        words += [f"--{name}", str(value)]
    return shlex.join(words)
