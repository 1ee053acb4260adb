"""Compile and count every combination of several parameters."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from revcomp.costs.rows import DEPTH_GATES, Cost, check_depth_gates, cost
from revcomp.display import views
from revcomp.errors import InputError, TooLargeError
from revcomp.params import Params

MAX_ROWS = 1000
SIZES = ("p", "m", "n")
_OPTIONS = ("part", "decoder", "roots", "optimize")

Request = dict[str, Any]


@dataclass(frozen=True)
class Sweep:
    """`rows[i]` answers `requests[i]`. `skipped` has the refused requests, each with its reason.

    `swept` names the arguments that took more than one value.
    """

    swept: tuple[str, ...]
    requests: list[Request]
    rows: list[Cost]
    skipped: list[tuple[Request, str]]

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready `rows`, each with its `request`, and `skipped`."""
        pairs = zip(self.requests, self.rows, strict=True)
        return {
            "rows": [{**row.to_dict(), "request": request} for request, row in pairs],
            "skipped": [{"request": request, "reason": why} for request, why in self.skipped],
        }

    def __repr__(self) -> str:
        over = f" over {', '.join(self.swept)}" if self.swept else ""
        return f"<Sweep{over}: {len(self.rows)} counted, {len(self.skipped)} skipped>"

    def _repr_html_(self) -> str:
        keys = ("decoder", "toffoli", "toffoli_measured", "qubits")
        rows = [
            [spelled(request), *(getattr(row, key) for key in keys)]
            for request, row in zip(self.requests, self.rows, strict=True)
        ]
        skipped = [(spelled(request), why) for request, why in self.skipped]
        counted = views.table("Sweep", ["request", *keys], rows)
        return counted + views.table("Skipped", ["request", "reason"], skipped)


def spelled(request: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in request.items())


def _listed(name: str, values: object) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    listed = list(itertools.islice(values, MAX_ROWS + 1))
    if not listed:
        raise InputError(f"--{name} must have at least one value; got none")
    if len(listed) > MAX_ROWS:
        raise TooLargeError(f"--{name} has more values than a sweep's limit of {MAX_ROWS:,} rows")
    return listed


def _requests(arguments: Mapping[str, object]) -> list[Request]:
    lists = {name: _listed(name, values) for name, values in arguments.items()}
    sizes = [lists.pop(name) for name in SIZES]
    steps = max(map(len, sizes))
    if any(len(values) not in (1, steps) for values in sizes):
        raise InputError(
            "lists in --p, --m and --n run in step, so they must have one length; "
            f"got {', '.join(str(len(values)) for values in sizes)} values"
        )
    codes = zip(*(values * (steps // len(values)) for values in sizes), strict=True)
    factors: list[list[Any]] = [list(dict.fromkeys(each)) for each in (codes, *lists.values())]
    if (count := math.prod(map(len, factors))) > MAX_ROWS:
        raise TooLargeError(f"this sweep has {count:,} rows; the limit is {MAX_ROWS:,}")
    return [
        dict(zip((*SIZES, *lists), (*code, *rest), strict=True))
        for code, *rest in itertools.product(*factors)
    ]


def _cost_of(
    request: Request, points: Sequence[int] | None, depth_gates: int, reduce_t: bool
) -> Cost:
    from revcomp.circuits import compile_circuit
    from revcomp.passes import t_reduction

    params = Params(**{k: v for k, v in request.items() if k not in _OPTIONS}, points=points)
    options = {k: v for k, v in request.items() if k in _OPTIONS}
    netlist = compile_circuit(params, **options)
    return cost(t_reduction.reduce_t(netlist) if reduce_t else netlist, depth_gates=depth_gates)


def sweep_costs(
    p: int | Iterable[int],
    m: int | Iterable[int],
    n: int | Iterable[int],
    *,
    points: Sequence[int] | None = None,
    ell: int | str | Iterable[int | str] | None = None,
    sigma: int | str | Iterable[int | str] | None = None,
    padding: str | Iterable[str] | None = None,
    part: str | Iterable[str] | None = None,
    decoder: str | Iterable[str] | None = None,
    roots: str | Iterable[str] | None = None,
    optimize: str | Iterable[str] | None = None,
    depth_gates: int = DEPTH_GATES,
    reduce_t: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Sweep:
    """The costs for one value or several of each argument of `Params` and `compile_circuit`.

    Lists in `p`, `m` and `n` run in step, and a single value repeats; the other lists multiply.
    A combination that is invalid or too large is skipped, so there may be no rows.
    With `reduce_t`, each circuit is counted after that pass.
    `progress` is called with the combinations done and their total.
    """
    check_depth_gates(depth_gates)
    optional = {"ell": ell, "sigma": sigma, "padding": padding, "part": part}
    optional |= {"decoder": decoder, "roots": roots, "optimize": optimize}
    chosen = {name: values for name, values in optional.items() if values is not None}
    requests = _requests({"p": p, "m": m, "n": n, **chosen})
    swept = tuple(name for name in requests[0] if len({each[name] for each in requests}) > 1)
    answered, rows, skipped = [], [], []
    for done, request in enumerate(requests):
        if progress:
            progress(done, len(requests))
        try:
            rows.append(_cost_of(request, points, depth_gates, reduce_t))
        except InputError as error:
            skipped.append((request, str(error)))
        else:
            answered.append(request)
    return Sweep(swept, answered, rows, skipped)
