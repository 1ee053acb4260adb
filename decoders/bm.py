"""Unique decoding, as plain DQI uses it: Berlekamp-Massey, and a search for the locator's roots."""

from __future__ import annotations

from revcomp import ir
from revcomp.decoders.basis import locator_basis
from revcomp.decoders.code import Code
from revcomp.decoders.shortlist import Shortlist, Source, shortlist


def unique(code: Code, syndrome: ir.Value, *, span: int) -> Shortlist:
    """The one candidate of a radius of at most n/2. It visits up to `span` points at a time."""
    basis = locator_basis(syndrome, code.ell)
    return shortlist(code, basis, Source.of(code, basis, span), [])
