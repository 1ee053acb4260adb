"""Compare circuits that have classical bits or a sign.

Both are wires to every method. That is sound if they are paired with wires of their own kind.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from revcomp.equivalence.side import Side
from revcomp.errors import InputError
from revcomp.netlist import Builder, Module, Netlist
from revcomp.netlist.kinds import CLASSICAL, SIGN
from revcomp.netlist.ports import LABELS, PORTS
from revcomp.quantum import QuantumNetlist

Circuit = Netlist | QuantumNetlist

_NAMES = {"": "a qubit", CLASSICAL: "a classical bit", SIGN: "the sign"}
_HINT = "--all-wires takes every wire as a qubit"


def _kinds(circuit: Circuit) -> Mapping[str, str]:
    return circuit.kinds if isinstance(circuit.top, Module) else {}


def with_signs(first: Circuit, second: Circuit) -> tuple[Circuit, Circuit]:
    """If only one circuit has a sign, the other gets one that no gate flips."""
    return _signed_like(first, second), _signed_like(second, first)


def _signed_like(circuit: Circuit, other: Circuit) -> Circuit:
    signs = [name for name, kind in _kinds(other).items() if kind == SIGN]
    if not signs or SIGN in _kinds(circuit).values():
        return circuit
    name = signs[0]
    if not isinstance(circuit, Netlist) or {PORTS, LABELS} & circuit.metadata.keys():
        raise InputError(
            "a circuit with a sign is compared only with a permutation that declares no constants, "
            f"garbage or labels; {_HINT}"
        )
    if name in circuit.registers:
        raise InputError(f"{name!r} is the sign in one circuit and qubits in the other; {_HINT}")
    registers = list(circuit.registers.items())
    place = list(other.registers).index(name)
    wire = sum(width for _, width in registers[:place])
    registers.insert(place, (name, 1))
    top = Builder(circuit.top.name, circuit.width + 1)
    top.call(circuit.top, [each for each in range(circuit.width + 1) if each != wire])
    kinds = {**circuit.kinds, name: SIGN}
    return replace(circuit, top=top.finish(), registers=dict(registers), kinds=kinds)


def _of_wires(circuit: Circuit, side: Side) -> NDArray[np.str_]:
    registers = side.circuit.registers
    kinds = np.array([_kinds(circuit).get(name, "") for name in registers], str)
    return np.repeat(kinds, list(registers.values()))


def matched_kinds(circuits: Sequence[Circuit], sides: Sequence[Side], all_wires: bool) -> list[str]:
    """Refuse a pairing of unlike wires, and say what is assumed of the others."""
    present = {kind for circuit in circuits for kind in _kinds(circuit).values()}
    if not present:
        return []
    if all_wires:
        return ["classical bits and the sign are taken as qubits (--all-wires)"]
    kinds = [_of_wires(*pair) for pair in zip(circuits, sides, strict=True)]
    for each, side in zip(kinds, sides, strict=True):
        free = np.intersect1d(side.ports.inputs, side.ports.outputs)
        if len(np.setdiff1d(np.flatnonzero(each != ""), free)):
            raise InputError("a classical bit or the sign cannot be a constant, ancilla or garbage")
    for end in ("inputs", "outputs"):
        ours, theirs = (kinds[index][getattr(sides[index].ports, end)] for index in (0, 1))
        if len(unlike := np.flatnonzero(ours != theirs)):
            wire = sides[0].spelled(getattr(sides[0].ports, end)[unlike[:1]])
            raise InputError(
                f"{wire} is {_NAMES[ours[unlike[0]]]} in A, and is matched with "
                f"{_NAMES[theirs[unlike[0]]]} in B; {_HINT}"
            )
    phrases = {
        CLASSICAL: "classical bits are matched with classical bits, and take every value",
        SIGN: "signs must agree on every state, so even a global -1 is a difference",
    }
    return [phrase for kind, phrase in phrases.items() if kind in present]
