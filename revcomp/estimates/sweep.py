"""Build, count and score the sampler for every combination of several parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from revcomp.costs.sweep import Answers, Request, combinations, params_of, worth_workers
from revcomp.errors import InputError
from revcomp.estimates.physical import Hardware, check_installed, on_hardware
from revcomp.estimates.rows import Estimate, estimate_of
from revcomp.field_choice import field_keys
from revcomp.opi.instances import Instance, random_instance
from revcomp.params import default_sigma
from revcomp.sampler import build_sampler
from revcomp.simulation.simulator import thread_count

_COMPILER = ("decoder", "roots", "optimize", "max_qubits")


class Estimates(Answers[Estimate]):
    """The `rows` of estimates, the `requests` that they answer, and those that were `skipped`."""

    _SHOWN = ("qubits", "toffoli_per_sample", "t_per_sample", "expected_score", "prange_trials")


def _answer(
    sets: Instance | int,
    points: Sequence[int] | None,
    options: dict[str, Any],
    hardware: Hardware | None,
    request: Request,
) -> Estimate | str:
    """The row for an instance or a seed, or the reason for refusing it."""
    try:
        params = params_of(request, points)
        if isinstance(sets, Instance):
            instance, seed = sets, None
        else:
            size, seed = request.get("set_size"), sets
            instance = random_instance(
                None, params.m, params.n, seed, points, field=params.field, set_size=size
            )
        chosen = {name: request[name] for name in _COMPILER if name in request}
        chosen |= {name: getattr(params, name) for name in ("ell", "sigma", "padding")}
        row = estimate_of(build_sampler(instance, **chosen, **options), seed)
        return row if hardware is None else on_hardware(row, hardware)
    except InputError as error:
        return str(error)


def estimate(
    p: int | Iterable[int] | None = None,
    m: int | Iterable[int] | None = None,
    n: int | Iterable[int] | None = None,
    *,
    field: int | str | Iterable[int | str] | None = None,
    modulus: int | Iterable[int | None] | None = None,
    points: Sequence[int] | None = None,
    instance: Instance | None = None,
    set_size: int | Iterable[int] | None = None,
    seed: int | None = None,
    ell: int | str | Iterable[int | str] | None = None,
    sigma: int | str | Iterable[int | str] | None = None,
    padding: str | Iterable[str] = "tight",
    weights: str = "optimal",
    layout: str = "streamed",
    gates: str = "gradient",
    eta: float | None = None,
    decoder: str | Iterable[str] | None = None,
    roots: str | Iterable[str] | None = None,
    optimize: str | Iterable[str] | None = None,
    max_qubits: int | Iterable[int] | None = None,
    physical: bool | Hardware = False,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Estimates:
    """What one sample costs and what it buys, for one value or several as in `sweep_costs`.

    The sets are those of `instance`, or else random: of `set_size` values, by default half the
    field, drawn from `seed`, by default 0. The other arguments go to `build_sampler`.
    `physical` adds physical qubits and seconds, for the default `Hardware` or for the one given.
    """
    jobs, shell = thread_count(jobs), default_sigma(weights)
    hardware = Hardware() if physical is True else physical or None
    if hardware is not None:
        check_installed()
    arguments: dict[str, object] = {"p": p, "field": field, "modulus": modulus, "m": m, "n": n}
    if instance is not None:
        for name, value in (arguments | {"points": points, "set_size": set_size}).items():
            if value is not None:
                flag = name.replace("_", "-")
                raise InputError(f"--instance gives the code and the sets; leave out --{flag}")
        if seed is not None:
            raise InputError("--seed draws random sets, and --instance has its own; give one")
        arguments |= {**field_keys(instance.field), "m": instance.m, "n": instance.n}
        points = instance.points
    arguments |= {"set_size": set_size, "ell": ell, "sigma": shell if sigma is None else sigma}
    arguments |= {"padding": padding, "decoder": decoder, "roots": roots}
    requests = combinations(arguments | {"optimize": optimize, "max_qubits": max_qubits})
    if jobs > 1 and not worth_workers(requests, points):
        jobs = 1
    options = {"weights": weights, "layout": layout, "gates": gates, "eta": eta}
    answer = partial(_answer, instance or seed or 0, points, options, hardware)
    return Estimates.gather(answer, requests, jobs, progress)
