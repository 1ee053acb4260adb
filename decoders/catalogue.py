"""The decoders that fit a code, the forms that each can take, and the names of their stages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from revcomp.decoders import bm, cover, gs, wu
from revcomp.decoders.code import SPAN
from revcomp.decoders.shortlist import Shortlist
from revcomp.decoders.sizes import Size, Sizes
from revcomp.decoders.streamed.division import by_division
from revcomp.decoders.streamed.doubling import by_doubling

# Those of the streamed indexer give more than a `Decoder` may.
AnyDecoder = Callable[..., Any]

DECODERS = ("gs", "wu", "cover", "bm")
ROOT_FINDERS = ("scan", "algebraic")

# The label in cost tables of each function that is a stage.
STAGES = {
    "received_word": "received word",
    "locator_basis": "Berlekamp-Massey",
    "erasure_decoding": "erasure decoding",
    "chien_forney": "Chien and Forney",
    "evaluate_group": "evaluation",
    "ratio_of": "evaluation",
    "with_twist": "symbols",
    "ratios_at": "evaluation",
    "sieve": "sieve",
    "interpolant": "interpolation",
    "ratio_interpolant": "interpolation",
    "scanned_roots": "root finding",
    "algebraic_roots": "root finding",
    "curve_of": "Pade",
    "error_of": "re-encoding",
    "confirmed": "counting roots",
    "in_shell": "shell filter",
    **dict.fromkeys(("distinct", "in_order", "canonical_list"), "duplicates and sorting"),
    **dict.fromkeys(("signed_inverse", "symbols_of"), "symbols"),
    **dict.fromkeys(("spelled", "spelled_at", "spelled_unless"), "symbols"),
    "berlekamp_massey": "Berlekamp-Massey",
    "key_equation": "division steps",
    "symbol_polynomial": "symbols",
    **dict.fromkeys(("number_of_tag", "tag_of_number"), "tag"),
    **dict.fromkeys(("sign_of_number", "sign_of_unique"), "sign"),
    "masked": "output",
    **dict.fromkeys(("locate", "locate_curve", "entry_at", "is_cleared"), "match"),
}

# How many points the narrower forms of `bm` and `wu` visit at a time, and `by_doubling`.
_NARROWER = 10, 4, 1
_SIGNS_AT_ONCE = 3


@dataclass(frozen=True)
class Choice:
    """`wider` and `narrower` are forms of the algorithm that trade qubits against Toffolis.

    Each lists the nearest to `decode` first.
    """

    name: str
    roots: str | None
    decode: AnyDecoder
    size: Size
    wider: tuple[AnyDecoder, ...] = ()
    narrower: tuple[AnyDecoder, ...] = ()


def _visiting(
    name: str, roots: str | None, decode: Callable[..., Shortlist], size: Size, m: int
) -> Choice:
    """The forms of a decoder that visits a span of points at a time. All at once is the widest."""
    wider = sorted({min(span, m) for span in (3 * SPAN, m)}) if m > SPAN else []
    narrower = [span for span in _NARROWER if span < m]
    forms = (tuple(partial(decode, span=span) for span in spans) for spans in (wider, narrower))
    return Choice(name, roots, partial(decode, span=SPAN), size, *forms)


def _on_promise(unique: Choice, sizes: Sizes) -> Choice:
    """The forms of `bm` in the streamed indexer, which need not test what they find."""
    narrowest = partial(by_division, span=1)
    if not sizes.binary:
        return replace(unique, narrower=(*unique.narrower, narrowest))
    # Linear maps are free, so visiting fewer points at a time costs nothing but modules.
    if 4 * sizes.m < 5 * sizes.ell * sizes.bits:
        return replace(unique, wider=(), narrower=(unique.narrower[-1], narrowest))
    doubling = partial(by_doubling, span=_SIGNS_AT_ONCE)
    return replace(unique, decode=doubling, wider=(), narrower=(narrowest,))


def choices(p: int, m: int, n: int, ell: int, *, streamed: bool = False) -> list[Choice]:
    """Every decoder and root finder that is complete at this radius.

    Within the unique radius `wu` and `cover` have nothing to add to `bm`. The algebraic root
    finder is left out where the field has too few elements for it, and so is small to scan. It
    needs a large characteristic too. `p` is the field's order.
    """
    sizes, found = Sizes(p, m, n, ell), []
    finders = ROOT_FINDERS[:1] if sizes.binary else ROOT_FINDERS
    if 2 * ell <= n:
        unique = _visiting("bm", None, bm.unique, sizes.massey(n, ell) + sizes.passes(0, 0), m)
        if streamed and ell:
            unique = _on_promise(unique, sizes)
        found += [replace(unique, name=name) for name in ("bm", "wu", "cover")]
    else:
        for roots in [None] if 2 * ell <= n + 2 else finders:
            if size := sizes.by_wu(algebraic := roots == "algebraic"):
                decode = partial(wu.rational, algebraic=algebraic)
                found.append(_visiting("wu", roots, decode, size, m))
        found.append(Choice("cover", None, cover.covering, sizes.by_cover()))
    for roots, by_gs in zip(finders, (gs.by_scan, gs.by_algebra), strict=False):
        if size := sizes.by_gs(roots == "algebraic"):
            found.append(Choice("gs", roots, by_gs, size))
    return found
