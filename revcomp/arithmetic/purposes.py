"""What each module was built to compute. A netlist takes its own share along, as its source."""

from __future__ import annotations

from typing import Any
from weakref import WeakKeyDictionary

from revcomp.netlist import Module
from revcomp.netlist.source import Purpose

PURPOSES: WeakKeyDictionary[Module, Purpose] = WeakKeyDictionary()


def recorded(module: Module, operation: str, *arguments: Any) -> Module:
    """`module`, with its purpose on record for as long as it lives."""
    PURPOSES[module] = Purpose(operation, arguments)
    return module
