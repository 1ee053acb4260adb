"""The roots of a polynomial in one variable: find one, divide it out, and repeat."""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.code import Constants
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
def _tables(field: ir.Scalar, degree: int) -> tuple[Constants, Constants]:
    """For each c, a root of u^degree + c and one of c u^degree + u + 1, where there is any."""
    known, u = field.arithmetic, np.arange(1, field.p)
    pure, mixed = np.zeros((2, field.p), np.int64)
    pure[known.sub(0, known.power(u, degree))] = u
    mixed[known.mul(known.sub(0, known.add(u, 1)), known.power(u, -degree))] = u
    return pure, mixed


@ir.function
def tabled_root(polynomial: ir.Value) -> ir.Value:
    """A shift leaves x^d + linear x + constant, and a scaling leaves one coefficient to look up."""
    field, degree = polynomial.scalar, len(polynomial) - 1
    monic = ir.concatenate([polynomial[:-1] / polynomial[-1], [1]])
    shift = monic[2] / (-3 % field.characteristic) if degree == 3 else 0
    constant, linear = taylor_shift(monic, shift, 2)
    pure, mixed = _tables(field, degree)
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
def stepped_root(polynomial: ir.Value) -> ir.Value:
    """The least root in a prime field. The last element is the answer whenever no other is."""
    field, size = polynomial.scalar, len(polynomial)
    differencing = [
        [sum((-1) ** (k - x) * math.comb(k, x) * x**j for x in range(k + 1)) for j in range(size)]
        for k in range(size)
    ]
    counters = ir.zeros(ir.counter(size - 1)), ir.zeros(ir.UInt(field.width))
    start = _Scan(ir.linear(differencing, polynomial), *counters)
    return ir.residue(ir.repeat(field.p - 1, scan_step, start).passed, field)[0]


class _Turn(NamedTuple):
    terms: ir.Value  # those of the polynomial at the element under test
    element: ir.Value
    roots: ir.Value  # how many it has met
    first: ir.Value  # the first of them, or 0


@ir.function
def note_first(first: ir.Value, roots: ir.Value, terms: ir.Value, element: ir.Value) -> ir.Value:
    return first + ir.select((roots == 0) & (ir.total(terms) == 0), element, 0)


@ir.function
def count_root(roots: ir.Value, terms: ir.Value) -> ir.Value:
    return roots + (ir.total(terms) == 0)


def turn_step(turn: _Turn, powers: tuple[int, ...]) -> _Turn:
    """Test one element, and move to the next power of the generator, all in place."""
    terms, element, roots, first = turn
    first, roots = note_first(first, roots, terms, element), count_root(roots, terms)
    return _Turn(ir.rescale(terms, powers), ir.rescale(element, powers[1]), roots, first)


@ir.function
def turned_root(polynomial: ir.Value) -> ir.Value:
    """A root by Chien's search, for a binary field: there adding 1 leads nowhere."""
    field, size = polynomial.scalar, len(polynomial)
    powers = field.arithmetic.powers(int(field.arithmetic.galois.primitive_element), size)
    one, roots = ir.constant(1, field), ir.zeros(ir.counter(size - 1))
    start = _Turn(polynomial, one, roots, ir.zeros(field))
    return ir.repeat(field.p - 1, turn_step, start, tuple(powers.tolist())).first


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
    scan = turned_root if field.modulus else stepped_root
    finder = tabled_root if by_table(field.p, degree) else scan
    root = ir.select(infinite, 0, finder(polynomial))
    others = all_roots(deflated(polynomial, root, infinite))
    return Roots(
        ir.concatenate([others.values, root[None]]),
        ir.concatenate([others.infinite, infinite[None]]),
    )
