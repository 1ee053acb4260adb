"""Systems of power sums, sum_i y_i alpha_i^j = s_j."""

from __future__ import annotations

from collections.abc import Sequence

from revcomp.reference.fields import Elements, Field


def barycentric_weights(points: Sequence[int], field: Field) -> Elements:
    """For each point, the inverse of the product of its differences from the others."""
    base, products = field.array(points), field.zeros(len(points)) + 1
    for i, point in enumerate(points):
        differences = field.sub(base, point)
        differences[i] = 1
        products = field.mul(products, differences)
    return field.array([field.inverse(product) for product in products.tolist()])


def eliminate(sums: Elements, point: int | Elements, field: Field) -> Elements:
    """The power sums, along the last axis, without the unknown at `point`.

    Equation j+1 minus `point` times equation j has lost that unknown, and has every other y_i
    multiplied by alpha_i - `point`.
    """
    rest: Elements = field.sub_product(sums[..., 1:], point, sums[..., :-1])
    return rest


def solve_power_sums(points: Sequence[int], sums: Sequence[int], field: Field) -> list[int]:
    """The values y with sum_i y_i points_i^j = sums_j for each j below the number of points.

    y_i is the inner product of the sums with the coefficients of Lagrange's i-th polynomial.
    """
    size, base = len(points), field.array(points)
    vanishing = field.zeros(size + 1)  # the product of all X - point, highest coefficient first
    vanishing[0] = 1
    for point in points:
        vanishing[1:] = eliminate(vanishing, point, field)
    quotients, total = field.zeros(size), field.zeros(size)
    for k in range(size):
        quotients = field.add(field.mul(quotients, base), vanishing[k])
        total = field.add(total, field.mul(quotients, sums[size - 1 - k]))
    values: list[int] = field.mul(total, barycentric_weights(points, field)).tolist()
    return values
