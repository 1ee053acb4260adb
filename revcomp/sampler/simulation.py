"""Simulate the sampler's gates, and refuse beforehand a state that is too large."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from revcomp import reference
from revcomp.errors import InputError, TooLargeError
from revcomp.netlist import ANCILLAS
from revcomp.opi import scores
from revcomp.opi.instances import Instance
from revcomp.opi.scores import Reals
from revcomp.params import Params
from revcomp.quantum import Block, Call
from revcomp.quantum.sparse import MAX_ROWS, SparseSimulator
from revcomp.quantum.state import State
from revcomp.sampler.assembly import Sampler
from revcomp.sampler.fourier import estimate_bits
from revcomp.sampler.layouts import FINAL_STAGE, POINTS_STAGE

MAX_GATE_STATES = 5 * 10**14

Progress = Callable[[int, int], None]


def _refuse(what: str, size: int, limit: float, advice: str = "") -> None:
    if size > limit:
        digits = math.floor(math.log10(size))
        raise TooLargeError(
            f"too large to simulate: {size / 10**digits:.1f}e{digits} {what}, past the limit of "
            f"{limit:.1e}; {advice or '`revcomp sampler` and `revcomp cost` still work'}"
        )


def check_simulable(instance: Instance, params: Params) -> None:
    """Refuse, before anything is compiled, a state that has too many basis strings."""
    _refuse("polynomials", params.p**params.n, scores.MAX_POLYNOMIALS)
    _refuse("basis strings", reference.shell_size(params) * params.slots, MAX_ROWS)
    _refuse("steps for P_u", params.p**params.n * instance.m * (params.ell + 1), scores.MAX_STEPS)


def _check_approximations(sampler: Sampler) -> None:
    """An approximation leaks a little amplitude into every string of the wires it touches."""
    params, metadata = sampler.params, sampler.metadata
    if metadata["gates"] == "gradient":
        strings = reference.shell_size(params) * params.slots << len(sampler.shared)
        _refuse("basis strings", strings, MAX_ROWS, "use --gates rotations")
    elif metadata["qft"] == "approximate":
        copies = params.n + params.m * (metadata["route"] == "oracle")
        wires = copies * (
            2 * params.bits + estimate_bits(params.p, sampler.budget.final / 2 / params.n)
        )
        _refuse("basis strings", 1 << wires, MAX_ROWS, "use --qft exact")
    if sampler.clifford_t:
        each = params.bits + (3 if metadata["route"] == "oracle" else 1)
        wires = params.m * each + params.ell.bit_length()
        _refuse("basis strings", 1 << wires, MAX_ROWS, "use --gates rotations")


@dataclass(frozen=True)
class Simulation:
    """The outcome of the gates. `probabilities` are those of the polynomials, given success."""

    success_probability: float
    probabilities: Reals
    invalid: float  # the probability, given success, that `syn` is no polynomial
    leak: float  # the probability that `err`, `tag` or `anc` is not zero, or `hit` is not set
    faults: bool  # whether an AND mark or a scratch wire failed
    key: int = 0  # the bits that were measured on the way


def _measure(state: State, wire: int, rng: np.random.Generator) -> int:
    """Draw the value of a wire, and collapse the state."""
    ones, chances = state.any_set([wire]), state.probabilities()
    outcome = rng.random() * chances.sum() < chances[ones].sum()
    state.keep(ones == outcome)
    state.amplitudes /= math.sqrt(state.probabilities().sum())
    return int(outcome)


def simulate_sampler(
    sampler: Sampler, progress: Progress | None = None, rng: np.random.Generator | None = None
) -> Simulation:
    """Run every gate, with `rng` drawing the measurements on the way.

    The measurement of `idx` and `hit` commutes with the last stages.
    """
    params = sampler.params
    check_simulable(sampler.instance, params)
    _check_approximations(sampler)
    _refuse("gates x states", reference.shell_size(params) * sampler.gate_count, MAX_GATE_STATES)
    simulator, state = SparseSimulator(), State()
    work = {wire for name in ("err", "tag", "phase", ANCILLAS) for wire in sampler.wires(name)}
    rng, bits, key = np.random.default_rng(rng), sampler.wires("key"), 0
    steps = [(name, part) for name, block in sampler.stages.items() for part in block.parts]
    success, leak = None, 0.0
    for done, (name, part) in enumerate(steps):
        if name == FINAL_STAGE and success is None:
            hit = state.any_set(sampler.wires("hit")) | ("hit" not in sampler.registers)
            dirty = state.any_set(work - set(sampler.shared))
            leak = float(state.probabilities()[dirty | ~hit].sum())
            state.keep(hit & ~state.any_set(sampler.wires("idx")))
            success = float(state.probabilities().sum())
            if not success:
                raise InputError(
                    "no attempt of this sampler succeeds, so there is nothing to sample"
                )
            state.amplitudes /= math.sqrt(success)
            state.tidy()
        block = Block(name, sampler.width, (part,))
        simulator.apply(state, Call(block, sampler.whole().wires))
        if name == POINTS_STAGE and isinstance(part, Call):
            for wire in filter(bits.__contains__, part.wires.tolist()):
                key |= _measure(state, wire, rng) << wire - bits.start
        if progress:
            progress(done + 1, len(steps))
    assert success is not None
    chances = state.probabilities()
    leak = max(leak, float(chances[state.any_set(work)].sum()))
    number, valid = np.zeros(len(state), np.int64), np.ones(len(state), bool)
    for start in sampler.wires("syn")[:: params.bits][::-1]:
        symbol = state.read(range(start, start + params.bits)).astype(np.int64)
        number = number * params.p + symbol
        valid &= symbol < params.p
    found = np.bincount(number[valid], chances[valid], params.p**params.n)
    invalid = float(chances[~valid].sum())
    return Simulation(success, np.asarray(found, float), invalid, leak, simulator.faults, key)
