"""Seeded syndromes of every kind, with their fibers, and basis states that exercise them."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, cycle
from typing import NamedTuple

from revcomp import reference
from revcomp.params import Params, Part
from revcomp.reference import Planted
from revcomp.simulation.registers import join_symbols

State = dict[str, int]
_Draw = Callable[[], Planted]


class Sample(NamedTuple):
    kind: str
    syndrome: list[int]
    known: list[list[int]]  # the errors it was made from, which need not be in the fiber
    fiber: list[list[int]]


def draw_samples(params: Params, rng: random.Random) -> Iterator[Sample]:
    """An endless stream that takes the kinds in turn, the most telling first."""
    kinds = _kinds(params, rng)
    repeated = [(kind, draw) for kind, draw in kinds.items() if kind != _weight_name(0)]
    for kind, draw in chain(kinds.items(), cycle(repeated)):
        syndrome, known = draw()
        fiber = reference.fiber(params, syndrome)
        if max(syndrome) < params.p:
            for error in known:
                if reference.in_shell(params, error) and error not in fiber:
                    raise RuntimeError(f"the reference misses the error {error} of {params}")
        yield Sample(kind, syndrome, known, fiber)


def _weight_name(weight: int) -> str:
    return f"weight {weight}" if weight else "zero syndrome"


def _kinds(params: Params, rng: random.Random) -> dict[str, _Draw]:
    """Those that exist for these parameters. Weights that coincide make one kind."""

    def lists(size: int) -> dict[str, _Draw]:
        possible = 2 <= size <= reference.most_planted(params)
        draw = partial(reference.planted, params, rng, size)
        return {f"planted list of {size}": draw} if possible else {}

    def weights(*chosen: int) -> dict[str, _Draw]:
        return {_weight_name(w): partial(_single, params, w, rng) for w in chosen if w >= 0}

    def uniform() -> Planted:
        return Planted([rng.randrange(params.p) for _ in range(params.n)], [])

    ell, lowest = params.ell, params.shell[0]
    invalid: dict[str, _Draw] = {"invalid encoding": partial(_invalid, params, rng)}
    return (
        lists(reference.most_planted(params))
        | weights(ell, 0)
        | {"random syndrome": uniform}
        | (invalid if params.p < 1 << params.bits else {})
        | weights(ell + 1, lowest, lowest - 1, 1)
        | lists(2)
        | weights(min(ell, params.n // 2), 2)
        | {"random weight": lambda: _single(params, rng.randint(0, ell), rng)}
    )


def _single(params: Params, weight: int, rng: random.Random) -> Planted:
    error = reference.random_error(params, weight, rng)
    return Planted(reference.syndrome_of(params, error), [error])


def _invalid(params: Params, rng: random.Random) -> Planted:
    """A syndrome with one symbol of p or more, which has an error if that is read mod p."""
    p, j = params.p, rng.randrange(params.n)
    symbol = rng.randrange(p, 1 << params.bits)
    syndrome, (error,) = _single(params, params.ell, rng)
    for i, point in enumerate(params.points):
        if error[i] and point:
            error[i] = (error[i] + (symbol - syndrome[j]) * pow(point, -j, p)) % p
            break
    syndrome = reference.syndrome_of(params, error)
    syndrome[j] = symbol
    return Planted(syndrome, [error])


STATES_TRIED: dict[Part, str] = {
    "decoder": "Each syndrome ran with slots and valid at zero and at random values.",
    "indexer": (
        "Each syndrome ran with err at zero, at every listed or planted error and one bit away "
        "from it, with idx and hit at zero and at random values; and with a random err, with hit "
        "set and idx at every listed slot and the next, and with both random."
    ),
}


def states_of(params: Params, part: Part, sample: Sample, rng: random.Random) -> list[State]:
    """The states that `STATES_TRIED` describes."""
    widths = params.register_widths(part)
    start = dict.fromkeys(widths, 0) | {"syn": join_symbols(sample.syndrome, params.bits)}

    def scrambled(*names: str) -> State:
        return start | {name: rng.getrandbits(widths[name]) for name in names if name in widths}

    if part == "decoder":
        return [start, scrambled("slots", "valid")]
    errors = dict.fromkeys(join_symbols(e, params.bits) for e in sample.fiber + sample.known)
    misses = [error ^ 1 << rng.randrange(widths["err"]) for error in errors]
    states = [
        state | {"err": error}
        for error in dict.fromkeys([*errors, *misses, 0])
        for state in (start, scrambled("idx", "hit"))
    ]
    for slot in range(min(len(sample.fiber) + 1, params.slots)):
        states.append(scrambled("err") | {"hit": 1} | ({"idx": slot} if slot else {}))
    return [*states, scrambled("err", "idx", "hit")]
