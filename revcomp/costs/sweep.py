"""Compile and count every combination of several parameters."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar

from revcomp.costs.parallel import in_order
from revcomp.costs.rows import DEPTH_GATES, Cost, check_depth_gates, cost
from revcomp.display import views
from revcomp.errors import InputError, TooLargeError
from revcomp.field_choice import check_one_field, field_order
from revcomp.params import Params

MAX_ROWS = 1000
SIZES = ("p", "field", "modulus", "m", "n")
_PARAMS = (*SIZES, "ell", "sigma", "padding")
_OPTIONS = ("part", "decoder", "roots", "optimize", "max_qubits")
# In the units of `Size.work`: what any row takes, and what it takes to start workers.
_ROW_WORK, _START_WORK = 3 * 10**4, 6 * 10**5

Request = dict[str, Any]


class _Row(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


R = TypeVar("R", bound=_Row)


@dataclass(frozen=True, repr=False)
class Answers(Generic[R]):
    """`rows[i]` answers `requests[i]`. `skipped` has the refused requests, each with its reason.

    `swept` names the arguments that took more than one value.
    """

    swept: tuple[str, ...]
    requests: list[Request]
    rows: list[R]
    skipped: list[tuple[Request, str]]
    _SHOWN: ClassVar[tuple[str, ...]]

    @classmethod
    def gather(
        cls,
        answer: Callable[[Request], R | str],
        requests: Sequence[Request],
        jobs: int,
        progress: Callable[[int, int], None] | None,
    ) -> Self:
        """Answer each request on up to `jobs` processes. Text is a reason for refusing one."""
        swept = tuple(name for name in requests[0] if len({each[name] for each in requests}) > 1)
        found = cls(swept, [], [], [])
        with closing(in_order(answer, requests, jobs)) as answers:
            for done, request in enumerate(requests):
                if progress:
                    progress(done, len(requests))
                if isinstance(row := next(answers), str):
                    found.skipped.append((request, row))
                else:
                    found.rows.append(row)
                    found.requests.append(request)
        return found

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready `rows`, each with its `request`, and `skipped`."""
        pairs = zip(self.requests, self.rows, strict=True)
        return {
            "rows": [{**row.to_dict(), "request": request} for request, row in pairs],
            "skipped": [{"request": request, "reason": why} for request, why in self.skipped],
        }

    def __repr__(self) -> str:
        over = f" over {', '.join(self.swept)}" if self.swept else ""
        name = type(self).__name__
        return f"<{name}{over}: {len(self.rows)} counted, {len(self.skipped)} skipped>"

    def _repr_html_(self) -> str:
        keys = self._SHOWN
        rows = [
            [spelled(request), *(getattr(row, key) for key in keys)]
            for request, row in zip(self.requests, self.rows, strict=True)
        ]
        skipped = [(spelled(request), why) for request, why in self.skipped]
        counted = views.table(type(self).__name__, ["request", *keys], rows)
        return counted + views.table("Skipped", ["request", "reason"], skipped)


class Sweep(Answers[Cost]):
    """The `rows` of costs, the `requests` that they answer, and those that were `skipped`."""

    _SHOWN = ("decoder", "toffoli", "toffoli_measured", "qubits")


def spelled(request: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in request.items())


def _listed(name: str, values: object) -> list[Any]:
    name = name.replace("_", "-")
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    listed = list(itertools.islice(values, MAX_ROWS + 1))
    if not listed:
        raise InputError(f"--{name} must have at least one value; got none")
    if len(listed) > MAX_ROWS:
        raise TooLargeError(f"--{name} has more values than a sweep's limit of {MAX_ROWS:,} rows")
    return listed


def combinations(arguments: Mapping[str, object]) -> list[Request]:
    """The requests of a sweep. Lists in `SIZES` run in step, and None is an absent argument."""
    from revcomp.compiler.goals import BOTH_GOALS

    lists = {name: _listed(name, each) for name, each in arguments.items() if each is not None}
    if "optimize" in lists and "max_qubits" in lists:
        raise InputError(BOTH_GOALS)
    check_one_field(lists.get("p"), lists.get("field"))
    if "m" not in lists or "n" not in lists:
        raise InputError("--m and --n are required")
    if "field" in lists:
        lists["field"] = [field_order(order) for order in lists["field"]]
    names = [name for name in SIZES if name in lists]
    sizes = [lists.pop(name) for name in names]
    steps = max(map(len, sizes))
    if any(len(values) not in (1, steps) for values in sizes):
        raise InputError(
            f"lists in --{', --'.join(names[:-1])} and --n run in step, "
            "so they must have one length; "
            f"got {', '.join(str(len(values)) for values in sizes)} values"
        )
    codes = zip(*(values * (steps // len(values)) for values in sizes), strict=True)
    factors: list[list[Any]] = [list(dict.fromkeys(each)) for each in (codes, *lists.values())]
    if (count := math.prod(map(len, factors))) > MAX_ROWS:
        raise TooLargeError(f"this sweep has {count:,} rows; the limit is {MAX_ROWS:,}")
    return [
        dict(zip((*names, *lists), (*code, *rest), strict=True))
        for code, *rest in itertools.product(*factors)
    ]


def params_of(request: Request, points: Sequence[int] | None) -> Params:
    return Params(**{k: v for k, v in request.items() if k in _PARAMS}, points=points)


def _answer(
    points: Sequence[int] | None, depth_gates: int, reduce_t: bool, request: Request
) -> Cost | str:
    """The row, or the reason for refusing it."""
    from revcomp.circuits import compile_circuit
    from revcomp.passes import t_reduction

    options = {k: v for k, v in request.items() if k in _OPTIONS}
    try:
        netlist = compile_circuit(params_of(request, points), **options)
        return cost(t_reduction.reduce_t(netlist) if reduce_t else netlist, depth_gates=depth_gates)
    except InputError as error:
        return str(error)


def worth_workers(requests: Sequence[Request], points: Sequence[int] | None) -> bool:
    """Whether the rows beside the longest outweigh starting workers.

    A decoder that is passed as a function stays in this process, with whatever it holds.
    """
    from revcomp.circuits.selection import contenders

    if not all(isinstance(request.get("decoder", ""), str) for request in requests):
        return False
    total = longest = 0.0
    for request in requests:
        decoder, roots = (request.get(name, "auto") for name in ("decoder", "roots"))
        with suppress(InputError):
            found = contenders(params_of(request, points), decoder, roots)
            work = _ROW_WORK + sum(choice.size.work for choice in found)
            total, longest = total + work, max(longest, work)
        if total - longest > _START_WORK:
            return True
    return False


def sweep_costs(
    p: int | Iterable[int] | None = None,
    m: int | Iterable[int] | None = None,
    n: int | Iterable[int] | None = None,
    *,
    field: int | str | Iterable[int | str] | None = None,
    modulus: int | Iterable[int | None] | None = None,
    points: Sequence[int] | None = None,
    ell: int | str | Iterable[int | str] | None = None,
    sigma: int | str | Iterable[int | str] | None = None,
    padding: str | Iterable[str] | None = None,
    part: str | Iterable[str] | None = None,
    decoder: str | Iterable[str] | None = None,
    roots: str | Iterable[str] | None = None,
    optimize: str | Iterable[str] | None = None,
    max_qubits: int | Iterable[int] | None = None,
    jobs: int | None = None,
    depth_gates: int = DEPTH_GATES,
    reduce_t: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Sweep:
    """The costs for one value or several of each argument of `Params` and `compile_circuit`.

    Lists in `p`, `field`, `modulus`, `m` and `n` run in step, and a single value repeats; the other
    lists multiply. A combination that is invalid or too large is skipped, so there may be no
    rows.
    With `reduce_t`, each circuit is counted after that pass.
    Up to `jobs` processes share the rows, by default one for each core, unless the sweep is tiny.
    `progress` is called with the combinations done and their total.
    """
    from revcomp.simulation.simulator import thread_count

    check_depth_gates(depth_gates)
    jobs = thread_count(jobs)
    optional: dict[str, object] = {"p": p, "field": field, "modulus": modulus, "m": m, "n": n}
    optional |= {"ell": ell, "sigma": sigma, "padding": padding, "part": part}
    optional |= {"decoder": decoder, "roots": roots, "optimize": optimize, "max_qubits": max_qubits}
    requests = combinations(optional)
    if jobs > 1 and not worth_workers(requests, points):
        jobs = 1
    return Sweep.gather(partial(_answer, points, depth_gates, reduce_t), requests, jobs, progress)
