"""Compile a loop with numba, and keep the result on disk where that is allowed."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Any:
    """The cache notices edits to `function`'s own file only, so it should depend on no other."""
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # numba found no directory that it may write its cache to
        return numba.njit(nogil=True)(function)
