"""The fiber of one syndrome, by whichever complete method is the least work."""

from __future__ import annotations

from collections.abc import Sequence

from revcomp.errors import InputError, TooLargeError
from revcomp.params import Params, check_choice, whole_number
from revcomp.reference import erasures, interpolation, supports
from revcomp.reference.code import in_shell, syndrome_of

MAX_LOG_STEPS = 10  # a step is about one product in an int64 array, so this is minutes

_METHODS = {"supports": supports, "erasures": erasures, "interpolation": interpolation}


def choose_method(params: Params, method: str = "auto") -> str:
    """The method that `fiber` will use, or `TooLargeError` if it would take too long."""
    check_choice("method", method, ("auto", *_METHODS))
    names = list(_METHODS) if method == "auto" else [method]
    steps, name = min((_METHODS[name].log_steps(params), name) for name in names)
    if steps > MAX_LOG_STEPS:
        raise TooLargeError(
            f"the classical reference needs about 10^{steps:.1f} steps for one syndrome at "
            f"m={params.m}, n={params.n}, ell={params.ell} (by {name}); "
            f"the limit is 10^{MAX_LOG_STEPS}"
        )
    return name


def fiber(params: Params, syndrome: Sequence[int], *, method: str = "auto") -> list[list[int]]:
    """The errors of the shell that have this syndrome, in lexicographic order.

    A symbol of p or more gives the empty list. Every `method` gives the same result.
    """
    symbols = [whole_number("each symbol of a syndrome", symbol) for symbol in syndrome]
    if len(symbols) != params.n:
        raise InputError(f"a syndrome must have n={params.n} symbols; got {len(symbols)}")
    if min(symbols) < 0:
        raise InputError(f"each symbol of a syndrome must be at least 0; got {min(symbols)}")
    if max(symbols) >= params.p:
        return []
    if not any(symbols):  # any other solution has weight above n
        return [[0] * params.m] if 0 in params.shell else []
    found = set(map(tuple, _METHODS[choose_method(params, method)].candidates(params, symbols)))
    return [
        list(error)
        for error in sorted(found)
        if in_shell(params, error) and syndrome_of(params, error) == symbols
    ]
