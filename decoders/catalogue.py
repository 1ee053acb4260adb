"""The decoders that fit a code, with rough sizes to choose among them before any is built.

No figure here is ever reported as a count. Those come from the gates.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

from revcomp.decoders import bm, cover, gs, wu
from revcomp.decoders.fiber import Decoder
from revcomp.decoders.interpolation import Design
from revcomp.decoders.roots.scan import precision

DECODERS = ("gs", "wu", "cover", "bm")
ROOT_FINDERS = ("scan", "algebraic")

# The label in cost tables of each function that is a stage.
STAGES = {
    "received_word": "received word",
    "translated": "translation",
    "berlekamp_massey": "Berlekamp-Massey",
    "erasure_decoding": "erasure decoding",
    "basis_ratios": "evaluation",
    "interpolant": "interpolation",
    "ratio_interpolant": "interpolation",
    "popular_ratios": "root finding",
    "scanned_roots": "root finding",
    "algebraic_roots": "root finding",
    "combined": "Pade",
    "chien_forney": "Chien and Forney",
    "error_of": "re-encoding",
    "in_shell": "shell filter",
    "canonical_list": "duplicates and sorting",
    "masked": "output",
    "locate": "match",
    "entry_at": "match",
}

# A scan keeps some garbage for each field element.
_LARGEST_SCAN = 2**21
# What it takes to compile a separately traced operation, in lanes of a vector operation.
_TRACED = 150


@dataclass(frozen=True)
class Size:
    """`work` counts what the compiler must hold: roughly, the rows of the distinct modules."""

    toffolis: float = 0
    work: float = 0

    def __add__(self, other: Size) -> Size:
        return Size(self.toffolis + other.toffolis, self.work + other.work)

    def repeated(self, times: float) -> Size:
        """Further calls of the same modules."""
        return Size(self.toffolis * times, self.work + _TRACED * times)


@dataclass(frozen=True)
class Choice:
    """`wider` and `narrower` are forms of the algorithm that trade qubits against Toffolis.

    Each lists the nearest to `decode` first.
    """

    name: str
    roots: str | None
    decode: Decoder
    size: Size
    wider: tuple[Decoder, ...] = ()
    narrower: tuple[Decoder, ...] = ()


@dataclass(frozen=True)
class _Sizes:
    p: int
    m: int
    n: int
    ell: int

    @property
    def bits(self) -> int:
        return (self.p - 1).bit_length()

    def products(self, count: float, distinct: float | None = None) -> Size:
        return Size(
            count * (1.25 * self.bits**2 + 7 * self.bits), count if distinct is None else distinct
        )

    def multiples(self, count: float) -> Size:
        """Multiplications by constants. Each distinct constant needs gates of its own."""
        constants = min(count, self.p, 2 * self.m**2)
        return Size(
            count * (0.3 * self.bits**2 + 2 * self.bits), count + constants * 4 * self.bits**2
        )

    def quotients(self, count: float) -> Size:
        inverse = min(2 * math.sqrt(self.p * self.bits), 24 * self.bits**2)
        return self.products(count) + Size(count * inverse)

    def massey(self, n: int, radius: int) -> Size:
        steps = self.products(n * (1.3 * radius + 1), radius * (2 * radius + 10 * _TRACED))
        return steps + self.quotients(n)

    def forney(self) -> Size:
        evaluations = self.multiples(3 * self.m * self.ell)
        return evaluations + self.products(self.ell**2 / 2) + self.quotients(self.m)

    def tail(self, candidates: float) -> Size:
        comparators = candidates * math.log2(candidates) ** 2 / 2
        return Size(comparators * self.m * self.bits * 2, comparators * (_TRACED + self.m))

    def interpolation(self, plan: Design, terms: int) -> Size:
        steps, degree = plan.constraints, plan.y_degree
        entries = steps * (steps / 2 + terms)
        traced = Size(0, entries * degree + (steps * 8 + terms * 6 * degree) * _TRACED)
        return (
            self.products(entries * degree)
            + self.multiples(2 * entries)
            + self.quotients(2 * steps * degree)
            + traced
        )

    def scan(self, plan: Design, terms: int) -> Size:
        degree = plan.y_degree
        steps = Size(
            terms * self.p * self.bits * (2 * degree**2 + 4 * degree + 1), 20 * _TRACED * degree**2
        )
        if self.p > _LARGEST_SCAN:
            steps += Size(0, 100 * self.p)
        shifts = self.products(degree**3 * terms**2 / 4) + Size(0, terms * degree**2 * _TRACED)
        return (steps + shifts).repeated(degree)

    def algebra(self, plan: Design, terms: int, origins: int, tests: float) -> Size:
        degree, x_degree = plan.y_degree, plan.multiplicity * self.m
        traced = degree**2 * (terms + self.bits / 2) + degree * (terms**2 + self.m) + tests
        in_lanes = traced + 1.3 * self.bits * (self.m + degree + 3 * tests / terms**2)
        search = self.products(
            origins * degree * (x_degree + 8 * degree), x_degree * terms * _TRACED
        )
        return search + self.products(in_lanes * 2 * degree**2, traced * _TRACED)

    def by_gs(self, algebraic: bool) -> Size | None:
        m, n, k = self.m, self.n, self.m - self.n
        plan = gs.design(m, n, self.ell)
        whole = gs.weighted_degree(m, n, plan)
        if not algebraic:
            terms = min(whole, precision(plan.y_degree, k, 0))
            roots = self.interpolation(plan, terms) + self.scan(plan, k)
        elif (origins := gs.origins(m, n, plan)) <= self.p:
            roots = self.interpolation(plan, whole) + self.algebra(plan, k, origins, 0)
        else:
            return None
        errors = self.multiples(m * (k + 3)).repeated(plan.y_degree)
        return self.multiples(n * n) + roots + errors + self.tail(plan.y_degree)

    def by_wu(self, algebraic: bool) -> Size | None:
        m, n, ell, terms = self.m, self.n, self.ell, 2 * self.ell - self.n
        start = self.massey(n, ell) + self.multiples(2 * m * ell) + self.quotients(m)
        if terms == 1:
            sorting = m * math.log2(m) ** 2 / 4
            return start + Size(sorting * 2 * self.bits, sorting) + self.forney().repeated(m // ell)
        plan = wu.design(m - (m == self.p), n, ell)
        runs = 1 + (m == self.p)
        if not algebraic:
            powers = min(precision(plan.y_degree, terms, 0), plan.multiplicity * ell)
            roots = self.interpolation(plan, powers) + self.scan(plan, terms)
        elif (origins := wu.origins(n, ell, plan)) <= self.p:
            roots = self.interpolation(plan, plan.multiplicity * ell)
            roots += self.algebra(plan, terms, origins, 12 * terms**2)
        else:
            return None
        each = self.products(terms * (4 * terms + 2 * ell)) + self.forney()
        whole = start + roots + each.repeated(plan.y_degree) + self.tail(plan.y_degree)
        return Size(whole.toffolis * runs, whole.work * runs)

    def by_cover(self) -> Size:
        erased = 2 * self.ell - self.n
        groups = cover.group_sizes(self.m, self.ell, erased).items()
        sets = sum(count * _binomial(members, erased) for members, count in groups)
        own = self.multiples((self.n + self.ell - 2 * erased + 1) * (erased + 1))
        shared = self.massey(self.n - erased, self.ell - erased) + self.forney()
        return (
            Size(sets * own.toffolis, sets * (own.work + 20 * _TRACED))
            + shared.repeated(sets)
            + self.tail(sets)
        )


def _binomial(total: int, chosen: int) -> float:
    if chosen > total:
        return 0
    logarithm = math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)
    return math.exp(min(logarithm, 600))


def choices(p: int, m: int, n: int, ell: int) -> list[Choice]:
    """Every decoder and root finder that is complete at this radius.

    Within the unique radius `wu` and `cover` have nothing to add to `bm`. The algebraic root
    finder is left out where the field has too few elements for it, and so is small to scan.
    """
    sizes = _Sizes(p, m, n, ell)
    found: list[tuple[str, str | None, Decoder, Size | None]] = []
    if 2 * ell <= n:
        size = sizes.massey(n, ell) + sizes.forney()
        found += [(name, None, bm.unique, size) for name in ("bm", "wu", "cover")]
    else:
        for roots in [None] if 2 * ell == n + 1 else ROOT_FINDERS:
            algebraic = roots == "algebraic"
            found.append(
                ("wu", roots, partial(wu.rational, algebraic=algebraic), sizes.by_wu(algebraic))
            )
        found.append(("cover", None, cover.covering, sizes.by_cover()))
    found.append(("gs", "scan", gs.by_scan, sizes.by_gs(False)))
    found.append(("gs", "algebraic", gs.by_algebra, sizes.by_gs(True)))
    return [Choice(name, roots, decode, size) for name, roots, decode, size in found if size]
