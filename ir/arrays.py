"""Make and rearrange arrays. None of this costs a gate."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from revcomp.ir.core.cells import ZERO
from revcomp.ir.core.recorder import shared_recorder
from revcomp.ir.errors import misuse
from revcomp.ir.types import Array, Scalar, as_array
from revcomp.ir.value import Value, constant, python_number


def zeros(declared: Scalar | Array) -> Value:
    """The constant zero of a type."""
    array = as_array(declared)
    return Value(None, array.scalar, np.full(array.shape, ZERO))


def _gathered(gather: Callable[..., Any], parts: Sequence[Any], axis: int) -> Value:
    scalar = next((part.scalar for part in parts if isinstance(part, Value)), None)
    if scalar is None:
        raise misuse(f"{gather.__name__} needs at least one value; use ir.constant for numbers")
    values = [constant(part, scalar) for part in parts]
    try:
        cells = gather([value.cells for value in values], axis=axis)
    except ValueError:
        shapes = [value.shape for value in values]
        raise misuse(f"cannot {gather.__name__} the shapes {shapes} on axis {axis}") from None
    return Value(shared_recorder(value.recorder for value in values), scalar, cells)


def stack(parts: Sequence[Any], axis: int = 0) -> Value:
    """Join values of one type along a new axis."""
    return _gathered(np.stack, parts, axis)


def concatenate(parts: Sequence[Any], axis: int = 0) -> Value:
    """Join values of one type along an axis that they have."""
    return _gathered(np.concatenate, parts, axis)


def shift(array: Value, places: int, length: int | None = None) -> Value:
    """Move the last axis up by `places`, or down if negative, and cut or pad it to `length`.

    On coefficients this multiplies a polynomial by X^places. Zeros fill the gaps.
    """
    advice = "ir.take(ir.stack([ir.shift(array, k) for k in range(count)]), places)"
    old, places = array.shape[-1], python_number(places, "the length of a shift", advice)
    source = np.arange(old if length is None else length) - places
    inside = (source >= 0) & (source < old)
    cells = np.full((*array.shape[:-1], len(source)), ZERO)
    cells[..., inside] = array.cells[..., source[inside]]
    return array.arranged(cells)
