"""Arithmetic on plain numpy arrays, which are much quicker than those of galois.

Sums and products also take single elements.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.params import Params

Elements = NDArray[Any]

_MACHINE_ORDERS = 2**31  # below this, a product fits in int64
_TABULATED = 2**16


class Field(ABC):
    """What both kinds of field share. `step` is the time of a product, relative to one in int64."""

    characteristic: int
    step: int

    def __init__(self, order: int) -> None:
        self.order = order

    @abstractmethod
    def add(self, x: Any, y: Any) -> Any: ...

    @abstractmethod
    def sub(self, x: Any, y: Any) -> Any: ...

    @abstractmethod
    def mul(self, x: Any, y: Any) -> Any: ...

    @abstractmethod
    def sum(self, x: Elements) -> Any:
        """Along the last axis."""

    @abstractmethod
    def inverse(self, x: int) -> int:
        """Of one element, which is not zero."""

    @abstractmethod
    def matmul(self, left: Elements, right: Elements) -> Any:
        """As numpy's, where `right` is no vector."""

    @abstractmethod
    def power_sums(self, points: Sequence[int], values: Sequence[int], count: int) -> list[int]:
        """sum_i values_i points_i^j for j < count, by galois, which so vouches for every answer."""

    def sub_product(self, z: Any, x: Any, y: Any) -> Any:
        return self.sub(z, self.mul(x, y))

    def array(self, values: Any) -> Elements:
        return np.array(values, np.int64 if self.order < _MACHINE_ORDERS else object)

    def zeros(self, shape: int | tuple[int, ...]) -> Elements:
        return self.array(np.zeros(shape, np.int64))

    def powers(self, points: Sequence[int], count: int) -> Elements:
        """Row j holds the j-th powers of the points, with 0^0 = 1."""
        table, base = self.zeros((count, len(points))) + 1, self.array(points)
        done = 1
        while done < count:
            more = min(done, count - done)
            table[done : done + more] = self.mul(table[:more], self.mul(table[done - 1], base))
            done += more
        return table


class PrimeField(Field):
    def __init__(self, order: int) -> None:
        super().__init__(order)
        self.characteristic, self.step = order, 1 if order < _MACHINE_ORDERS else 20

    def add(self, x: Any, y: Any) -> Any:
        return (x + y) % self.order

    def sub(self, x: Any, y: Any) -> Any:
        return (x - y) % self.order

    def mul(self, x: Any, y: Any) -> Any:
        return x * y % self.order

    def sub_product(self, z: Any, x: Any, y: Any) -> Any:
        return (z - x * y) % self.order

    def sum(self, x: Elements) -> Any:
        return x.sum(-1) % self.order

    def inverse(self, x: int) -> int:
        return pow(int(x), -1, self.order)

    def matmul(self, left: Elements, right: Elements) -> Any:
        p = self.order
        if p < _MACHINE_ORDERS and p * p * left.shape[-1] >= 2**63:
            return self.array(left.astype(object) @ right.astype(object) % p)
        return left @ right % p

    @cached_property
    def _galois(self) -> Any:
        """It is spared the search for a generator."""
        import galois

        p = self.order
        return galois.GF(p, primitive_element=p - 1, verify=False, compile="python-calculate")

    def power_sums(self, points: Sequence[int], values: Sequence[int], count: int) -> list[int]:
        base, terms, sums = self._galois(points), self._galois(values), []
        for _ in range(count):
            sums.append(int(np.add.reduce(terms)))
            terms = terms * base
        return sums


class BinaryField(Field):
    """Every product is that of galois: in a small field, through a table of its powers."""

    characteristic = 2

    def __init__(self, order: int, modulus: int) -> None:
        import galois

        super().__init__(order)
        self.step = 2 if order <= _TABULATED else 200 * order.bit_length()
        self._galois = galois.GF(order, irreducible_poly=modulus, compile="python-calculate")

    @cached_property
    def _tables(self) -> tuple[Elements, Elements]:
        """Logarithms and their inverse. That of 0 is so large that any sum with it finds 0."""
        units, generator = self.order - 1, int(self._galois.primitive_element)
        cycle = np.multiply.accumulate(self._galois([1] + [generator] * (units - 1))).tolist()
        logarithm = np.full(self.order, 2 * units)
        logarithm[cycle] = range(units)
        return logarithm, self.array(2 * cycle + [0] * (2 * units + 1))

    def add(self, x: Any, y: Any) -> Any:
        return x ^ y

    sub = add

    def sum(self, x: Elements) -> Any:
        return np.bitwise_xor.reduce(x, -1)

    def mul(self, x: Any, y: Any) -> Any:
        if self.order <= _TABULATED:
            logarithm, power = self._tables
            product = power[logarithm[x] + logarithm[y]]
        else:
            x, y = np.broadcast_arrays(self.array(x), self.array(y))
            product = self.array(self._galois(x) * self._galois(y)) if x.size else x
        return product if product.ndim else int(product)

    def inverse(self, x: int) -> int:
        if self.order > _TABULATED:
            return int(self._galois(int(x)) ** -1)
        logarithm, power = self._tables
        return int(power[self.order - 1 - logarithm[x]])

    def matmul(self, left: Elements, right: Elements) -> Any:
        if left.ndim == 1:
            return self.matmul(left[None], right)[0]
        times: Callable[[Any, Any], Any] = self.mul
        if self.order <= _TABULATED:
            logarithm, power = self._tables
            left, right, short = logarithm[left], logarithm[right], power.astype(np.uint16)

            def times(x: Any, y: Any) -> Any:
                return short.take(x + y)

        if right.shape[-1] <= left.shape[-2] or left.ndim > 2:
            columns = (times(left, right[..., None, :, k]) for k in range(right.shape[-1]))
            return self.array(np.stack([self.sum(terms) for terms in columns], -1))
        rows = [np.bitwise_xor.reduce(times(row[:, None], right), -2) for row in left]
        return self.array(np.stack(rows, -2))

    def power_sums(self, points: Sequence[int], values: Sequence[int], count: int) -> list[int]:
        sums: list[int] = self.matmul(self.array(values), self.powers(points, count).T).tolist()
        return sums


@cache
def _field(order: int, modulus: int | None) -> Field:
    return PrimeField(order) if modulus is None else BinaryField(order, modulus)


def field_of(params: Params) -> Field:
    return _field(params.p, params.modulus)
