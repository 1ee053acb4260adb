"""The tail that all decoders share: from candidates to the canonical list of a fiber."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from revcomp import ir
from revcomp.decoders.code import Code


class Candidate(NamedTuple):
    """An error vector, and a bit that is set only if it has the right syndrome."""

    error: ir.Value
    valid: ir.Value


# Gives candidates, among which is every error of the syndrome whose weight is in the shell.
Decoder = Callable[[Code, ir.Value], list[Candidate]]


@ir.function
def in_shell(code: Code, error: ir.Value) -> ir.Value:
    weight = error.count()
    if len(code.shell) == 1:
        return weight == code.ell
    return (weight >= code.shell.start) & (weight <= code.ell)


@ir.function
def is_new(head: ir.Value, earlier: ir.Value, earlier_valid: ir.Value) -> ir.Value:
    """Whether `head` differs from each valid row of `earlier`."""
    repeats = ir.stack([ir.equal(head, row) for row in earlier]) & earlier_valid
    return ~repeats.any()


@ir.function
def canonical_list(code: Code, candidates: list[Candidate]) -> list[Candidate]:
    """The distinct valid candidates in lexicographic order, and then invalid ones."""
    heads = ir.stack([candidate.error[: code.k] for candidate in candidates])
    valid = ir.stack([candidate.valid for candidate in candidates])
    rows = []
    for position, (error, kept) in enumerate(candidates):
        if position:
            kept = kept & is_new(heads[position], heads[:position], valid[:position])
        rows.append((~kept, error[: code.k], error[code.k :]))
    ordered = ir.sort(rows, key=_dropped_then_head)[: code.list_bound]
    return [Candidate(ir.concatenate([head, rest]), ~dropped) for dropped, head, rest in ordered]


def _dropped_then_head(row: tuple[ir.Value, ...]) -> tuple[ir.Value, ...]:
    return row[:2]


@ir.function
def list_fiber(code: Code, decoder: Decoder, symbols: ir.Value) -> list[Candidate]:
    """The fiber of a syndrome register, in order. Entries that are not valid hold any error.

    A symbol of p or more is reduced, so that the decoder sees only residues, and empties the list.
    """
    syndrome, in_field = ir.residue(symbols, code.field)
    well_formed = in_field.all()
    candidates = [
        Candidate(error, valid & well_formed & in_shell(code, error))
        for error, valid in decoder(code, syndrome)
    ]
    return canonical_list(code, candidates)
