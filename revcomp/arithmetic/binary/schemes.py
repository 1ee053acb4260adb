"""Few linear forms u such that x * y is a sum of constant multiples of the bits u(x) u(y).

Write x as a polynomial of k digits over a subfield. A product of two such is known from its
values at places of total degree 2k - 1, and each value is a product in a smaller field. This is
the Chudnovskys' method on the projective line.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import islice
from math import comb

from revcomp.arithmetic.binary.algebra import (
    BinaryField,
    Span,
    identity,
    image,
    small_field,
    transposed,
)

# No field of up to 64 bits gains from the values of places in wider fields.
_WIDEST_PLACE = 8
# The sums of Taylor coefficients to multiply, for each further coefficient of a product.
_TAYLOR = ([(0,)], [(1,), (0, 1)], [(2,), (0, 2)])

# What each digit is multiplied by, to give one value.
Weights = list[int]


@cache
def _places(digit: int, degree: int) -> int:
    """The number of monic irreducible polynomials of this degree over GF(2^digit)."""
    smaller = sum(d * _places(digit, d) for d in range(1, degree) if degree % d == 0)
    return ((1 << digit * degree) - smaller) // degree


def _prices(digit: int, degree: int) -> Iterator[int]:
    """The products in each place of this degree, cheapest first. One of degree 1 may recur."""
    each = _plan(digit * degree)[0]
    if degree > 1:
        return iter([each] * _places(digit, degree))
    return (each * len(sums) for sums in _TAYLOR for _ in range((1 << digit) + 1))


@cache
def _plan(width: int) -> tuple[int, int, tuple[int, ...]]:
    """The fewest products, the width of a digit, and the places to take of each degree."""
    plans = []
    for digit in (d for d in range(1, min(width, _WIDEST_PLACE + 1)) if width % d == 0):
        needed = 2 * width // digit - 1
        best: dict[int, tuple[int, tuple[int, ...]]] = {0: (0, ())}
        for degree in range(1, min(width - 1, _WIDEST_PLACE) // digit + 1):
            prices = list(islice(_prices(digit, degree), needed))
            options = sorted(
                (cost + sum(prices[:n]), (*taken, n), min(needed, reached + n * degree))
                for reached, (cost, taken) in best.items()
                for n in range(len(prices) + 1)
            )
            best = {reached: (cost, taken) for cost, taken, reached in reversed(options)}
        if needed in best:
            plans.append((best[needed][0], digit, best[needed][1]))
    return min(plans, default=(1, 1, ()))


def _rational(small: BinaryField, digits: int, places: int) -> Iterator[Weights]:
    """Values at 0, infinity and the other points, and once those run out, derivatives."""
    points = [0, None, *range(1, 1 << small.width)]
    for place in range(places):
        order, which = divmod(place, len(points))
        point = points[which]
        powers = small.powers(point or 0, digits)
        for orders in _TAYLOR[order]:
            weights = [0] * digits
            for e in orders:
                for i in range(e, digits):
                    weights[i] ^= powers[i - e] * (comb(i, e) % 2)
            yield weights[::-1] if point is None else weights


def _higher(small: BinaryField, digit: int, digits: int) -> Iterator[Weights]:
    """Values at the generators of `small` over GF(2^digit), one from each set of conjugates."""
    conjugate = small.frobenius(digit)
    for point in range(1 << small.width):
        orbit = [point]
        while (other := image(conjugate, orbit[-1])) != point:
            orbit.append(other)
        if len(orbit) * digit == small.width and point == min(orbit):
            yield small.powers(point, digits)


def _embedding(sub: BinaryField, small: BinaryField) -> list[int]:
    """The powers of a root of the subfield's modulus."""
    candidates = (small.powers(root, sub.width + 1) for root in range(1 << small.width))
    return next(powers for powers in candidates if not image(powers, sub.modulus))[:-1]


@cache
def forms(field: BinaryField) -> tuple[int, ...]:
    if field.width == 1:
        return (1,)
    _, digit, taken = _plan(field.width)
    digits, (sub, basis) = field.width // digit, field.subfield(digit)
    tower = Span(field.mul(1 << i, element) for i in range(digits) for element in basis)
    in_digits = [tower.coordinates(unit) for unit in identity(field.width)]
    found: list[int] = []
    for degree, places in enumerate(taken, 1):
        small = small_field(digit * degree)
        embedding = _embedding(sub, small)
        higher = islice(_higher(small, digit, digits), places)
        for weights in _rational(small, digits, places) if degree == 1 else higher:
            value = [small.mul(weight, element) for weight in weights for element in embedding]
            after = transposed([image(value, vector) for vector in in_digits], small.width)
            found += [image(after, form) for form in forms(small)]
    return tuple(found)
