"""Rough sizes of the decoders, to choose among them and refuse large ones before any is built.

No figure here is ever reported as a count. Those come from the gates.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from revcomp.decoders import gs, wu
from revcomp.decoders.blocks import most_dense, sieved_sets
from revcomp.decoders.code import SPAN
from revcomp.decoders.interpolation import Design
from revcomp.decoders.roots.scan import precision
from revcomp.decoders.roots.univariate import by_table
from revcomp.decoders.turan import group_sizes

# Past this, a scan costs thousands of times as much as the algebraic root finder.
_LARGEST_SCAN = 2**21
# What it takes to compile a separately traced operation, in lanes of a vector operation.
_TRACED = 150
# Past this many rows for the multipliers by constants, the compiler shares one.
_SHARED_MULTIPLIER = 2 * 10**7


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
class Sizes:
    p: int
    m: int
    n: int
    ell: int

    @property
    def bits(self) -> int:
        return (self.p - 1).bit_length()

    @property
    def binary(self) -> bool:
        return self.p > 2 and self.p % 2 == 0

    def products(self, count: float, distinct: float | None = None) -> Size:
        each = 1.3 * self.bits**1.4 if self.binary else 1.25 * self.bits**2 + 7 * self.bits
        return Size(count * each, count if distinct is None else distinct)

    def multiples(self, count: float) -> Size:
        """Multiplications by constants. Each has gates of its own, unless they are many."""
        constants, bits = min(count, self.p, 2 * self.m**2), self.bits
        if self.binary:
            return Size(0, count + constants * bits**2 / 2)
        if constants * 4 * bits**2 > _SHARED_MULTIPLIER:
            return Size(count * (1.4 * bits**2 + 4 * bits), (count / 2 + 3 * constants) * bits)
        return Size(count * (0.3 * bits**2 + 2 * bits), count + constants * 4 * bits**2)

    def quotients(self, count: float) -> Size:
        if self.binary:
            return self.products(3 * count, count)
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

    def scan(self, degree: int, terms: int) -> Size:
        level = Size()
        for left in range(2, degree + 1):
            level += self.products(2 * left) + Size(0, 10 * _TRACED)
            if by_table(self.p, left):
                level += self.products(6) + self.quotients(4) + Size(0, self.p * self.bits)
            else:
                level += Size(self.p * self.bits * (4 * left + 3), 20 * _TRACED * self.bits)
        if self.p > _LARGEST_SCAN:
            level += Size(0, 100 * self.p)
        shifts = self.products(degree**3 * terms**2 / 4) + Size(0, terms * degree**2 * _TRACED)
        return (level.repeated(terms) + shifts).repeated(degree)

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
            roots = self.interpolation(plan, terms) + self.scan(plan.y_degree, k)
        elif (origins := gs.origins(m, n, plan)) <= self.p:
            roots = self.interpolation(plan, whole) + self.algebra(plan, k, origins, 0)
        else:
            return None
        errors = self.multiples(m * (k + 3)).repeated(plan.y_degree)
        return self.multiples(n * n) + roots + errors + self.tail(plan.y_degree)

    def passes(self, candidates: int, terms: int) -> Size:
        """Count the roots of some candidates, and spell out those that remain."""
        shared = max(d for d in range(1, SPAN + 1) if (self.p - 1) % d == 0)
        shared = max(1, min(shared, self.ell) * self.m // self.p)
        basis = self.multiples(4 * self.m * (self.ell / shared + 5)) + self.quotients(2 * self.m)
        each = self.products(self.m * (terms > 1) * terms) + Size(self.m * self.bits)
        if self.m <= SPAN:
            return basis + each.repeated(candidates + 4)
        return basis.repeated(4) + each.repeated(2 * candidates + 16)

    def by_wu(self, algebraic: bool) -> Size | None:
        m, n, ell, terms = self.m, self.n, self.ell, 2 * self.ell - self.n
        plan, search, candidates = wu.block_plan(m, n, ell, algebraic), Size(), 0
        if algebraic and (origins := wu.origins(n, ell, plan)) > self.p:
            return None
        for block, count in plan.blocks:
            design = Design(plan.multiplicity, plan.y_degree, block.points)
            powers = plan.multiplicity * block.agreement
            if terms <= 2:
                sets = sieved_sets(block, terms)
                one = Size(sets * block.points * self.bits * (1, 8)[terms - 1], sets * _TRACED)
            elif algebraic:
                one = self.interpolation(design, powers)
                one += self.algebra(design, terms, origins, 12 * terms**2)
            else:
                powers = min(powers, precision(plan.y_degree, terms, 0))
                one = self.interpolation(design, powers) + self.scan(plan.y_degree, terms)
            one += self.products(4 * terms**2).repeated(plan.y_degree)
            search += Size(one.toffolis * min(count, 2) * count, one.work * count)
            candidates += count * (plan.y_degree or most_dense(block, terms))
        return self.massey(n, ell) + search + self.passes(candidates, terms)

    def by_cover(self) -> Size:
        erased = 2 * self.ell - self.n
        groups = group_sizes(self.m, self.ell, erased).items()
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
