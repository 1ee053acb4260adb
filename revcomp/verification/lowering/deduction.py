"""A proof of a module's contract that runs no operands: it reasons about the gates and calls."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from revcomp.netlist import Module
from revcomp.netlist.source import Purpose

Purposes = Mapping[Module, Purpose]


class Deduction(NamedTuple):
    """If `holds()` is true and each of the `premises` meets its contract, so does the module.

    That covers its results, the operands that it keeps, its scratch, and every mark and claim of
    sums at or below it. False shows nothing. `seconds` is an estimate, made without the work.
    """

    seconds: float
    premises: Collection[Module]
    holds: Callable[[], bool]


# It gives None for a module that it is not meant for.
Prover = Callable[[Module, Purposes], Deduction | None]


class Unproved(Exception):
    """The argument does not go through, which shows nothing about the module."""


def require(condition: object) -> None:
    if not condition:
        raise Unproved


def attempt(argument: Callable[[], None]) -> bool:
    try:
        argument()
    except Unproved:
        return False
    return True
