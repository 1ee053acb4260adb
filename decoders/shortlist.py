"""Candidates that stay short: each is a curve, and its error is spelled out a group at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

from revcomp import ir
from revcomp.decoders.basis import Basis, Curve, View, with_twist
from revcomp.decoders.code import Code, Group

T = TypeVar("T")


class Entry(NamedTuple):
    curve: Curve
    valid: ir.Value


class Claim(NamedTuple):
    """A curve is an error's if its locator has as many roots among the points as its length."""

    curve: Curve
    length: ir.Value
    weights: range  # those that count for this curve


class Source(NamedTuple):
    """The groups in which the points are visited, and what gives the view of each.

    With one group, the view of all points is computed once and held.
    """

    basis: Basis | View
    groups: tuple[Group, ...]

    @classmethod
    def of(cls, code: Code, basis: Basis, span: int) -> Source:
        groups = code.groups(span)
        return cls(basis.at(code, groups[0]) if len(groups) == 1 else basis, groups)


class Shortlist(NamedTuple):
    """The valid entries are distinct, and are the errors of the shell with the syndrome."""

    source: Source
    entries: list[Entry]

    @property
    def curves(self) -> list[Curve]:
        return [entry.curve for entry in self.entries]


def visit(step: Callable[..., T], state: T, groups: Sequence[Group], *shared: Any) -> T:
    """A loop over the groups that keeps nothing but its state."""
    if len(groups) == 1:
        return step(state, groups[0], *shared)
    return ir.fold(step, state, groups, *shared)


@ir.function
def is_new(entry: Entry, kept: list[Entry]) -> ir.Value:
    wanted = *entry.curve[:3], ir.constant(1, ir.Bit)
    repeats = [ir.equal(wanted, (*curve[:3], valid)) for curve, valid in kept]
    return entry.valid & ~ir.stack(repeats).any()


@ir.function
def admit(kept: list[Entry], entry: Entry) -> list[Entry]:
    """Put an entry in front if it is valid and new, and else at the end."""
    new = is_new(entry, kept)
    row = [Entry(entry.curve, new), *kept]
    for place in range(len(kept)):
        row[place + 1], row[place] = ir.cswap(new, row[place], row[place + 1])
    return row


@ir.function
def distinct(entries: list[Entry], most: int) -> list[Entry]:
    """At most `most` entries, with each valid curve once if there are no more than that."""
    kept = entries[:1]
    for entry in entries[1:]:
        kept = admit(kept, entry)[:most]
    return kept


@ir.function
def add_roots(count: ir.Value, view: View, curve: Curve) -> ir.Value:
    return count + view.support(curve).count()


def count_roots(
    counts: list[ir.Value], group: Group, code: Code, basis: Basis | View, curves: list[Curve]
) -> list[ir.Value]:
    view = basis.at(code, group)
    return [add_roots(count, view, curve) for count, curve in zip(counts, curves, strict=True)]


@ir.function
def has_weight(count: ir.Value, length: ir.Value, weights: range) -> ir.Value:
    if len(weights) == 1:
        return (count == weights[0]) & (length == weights[0])
    inside = length < weights.stop
    return (count == length) & (inside & (length >= weights.start) if weights.start else inside)


@ir.function
def confirmed(code: Code, source: Source, claims: list[Claim]) -> list[Entry]:
    """Count each locator's roots on all points."""
    curves, zeros = [claim.curve for claim in claims], [ir.zeros(ir.counter(code.m))] * len(claims)
    counts = visit(count_roots, zeros, source.groups, code, source.basis, curves)
    return [
        Entry(curve, has_weight(count, length, weights))
        for count, (curve, length, weights) in zip(counts, claims, strict=True)
    ]


def shortlist(code: Code, basis: Basis, source: Source, claims: list[Claim]) -> Shortlist:
    """The errors among the claims, and the one of weight at most n/2 if it is in the shell."""
    light = range(code.shell.start, min(code.ell, code.n // 2) + 1)
    if light:
        like = claims[0].curve if claims else Curve.polynomial(ir.zeros(code.field[1]))
        b = ir.shift(ir.constant([1], code.field), 0, len(like.b))
        lone = Curve(ir.zeros(like.a.type), b, ir.constant(1, ir.Bit))
        claims = [*claims, Claim(lone, basis.shortest, light)]
    entries = distinct(confirmed(code, source, claims), code.list_bound)
    return Shortlist(source, [Entry(with_twist(curve), valid) for curve, valid in entries])


@ir.function
def marks_of(view: View, curve: Curve) -> ir.Value:
    return view.marks(curve)


def note_marks(
    heads: ir.Value, group: Group, code: Code, basis: Basis | View, curves: list[Curve]
) -> ir.Value:
    view = basis.at(code, group)
    heads[:, list(group)] = ir.stack([marks_of(view, curve) for curve in curves])
    return heads


@ir.function
def tip(balance: ir.Value, first: ir.Value, second: ir.Value, group: Group) -> ir.Value:
    """Add or subtract a power of two for each difference. An earlier one outweighs all later."""
    digits = ir.zeros(ir.Bit[2, balance.scalar.width])
    digits[:, [-2 - position for position in group]] = ir.stack([second < first, first < second])
    up, down = ir.from_bits(digits)
    return balance + (up - down)


def weigh_marks(
    balances: list[ir.Value], group: Group, code: Code, basis: Basis | View, curves: list[Curve]
) -> list[ir.Value]:
    view = basis.at(code, group)
    pairs = combinations([marks_of(view, curve) for curve in curves], 2)
    return [tip(balance, *pair, group) for balance, pair in zip(balances, pairs, strict=True)]


@ir.function
def sort_keys(code: Code, found: Shortlist) -> ir.Value:
    """Something of each entry that sorts as its error does.

    Errors of one syndrome differ in their first k symbols. Either those are held for each entry,
    or a balance of k + 1 bits for each pair, whichever takes fewer wires.
    """
    (basis, groups), curves = found.source, found.curves
    heads = [head for group in groups if (head := tuple(i for i in group if i < code.k))]
    mark, size = ir.Bit if curves[0].twist is None else code.field, len(curves)
    if len(groups) == 1 or size > 2 * mark.width:
        return visit(note_marks, ir.zeros(mark[size, code.k]), heads, code, basis, curves)
    pairs = list(combinations(range(size), 2))
    zeros = [ir.zeros(ir.UInt(code.k + 1))] * len(pairs)
    balances = visit(weigh_marks, zeros, heads, code, basis, curves)
    follows = ir.zeros(ir.Bit[size, size])
    for (first, second), balance in zip(pairs, balances, strict=True):
        negative = balance.bits()[-1]
        follows[second, first], follows[first, second] = negative, ~negative
    return (follows & ir.stack([entry.valid for entry in found.entries])).count()


def _rank(row: tuple[ir.Value, ir.Value, Curve]) -> tuple[ir.Value, ir.Value]:
    return row[:2]


@ir.function
def in_order(code: Code, found: Shortlist) -> Shortlist:
    """The valid entries first, in the lexicographic order of their errors."""
    if len(found.entries) == 1:
        return found
    keys = sort_keys(code, found)
    rows = [(~valid, key, curve) for key, (curve, valid) in zip(keys, found.entries, strict=True)]
    ordered = ir.sort(rows, key=_rank)
    return found._replace(entries=[Entry(curve, ~dropped) for dropped, _, curve in ordered])


@ir.function
def symbols_of(view: View, curve: Curve, wanted: ir.Value | int = 1) -> ir.Value:
    return view.symbols(curve, wanted)
