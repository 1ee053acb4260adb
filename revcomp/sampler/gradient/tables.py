"""Tables as sums of monomials of their index, written with numpy: a sampler has thousands."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.arithmetic.logic import monomials
from revcomp.netlist import Builder, Kind, Module
from revcomp.netlist.builder import ONE, ZERO
from revcomp.netlist.module import Table
from revcomp.quantum import Block, Call, Gate, Gates

# The monomials of this many low index bits take 512 wires.
_MOST_LOW_BITS = 9


def _normal_form(values: NDArray[Any], low: int) -> NDArray[Any]:
    """Entry [h, l] says which output bits hold the monomial h 2^low + l."""
    digits = max(low, (len(values) - 1).bit_length())
    form = np.zeros(1 << digits, values.dtype)
    form[: len(values)] = values
    for place in range(digits):
        halves = form.reshape(-1, 2, 1 << place)
        halves[:, 1] ^= halves[:, 0]
    # The transform is triangular, so indices past the end need no monomial.
    form[len(values) :] = 0
    return form.reshape(-1, 1 << low)


@lru_cache(maxsize=256)
def _products(digits: int, masks: tuple[int, ...]) -> tuple[Module, Table]:
    """A module that leaves monomials after the index, and the wire of each mask, or -1 for 1."""
    b = Builder("monomials", digits)
    made = monomials(b, range(digits), masks)
    return b.finish(), np.array([ZERO if made[m] == ONE else made[m] for m in masks], np.int32)


def _cnots(controls: Table, targets: Any) -> Table:
    """A CNOT from each control, or an X where that is -1."""
    rows = np.full((len(controls), 4), -1, np.int32)
    rows[:, 0], rows[:, 1], rows[:, 3] = controls >= 0, controls, targets
    return rows


def lookup(digits: int, values: NDArray[Any], width: int) -> tuple[Module, Module]:
    """Two modules to run in turn: on the index, and on all the first's wires and `width` zeros.

    They leave `values[index]` there. Each high monomial multiplies a sum of low ones per output
    bit, as in `xor_table`, but the monomials are kept, so that measurements undo both modules.
    """
    count = len(values)

    def toffolis(low: int) -> int:
        return min(1 << low, count) - low + ((count - 1) >> low) * (1 + width)

    low = min(range(min(digits, _MOST_LOW_BITS) + 1), key=toffolis)
    form = _normal_form(values, low)
    highs, lows = (np.flatnonzero(form.any(axis=axis)) for axis in (1, 0))
    products, wires = _products(digits, (*lows.tolist(), *(highs << low).tolist()))
    low_wires, high_wires = wires[: len(lows)], wires[len(lows) :]
    out, gather = products.width, products.width + width

    places = np.arange(width, dtype=np.uint64)[:, None]
    terms = (form[highs][:, None, lows].astype(np.uint64) >> places & np.uint64(1)).astype(bool)
    place, member = np.nonzero(terms[highs == 0].any(axis=0))
    plain = _cnots(low_wires[member], out + place)

    high, place = np.nonzero(terms.any(axis=2) & (highs > 0)[:, None])
    # Row t takes `gather` from one sum to the next, and its last column is the Toffoli.
    steps = np.zeros((len(high) + 1, len(lows) + 1), bool)
    steps[:-1, :-1] = terms[high, place]
    steps[1:, :-1] ^= terms[high, place]
    steps[:-1, -1] = True
    member = np.nonzero(steps)[1]
    rows = _cnots(np.append(low_wires, gather)[member], gather)
    product = member == len(lows)
    rows[product, 0], rows[product, 2], rows[product, 3] = Kind.CCX, high_wires[high], out + place
    ops = np.concatenate([plain, rows])
    return products, Module("table", gather + 1, 1, ops, sums=range(out, gather))


def signs(negative: NDArray[np.bool_]) -> Block:
    """On (index, control): negate where `negative[index]` and the control are set.

    A CZ multiplies a low monomial by a high one, and only the high ones hold the control.
    """
    digits = (len(negative) - 1).bit_length()
    low = (digits + 1) // 2
    form = _normal_form(negative, low)
    masks = (*range(1 << low), *range(1 << digits, 2 << digits, 1 << low))
    products, wires = _products(digits + 1, masks)
    high, column = np.nonzero(np.pad(form, ((0, 0), (1, 1)), constant_values=True))
    rows = _cnots(
        np.pad(wires[: 1 << low], 1, constant_values=-1)[column], wires[high + (1 << low)]
    )
    rows[(column == 0) | (column > 1 << low), 0] = Gate.H
    every = np.arange(products.width, dtype=np.int32)
    parts = Call(products, every), Gates.of(rows), Call(products, every, inverse=True)
    return Block("signs", products.width, parts)
