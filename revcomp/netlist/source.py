"""What a netlist was compiled from: claims, which verification checks and never trusts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from revcomp.ir import Program
from revcomp.netlist.module import Module

FUNCTION, UPDATE = "function", "update"


class Purpose(NamedTuple):
    """What a module was built to compute, and what it is specialised to.

    | operation | arguments |
    |---|---|
    | `FUNCTION` | its graph |
    | `UPDATE` | its graph, and the width of each target |
    | that of a kernel, as the IR names it | types, attr, pattern, the first wire of each result |
    | a leaf of the arithmetic | numbers, flags and tuples of them |

    A pattern has ~c for an operand that is the constant c. For any other it has twice the first
    column that holds the same value, plus 1 if the kernel may overwrite it.
    """

    operation: str
    arguments: tuple[Any, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Source:
    """A program, and the purpose of each module of its netlist.

    `idle` has the kernels that take no gate, such as `x < 0`, and so are never called.
    """

    program: Program
    purposes: Mapping[Module, Purpose]
    idle: tuple[Purpose, ...] = ()
