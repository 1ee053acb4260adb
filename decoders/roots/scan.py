"""Roots of Q(X, Y) as power series in X, by Roth and Ruckenstein's method with a field scan.

Their recursion branches on data. Here one fixed routine runs for each rank r < Ly, and follows
the r-th root counted with multiplicity at every level. A root of multiplicity e leaves a
polynomial with at most e roots at the next level, so each series root is reached by some rank.
"""

from __future__ import annotations

from typing import NamedTuple

from revcomp import ir
from revcomp.decoders.polynomials import divide_out_x, taylor_shift


class _Scan(NamedTuple):
    taylor: ir.Value  # the polynomial's coefficients around the value under test
    root: ir.Value
    rank: ir.Value
    active: ir.Value


def precision(y_degree: int, terms: int, x_power: int) -> int:
    """The powers of X of Q that fix `terms` terms of each root, if X^x_power may divide Q."""
    return x_power + y_degree * (terms - 1) + 1


@ir.function
def multiplicity_at_zero(coefficients: ir.Value) -> ir.Value:
    vanishing = coefficients[:-1] == 0
    for order in range(1, len(vanishing)):
        vanishing[order] = vanishing[order] & vanishing[order - 1]
    return vanishing.count()


def scan_step(scan: _Scan) -> _Scan:
    """Pass over one value and its roots, unless the wanted root is among those."""
    multiplicity = multiplicity_at_zero(scan.taylor)
    active = scan.active & (multiplicity <= scan.rank)
    rank = scan.rank - ir.select(active, multiplicity, 0)
    return _Scan(taylor_shift(scan.taylor, 1), scan.root + active, rank, active)


@ir.function
def ranked_root(polynomial: ir.Value, rank: ir.Value) -> tuple[ir.Value, ir.Value]:
    """The root of a given rank, and its rank among the copies of that root.

    The last field element needs no test: it is the answer whenever no other is.
    """
    field = polynomial.scalar
    start = _Scan(polynomial, ir.zeros(ir.UInt(field.width)), rank, ir.constant(1, ir.Bit))
    scan = ir.repeat(field.p - 1, scan_step, start)
    return ir.residue(scan.root, field)[0], scan.rank


@ir.function
def substitute(q: ir.Value, root: ir.Value) -> ir.Value:
    """Q(X, root + X Y) / X, to as many powers of X as Q has beyond the first."""
    shifted = taylor_shift(q, root)
    length = q.shape[1] - 1
    return ir.stack([ir.shift(row, power - 1, length) for power, row in enumerate(shifted)])


@ir.function
def series_root(q: ir.Value, rank: ir.Value, terms: int) -> ir.Value:
    """The first terms of the root of a given rank, for Q not divisible by X."""
    y_degree, found = len(q) - 1, []
    for remaining in reversed(range(terms)):
        root, rank = ranked_root(q[:, 0], rank)
        found.append(root)
        if remaining:
            q = divide_out_x(substitute(q, root), y_degree - 1, precision(y_degree, remaining, 0))
    return ir.stack(found)


@ir.function
def scanned_roots(q: ir.Value, terms: int, x_power: int) -> list[ir.Value]:
    """Ly series, among which is the start of each root of Q. X^x_power may divide Q."""
    y_degree = len(q) - 1
    q = divide_out_x(q, x_power, precision(y_degree, terms, 0))
    ranks = ir.constant(range(y_degree), ir.counter(y_degree))
    return [series_root(q, rank, terms) for rank in ranks]
