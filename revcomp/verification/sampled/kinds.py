"""The kinds of syndrome that are sampled, each with a way to draw one."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

from revcomp import reference
from revcomp.params import Params
from revcomp.reference import Planted, placement
from revcomp.reference.discrepancies import longest_stall, stalling_error
from revcomp.reference.planting import close_pair, error_at, uneven_pair

ZERO = "zero syndrome"

_Draw = Callable[[], Planted]
_Place = Callable[[placement.Cells, int, random.Random], list[int]]


def _weight_name(weight: int) -> str:
    return f"weight {weight}" if weight else ZERO


def kinds_of(params: Params, rng: random.Random) -> dict[str, _Draw]:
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
        | _placed(params, rng)
        | _pairs(params, rng)
        | _stalling(params, rng)
        | weights(*reversed(_heavy(params)))
    )


def _heavy(params: Params) -> Sequence[int]:
    """The weights of the shell past n/2, or else ell."""
    return range(max(params.shell.start, params.n // 2 + 1), params.ell + 1) or [params.ell]


def _placed(params: Params, rng: random.Random) -> dict[str, _Draw]:
    """Each draw takes another weight, subgroup and size of block."""
    if not params.ell:
        return {}

    def draw(place: _Place, orders: list[int]) -> Planted:
        cells = placement.cosets(params, rng.choice(orders))
        return _known(params, error_at(params, place(cells, rng.choice(_heavy(params)), rng), rng))

    def at_zero() -> Planted:
        zero = params.points.index(0)
        others = [position for position in range(params.m) if position != zero]
        positions = [zero, *rng.sample(others, rng.choice(_heavy(params)) - 1)]
        return _known(params, error_at(params, positions, rng))

    places: dict[str, _Place] = {
        "spread over": placement.spread,
        "bunched in": placement.bunched,
        "filling the last": placement.trailing,
    }
    partitions = {"cosets": placement.subgroup_orders(params), "positions": [1]}
    kinds: dict[str, _Draw] = {
        f"{how} {cells}": partial(draw, place, orders)
        for how, place in places.items()
        for cells, orders in partitions.items()
        if orders
    }
    return kinds | ({"error at the point 0": at_zero} if 0 in params.points else {})


def _pairs(params: Params, rng: random.Random) -> dict[str, _Draw]:
    ell, excess = params.ell, 2 * params.ell - params.n
    possible = range(params.n + 1 - ell, ell)
    lighter = [weight for weight in possible if weight in params.shell] or possible
    kinds: dict[str, _Draw] = {}
    if excess >= 2:
        kinds["pair of unequal weights"] = lambda: uneven_pair(params, rng.choice(lighter), rng)
        kinds["pair with the same first positions"] = partial(close_pair, params, 0, rng)
    if most := max(0, min((excess - 1) // 2, params.m - params.n - 1)):
        kinds["pair with the same first symbols"] = lambda: close_pair(
            params, rng.randint(1, most), rng
        )
    return kinds


def _stalling(params: Params, rng: random.Random) -> dict[str, _Draw]:
    """Runs of zero discrepancies. A late one ends as late as its length and the weight allow."""
    ell, n = params.ell, params.n

    def draw(step: int, run: int) -> Planted:
        weights = [w for w in _heavy(params) if longest_stall(params, w, step) >= run]
        return _known(params, stalling_error(params, rng.choice(weights), step, run, rng))

    def varied(where: str, runs: range) -> Planted:
        run = rng.choice(runs)
        last = min(ell - 1 - run, (n - run) // 2)
        half = {"early": rng.randint(0, last // 4), "midway": (last + 1) // 2, "late": last}[where]
        return draw(2 * half, run)

    longest = longest_stall(params, ell, 0)
    lengths = {"short": range(1, min(2, longest) + 1), "long": range(3, longest // 2 + 2)}
    kinds: dict[str, _Draw] = {"first symbol zero": partial(draw, 0, 1)} if longest else {}
    for where, (length, runs) in product(("late", "midway", "early"), lengths.items()):
        if runs and longest > 1:
            kinds[f"{length} run of zero discrepancies {where}"] = partial(varied, where, runs)
    if longest_stall(params, ell, n - 1):
        kinds["last discrepancy zero"] = partial(draw, n - 1, 1)
    return kinds


def _single(params: Params, weight: int, rng: random.Random) -> Planted:
    return _known(params, reference.random_error(params, weight, rng))


def _known(params: Params, error: list[int]) -> Planted:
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
