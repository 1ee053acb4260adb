"""The streamed indexer: it numbers an error that is held nowhere, and pays back a sign.

It holds on the promise that `syn` is the syndrome of an error of the shell, and `tag` has the last
t positions of that error. Two errors of one syndrome share fewer than t positions, so the tag names
the error. Any numbering of a fiber will do, so curves are not sorted. Whole vectors still are,
as that is how their duplicates are dropped.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, cast

from revcomp import ir
from revcomp.decoders.basis import Basis, Curve, View
from revcomp.decoders.code import Code, Group
from revcomp.decoders.fiber import Candidate, listed_vectors
from revcomp.decoders.indexing import binary_digits, position_of
from revcomp.decoders.shortlist import Entry, Shortlist, Source, visit
from revcomp.decoders.streamed.division import Fraction
from revcomp.decoders.streamed.doubling import Symbols

StreamedDecoder = Callable[[Code, ir.Value], list[Candidate] | Shortlist | Fraction | Symbols]


class _Written(NamedTuple):
    """Stands in for the basis and its view where each candidate is a whole vector."""

    def at(self, code: Code, group: Group) -> _Written:
        return self

    def support(self, error: ir.Value) -> ir.Value:
        return error != 0

    def symbols(self, error: ir.Value) -> ir.Value:
        return error


@ir.function
def decode_on_promise(
    code: Code, decode: StreamedDecoder, symbols: ir.Value
) -> Shortlist | Fraction | Symbols:
    found = decode(code, ir.element(symbols, code.field))
    if isinstance(found, Fraction | Symbols):
        return found
    if not isinstance(found, Shortlist):
        vectors = listed_vectors(code, found, ir.constant(1, ir.Bit))
        source = Source(cast(Any, _Written()), (tuple(range(code.m)),))
        found = Shortlist(source, [Entry(cast(Any, error), valid) for error, valid in vectors])
    if len(found.entries) == 1:  # it is the promised error, and needs no check
        return found._replace(entries=[Entry(found.entries[0].curve, ir.constant(1, ir.Bit))])
    return found


@ir.function
def add_stray(strays: ir.Value, view: View, curve: Curve, tagged: ir.Value) -> ir.Value:
    return strays + (tagged & ~view.support(curve)).any()


def count_strays(
    strays: list[ir.Value], group: Group, code: Code, fiber: Shortlist, tag: ir.Value
) -> list[ir.Value]:
    view = fiber.source.basis.at(code, group)
    tagged = (tag == [[position + 1] for position in group]).any()
    pairs = zip(strays, fiber.curves, strict=True)
    return [add_stray(count, view, curve, tagged) for count, curve in pairs]


def number_of_tag(code: Code, fiber: Shortlist, tag: ir.Value, digits: int) -> ir.Value:
    """The valid entry that is in error at every position of the tag."""
    groups = fiber.source.groups
    zeros = [ir.zeros(ir.counter(len(groups)))] * len(fiber.entries)
    strays = zip(visit(count_strays, zeros, groups, code, fiber, tag), fiber.entries, strict=True)
    return position_of([(count == 0) & entry.valid for count, entry in strays], digits)[0]


@ir.function
def numbered(curves: list[Curve], idx: ir.Value) -> Curve:
    chosen = curves[0]
    for slot, curve in enumerate(curves[1:], 1):
        chosen = ir.select(ir.equal(idx, binary_digits(slot, len(idx))), curve, chosen)
    return chosen


def note_support(
    support: ir.Value, group: Group, code: Code, basis: Basis | View, curve: Curve
) -> ir.Value:
    support[list(group)] = basis.at(code, group).support(curve)
    return support


@ir.function
def add_reached(fields: ir.Value, errors: ir.Value) -> ir.Value:
    return fields + (errors > list(range(len(fields))))


def pass_position(
    state: tuple[ir.Value, ir.Value], in_error: ir.Value
) -> tuple[ir.Value, ir.Value]:
    """Field r counts the positions from which on there are more than r errors."""
    errors = state[1] + in_error
    return add_reached(state[0], errors), errors


def tag_of_number(code: Code, fiber: Shortlist, idx: ir.Value, tag: ir.Array) -> ir.Value:
    (basis, groups), curve = fiber.source, numbered(fiber.curves, idx)
    support = visit(note_support, ir.zeros(ir.Bit[code.m]), groups, code, basis, curve)
    start = ir.zeros(tag), ir.zeros(ir.counter(code.ell))
    return ir.fold(pass_position, start, support[::-1])[0]


def sign_of_number(
    code: Code, fiber: Shortlist, group: Group, idx: ir.Value, key: ir.Value
) -> ir.Value:
    curve = numbered(fiber.curves, idx)
    return ir.parity(key, fiber.source.basis.at(code, group).symbols(curve))


def sign_of_unique(code: Code, found: Fraction | Symbols, group: Group, key: ir.Value) -> ir.Value:
    """`key` has the keys of the group, and then that of the point 0 if it is a point."""
    return found.sign(code, group, key)


def streamed_program(code: Code, decode: StreamedDecoder) -> ir.Program:
    """idx = the number of the promised error y, tag = 0, and phase ^= parity(key & y)."""
    tag_type = ir.counter(code.m)[max(0, 2 * code.ell - code.n)]

    def streamed(
        syn: ir.Value, tag: ir.Value, idx: ir.Value, key: ir.Value, phase: ir.Value
    ) -> None:
        found = decode_on_promise(code, decode, syn)
        if not isinstance(found, Shortlist):
            zero = [code.points.index(0)] if 0 in code.points else []
            alone = found._replace(groups=())
            for group in found.groups:
                ir.update(phase, sign_of_unique, code, alone, group, key[[*group, *zero]])
            return
        if len(found.entries) > 1:
            ir.update(idx, number_of_tag, code, found, tag, len(idx))
        if len(tag):
            ir.update(tag, tag_of_number, code, found, idx, tag_type)
        for group in found.source.groups:
            ir.update(phase, sign_of_number, code, found, group, idx, key[list(group)])

    return ir.program(
        streamed,
        syn=code.field[code.n],
        tag=tag_type,
        idx=ir.Bit[code.slots.bit_length() - 1],
        key=ir.Classical(ir.UInt(code.field.width)[code.m]),
        phase=ir.Sign,
    )
