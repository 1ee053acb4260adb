"""The values that registers hold, and the registers that a circuit must have."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from revcomp.errors import InputError
from revcomp.netlist import ANCILLAS, Netlist
from revcomp.netlist.kinds import CLASSICAL, SIGN
from revcomp.netlist.netlist import Circuit
from revcomp.params import PARTS, Params, Part, check_choice, part_name, whole_number
from revcomp.simulation.declarations import check_declarations


def join_symbols(symbols: Sequence[int], bits: int) -> int:
    """The register that holds `symbols`, the first in its lowest bits."""
    return sum(symbol << (i * bits) for i, symbol in enumerate(symbols))


def split_symbols(value: int, bits: int, count: int) -> list[int]:
    """The inverse of `join_symbols`."""
    return [(value >> (i * bits)) & ((1 << bits) - 1) for i in range(count)]


def checked_value(name: str, value: int, width: int) -> int:
    """`value` as an int, or an error if a register of `width` bits cannot hold it."""
    value = whole_number(name, value)
    if value < 0 or value.bit_length() > width:
        shown = value if value.bit_length() <= 256 else f"a number of {value.bit_length()} bits"
        raise InputError(f"{name} must lie in 0..2^{width}-1; got {shown}")
    return value


def part_widths(params: Params, part: Part) -> dict[str, int]:
    """The registers of `part`, or an error if there is no such part."""
    check_choice("--part", part, PARTS)
    return params.register_widths(part)


def part_of(registers: Collection[str]) -> Part:
    """The part that a circuit with these registers is meant to be."""
    return "decoder" if "slots" in registers else "streamed" if "key" in registers else "indexer"


def check_registers(netlist: Circuit[Any], params: Params, part: Part) -> None:
    """Require the registers of `part`, in any order and as declared, and no other but `anc`."""
    wanted = part_widths(params, part)
    found = {name: w for name, w in netlist.registers.items() if w and name != ANCILLAS}
    circuit = f"the {part_name(part)} for {params.sizes}, ell={params.ell}"
    for name, width in wanted.items():
        if name not in found:
            raise InputError(
                f"{circuit} needs a register {name} of width {width}; "
                f"the circuit has {', '.join(netlist.registers) or 'none'}"
            )
        if found[name] != width:
            raise InputError(f"{circuit} needs {name} of width {width}; got width {found[name]}")
    for name in found:
        if name not in wanted:
            raise InputError(
                f"{circuit} has only the registers {', '.join(wanted)} and {ANCILLAS}; got {name}"
            )
    check_declarations(netlist, part_name(part))
    if isinstance(netlist, Netlist):
        _check_kinds(
            netlist, {"key": CLASSICAL, "phase": SIGN} if part == "streamed" else {}, circuit
        )


def _check_kinds(netlist: Netlist, kinds: dict[str, str], circuit: str) -> None:
    """Not every format can declare a kind, so it is enough that the gates keep to it."""
    for name, kind in netlist.kinds.items():
        if kind != kinds.get(name):
            wanted = f"of the kind {kinds[name]}" if name in kinds else "as qubits"
            raise InputError(f"{circuit} needs {name} {wanted}; got the kind {kind}")
    if netlist.kinds != kinds:
        try:
            replace(netlist, kinds=kinds)
        except InputError as error:
            needs = f"{circuit} needs key as classical bits and phase as the sign"
            raise type(error)(f"{needs}; {error}") from None
