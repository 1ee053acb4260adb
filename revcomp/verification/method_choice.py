"""Which methods of verification suit some parameters, before there is a circuit."""

from __future__ import annotations

from typing import Literal, get_args

from revcomp.errors import InputError, TooLargeError
from revcomp.params import Params, Part, check_choice
from revcomp.verification.limits import (
    check_exhaustive_size,
    check_samples,
    check_shell_size,
    state_bits,
)

Method = Literal["auto", "exhaustive", "compositional"]

# Enumeration assumes nothing of the circuit's shape, so it is preferred while it takes seconds.
QUICK_STATE_BITS = 27


def check_size(
    params: Params, part: Part = "indexer", samples: int | None = None, method: Method = "auto"
) -> None:
    """Raise `TooLargeError` if no circuit for these parameters can be checked.

    The check is of every state by `method`, or on `samples` syndromes.
    """
    check_choice("--method", method, get_args(Method))
    if samples is None:
        first_method(params, part, method)
    elif method != "auto":
        raise InputError(f"--method {method} covers every state; leave out --samples or --method")
    else:
        check_samples(params, part, samples)


def first_method(params: Params, part: Part, method: Method) -> Method:
    """`method`, or the one that `auto` begins with. Raises `TooLargeError` past its limits."""
    if part == "streamed":
        if method == "compositional":
            raise InputError(
                "--method compositional needs a decoder of every syndrome, which a streamed "
                "indexer is not; leave out --method to check each error of the shell"
            )
        check_shell_size(params)
        return "exhaustive"
    if method == "exhaustive":
        check_exhaustive_size(params, part)
        return method
    enumerable = method == "auto" and can_enumerate(params, part)
    if enumerable and state_bits(params, part) <= QUICK_STATE_BITS:
        return "exhaustive"

    from revcomp.verification.compositional.method import check_compositional_size

    try:
        check_compositional_size(params, part)
    except TooLargeError:
        if enumerable:
            return "exhaustive"
        raise
    return "compositional"


def can_enumerate(params: Params, part: Part) -> bool:
    try:
        check_exhaustive_size(params, part)
    except TooLargeError:
        return False
    return True
