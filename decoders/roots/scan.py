"""Roots of Q(X, Y) as power series in X, by Roth and Ruckenstein's method.

Their recursion branches on data. Here one fixed routine runs for each rank r < Ly, and follows
the r-th root counted with multiplicity at every level. A root of multiplicity e leaves a
polynomial of degree at most e at the next level, so each series root is reached by some rank.
"""

from __future__ import annotations

from typing import NamedTuple

from revcomp import ir
from revcomp.decoders.polynomials import divide_out_x, taylor_shift
from revcomp.decoders.roots.univariate import all_roots


class Root(NamedTuple):
    """The start of a root Y(X), or of 1/Y(X) if Y has a pole at X = 0."""

    series: ir.Value
    reciprocal: ir.Value


def precision(y_degree: int, terms: int, x_power: int) -> int:
    """The powers of X of Q that fix `terms` terms of each root, if X^x_power may divide Q."""
    return x_power + y_degree * (terms - 1) + 1


@ir.function
def ranked(roots: ir.Value, rank: ir.Value) -> tuple[ir.Value, ir.Value]:
    """The root of a given rank, and its rank among the copies of that root."""
    root = ir.take(roots, rank)
    earlier = rank > list(range(len(roots) - 1))
    copies = ((roots[:-1] == root) & earlier).count()
    return root, copies.resize(rank.scalar.width)


@ir.function
def substitute(q: ir.Value, root: ir.Value) -> ir.Value:
    """Q(X, root + X Y) / X, to as many powers of X as Q has beyond the first."""
    shifted = taylor_shift(q, root)
    length = q.shape[1] - 1
    return ir.stack([ir.shift(row, power - 1, length) for power, row in enumerate(shifted)])


@ir.function
def series_root(
    q: ir.Value, root: ir.Value, rank: ir.Value, reciprocal: ir.Value, terms: int
) -> ir.Value:
    """The first terms of the series of a given rank among those that start with `root`."""
    y_degree, found = len(q) - 1, [root]
    half = len(q) // 2
    q[:half], q[: -half - 1 : -1] = ir.cswap(reciprocal, q[:half], q[: -half - 1 : -1])
    for remaining in reversed(range(1, terms)):
        q = divide_out_x(substitute(q, root), y_degree - 1, precision(y_degree, remaining, 0))
        root, rank = ranked(all_roots(q[:, 0]).values, rank)
        found.append(root)
    return ir.stack(found)


@ir.function
def scanned_roots(q: ir.Value, terms: int, x_power: int, *, poles: bool = False) -> list[Root]:
    """Ly series, among which is the start of each root of Q. X^x_power may divide Q.

    Roots with a pole at X = 0 are among them only with `poles`.
    """
    y_degree = len(q) - 1
    q = divide_out_x(q, x_power, precision(y_degree, terms, 0))
    values, infinite = all_roots(q[:, 0])
    found = []
    for place in range(y_degree):
        copies = (values[:place] == values[place]) & (infinite[:place] == infinite[place])
        rank = copies.count().resize(ir.counter(y_degree - 1).width)
        reciprocal = infinite[place] if poles else ir.zeros(ir.Bit)
        found.append(Root(series_root(q, values[place], rank, reciprocal, terms), reciprocal))
    return found
