"""The two circuits around a decoder: the padded list, and the paper's canonical indexer."""

from __future__ import annotations

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate, Decoder, list_fiber


def write_list(fiber: list[Candidate]) -> tuple[ir.Value, ir.Value]:
    slots = ir.stack([ir.select(valid, error, 0) for error, valid in fiber])
    return slots, ir.stack([valid for _, valid in fiber])


def decoder_program(code: Code, decode: Decoder) -> ir.Program:
    """slots ^= the fiber of `syn`, padded with zeros; valid[j] ^= (j < its size)."""

    def decoder(syn: ir.Value, slots: ir.Value, valid: ir.Value) -> None:
        fiber = list_fiber(code, decode, syn)
        ir.update((slots[: len(fiber)], valid[: len(fiber)]), write_list, fiber)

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


def entry_at(idx: ir.Value, hit: ir.Value, fiber: list[Candidate]) -> ir.Value:
    """The padded list's entry at `idx` if `hit` is set, else zero."""
    entry = ir.constant([0] * len(fiber[0].error), ir.UInt(fiber[0].error.scalar.width))
    for slot, (error, valid) in enumerate(fiber):
        chosen = ir.equal((idx, hit & valid), (_binary(slot, len(idx)), ir.constant(1, ir.Bit)))
        entry = entry ^ ir.select(chosen, error.integer(), 0)
    return entry


def indexer_program(code: Code, decode: Decoder) -> ir.Program:
    """The lemma "Canonical reversible indexing": an error becomes its position in its fiber.

    XOR stands in for the paper's subtraction. It clears the same register, costs no Toffoli
    and is defined on invalid encodings too.
    """

    def indexer(err: ir.Value, syn: ir.Value, idx: ir.Value, hit: ir.Value) -> None:
        fiber = list_fiber(code, decode, syn)
        ir.update((idx, hit), locate, err, fiber, len(idx))
        ir.update(err, entry_at, idx, hit, fiber)

    field, digits = code.field, code.slots.bit_length() - 1
    return ir.program(indexer, err=field[code.m], syn=field[code.n], idx=ir.Bit[digits], hit=ir.Bit)
