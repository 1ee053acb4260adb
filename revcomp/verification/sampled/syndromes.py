"""Seeded syndromes of every kind, with their fibers, and basis states that exercise them."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterator
from itertools import chain, cycle
from typing import NamedTuple

from revcomp import reference
from revcomp.params import Params, Part
from revcomp.simulation.registers import join_symbols
from revcomp.verification.sampled.kinds import ZERO, kinds_of

State = dict[str, int]


class Sample(NamedTuple):
    kind: str
    syndrome: list[int]
    known: list[list[int]]  # the errors it was made from, which need not be in the fiber
    fiber: list[list[int]]


def draw_samples(params: Params, rng: random.Random, *, promised: bool = False) -> Iterator[Sample]:
    """An endless stream that takes the kinds in turn, the most telling first.

    With `promised`, it has only syndromes that were made from an error of the shell.
    """
    kinds = kinds_of(params, rng)
    repeated = [(kind, draw) for kind, draw in kinds.items() if kind != ZERO]
    for kind, draw in chain(kinds.items(), cycle(repeated)):
        syndrome, known = draw()
        due = [e for e in known if max(syndrome) < params.p and reference.in_shell(params, e)]
        if promised and not due:
            continue
        fiber = reference.fiber(params, syndrome)
        for error in due:
            if error not in fiber:
                raise RuntimeError(f"the reference misses the error {error} of {params}")
        yield Sample(kind, syndrome, known, fiber)


def describe_samples(params: Params, samples: list[Sample], seed: int) -> str:
    kinds = Counter(sample.kind for sample in samples)
    sizes = Counter(len(sample.fiber) for sample in samples)
    distinct = len({tuple(sample.syndrome) for sample in samples})
    return (
        f"Syndromes from seed {seed}: {len(samples):,}, {distinct:,} distinct "
        f"({', '.join(f'{kind}: {times:,}' for kind, times in kinds.items())}). "
        f"The reference's lists, found by {reference.choose_method(params)}, hold every planted "
        "error of the shell "
        f"({', '.join(f'length {size}: {sizes[size]:,}' for size in sorted(sizes))})."
    )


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
