"""Unique decoding, as plain DQI uses it: Berlekamp-Massey, Chien and Forney."""

from __future__ import annotations

from revcomp import ir
from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate
from revcomp.decoders.forney import chien_forney
from revcomp.decoders.massey import berlekamp_massey


def unique(code: Code, syndrome: ir.Value) -> list[Candidate]:
    """The one candidate of a radius of at most n/2."""
    shortest, _ = berlekamp_massey(syndrome, code.ell)
    return [chien_forney(code, syndrome, shortest)]
