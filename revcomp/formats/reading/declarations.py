"""Apply what a file declares about its wires. Each function returns new metadata."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist.ports import (
    LABELS,
    ORIGINS,
    PORTS,
    Ports,
    declared_labels,
    declared_origins,
    declared_ports,
    wire_array,
)

Labels = tuple[Sequence[str] | None, Sequence[str] | None]


def with_origin(metadata: Mapping[str, Any], origin: str) -> dict[str, Any]:
    """Record a phrase for the assumptions of a verdict."""
    return {**metadata, ORIGINS: list(dict.fromkeys([*declared_origins(metadata), origin]))}


def with_ports(
    registers: Mapping[str, int],
    metadata: Mapping[str, Any],
    ports: Ports,
    labels: Labels,
    origin: str,
) -> dict[str, Any]:
    """Put these ports, with the labels of their inputs and outputs, in place of any others."""
    made = with_origin(metadata, origin) | {PORTS: ports.to_json()}
    made.pop(LABELS, None)
    sides = zip(("inputs", "outputs"), labels, strict=True)
    if given := {side: list(names) for side, names in sides if names is not None}:
        made[LABELS] = given
    declared_labels(made, declared_ports(registers, made))
    return made


def with_zeros(
    registers: Mapping[str, int], metadata: Mapping[str, Any], wires: Collection[int], origin: str
) -> dict[str, Any]:
    """The wires start at zero, and end as they did."""
    return _zeroed(registers, metadata, wires, origin, restored=False)


def with_ancillas(
    registers: Mapping[str, int], metadata: Mapping[str, Any], wires: Collection[int], origin: str
) -> dict[str, Any]:
    """The wires start at zero, and must end at zero."""
    return _zeroed(registers, metadata, wires, origin, restored=True)


def _zeroed(
    registers: Mapping[str, int],
    metadata: Mapping[str, Any],
    wires: Collection[int],
    origin: str,
    *,
    restored: bool,
) -> dict[str, Any]:
    if not len(wires):
        return dict(metadata)
    old, zeros = declared_ports(registers, metadata), wire_array(list(wires))
    ending = zeros if restored else zeros[:0]
    fed, kept = ~np.isin(old.inputs, zeros), ~np.isin(old.outputs, ending)
    new = replace(
        old,
        inputs=old.inputs[fed],
        ones=old.ones[~np.isin(old.ones, zeros)],
        outputs=old.outputs[kept],
        clean=np.append(old.clean, np.setdiff1d(ending, old.clean)),
    )
    if new.to_json() == old.to_json():
        return dict(metadata)
    first, last = (
        None if names is None else [names[index] for index in np.flatnonzero(stays)]
        for names, stays in zip(declared_labels(metadata, old), (fed, kept), strict=True)
    )
    return with_ports(registers, metadata, new, (first, last), origin)


def with_layout(
    registers: Mapping[str, int],
    metadata: Mapping[str, Any],
    starts: Sequence[int],
    ends: Sequence[int | None],
    origin: str,
    *,
    labels: Sequence[str] | None = None,
    ancillas: Collection[int] = (),
    garbage: Collection[int] = (),
) -> dict[str, Any]:
    """Logical qubit i starts on wire `starts[i]` and ends on `ends[i]`. Earlier ports are dropped.

    `ancillas` and `garbage` list logical qubits. Every other wire starts at zero and must end at
    zero, unless an end is None: that qubit could lie on any of them, so they are all garbage.
    """
    width = sum(registers.values())
    known = [wire for wire in ends if wire is not None]
    if len(ends) != len(starts):
        raise InputError(f"{origin} has {len(starts)} starts but {len(ends)} ends")
    for wires in (starts, known):
        if len(set(wires)) < len(wires) or not all(0 <= wire < width for wire in wires):
            raise InputError(f"{origin} must name distinct qubits in 0..{width - 1}")
    zeros, dropped = set(ancillas), set(garbage)
    fed = [qubit for qubit in range(len(starts)) if qubit not in zeros]
    kept = [qubit for qubit in fed if qubit not in dropped and ends[qubit] is not None]
    clean = wire_array([ends[qubit] for qubit in zeros - dropped if ends[qubit] is not None])
    spare = np.setdiff1d(np.arange(width if len(known) == len(ends) else 0), known)
    ports = Ports(
        inputs=wire_array([starts[qubit] for qubit in fed]),
        ones=wire_array([]),
        outputs=wire_array([ends[qubit] for qubit in kept]),
        clean=np.union1d(clean, spare),
        added=wire_array([]),
    )
    first, last = (None if labels is None else [labels[q] for q in side] for side in (fed, kept))
    return with_ports(registers, metadata, ports, (first, last), origin)
