"""The states that the streamed indexer is promised, and what it must make of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from revcomp.errors import InputError
from revcomp.params import Params
from revcomp.reference import fiber, in_shell, syndrome_of
from revcomp.simulation.registers import checked_value, join_symbols, split_symbols

OUTSIDE = "Other states are outside the promise, and were not checked."


def tag_of(params: Params, error: Sequence[int]) -> int:
    """Field r holds 1 + the position of the r-th last symbol that is not zero, or else 0."""
    places = [place for place, symbol in enumerate(error, 1) if symbol]
    return join_symbols(places[::-1][: params.tag_fields], params.m.bit_length())


def promised_state(params: Params, error: Sequence[int], key: int, phase: int) -> dict[str, int]:
    """The registers, without `anc`, that stand for an error of the shell."""
    syndrome, widths = syndrome_of(params, error), params.register_widths("streamed")
    if not in_shell(params, error):
        raise _outside(f"the error has weight {sum(map(bool, error))}, not {_weights(params)}")
    state = {
        "syn": join_symbols(syndrome, params.bits),
        "tag": tag_of(params, error),
        "idx": 0,
        "key": checked_value("key", key, widths["key"]),
        "phase": checked_value("phase", phase, 1),
    }
    return {name: state[name] for name in widths}


def promised_fiber(params: Params, syndrome: Sequence[int]) -> list[list[int]]:
    if not (errors := fiber(params, syndrome)):
        raise _outside(f"no error of weight {_weights(params)} has this syndrome")
    return errors


def promised_place(params: Params, state: Mapping[str, int]) -> tuple[list[list[int]], int]:
    """The fiber of a state's syndrome, and the place in it of the error that the tag names."""
    if state.get("idx"):
        raise _outside(f"idx must start at 0; got {state['idx']}")
    errors = promised_fiber(params, split_symbols(state["syn"], params.bits, params.n))
    by_tag = {tag_of(params, error): place for place, error in enumerate(errors)}
    if (tag := state.get("tag", 0)) not in by_tag:
        tags = ", ".join(map(hex, by_tag))
        raise _outside(f"the errors of this syndrome have the tags {tags}; got {tag:#x}")
    return errors, by_tag[tag]


def fulfilled(
    params: Params, error: Sequence[int], state: Mapping[str, int], number: int | None
) -> dict[str, int]:
    """The registers after the state of `error`. Without a `number` they lack `idx`."""
    sign = (state["key"] & join_symbols(error, params.bits)).bit_count() & 1
    after = {**state, "tag": 0, "idx": number, "phase": state["phase"] ^ sign}
    return {name: value for name in state if (value := after[name]) is not None}


def due_numbers(params: Params, given: Sequence[int]) -> list[int]:
    """The numbers that a circuit gave to one fiber, with a free one for each that is repeated."""
    if not params.tag_fields:
        return [0] * len(given)
    free = (number for number in range(params.slots) if number not in given)
    return [next(free) if number in given[:i] else number for i, number in enumerate(given)]


def _weights(params: Params) -> str:
    return f"{params.shell[0]}..{params.ell}" if params.sigma else str(params.ell)


def _outside(cause: str) -> InputError:
    return InputError(f"outside the streamed indexer's promise: {cause}")
