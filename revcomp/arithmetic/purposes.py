"""What each module was built to compute, for verification to check. Files do not keep it."""

from __future__ import annotations

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from revcomp.netlist import Module


class Purpose(NamedTuple):
    """An IR operation or a leaf of the arithmetic, and what the module is specialised to."""

    operation: str
    arguments: tuple[Any, ...]


PURPOSES: WeakKeyDictionary[Module, Purpose] = WeakKeyDictionary()


def recorded(module: Module, operation: str, *arguments: Any) -> Module:
    """`module`, with its purpose on record for as long as it lives."""
    PURPOSES[module] = Purpose(operation, arguments)
    return module
