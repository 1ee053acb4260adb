"""Every fiber of a small code, by listing the errors of the shell."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.errors import TooLargeError
from revcomp.params import Params
from revcomp.reference.code import shell_size
from revcomp.reference.fields import field_of

MAX_ERRORS = 2 * 10**7
MAX_SYMBOLS = 3 * 10**8
MAX_SYNDROME_BITS = 62


@dataclass(frozen=True, eq=False)
class FiberTable:
    """One row for each error of the shell, sorted by syndrome and then lexicographically."""

    syndromes: NDArray[np.int64]  # as values of the register `syn`
    errors: NDArray[Any]  # [rows, m]
    ranks: NDArray[np.int32]  # the position of each error in its fiber

    @property
    def longest(self) -> int:
        """The size of the largest fiber."""
        return int(self.ranks.max()) + 1

    def rows(self, start: int, stop: int) -> slice:
        """The rows of the `syn` values start..stop-1."""
        return slice(*np.searchsorted(self.syndromes, [start, stop]).tolist())

    def fiber(self, syn: int) -> list[list[int]]:
        """The fiber of a value of the register `syn`."""
        entries: list[list[int]] = self.errors[self.rows(syn, syn + 1)].tolist()
        return entries


def check_table_size(params: Params) -> None:
    """Refuse a table that would not fit in about a gigabyte."""
    bits = params.n * params.bits
    if bits > MAX_SYNDROME_BITS:
        raise TooLargeError(
            f"a fiber table takes syndromes of at most {MAX_SYNDROME_BITS} bits; got {bits}"
        )
    errors, limit = shell_size(params), min(MAX_ERRORS, MAX_SYMBOLS // params.m)
    if errors > limit:
        raise TooLargeError(
            f"the reference would list {errors:.2g} errors; "
            f"the limit for m={params.m} is {limit:.2g}"
        )


def fiber_table(params: Params) -> FiberTable:
    """All fibers at once."""
    check_table_size(params)
    syndromes, errors = (
        np.concatenate(blocks)
        for blocks in zip(*(_errors_of_weight(params, w) for w in params.shell), strict=True)
    )
    order = np.lexsort([*errors.T[::-1], syndromes])
    syndromes = syndromes[order]
    ranks = np.arange(len(order)) - np.searchsorted(syndromes, syndromes)
    return FiberTable(syndromes, errors[order], ranks.astype(np.int32))


def _errors_of_weight(params: Params, weight: int) -> tuple[NDArray[np.int64], NDArray[Any]]:
    p, m = params.p, params.m
    symbol = np.min_scalar_type(p - 1)
    if weight == 0:
        return np.zeros(1, np.int64), np.zeros((1, m), symbol)
    supports = np.array(list(combinations(range(m), weight)))
    values = np.indices((p - 1,) * weight, symbol).reshape(weight, -1) + symbol.type(1)
    errors = np.zeros((len(supports), values.shape[1], m), symbol)
    for k in range(weight):
        errors[np.arange(len(supports)), :, supports[:, k]] = values[k]

    field = field_of(params)
    multiples = field.mul(field.powers(params.points, params.n)[:, :, None], np.arange(p))
    syndromes = np.zeros(errors.shape[:2], np.int64)
    for j, row in enumerate(multiples):
        total = reduce(field.add, (row[supports[:, k]][:, values[k]] for k in range(weight)))
        syndromes |= total << (j * params.bits)
    return syndromes.reshape(-1), errors.reshape(-1, m)
