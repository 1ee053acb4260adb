"""The tail that all decoders share: from candidates to the canonical list of a fiber."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.shortlist import Entry, Shortlist, in_order, symbols_of

_COMPARED_IN_PAIRS = 24


class Candidate(NamedTuple):
    """An error vector, and a bit that is set only if it has the right syndrome."""

    error: ir.Value
    valid: ir.Value


# Gives candidates, among which is every error of the syndrome whose weight is in the shell.
Decoder = Callable[[Code, ir.Value], list[Candidate] | Shortlist]


@ir.function
def in_shell(code: Code, error: ir.Value) -> ir.Value:
    weight = error.count()
    if len(code.shell) == 1:
        return weight == code.ell
    return (weight >= code.shell.start) & (weight <= code.ell)


class _Row(NamedTuple):
    dropped: ir.Value
    head: ir.Value  # the first k symbols, which decide both equality and order
    rest: ir.Value


def _order(row: _Row) -> tuple[ir.Value, ir.Value]:
    return row.dropped, row.head


@ir.function
def repeats(head: ir.Value, earlier: list[tuple[ir.Value, ir.Value]]) -> ir.Value:
    """Whether `head` is that of an earlier row that is kept."""
    kept = ir.zeros(ir.Bit)
    return ir.stack([ir.equal((kept, head), key) for key in earlier]).any()


@ir.function
def canonical_list(code: Code, candidates: list[Candidate]) -> list[Candidate]:
    """The distinct valid candidates in lexicographic order, and then invalid ones."""
    rows = [_Row(~valid, error[: code.k], error[code.k :]) for error, valid in candidates]
    # Sorting first makes duplicates neighbours, which pays when there are many rows.
    reach = len(rows) if len(rows) <= _COMPARED_IN_PAIRS else 1
    if reach < len(rows):
        rows = ir.sort(rows, key=_order)
    keys = [_order(row) for row in rows]
    for position, row in enumerate(rows[1:], 1):
        repeated = repeats(row.head, keys[max(0, position - reach) : position])
        rows[position] = row._replace(dropped=row.dropped | repeated)
    ordered = ir.sort(rows, key=_order)[: code.list_bound]
    return [Candidate(ir.concatenate([head, rest]), ~dropped) for dropped, head, rest in ordered]


def _checked(code: Code, candidates: Any) -> list[Candidate]:
    """What a decoder returned, which may be a user's."""
    wanted = [code.field[code.m], ir.Bit[()]]
    if (
        isinstance(candidates, list)
        and candidates
        and all(
            isinstance(pair, tuple) and [getattr(part, "type", None) for part in pair] == wanted
            for pair in candidates
        )
    ):
        return candidates
    raise ir.IRError(
        f"a decoder must return a list of Candidate(error: {wanted[0]}, valid: bit); "
        f"got {candidates!r:.200}"
    )


def listed_vectors(code: Code, found: Any, well_formed: ir.Value) -> list[Candidate]:
    candidates = [
        Candidate(error, valid & well_formed & in_shell(code, error))
        for error, valid in _checked(code, found)
    ]
    return canonical_list(code, candidates)


@ir.function
def list_fiber(code: Code, decoder: Decoder, symbols: ir.Value) -> list[Candidate] | Shortlist:
    """The fiber of a syndrome register, in order. Entries that are not valid hold any error.

    A symbol of p or more is reduced, so that the decoder sees only residues, and empties the list.
    """
    syndrome, in_field = ir.residue(symbols, code.field)
    well_formed, found = in_field.all(), decoder(code, syndrome)
    if not isinstance(found, Shortlist):
        return listed_vectors(code, found, well_formed)
    entries = [Entry(curve, valid & well_formed) for curve, valid in found.entries]
    (basis, groups), entries = fiber = in_order(code, found._replace(entries=entries))
    if len(groups) > 1:
        return fiber
    view = basis.at(code, groups[0])
    return [Candidate(symbols_of(view, curve), valid) for curve, valid in entries]
