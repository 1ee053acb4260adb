"""The roots of a polynomial in one variable: find one, divide it out, and repeat."""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

from revcomp import ir
from revcomp.decoders.polynomials import taylor_shift

# The gates of a table grow with the field, while the modules of a scan do not.
LARGEST_TABLE = 1 << 14


def by_table(p: int, degree: int) -> bool:
    """Whether tables give a root of this degree. In a tiny field a scan is cheaper."""
    return degree <= 3 and 2 * degree**2 - 2 < p <= LARGEST_TABLE


class Roots(NamedTuple):
    """As many entries as the formal degree. Each root is there as often as its multiplicity.

    Any entries that are no roots come first. Last, with the value 0, come the roots at infinity:
    one for each leading coefficient that is zero.
    """

    values: ir.Value
    infinite: ir.Value


@cache
def _tables(p: int, degree: int) -> tuple[list[int], list[int]]:
    """For each c, a root of u^degree + c and one of c u^degree + u + 1, where there is any."""
    pure, mixed = [0] * p, [0] * p
    for u in range(1, p):
        pure[-pow(u, degree, p) % p] = mixed[-(u + 1) * pow(u, -degree, p) % p] = u
    return pure, mixed


@ir.function
def tabled_root(polynomial: ir.Value) -> ir.Value:
    """A shift leaves x^d + linear x + constant, and a scaling leaves one coefficient to look up."""
    field, degree = polynomial.scalar, len(polynomial) - 1
    monic = ir.concatenate([polynomial[:-1] / polynomial[-1], [1]])
    shift = monic[2] / -3 if degree == 3 else 0
    constant, linear = taylor_shift(monic, shift, 2)
    pure, mixed = _tables(field.p, degree)
    scale = constant / linear
    scaled = scale * ir.lookup(mixed, scale ** (degree - 1) / linear)
    return ir.select(linear == 0, ir.lookup(pure, constant), scaled) + shift


class _Scan(NamedTuple):
    differences: ir.Value  # the forward differences of each order at the element under test
    roots: ir.Value  # how many it has met
    passed: ir.Value  # the elements before the first root


@ir.function
def count_zero(count: ir.Value, tested: ir.Value) -> ir.Value:
    return count + (tested == 0)


def scan_step(scan: _Scan) -> _Scan:
    """Test one element. Everything is updated in place, so no step leaves garbage."""
    differences, roots = scan.differences, count_zero(scan.roots, scan.differences[0])
    differences[:-1] = differences[:-1] + differences[1:]
    return _Scan(differences, roots, count_zero(scan.passed, roots))


@ir.function
def scanned_root(polynomial: ir.Value) -> ir.Value:
    """The least root. The last element needs no test: it is the answer whenever no other is."""
    field, size = polynomial.scalar, len(polynomial)
    differencing = [
        [sum((-1) ** (k - x) * math.comb(k, x) * x**j for x in range(k + 1)) for j in range(size)]
        for k in range(size)
    ]
    counters = ir.zeros(ir.counter(size - 1)), ir.zeros(ir.UInt(field.width))
    start = _Scan(ir.linear(differencing, polynomial), *counters)
    return ir.residue(ir.repeat(field.p - 1, scan_step, start).passed, field)[0]


@ir.function
def deflated(polynomial: ir.Value, root: ir.Value, infinite: ir.Value) -> ir.Value:
    """The quotient by Y - root, by Horner's rule; or the polynomial less its leading zero."""
    quotient = polynomial[1:]
    for power in reversed(range(len(quotient) - 1)):
        quotient[power] = quotient[power] + quotient[power + 1] * root
    return ir.select(infinite, polynomial[:-1], quotient)


@ir.function
def all_roots(polynomial: ir.Value) -> Roots:
    field, degree = polynomial.scalar, len(polynomial) - 1
    infinite = polynomial[-1] == 0
    if degree == 1:
        return Roots(-(polynomial[:1] / polynomial[1]), infinite[None])
    finder = tabled_root if by_table(field.p, degree) else scanned_root
    root = ir.select(infinite, 0, finder(polynomial))
    others = all_roots(deflated(polynomial, root, infinite))
    return Roots(
        ir.concatenate([others.values, root[None]]),
        ir.concatenate([others.infinite, infinite[None]]),
    )
