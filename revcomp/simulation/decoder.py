"""Push one syndrome through the gates of a decoder."""

from __future__ import annotations

from collections.abc import Sequence

from revcomp.errors import InputError
from revcomp.netlist import ANCILLAS, Netlist
from revcomp.params import Params, whole_number
from revcomp.simulation.registers import check_registers, join_symbols, split_symbols
from revcomp.simulation.states import simulate


class CircuitError(RuntimeError):
    """The gates broke a promise, so their output cannot be trusted."""


def check_syndrome(params: Params, syndrome: Sequence[int]) -> list[int]:
    """`syndrome` as ints that fit `syn`. Symbols from p up are allowed, and have no errors."""
    symbols = [whole_number("each symbol of --syndrome", symbol) for symbol in syndrome]
    if len(symbols) != params.n:
        raise InputError(f"--syndrome must list n={params.n} symbols; got {len(symbols)}")
    largest = (1 << params.bits) - 1
    for symbol in symbols:
        if not 0 <= symbol <= largest:
            raise InputError(f"each symbol of --syndrome must lie in 0..{largest}; got {symbol}")
    return symbols


def run_decoder(netlist: Netlist, params: Params, syndrome: Sequence[int]) -> list[list[int]]:
    """The valid entries that the gates write for `syndrome`, in slot order."""
    check_registers(netlist, params, "decoder")
    symbols = check_syndrome(params, syndrome)
    syn = join_symbols(symbols, params.bits)
    outcome = simulate(netlist, {"syn": [syn]})
    after = {name: values[0] for name, values in outcome.registers.items()}
    for broken, what in (
        (after.get(ANCILLAS) or outcome.dirty_scratch[0], "left a dirty ancilla"),
        (outcome.broken_marks[0], "broke an erasure mark"),
        (after["syn"] != syn, "changed syn"),
    ):
        if broken:
            raise CircuitError(f"the decoder {what} on syndrome {','.join(map(str, symbols))}")
    slots = split_symbols(after["slots"], params.m * params.bits, params.slots)
    return [
        split_symbols(slot, params.bits, params.m)
        for j, slot in enumerate(slots)
        if after["valid"] >> j & 1
    ]
