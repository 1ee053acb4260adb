"""The two circuits around a decoder: the padded list, and the paper's canonical indexer."""

from __future__ import annotations

import math

from revcomp import ir
from revcomp.decoders.basis import Curve, View
from revcomp.decoders.code import Code, Group
from revcomp.decoders.fiber import Candidate, Decoder, list_fiber
from revcomp.decoders.shortlist import Entry, Shortlist, symbols_of

# An update holds its whole result on scratch wires, so a long vector is written in pieces.
_PIECE = 8


def _pieces(length: int, size: int = _PIECE) -> list[slice]:
    return [slice(start, start + size) for start in range(0, length, size)]


def masked(symbols: ir.Value, valid: ir.Value) -> ir.Value:
    return ir.select(valid, symbols, 0)


def spelled(code: Code, fiber: Shortlist, group: Group) -> ir.Value:
    """Each entry's symbols at some positions, and zeros for those that are not valid."""
    view = fiber.source.basis.at(code, group)
    return ir.stack([symbols_of(view, *entry) for entry in fiber.entries])


def decoder_program(code: Code, decode: Decoder) -> ir.Program:
    """slots ^= the fiber of `syn`, padded with zeros; valid[j] ^= (j < its size)."""

    def decoder(syn: ir.Value, slots: ir.Value, valid: ir.Value) -> None:
        fiber = list_fiber(code, decode, syn)
        entries = fiber.entries if isinstance(fiber, Shortlist) else fiber
        for slot, (_, filled) in enumerate(entries):
            ir.update(valid[slot], masked, filled, filled)
        if isinstance(fiber, Shortlist):
            for group in fiber.source.groups:
                ir.update(slots[: len(entries), list(group)], spelled, code, fiber, group)
            return
        for slot, (error, filled) in enumerate(fiber):
            for piece in _pieces(code.m):
                ir.update(slots[slot, piece], masked, error[piece], filled)

    field, slots = code.field, code.slots
    return ir.program(decoder, syn=field[code.n], slots=field[slots, code.m], valid=ir.Bit[slots])


def binary_digits(position: int, digits: int) -> ir.Value:
    return ir.constant([position >> digit & 1 for digit in range(digits)], ir.Bit)


def position_of(matches: list[ir.Value], digits: int) -> tuple[ir.Value, ir.Value]:
    """Which entry matches, and whether any does. At most one does."""
    position, found = ir.zeros(ir.Bit[digits]), ir.zeros(ir.Bit)
    for slot, match in enumerate(matches):
        position, found = position ^ (match & binary_digits(slot, digits)), found ^ match
    return position, found


def _pointed_at(idx: ir.Value, hit: ir.Value, slot: int, valid: ir.Value) -> ir.Value:
    wanted = binary_digits(slot, len(idx)), ir.constant([1, 1], ir.Bit)
    return ir.equal((idx, ir.stack([hit, valid])), wanted)


def locate(err: ir.Value, fiber: list[Candidate], digits: int) -> tuple[ir.Value, ir.Value]:
    one = ir.constant(1, ir.Bit)
    return position_of([ir.equal((err, valid), (e.integer(), one)) for e, valid in fiber], digits)


def entry_at(
    idx: ir.Value, hit: ir.Value, slot: int, symbols: ir.Value, valid: ir.Value
) -> ir.Value:
    """Some symbols of the entry in `slot`, if it is valid and `idx` and `hit` point at it."""
    return masked(symbols, _pointed_at(idx, hit, slot, valid))


def _index_vectors(
    code: Code, fiber: list[Candidate], err: ir.Value, idx: ir.Value, hit: ir.Value
) -> None:
    ir.update((idx, hit), locate, err, fiber, len(idx))
    for slot, (error, valid) in enumerate(fiber):
        for piece in _pieces(code.m):
            ir.update(err[piece], entry_at, idx, hit, slot, error[piece], valid)


@ir.function
def add_miss(misses: ir.Value, view: View, curve: Curve, err: ir.Value) -> ir.Value:
    return misses + ~ir.equal(err, view.symbols(curve).integer())


def count_misses(
    misses: list[ir.Value], part: tuple[Group, ir.Value], code: Code, fiber: Shortlist
) -> list[ir.Value]:
    view, pairs = fiber.source.basis.at(code, part[0]), zip(misses, fiber.curves, strict=True)
    return [add_miss(count, view, curve, part[1]) for count, curve in pairs]


def locate_curve(
    code: Code, err: ir.Value, fiber: Shortlist, digits: int
) -> tuple[ir.Value, ir.Value]:
    """An entry matches if it differs from `err` in none of the groups."""
    parts = [(group, err[list(group)]) for group in fiber.source.groups]
    zeros = [ir.zeros(ir.counter(len(parts)))] * len(fiber.entries)
    misses = zip(ir.fold(count_misses, zeros, parts, code, fiber), fiber.entries, strict=True)
    return position_of([(count == 0) & entry.valid for count, entry in misses], digits)


@ir.function
def chosen_entry(idx: ir.Value, hit: ir.Value, entries: list[Entry]) -> Entry:
    """The entry that `idx` points at, which is valid only if `hit` is set."""
    curve, valid = entries[0].curve, _pointed_at(idx, hit, 0, entries[0].valid)
    for slot, entry in enumerate(entries[1:], 1):
        pointed = _pointed_at(idx, hit, slot, entry.valid)
        curve, valid = ir.select(pointed, entry.curve, curve), valid ^ pointed
    return Entry(curve, valid)


def spelled_at(
    code: Code, fiber: Shortlist, group: Group, idx: ir.Value, hit: ir.Value
) -> ir.Value:
    entries = [chosen_entry(idx, hit, fiber.entries)]
    return spelled(code, fiber._replace(entries=entries), group)[0]


def _index_curves(
    code: Code, fiber: Shortlist, err: ir.Value, idx: ir.Value, hit: ir.Value
) -> None:
    ir.update((idx, hit), locate_curve, code, err, fiber, len(idx))
    for group in fiber.source.groups:
        ir.update(err[list(group)], spelled_at, code, fiber, group, idx, hit)


def is_cleared(err: ir.Value, valid: ir.Value) -> ir.Value:
    # A test holds a wire for each bit that it reads, so this one has two levels.
    pieces = _pieces(len(err), math.isqrt(len(err) // err.scalar.width) + 1)
    return valid & ~ir.stack([err[piece].any() for piece in pieces]).any()


def spelled_unless(
    code: Code, fiber: Shortlist, group: Group, idx: ir.Value, hit: ir.Value
) -> ir.Value:
    [(curve, valid)] = fiber.entries
    entries = [Entry(curve, valid ^ _pointed_at(idx, hit, 0, valid))]
    return spelled(code, fiber._replace(entries=entries), group)


def _index_curve(code: Code, fiber: Shortlist, err: ir.Value, idx: ir.Value, hit: ir.Value) -> None:
    """A single entry takes two passes, not three: subtract it, test for zero, and put it back."""
    for group in fiber.source.groups:
        ir.update(err[None, list(group)], spelled, code, fiber, group)
    ir.update(hit, is_cleared, err, fiber.entries[0].valid)
    for group in fiber.source.groups:
        ir.update(err[None, list(group)], spelled_unless, code, fiber, group, idx, hit)


def indexer_program(code: Code, decode: Decoder) -> ir.Program:
    """The lemma "Canonical reversible indexing": an error becomes its position in its fiber.

    XOR stands in for the paper's subtraction. It clears the same register, costs no Toffoli
    and is defined on invalid encodings too.
    """

    def indexer(err: ir.Value, syn: ir.Value, idx: ir.Value, hit: ir.Value) -> None:
        fiber = list_fiber(code, decode, syn)
        if not isinstance(fiber, Shortlist):
            _index_vectors(code, fiber, err, idx, hit)
        else:
            index = _index_curves if len(fiber.entries) > 1 else _index_curve
            index(code, fiber, err, idx, hit)

    field, digits = code.field, code.slots.bit_length() - 1
    return ir.program(indexer, err=field[code.m], syn=field[code.n], idx=ir.Bit[digits], hit=ir.Bit)
