"""Cells: the names of single scalars.

A value is a numpy array of cells, so slicing, stacking and broadcasting are free and leave no
operation behind. A cell is a variable's number in its graph, or is negative and stands for a
constant. Constants therefore propagate element by element: a polynomial whose high
coefficients are still zero costs nothing there.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.int64]

ZERO, ONE = -1, -2

# The cell of a constant c is ~c. Constants too large for that are numbered from _POOLED.
_POOLED = 1 << 62
_pool: list[int] = []
_pool_index: dict[int, int] = {}


def constant_cell(number: int) -> int:
    if number < _POOLED:
        return ~number
    if number not in _pool_index:
        _pool_index[number] = len(_pool)
        _pool.append(number)
    return ~(_POOLED + _pool_index[number])


def constant_of(cell: int) -> int:
    return ~cell if ~cell < _POOLED else _pool[~cell - _POOLED]


def encode(numbers: NDArray[Any]) -> Cells:
    """The cells of non-negative constants."""
    if numbers.size and numbers.max() >= _POOLED:
        cells = [constant_cell(int(number)) for number in numbers.flat]
        return np.array(cells, np.int64).reshape(numbers.shape)
    return np.asarray(~numbers.astype(np.int64))


def decode(cells: Cells, dtype: Any = object) -> NDArray[Any]:
    """The numbers that constant cells stand for."""
    if cells.size and cells.min() <= ~_POOLED:
        numbers = [constant_of(int(cell)) for cell in cells.flat]
        return np.array(numbers, object).reshape(cells.shape)
    return np.asarray(~cells).astype(dtype)


def portable(cells: Cells) -> NDArray[Any]:
    """`cells` with ~c for every constant c, since another process numbers the pool otherwise."""
    if cells.min(initial=0) > ~_POOLED:
        return cells
    plain = [cell if cell >= 0 else ~constant_of(cell) for cell in cells.ravel().tolist()]
    return np.array(plain, object).reshape(cells.shape)


def local(plain: NDArray[Any]) -> Cells:
    """The inverse of `portable`."""
    if plain.dtype != object:
        return plain
    cells = [cell if cell >= 0 else constant_cell(~cell) for cell in plain.flat]
    return np.array(cells, np.int64).reshape(plain.shape)


def is_known(cells: Cells) -> bool:
    """Whether each of these negative cells stands for a constant in this process."""
    return ~int(cells.min(initial=ZERO)) < _POOLED + len(_pool)


def repeats(cells: Cells) -> bool:
    """Whether a row, along the last axis, holds some variable twice."""
    ranked = np.sort(cells)
    return bool(np.count_nonzero((ranked[..., 1:] == ranked[..., :-1]) & (ranked[..., 1:] >= 0)))


def distinct_variables(cells: Cells) -> tuple[Cells, Cells]:
    """The variables among `cells` in order of appearance, and `cells` renumbered to index them."""
    variable = cells >= 0
    listed, renumbered = cells[variable], cells.copy()
    if not repeats(listed):
        renumbered[variable] = np.arange(len(listed))
        return listed, renumbered
    found, first, index = np.unique(listed, return_index=True, return_inverse=True)
    order = np.argsort(first)
    renumbered[variable] = np.argsort(order)[index]
    return found[order], renumbered


def renamed(cells: Cells, names: Cells) -> Cells:
    """`cells` with each variable v replaced by `names[v]`."""
    result = cells.copy()
    variable = cells >= 0
    result[variable] = names[cells[variable]]
    return result
