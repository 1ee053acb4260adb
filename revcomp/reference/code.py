"""The parity checks and the shell."""

from __future__ import annotations

import math
from collections.abc import Sequence

from revcomp.errors import InputError
from revcomp.params import Params, whole_number
from revcomp.reference.fields import field_of
from revcomp.reference.vandermonde import solve_power_sums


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
    points, values = [params.points[i] for i in support], [symbols[i] for i in support]
    return field_of(params).power_sums(points, values, params.n)


def error_on(params: Params, support: Sequence[int], syndrome: Sequence[int]) -> list[int]:
    """The error that is zero off `support` and meets as many leading equations of Hy = s."""
    values = solve_power_sums([params.points[i] for i in support], syndrome, field_of(params))
    error = [0] * params.m
    for position, value in zip(support, values, strict=True):
        error[position] = value
    return error


def log_binomial(total: int, chosen: int) -> float:
    """log10 of the number of ways to choose positions, which can have millions of digits."""
    ways = math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)
    return ways / math.log(10)


def in_shell(params: Params, error: Sequence[int]) -> bool:
    return sum(1 for symbol in error if symbol) in params.shell


def shell_size(params: Params) -> int:
    """The number of errors in the shell, which is the sum of the sizes of all fibers."""
    return sum(math.comb(params.m, w) * (params.p - 1) ** w for w in params.shell)
