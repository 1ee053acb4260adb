"""The two circuits around a decoder: the padded list, and the paper's canonical indexer."""

from __future__ import annotations

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate, Decoder, list_fiber

# An update holds its whole result on scratch wires, so a long vector is written in pieces.
_PIECE = 8


def _pieces(length: int) -> list[slice]:
    return [slice(start, start + _PIECE) for start in range(0, length, _PIECE)]


def masked(symbols: ir.Value, valid: ir.Value) -> ir.Value:
    return ir.select(valid, symbols, 0)


def decoder_program(code: Code, decode: Decoder) -> ir.Program:
    """slots ^= the fiber of `syn`, padded with zeros; valid[j] ^= (j < its size)."""

    def decoder(syn: ir.Value, slots: ir.Value, valid: ir.Value) -> None:
        fiber = list_fiber(code, decode, syn)
        for slot, entry in enumerate(fiber):
            ir.update(valid[slot], masked, entry.valid, entry.valid)
            for piece in _pieces(code.m):
                ir.update(slots[slot, piece], masked, entry.error[piece], entry.valid)

    field, slots = code.field, code.slots
    return ir.program(decoder, syn=field[code.n], slots=field[slots, code.m], valid=ir.Bit[slots])


def _binary(position: int, digits: int) -> ir.Value:
    return ir.constant([position >> digit & 1 for digit in range(digits)], ir.Bit)


def locate(err: ir.Value, fiber: list[Candidate], digits: int) -> tuple[ir.Value, ir.Value]:
    """The position of `err` in the list, and whether it is there. At most one entry matches."""
    position, found = ir.zeros(ir.Bit[digits]), ir.zeros(ir.Bit)
    for slot, (error, valid) in enumerate(fiber):
        matches = ir.equal((err, valid), (error.integer(), ir.constant(1, ir.Bit)))
        position = position ^ (matches & _binary(slot, digits))
        found = found ^ matches
    return position, found


def entry_at(
    idx: ir.Value, hit: ir.Value, slot: int, symbols: ir.Value, valid: ir.Value
) -> ir.Value:
    """Some symbols of the entry in `slot`, if it is valid and `idx` and `hit` point at it."""
    wanted = _binary(slot, len(idx)), ir.constant([1, 1], ir.Bit)
    return masked(symbols, ir.equal((idx, ir.stack([hit, valid])), wanted))


def indexer_program(code: Code, decode: Decoder) -> ir.Program:
    """The lemma "Canonical reversible indexing": an error becomes its position in its fiber.

    XOR stands in for the paper's subtraction. It clears the same register, costs no Toffoli
    and is defined on invalid encodings too.
    """

    def indexer(err: ir.Value, syn: ir.Value, idx: ir.Value, hit: ir.Value) -> None:
        fiber = list_fiber(code, decode, syn)
        ir.update((idx, hit), locate, err, fiber, len(idx))
        for slot, (error, valid) in enumerate(fiber):
            for piece in _pieces(code.m):
                ir.update(err[piece], entry_at, idx, hit, slot, error[piece], valid)

    field, digits = code.field, code.slots.bit_length() - 1
    return ir.program(indexer, err=field[code.m], syn=field[code.n], idx=ir.Bit[digits], hit=ir.Bit)
