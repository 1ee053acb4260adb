"""What the indexer and the decoder must do: on one state, and on bit planes."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist import ANCILLAS
from revcomp.params import Params, Part, part_name
from revcomp.reference import fiber
from revcomp.simulation.planes import Planes
from revcomp.simulation.registers import checked_value, join_symbols, part_widths, split_symbols
from revcomp.verification.promise import fulfilled, promised_place


def whole_state(params: Params, part: Part, inputs: Mapping[str, int]) -> dict[str, int]:
    """Every register but `anc`, with zero for those that `inputs` leaves out."""
    widths = part_widths(params, part)
    state = dict.fromkeys(widths, 0)
    for name, value in inputs.items():
        if name in widths:
            state[name] = checked_value(name, value, widths[name])
        elif name != ANCILLAS:
            known = ", ".join(widths)
            raise InputError(f"the {part_name(part)} has no register {name!r}; there are {known}")
        elif value:
            raise InputError(f"{ANCILLAS} must start at zero; got {value}")
    return state


def expected_registers(params: Params, part: Part, inputs: Mapping[str, int]) -> dict[str, int]:
    """The registers, without `anc`, after a correct circuit. Those left out start at zero.

    The streamed indexer's state must lie in its promise. Past the unique radius the result lacks
    `idx`, since the circuit chooses the numbers.
    """
    state = whole_state(params, part, inputs)
    if part == "streamed":
        errors, place = promised_place(params, state)
        return fulfilled(params, errors[place], state, None if params.tag_fields else 0)
    syndrome = split_symbols(state["syn"], params.bits, params.n)
    return apply_to_state(params, part, state, fiber(params, syndrome))


def apply_to_state(
    params: Params, part: Part, inputs: Mapping[str, int], errors: list[list[int]]
) -> dict[str, int]:
    """`expected_registers` for a whole state, whose syndrome has the fiber `errors`."""
    state = dict(inputs)
    entries = [join_symbols(error, params.bits) for error in errors]
    if part == "decoder":
        state["slots"] ^= join_symbols(entries, params.m * params.bits)
        state["valid"] ^= (1 << len(entries)) - 1
        return state
    index = state.get("idx", 0)
    if state["err"] in entries:
        index ^= entries.index(state["err"])
        state["hit"] ^= 1
    if state["hit"] and index < len(entries):
        state["err"] ^= entries[index]
    if "idx" in state:
        state["idx"] = index
    return state


def apply_to_planes(
    part: Part,
    state: Mapping[str, Planes],
    entries: Planes,
    valid: Planes,
    work: Planes | None = None,
) -> None:
    """`expected_registers` in place on the planes of each register.

    `entries` [slots, m*b, words] and `valid` [slots, words] hold the fiber of each state's
    syndrome. Slots that are empty in every fiber may be left out. `work` is room like `err`.
    """
    if part == "decoder":
        slots = entries.reshape(-1, entries.shape[-1])
        state["slots"][: len(slots)] ^= slots
        state["valid"][: len(valid)] ^= valid
        return
    err, hit = state["err"], state["hit"][0]
    idx = state.get("idx", err[:0])
    for j, entry in enumerate(entries):
        found = valid[j] & ~np.bitwise_or.reduce(np.bitwise_xor(err, entry, out=work))
        hit ^= found
        for k, plane in enumerate(idx):
            if j >> k & 1:
                plane ^= found
    for j, entry in enumerate(entries):
        chosen = hit.copy()
        for k, plane in enumerate(idx):
            chosen &= plane if j >> k & 1 else ~plane
        err ^= np.bitwise_and(entry, chosen, out=work)
