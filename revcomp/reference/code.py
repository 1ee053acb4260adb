"""The field, the parity checks and the shell."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from revcomp.errors import InputError
from revcomp.params import Params, whole_number


def field(p: int) -> Any:
    """F_p as a galois array class, in the mode that needs no compilation."""
    import galois

    return galois.GF(p, compile="python-calculate")


def parity_checks(params: Params, positions: Sequence[int]) -> Any:
    """The columns `positions` of H, where H[j, i] = alpha_i^j and 0^0 = 1."""
    gf = field(params.p)
    points = gf([params.points[i] for i in positions])
    matrix = gf.Ones((params.n, len(positions)))
    for j in range(1, params.n):
        matrix[j] = matrix[j - 1] * points
    return matrix


def syndrome_of(params: Params, error: Sequence[int]) -> list[int]:
    """Hy for the error y."""
    symbols = [whole_number("each symbol of an error", symbol) for symbol in error]
    if len(symbols) != params.m:
        raise InputError(f"an error must have m={params.m} symbols; got {len(symbols)}")
    for symbol in symbols:
        if not 0 <= symbol < params.p:
            raise InputError(f"each symbol of an error must lie in 0..{params.p - 1}; got {symbol}")
    support = [i for i, symbol in enumerate(symbols) if symbol]
    if not support:
        return [0] * params.n
    values = field(params.p)([symbols[i] for i in support])
    return [int(s) for s in np.add.reduce(parity_checks(params, support) * values, axis=1)]


def in_shell(params: Params, error: Sequence[int]) -> bool:
    return sum(1 for symbol in error if symbol) in params.shell


def shell_size(params: Params) -> int:
    """The number of errors in the shell, which is the sum of the sizes of all fibers."""
    return sum(math.comb(params.m, w) * (params.p - 1) ** w for w in params.shell)
