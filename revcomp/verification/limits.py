"""How much an exhaustive check may enumerate."""

from __future__ import annotations

from revcomp.errors import TooLargeError
from revcomp.params import Params, Part
from revcomp.reference.enumeration import check_table_size
from revcomp.simulation.registers import part_widths

MAX_STATE_BITS = 35
MAX_WORK = 10**16  # gates x states: hours on one core


def state_bits(params: Params, part: Part) -> int:
    """The bits that every check of `part` must enumerate."""
    widths = part_widths(params, part)
    return widths["syn"] if part == "decoder" else sum(widths.values())


def check_size(params: Params, part: Part = "indexer") -> None:
    """Raise `TooLargeError` if no circuit for these parameters can be checked exhaustively."""
    bits = state_bits(params, part)
    if bits > MAX_STATE_BITS:
        syndrome_bits = state_bits(params, "decoder")
        hint = f" (--part decoder needs 2^{syndrome_bits})" * (syndrome_bits <= MAX_STATE_BITS)
        raise TooLargeError(
            f"an exhaustive check of the {part} for p={params.p}, m={params.m}, n={params.n} "
            f"needs 2^{bits} states; the limit is 2^{MAX_STATE_BITS}{hint}"
        )
    check_table_size(params)


def fits(bits: int, gates: int) -> bool:
    return bits <= MAX_STATE_BITS and gates << bits <= MAX_WORK


def check_work(bits: int, gates: int) -> None:
    if not fits(bits, gates):
        raise TooLargeError(
            f"an exhaustive check runs {gates:,} gates on each of 2^{bits} states; "
            f"the limit on their product is {MAX_WORK:.0e}"
        )
