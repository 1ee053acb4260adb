"""The question that every method answers, and what is assumed in asking it.

Two circuits are equivalent if they are the same channel from their inputs to their outputs, with
garbage traced out and measured outputs dephased. If there is garbage and both compute classical
functions, they need only agree on basis states.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from revcomp.equivalence.kinds import matched_kinds, with_signs
from revcomp.equivalence.matching import match_wires
from revcomp.equivalence.side import Side, side_of
from revcomp.errors import InputError
from revcomp.netlist import ANCILLAS, Netlist
from revcomp.netlist.ports import Wires, declared_origins
from revcomp.quantum import QuantumNetlist

__all__ = ["BASIS_ONLY", "DEFAULT_TOLERANCE", "Problem", "Side", "pair_up", "paired_by_name"]

DEFAULT_TOLERANCE = 1e-9
BASIS_ONLY = "both circuits compute classical functions, so only basis states are compared"

_SHOWN = 60


@dataclass(frozen=True)
class Problem:
    """The sides must agree on their outputs, and each must return its clean wires to zero.

    `measured` says of each shared output whether both circuits measure it at the end.
    Amplitudes that differ by at most `tolerance` count as equal.
    """

    a: Side
    b: Side
    matching: str
    measured: NDArray[np.bool_]
    tolerance: float = DEFAULT_TOLERANCE
    assumptions: tuple[str, ...] = ()

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.a, self.b

    @property
    def inputs(self) -> int:
        return len(self.a.ports.inputs)

    @property
    def gates(self) -> int:
        return sum(side.circuit.gate_count for side in self.sides)

    @property
    def has_garbage(self) -> bool:
        return self.a.has_garbage or self.b.has_garbage


def pair_up(
    first: Netlist | QuantumNetlist,
    second: Netlist | QuantumNetlist,
    all_wires: bool = False,
    *,
    partial: bool = False,
    ancillas_a: str | None = None,
    ancillas_b: str | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Problem:
    if not all_wires:
        first, second = with_signs(first, second)
    a = side_of(first, all_wires, "--ancillas-a", ancillas_a)
    b = side_of(second, all_wires, "--ancillas-b", ancillas_b)
    a, b, matching, measured, phrases = match_wires(a, b, partial)
    _check_widths(a, b, all_wires, partial)
    phrases += matched_kinds((first, second), (a, b), all_wires)
    if all_wires:
        phrases.append(
            "constants, garbage, layouts, labels and measurements are left out (--all-wires)"
        )
    phrases += [*_declared("A", a, all_wires), *_declared("B", b, all_wires)]
    if not (a.is_classical and b.is_classical):
        a, b = _without_idle_garbage(a, b)
        phrases.append(
            f"{'phases between outcomes are' if measured else 'a global phase is'} left out"
        )
    elif a.has_garbage or b.has_garbage:
        phrases.append(BASIS_ONLY)
    flags = np.arange(len(a.ports.outputs)) < measured
    return Problem(a, b, matching, flags, tolerance, tuple(phrases))


def paired_by_name(problem: Problem) -> bool:
    """Whether `anc` is clean, and each other wire is an input and an output with its namesake."""
    a, b = problem.sides
    names = [name for name in a.circuit.registers if name != ANCILLAS]
    if any(len(a.circuit.wires(name)) != len(b.circuit.wires(name)) for name in names):
        return False
    places = []
    for side in problem.sides:
        data = [wire for name in names for wire in side.circuit.wires(name)]
        ports, place = side.ports, np.full(side.circuit.qubits, -1)
        place[data] = np.arange(len(data))
        places += [place[ports.inputs], place[ports.outputs]]
        if side.has_garbage or ports.clean.tolist() != list(side.circuit.wires(ANCILLAS)):
            return False
        if len(ports.ones) or not np.array_equal(np.sort(places[-1]), np.arange(len(data))):
            return False
    return all(np.array_equal(places[0], other) for other in places[1:])


def _check_widths(a: Side, b: Side, all_wires: bool, partial: bool) -> None:
    (a_in, a_out), (b_in, b_out) = ((len(s.ports.inputs), len(s.ports.outputs)) for s in (a, b))
    if (a_in, a_out) == (b_in, b_out):
        return
    wider, flag = (a, "--ancillas-a") if (a_in, a_out) > (b_in, b_out) else (b, "--ancillas-b")
    if all_wires:
        raise InputError(
            f"--all-wires needs circuits of one width; got {a_in} and {b_in} wires; "
            f"without it, {flag} WIRES declares clean ancillas"
        )
    idle = np.intersect1d(wider.idle_wires(), wider.ports.inputs)
    spelled = wider.spelled(idle)
    if 0 < len(idle) == abs(a_in - b_in) and len(spelled) <= _SHOWN:
        hints = [f"{flag} '{spelled}' declares the idle wires as clean ancillas"]
    else:
        hints = [f"{flag} WIRES declares clean ancillas"]
    if not partial:
        hints.append("--partial makes unmeasured qubits garbage")
    if len({side.circuit.qubits - len(side.ports.added) for side in (a, b)}) == 1:
        hints.append("--all-wires compares whole permutations")
    raise InputError(
        f"the circuits declare different things: {a_in} inputs and {a_out} outputs against "
        f"{b_in} and {b_out}; {', '.join(hints)}"
    )


def _declared(name: str, side: Side, all_wires: bool) -> Iterator[str]:
    """What is taken for granted about a side's wires, and on whose word."""

    def listed(wires: Wires) -> str:
        spelled = side.spelled(wires)
        return spelled if len(spelled) <= _SHOWN else f"{len(wires):,} wires"

    ports = side.ports
    given = np.concatenate([ports.inputs, ports.ones, ports.added])
    zeros = np.setdiff1d(np.arange(side.circuit.qubits), given)
    clean = np.setdiff1d(ports.clean, ports.added)
    for wires, what in (
        (np.intersect1d(zeros, clean), "clean ancillas, which start and must end at 0"),
        (np.setdiff1d(zeros, clean), "wires that start at 0"),
        (ports.ones, "wires that start at 1"),
        (np.setdiff1d(clean, zeros), "wires that must end at 0"),
        (side.garbage, "garbage"),
    ):
        if len(wires):
            yield f"{name} has {what}: {listed(wires)}"
    if side.probes:
        yield f"each measured AND of {name} is taken as a Toffoli that must clear its target"
    if (origins := declared_origins(side.circuit.metadata)) and not all_wires:
        yield f"{name} is read with {', '.join(origins):.300}"


def _without_idle_garbage(a: Side, b: Side) -> tuple[Side, Side]:
    """A wire that no gate touches must not bring in the weaker rule for garbage."""
    if not (a.has_garbage or b.has_garbage):
        return a, b
    idle = [np.intersect1d(side.idle_wires(), side.garbage) for side in (a, b)]
    fed = ~(np.isin(a.ports.inputs, idle[0]) & np.isin(b.ports.inputs, idle[1]))

    def without(side: Side, wires: Wires) -> Side:
        ports = side.ports
        wires = np.setdiff1d(wires, ports.inputs[fed])
        return replace(side, idle_ones=np.intersect1d(ports.ones, wires)).with_ports(
            inputs=ports.inputs[fed],
            ones=np.setdiff1d(ports.ones, wires),
            clean=np.append(ports.clean, wires),
        )

    return without(a, idle[0]), without(b, idle[1])
