"""The dual Reed-Solomon code of an instance, and the constants computed from it beforehand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp import ir

Constants = NDArray[Any]
Group = tuple[int, ...]  # positions

# How many points are visited at a time, unless qubits are short.
SPAN = 24
# Groups that share no work are merged up to this size, which makes fewer modules.
_MERGED = 12


def plain(elements: Any) -> Constants:
    """A galois array as ordinary integers."""
    return np.array(elements.tolist(), object)


@dataclass(frozen=True, eq=False)
class Code:
    """Errors y on `points`, seen through the n symbols s_j = sum_i y_i points[i]^j.

    A fiber holds the errors of one syndrome whose weight is in `shell`. It has at most
    `list_bound` of them, and is padded to `slots`.
    """

    p: int
    points: tuple[int, ...]
    n: int
    shell: range
    list_bound: int
    slots: int
    modulus: int | None = None  # that of a binary field, whose order is p

    @property
    def m(self) -> int:
        return len(self.points)

    @property
    def k(self) -> int:
        """The dimension of the code. Errors of one syndrome differ in their first k symbols."""
        return self.m - self.n

    @property
    def ell(self) -> int:
        return self.shell[-1]

    def points_at(self, positions: Group) -> tuple[int, ...]:
        return tuple(self.points[position] for position in positions)

    @cached_property
    def field(self) -> ir.Scalar:
        return ir.Field(self.p, self.modulus)

    def groups(self, span: int) -> tuple[Group, ...]:
        """The positions, at most `span` at a time. Points that share work stay together."""
        if self.m <= span:
            return (tuple(range(self.m)),)
        groups: list[Group] = [()]
        for shared in ir.point_groups(self.field, self.points, self.ell + 1, span):
            if len(groups[-1]) + len(shared) > min(span, _MERGED) and groups[-1]:
                groups.append(())
            groups[-1] = tuple(sorted((*groups[-1], *shared)))
        return tuple(groups)

    @cached_property
    def spare_point(self) -> int | None:
        """The least field element that is no evaluation point, if m < p."""
        taken = set(self.points)
        return next((value for value in range(min(self.p, self.m + 1)) if value not in taken), None)

    @cached_property
    def multipliers(self) -> Constants:
        """nu_i = 1 / prod_{j != i} (alpha_i - alpha_j). Codewords are nu_i f(alpha_i)."""
        alpha = self.field.arithmetic.galois(list(self.points))
        gaps = alpha[:, None] - alpha[None, :]
        np.fill_diagonal(gaps, 1)
        return plain(np.multiply.reduce(gaps, axis=1) ** -1)

    @cached_property
    def right_inverse(self) -> Constants:
        """The matrix R with H R = I whose first k rows are zero.

        Its other rows are the Lagrange polynomials of the last n points, by synthetic division.
        """
        field = self.field.arithmetic.galois
        alpha = field(list(self.points[self.k :]))
        vanishing = field([1] + [0] * self.n)
        for point in alpha:
            vanishing = np.roll(vanishing, 1) - point * vanishing
        quotients, at_own_point = field.Zeros((self.n, self.n + 1)), field.Zeros(self.n)
        for degree in reversed(range(self.n)):
            quotients[:, degree] = vanishing[degree + 1] + alpha * quotients[:, degree + 1]
            at_own_point = at_own_point * alpha + quotients[:, degree]
        lagrange = plain(quotients[:, :-1] * (at_own_point**-1)[:, None])
        return np.concatenate([np.zeros((self.k, self.n), object), lagrange])

    def __repr__(self) -> str:
        return f"<Code p={self.p}, m={len(self.points)}, n={self.n}, shell={self.shell}>"
