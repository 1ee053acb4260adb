"""Products of polynomials over GF(2^b), by evaluation and interpolation or by its transposes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from revcomp.arithmetic.binary.algebra import BinaryField, image
from revcomp.arithmetic.binary.multiples import add_multiples
from revcomp.arithmetic.binary.products import multiplier
from revcomp.netlist.builder import Builder

Weights = Sequence[int]
# A linear form on each factor, and the multiple of their product that each result gains.
Term = tuple[Weights, Weights, Weights]
# The first wire of each coefficient, or -1 for one that is left out.
Starts = NDArray[np.int64]


@lru_cache(maxsize=64)
def _lagrange(field: BinaryField, points: int) -> list[Weights]:
    """For each element below `points`, the polynomial that is 1 there and 0 at the others."""
    steps, vanishing, basis = [field.times(point) for point in range(points)], [1], list[Weights]()
    for step in steps:
        pairs = zip([0, *vanishing], [*vanishing, 0], strict=True)
        vanishing = [lower ^ image(step, same) for lower, same in pairs]
    for step in steps:
        quotient, value = [1], 1
        for coefficient in vanishing[-2:0:-1]:
            quotient.append(coefficient ^ image(step, quotient[-1]))
            value = quotient[-1] ^ image(step, value)
        scale = field.times(field.inverse(value))
        basis.append([image(scale, coefficient) for coefficient in reversed(quotient)])
    return basis


def _window(weights: Weights, start: int, length: int) -> Weights:
    return [weights[i] if 0 <= i < len(weights) else 0 for i in range(start, start + length)]


def _terms(field: BinaryField, j: int, k: int, powers: range) -> Iterator[Term]:
    """For factors of j and k coefficients. The longest of the three sides takes Lagrange's weights.

    If that is a factor, the other is reversed, so that its powers and the results' add up to it.
    """
    count = len(powers)
    if j > max(k, count):
        yield from ((u, v, w) for v, u, w in _terms(field, k, j, powers))
        return
    for point, weights in enumerate(_lagrange(field, j + min(k, count) - 1)):
        rising = field.powers(point, max(j, k, count))
        if count >= k:
            yield rising[:j], rising[:k], _window(weights, powers.start, count)
        else:
            yield rising[:j][::-1], _window(weights, j - 1 - powers.start, k), rising[:count]


class _Form:
    """Scratch that holds a linear form of some elements. A change adds only the difference."""

    def __init__(self, b: Builder, field: BinaryField, starts: Starts) -> None:
        self._b, self._field, self._starts = b, field, starts
        self._held = np.zeros(len(starts), object)
        self.wires = b.alloc(field.width)

    def hold(self, weights: Weights) -> None:
        wanted = np.where(self._starts < 0, 0, np.array(weights, object))
        add_multiples(self._b, self._field, wanted ^ self._held, self._starts, self.wires[0])
        self._held = wanted


class _Results:
    """Results in a basis where adding to one, the pivot, adds a multiple to each of the others."""

    def __init__(self, b: Builder, field: BinaryField, starts: Starts) -> None:
        self._b, self._field, self._starts = b, field, starts
        self._held = np.zeros(len(starts), object)
        self.pivot = 0

    def spread(self, weights: Weights) -> None:
        wanted = np.array(weights, object)
        wanted[self.pivot] = 0
        source = np.full(len(wanted), self._starts[self.pivot])
        add_multiples(self._b, self._field, wanted ^ self._held, source, self._starts)
        self._held = wanted


def add_product(
    b: Builder, field: BinaryField, first: Starts, second: Starts, powers: range, results: Starts
) -> None:
    """Add these powers' coefficients of a product to `results`, with two elements of scratch."""
    left, right, sums = _Form(b, field, first), _Form(b, field, second), _Results(b, field, results)
    for u, v, w in _terms(field, len(first), len(second), powers):
        if not (any(u) and any(v) and any(w)):
            continue
        if not w[sums.pivot]:
            sums.spread([0] * len(w))
            sums.pivot = next(place for place, weight in enumerate(w) if weight)
        up, down = field.times(w[sums.pivot]), field.times(field.inverse(w[sums.pivot]))
        left.hold([image(up, weight) for weight in u])
        right.hold(v)
        sums.spread([image(down, weight) for weight in w])
        target = int(results[sums.pivot])
        b.call(multiplier(field), [*left.wires, *right.wires, *range(target, target + field.width)])
    left.hold([0] * len(first))
    right.hold([0] * len(second))
    sums.spread([0] * len(results))
    b.top -= 2 * field.width
