"""The algebra A = F_p[Y] / (M), used as vectors with one lane for each root of M in F_p.

An element is an array of deg M coefficients along its last axis. A polynomial in the lanes'
roots acts on each lane alone, so one computation in A follows all roots without knowing any.
"""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from revcomp import ir
from revcomp.decoders.polynomials import multiply


@ir.function
def lane_product(first: ir.Value, second: ir.Value, modulus: ir.Value) -> ir.Value:
    degree = len(modulus)
    product = multiply(first, second, 2 * degree - 1)
    for top in reversed(range(degree, len(product))):
        product[top - degree : top] = product[top - degree : top] - product[top] * modulus
    return product[:degree]


@ir.function
def lane_power(base: ir.Value, exponent: int, modulus: ir.Value) -> ir.Value:
    """base^exponent by squaring, with sliding windows."""
    width = max(1, exponent.bit_length().bit_length() - 3)
    square, odd = lane_product(base, base, modulus), [base]
    while len(odd) < 1 << width - 1:
        odd.append(lane_product(odd[-1], square, modulus))
    result = ir.shift(ir.constant([1], base.scalar), 0, len(base))
    for window in re.findall(
        f"0|1(?:[01]{{0,{max(0, width - 2)}}}1){{0,{min(1, width - 1)}}}", f"{exponent:b}"
    ):
        for _ in window:
            result = lane_product(result, result, modulus)
        if window != "0":
            result = lane_product(result, odd[int(window, 2) // 2], modulus)
    return result


class Lanes(NamedTuple):
    """A, for the monic M whose other coefficients are `modulus`. p must exceed its degree."""

    modulus: ir.Value

    @property
    def p(self) -> int:
        return self.modulus.scalar.p

    @property
    def one(self) -> ir.Value:
        return self.lift(ir.constant(1, self.modulus.scalar))

    def lift(self, scalars: ir.Value) -> ir.Value:
        """Field elements, the same in every lane."""
        return ir.shift(scalars[..., None], 0, len(self.modulus))

    def times(self, elements: ir.Value, factor: ir.Value) -> ir.Value:
        """Each of some elements times one."""
        products = ir.zeros(elements.type)
        for index in np.ndindex(elements.shape[:-1]):
            products[index] = lane_product(elements[index], factor, self.modulus)
        return products

    def nonzero(self, element: ir.Value) -> ir.Value:
        """1 in the lanes where the element is not zero, and 0 in the others."""
        return lane_power(element, self.p - 1, self.modulus)

    def inverse(self, element: ir.Value) -> ir.Value:
        return lane_power(element, self.p - 2, self.modulus)

    def roots(self) -> tuple[ir.Value, ir.Value]:
        """The element that is 1 in the lanes and 0 on the rest of A, and the lanes' roots.

        Y^p - Y is nilpotent at a root in F_p, and a unit elsewhere. The p-th power removes what
        is nilpotent, and the order of any unit divides the rest of the exponent.
        """
        degree = len(self.modulus)
        y = ir.shift(self.one, 1) if degree > 1 else -self.modulus
        frobenius = lane_power(y, self.p, self.modulus)
        exponent = self.p * math.lcm(*(self.p**d - 1 for d in range(2, degree + 1)))
        rational = self.one - lane_power(frobenius - y, exponent, self.modulus)
        return rational, self.times(frobenius, rational)
