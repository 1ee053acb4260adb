"""The parameters of a decoding problem, with their rules and defaults."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, get_args

from revcomp.display import views
from revcomp.errors import InputError, TooLargeError
from revcomp.field_choice import FLAGS, Names, OverField, checked_field, field_keys, field_words
from revcomp.field_choice import whole_number as whole_number

if TYPE_CHECKING:
    from revcomp.ir import Scalar

Padding = Literal["paper", "tight"]
Part = Literal["indexer", "decoder", "streamed"]
PARTS: tuple[Part, ...] = get_args(Part)

MAX_POINTS = 10**7


def part_name(part: str) -> str:
    return "streamed indexer" if part == "streamed" else part


def johnson_radius(m: int, n: int) -> int:
    """The largest ell with (m - ell)^2 > (m - n - 1) m."""
    return m - math.isqrt((m - n - 1) * m) - 1


def paper_radius(m: int, n: int) -> int:
    """The paper's ell_J: the Johnson radius, stopped at m/2."""
    return min(m // 2, johnson_radius(m, n))


def check_choice(flag: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{flag} must be one of {', '.join(choices)}; got {value!r}")


def default_sigma(weights: str) -> Literal["ell"] | None:
    """Optimal weights use every weight up to the radius."""
    check_choice("--weights", weights, ("paper", "optimal"))
    return "ell" if weights == "optimal" else None


def checked_sizes(p: int, m: Any, n: Any, names: Names = FLAGS) -> tuple[int, int]:
    """1 <= n < m <= p, for a field of order p."""
    m, n = whole_number(names.m, m), whole_number(names.n, n)
    if not 1 <= n < m:
        raise InputError(f"{names.n} must satisfy 1 <= n < m; got n={n}, m={m}")
    if m > p:
        order, key = ("p", "p") if p % 2 or p == 2 else ("the field's order", "field")
        raise InputError(
            f"{names.m} must be at most {order}, as the points are distinct; got m={m}, {key}={p}"
        )
    if m > MAX_POINTS:
        raise TooLargeError(f"{names.m} may be at most {MAX_POINTS}; got {m}")
    return m, n


def checked_points(
    p: int, m: int, points: Sequence[int] | None, name: str = "--points"
) -> tuple[int, ...]:
    """m distinct elements of the field; the default ones for None."""
    if points is None:
        return tuple(range(p) if m == p else range(1, m + 1))
    chosen = tuple(whole_number(f"each of {name}", point) for point in points)
    if len(chosen) != m:
        raise InputError(f"{name} must list m={m} points; got {len(chosen)}")
    for point, times in Counter(chosen).items():
        if not 0 <= point < p:
            raise InputError(f"{name} must lie in 0..{p - 1}; got {point}")
        if times > 1:
            raise InputError(f"{name} must be distinct; {point} is repeated")
    return chosen


def _checked_radius(m: int, n: int, ell: int | str | None) -> int:
    if ell is None:
        return min(n // 2 + 1, paper_radius(m, n))
    if ell == "johnson":
        return paper_radius(m, n)
    radius = whole_number("--ell, unless it is the word johnson,", ell)
    if radius < 0:
        raise InputError(f"--ell must be at least 0; got {radius}")
    if radius > johnson_radius(m, n):
        raise InputError(
            f"--ell {radius} is past the Johnson radius for m={m}, n={n}, which needs "
            f"(m-ell)^2 > (m-n-1)m; the largest radius is {johnson_radius(m, n)}"
        )
    return radius


@dataclass(frozen=True, init=False)
class Params(OverField):
    """Errors over a field on `m` points, seen through `n` syndrome symbols.

    The field is given by a prime `p`, or by `field`: an order like 4096 or "2^12", or a type of
    the IR. Either way the attribute `p` is its order.
    A fiber holds the errors of one syndrome whose weight is in ell - sigma .. ell; with
    `sigma="ell"`, all of weight at most ell.
    """

    p: int
    m: int
    n: int
    points: tuple[int, ...]
    ell: int
    sigma: int
    padding: Padding
    modulus: int | None

    def __init__(
        self,
        p: int | None = None,
        m: int | None = None,
        n: int | None = None,
        *,
        field: int | str | Scalar | None = None,
        modulus: int | None = None,
        points: Sequence[int] | None = None,
        ell: int | Literal["johnson"] | None = None,
        sigma: int | Literal["ell"] | None = None,
        padding: Padding = "paper",
    ) -> None:
        chosen = checked_field(p, field, modulus)
        p, (m, n) = chosen.p, checked_sizes(chosen.p, m, n)
        radius = _checked_radius(m, n, ell)
        if sigma is None:
            sigma = max(0, math.floor(math.log(math.log(radius)))) if radius > 1 else 0
        sigma = radius if sigma == "ell" else whole_number("--sigma", sigma)
        if not 0 <= sigma <= radius:
            raise InputError(f"--sigma must lie in 0..ell; got sigma={sigma}, ell={radius}")
        check_choice("--padding", padding, ("paper", "tight"))
        points = checked_points(p, m, points)
        vars(self).update(p=p, m=m, n=n, points=points, ell=radius, sigma=sigma, padding=padding)
        vars(self).update(modulus=chosen.modulus or None)

    @property
    def bits(self) -> int:
        """b, the bits of one field element."""
        return (self.p - 1).bit_length()

    @property
    def shell(self) -> range:
        """The weights that a fiber holds."""
        return range(self.ell - self.sigma, self.ell + 1)

    @property
    def johnson_bound(self) -> Fraction:
        """The paper's J, a bound on the size of every fiber."""
        agreement, overlap = self.m - self.ell, self.m - self.n - 1
        return (agreement - overlap) / (Fraction(agreement**2, self.m) - overlap)

    @property
    def list_bound(self) -> int:
        """A proven bound on the size of every fiber, at most floor(J).

        It is the paper's pair counting with whole numbers in place of Cauchy-Schwarz: N
        agreement sets overlap least when they cover the m points evenly.
        """
        agreement, overlap = self.m - self.ell, self.m - self.n - 1
        bound = math.floor(self.johnson_bound)
        for size in range(2, min(bound, 4096) + 1):
            each, extra = divmod(size * agreement, self.m)
            if self.m * math.comb(each, 2) + extra * each > math.comb(size, 2) * overlap:
                return size - 1
        return bound

    @property
    def index_bits(self) -> int:
        """q = log2 L."""
        bound = math.ceil(self.johnson_bound) if self.padding == "paper" else self.list_bound
        return (bound - 1).bit_length()

    @property
    def slots(self) -> int:
        """L, the padded length of every list."""
        return 1 << self.index_bits

    @property
    def tag_fields(self) -> int:
        """t, the number of last positions that tell an error from the others of its fiber."""
        return max(0, 2 * self.ell - self.n)

    def register_widths(self, part: Part) -> dict[str, int]:
        """The registers of a circuit in wire order, without `anc` and those of width 0."""
        error, syndrome = self.m * self.bits, self.n * self.bits
        if part == "decoder":
            return {"syn": syndrome, "slots": self.slots * error, "valid": self.slots}
        widths = {"err": error, "syn": syndrome, "idx": self.index_bits, "hit": 1}
        if part == "streamed":
            tag = self.tag_fields * self.m.bit_length()
            widths = {"syn": syndrome, "tag": tag, "idx": self.index_bits, "key": error, "phase": 1}
        return {name: width for name, width in widths.items() if width}

    @property
    def sizes(self) -> str:
        """The field, m and n, as they stand in a line of text."""
        return f"{field_words(self.field)}, m={self.m}, n={self.n}"

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready keyword arguments that rebuild these parameters."""
        rest = {name: value for name, value in vars(self).items() if name not in ("p", "modulus")}
        return {**field_keys(self.field), **rest, "points": list(self.points)}

    def __repr__(self) -> str:
        default = self.points == checked_points(self.p, self.m, None)
        points = "" if default else f", points={views.brief(self.points)}"
        padding = "" if self.padding == "paper" else f", padding={self.padding!r}"
        return f"Params({self.sizes}{points}, ell={self.ell}, sigma={self.sigma}{padding})"
