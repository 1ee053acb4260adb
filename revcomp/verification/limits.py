"""How much a check may enumerate or sample."""

from __future__ import annotations

import math

from revcomp.errors import InputError, TooLargeError
from revcomp.params import Params, Part, whole_number
from revcomp.reference import choose_method
from revcomp.reference.code import log_binomial
from revcomp.reference.enumeration import MAX_ERRORS, check_table_size
from revcomp.simulation.registers import part_widths

MAX_STATE_BITS = 35
MAX_WORK = 10**16  # gates x states: hours on one core
MAX_SAMPLES, MAX_IR_SAMPLES = 10**5, 10**6
MAX_SAMPLE_BITS = 3 * 10**7  # samples x bits of the registers, as all states are held at once

_USE_SAMPLES = "--samples N checks N syndromes instead"


def state_bits(params: Params, part: Part) -> int:
    """The bits that every check of `part` must enumerate."""
    widths = part_widths(params, part)
    return widths["syn"] if part == "decoder" else sum(widths.values())


def check_exhaustive_size(params: Params, part: Part) -> None:
    """Raise `TooLargeError` if the states of no circuit for these parameters can be enumerated."""
    bits = state_bits(params, part)
    if bits > MAX_STATE_BITS:
        syndrome_bits = state_bits(params, "decoder")
        hint = f" (--part decoder needs 2^{syndrome_bits})" * (syndrome_bits <= MAX_STATE_BITS)
        raise TooLargeError(
            f"an exhaustive check of the {part} for {params.sizes} "
            f"needs 2^{bits} states; the limit is 2^{MAX_STATE_BITS}{hint}; {_USE_SAMPLES}"
        )
    _check_table(params)


def check_shell_size(params: Params) -> None:
    """Raise `TooLargeError` if the errors of the shell cannot be listed."""
    digits = log_binomial(params.m, params.ell) + params.ell * math.log10(params.p - 1)
    if digits > math.log10(MAX_ERRORS):
        raise TooLargeError(
            f"the shell for {params.sizes}, ell={params.ell} has about 10^{digits:.1f} errors of "
            f"weight ell; the limit for checking each is {MAX_ERRORS:.0e}; {_USE_SAMPLES}"
        )
    _check_table(params)


def check_shell_work(states: int, gates: int) -> None:
    if states > 1 << MAX_STATE_BITS or gates * states > MAX_WORK:
        raise TooLargeError(
            f"a check of the shell runs {gates:,} gates on each of {states:,} states; the limits "
            f"are 2^{MAX_STATE_BITS} states and {MAX_WORK:.0e} for the product; {_USE_SAMPLES}"
        )


def _check_table(params: Params) -> None:
    try:
        check_table_size(params)
    except TooLargeError as error:
        raise TooLargeError(f"{error}; {_USE_SAMPLES}") from None


def check_samples(params: Params, part: Part, samples: int) -> None:
    if whole_number("--samples", samples) < 1:
        raise InputError(f"--samples must be at least 1; got {samples}")
    choose_method(params)
    bits = sum(part_widths(params, part).values())
    most = max(1, min(MAX_SAMPLES, MAX_SAMPLE_BITS // bits))
    if samples > most:
        raise TooLargeError(
            f"--samples may be at most {most} for registers of {bits} bits; got {samples}; "
            "run again with another --seed for more"
        )


def check_ir_samples(count: int | None, samples: int | None, prove_modules: bool) -> None:
    if count is None:
        return
    if samples is None or not prove_modules:
        raise InputError(
            "--ir-samples tests a program that the gates are proved to equal; give --samples N, "
            "and leave out --no-module-proofs"
        )
    if not 0 <= whole_number("--ir-samples", count) <= MAX_IR_SAMPLES:
        raise InputError(f"--ir-samples must lie in 0..{MAX_IR_SAMPLES}; got {count}")


def fits(bits: int, gates: int) -> bool:
    return bits <= MAX_STATE_BITS and gates << bits <= MAX_WORK


def check_work(bits: int, gates: int) -> None:
    if not fits(bits, gates):
        raise TooLargeError(
            f"an exhaustive check runs {gates:,} gates on each of 2^{bits} states; "
            f"the limit on their product is {MAX_WORK:.0e}; {_USE_SAMPLES}"
        )
