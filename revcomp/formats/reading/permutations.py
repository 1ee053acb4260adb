"""Recognise Toffoli circuits that are written with Hadamards, or with controlled V gates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from revcomp.netlist.module import Table
from revcomp.quantum import Gate

# Two further kinds of row: the square root of CNOT, and its inverse.
CV, CV_INVERSE = len(Gate), len(Gate) + 1

# A function of the wires with values mod 4, as a coefficient for each product of wires.
Polynomial = dict[frozenset[int], int]
# A gate of the X family: its kind (CCX unless it is marked), its controls and its target.
Flip = tuple[Gate, list[int], int]

# Past this many pending terms the V gates are kept, so that the work stays linear in the gates.
_MAX_TERMS = 1024


def without_hadamards(rows: Table) -> Table | None:
    """The same circuit in gates of the X family and V, if its Hadamards cancel.

    Every X-family gate is a controlled Z with H on both sides of its target. Move all
    Hadamards to the end, where they must cancel. A gate is then a permutation when exactly one
    of its wires is left between Hadamards, and that wire is its target.
    """
    kind = rows[:, 0]
    if kind.max(initial=0) <= Gate.UNAND:
        return rows
    if ((kind > Gate.Z) & (kind < CV)).any():
        return None
    hadamard = kind == Gate.H
    places = np.sort(rows[hadamard, 3].astype(np.int64) << 32 | np.flatnonzero(hadamard))
    if len(places) % 2 or (places[::2] >> 32 != places[1::2] >> 32).any():
        return None
    kept = np.flatnonzero(~hadamard)
    rows = rows[kept]
    # Each wire has an even number of Hadamards, so those of lower wires leave the parity alone.
    between = np.searchsorted(places, rows[:, 1:].astype(np.int64) << 32 | kept[:, None]) % 2 == 1
    moved = between.any(axis=1)
    is_z = rows[:, 0] == Gate.Z
    between[:, 2] ^= ~is_z
    if (between.sum(axis=1) != 1).any() or (moved & (rows[:, 0] >= CV)).any():
        return None
    for column in (1, 2):
        turned = between[:, column - 1]
        rows[turned, column], rows[turned, 3] = rows[turned, 3], rows[turned, column]
    rows[is_z, 0] = Gate.X
    rows[moved & (rows[:, 2] >= 0), 0] = Gate.CCX
    return rows


def without_roots(rows: Table) -> list[Flip] | None:
    """The same circuit without V gates, if they pair up into NOTs before a wire is read.

    Invariant: the circuit so far is the flips so far, then on each wire V to the power that
    `owed` gives as a function of the flipped values. V squared is NOT, so a term with the
    coefficient 2 is a flip; paying it at once keeps the polynomials short.
    """
    flips: list[Flip] = []
    owed: dict[int, Polynomial] = {}

    def flip(kind: Gate, controls: list[int], target: int) -> None:
        flips.append((Gate.CCX if target in owed else kind, controls, target))
        for wire, power in owed.items():
            if any(target in term for term in power):
                owed[wire] = _substituted(power, target, frozenset(controls))

    for kind, first, second, target in rows.tolist():
        controls = [wire for wire in (first, second) if wire >= 0]
        if any(wire in owed for wire in controls):
            return None
        if kind < CV:
            flip(Gate(max(kind, Gate.CCX)), controls, target)
        else:
            power, term = owed.setdefault(target, {}), frozenset(controls)
            if total := (power.pop(term, 0) + (1 if kind == CV else -1)) % 4:
                power[term] = total
        for _ in range(_MAX_TERMS):
            if sum(map(len, owed.values())) > _MAX_TERMS:
                return None
            if (due := next(_even_terms(owed), None)) is None:
                break
            wire, term = due
            del owed[wire][term]
            flip(Gate.CCX, sorted(term), wire)
        for wire in [wire for wire, power in owed.items() if not power]:
            del owed[wire]
    return None if owed else flips


def _even_terms(owed: dict[int, Polynomial]) -> Iterator[tuple[int, frozenset[int]]]:
    """Each wire and product that can be paid as a flip; a wire cannot control its own."""
    for wire, power in owed.items():
        yield from (
            (wire, term) for term, value in power.items() if value == 2 and wire not in term
        )


def _substituted(power: Polynomial, wire: int, controls: frozenset[int]) -> Polynomial:
    """Put w xor c = w + c - 2wc for the wire w, where c is the product of the controls."""
    result: Polynomial = defaultdict(int, power)
    for term, value in power.items():
        if wire in term:
            result[term - {wire} | controls] += value
            result[term | controls] -= 2 * value
    return {term: value % 4 for term, value in result.items() if value % 4}
