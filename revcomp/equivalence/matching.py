"""Put the inputs and outputs of two circuits in one order.

Measurements pair outputs first. Then come labels, register names, and last the order of the wires.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from revcomp.equivalence.side import Side
from revcomp.errors import InputError
from revcomp.netlist.ports import Wires

_HOW = {"label": "by label", "name": "by register name", "order": "in order"}

# The wire in each bit that is written, by (register, index) or a stand-in for that.
Bits = dict[tuple[str, int], int]


class Matched(NamedTuple):
    """Both circuits measure their first `measured` outputs. `phrases` say what was assumed."""

    a: Side
    b: Side
    matching: str
    measured: int
    phrases: list[str]


def match_wires(a: Side, b: Side, partial: bool) -> Matched:
    """With `partial`, a circuit that measures has no other outputs and no clean wires."""
    b, inputs, outputs = _by_labels(a, b)
    ours, theirs = _bits(a, b)
    if partial and not (ours or theirs):
        raise InputError("--partial compares measured qubits, but neither circuit measures any")
    pairs = list(dict.fromkeys((wire, theirs[bit]) for bit, wire in ours.items() if bit in theirs))
    shared = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    if any(len(set(wires)) < len(wires) for wires in shared):
        raise InputError("one circuit measures a qubit into two bits, where the other measures two")
    a, b = _read_out(a, ours, shared[0], partial), _read_out(b, theirs, shared[1], partial)
    phrases = [f"inputs are matched {_HOW[inputs]}"]
    rest = len(a.ports.outputs) > len(pairs)
    if pairs:
        phrases.append("outputs that both circuits measure are matched by their classical bits")
    if rest:
        phrases.append(f"{'other ' * bool(pairs)}outputs are matched {_HOW[outputs]}")
    for name, bits, wires in zip("AB", (ours, theirs), shared, strict=True):
        if set(bits.values()) - set(wires):
            phrases.append(
                f"measurements that only {name} makes put its outputs in the order of their "
                "bits, and are otherwise left out"
            )
    if partial:
        phrases.append("in a circuit that measures, unmeasured qubits are garbage (--partial)")
    matching = "measurement" if pairs else outputs if inputs == "order" else inputs
    return Matched(a, b, matching, len(pairs), phrases)


def _register_labels(side: Side) -> list[list[str]] | None:
    """Such as x[2] for the third input, or output, in x; unless the file orders them otherwise."""
    ports, registers = side.ports, side.circuit.registers
    free = np.setdiff1d(np.arange(side.circuit.qubits), ports.clean)
    plain = np.array_equal(ports.inputs, free) and np.array_equal(ports.outputs, free)
    ends, labels = np.cumsum(list(registers.values())), []
    for wires in (ports.inputs, ports.outputs):
        if (np.diff(wires) < 0).any() or not (plain or len(registers) > 1):
            return None
        counts = zip(registers, np.diff(np.searchsorted(wires, ends), prepend=0), strict=True)
        labels.append([f"{name}[{index}]" for name, count in counts for index in range(count)])
    return labels


def _places(ours: Sequence[str] | None, theirs: Sequence[str] | None) -> list[int] | None:
    """Where each of our labels lies among theirs, if they are the same and distinct."""
    if ours is None or theirs is None or len(ours) != len(theirs):
        return None
    place = {label: index for index, label in enumerate(theirs)}
    if len(place) < len(theirs) or place.keys() != set(ours):
        return None
    return [place[label] for label in ours]


def _by_labels(a: Side, b: Side) -> tuple[Side, str, str]:
    """B in the order of A, and how its inputs and its outputs were placed."""
    found = [_places(*pair) for pair in zip(a.labels, b.labels, strict=True)]
    how = ["label" if places else "order" for places in found]
    if not any(found):
        # A layout labels its qubits with the registers of the circuit that was transpiled.
        ours, theirs = (_register_labels(side) or (None, None) for side in (a, b))
        for first, second in ((a.labels, theirs), (ours, b.labels), (ours, theirs)):
            named = [_places(*pair) for pair in zip(first, second, strict=True)]
            if None not in named and any(named):
                found, how = named, ["name", "name"]
                break
    inputs, outputs = (
        wires[places] if places else wires
        for wires, places in zip((b.ports.inputs, b.ports.outputs), found, strict=True)
    )
    return b.with_ports(inputs=inputs, outputs=outputs), how[0], how[1]


def _bits(a: Side, b: Side) -> tuple[Bits, Bits]:
    """Classical bits go by name. Under other names they go by place, or else by their order."""
    readouts = [side.circuit.final_measurements() for side in (a, b)]
    if not (readouts[0].keys() <= readouts[1].keys() or readouts[1].keys() <= readouts[0].keys()):
        joined = [[wire for wires in each.values() for wire in wires] for each in readouts]
        alike = len(joined[0]) == len(joined[1])
        readouts = [{"": tuple(wire for wire in each if alike or wire >= 0)} for each in joined]
    ours, theirs = (
        {
            (name, index): wire
            for name, wires in readout.items()
            for index, wire in enumerate(wires)
            if wire >= 0
        }
        for readout in readouts
    )
    if not (ours.keys() <= theirs.keys() or theirs.keys() <= ours.keys()):
        first, second = (
            "{}[{}]".format(*min(one.keys() - other.keys()))
            for one, other in ((ours, theirs), (theirs, ours))
        )
        raise InputError(
            f"the circuits measure into different bits: only A writes bit {first:.60}, and only B "
            f"{second:.60}; --all-wires leaves measurements out"
        )
    return ours, theirs


def _read_out(side: Side, bits: Bits, shared: list[int], partial: bool) -> Side:
    """The side with `shared` as its first outputs, even if they were declared as none."""
    if not bits:
        return side
    ports, taken = side.ports, set(shared)
    own = np.array([wire for wire in dict.fromkeys(bits.values()) if wire not in taken], int)
    rest: Wires = ports.outputs[~np.isin(ports.outputs, shared)]
    rest[np.isin(rest, own)] = own[np.isin(own, rest)]
    if partial:
        return side.with_ports(outputs=np.append(shared, own), clean=ports.added)
    clean = ports.clean[~np.isin(ports.clean, shared)]
    return side.with_ports(outputs=np.append(shared, rest), clean=clean)
