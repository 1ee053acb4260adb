"""The ways to prove one module's contract, with an estimate of each."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

from revcomp.netlist import Module
from revcomp.verification.lowering import binary, words
from revcomp.verification.lowering.adders import population
from revcomp.verification.lowering.contracts.contract import Contract
from revcomp.verification.lowering.deduction import Deduction, Prover, Purposes
from revcomp.verification.lowering.module_runs import Bench
from revcomp.verification.lowering.module_sat import breach
from revcomp.verification.verdict import Counterexample

How = Literal["enumeration", "sat", "deduction"]

_PROVERS: tuple[Prover, ...] = (binary.prover, words.prover, population.prover)

# Estimated seconds. They, not measured times, choose what is tried, so that reports repeat.
_PER_MODULE, _PER_GATE_RUN, _PER_STEP, _PER_WIDE_STEP = 1e-3, 5e-12, 4e-9, 2e-7
_PER_SOLVER, _PER_GATE_SOLVED, _PER_ADDER_GATE = 3e-3, 1e-4, 2e-5
# A solver gets this many times its estimate, within these limits.
_PATIENCE, _LEAST_PATIENCE, _MOST_PATIENCE = 5, 2.0, 10.0


class Method(NamedTuple):
    """`run` gives whether it found a proof, or else the operands that break the contract.

    The proof stands if the `premises` are proved too. A run that finds none may take `patience`.
    """

    seconds: float
    how: How
    run: Callable[[Callable[[], Bench], int], bool | Counterexample]
    patience: float
    premises: Collection[Module] = ()


def _enumeration_cost(module: Module, contract: Contract, states: int) -> float:
    step = _PER_WIDE_STEP if contract.dtype is object else _PER_STEP
    each = module.counts.gates * _PER_GATE_RUN + contract.steps * step
    return _PER_MODULE + states * each if states < 2**62 else math.inf


def _solve(
    module: Module, contract: Contract, patience: float, bench: Callable[[], Bench], jobs: int
) -> bool | Counterexample:
    if contract.accumulates:
        *others, total = contract.operands
        if failure := bench().exhaust([*others, replace(total, count=1)], jobs):
            return failure
    decided, operands = breach(module, contract, patience)
    return decided if operands is None else bench().replay(operands) or False


def _deduced(deduction: Deduction) -> Method:
    seconds, premises, holds = deduction
    return Method(seconds, "deduction", lambda bench, jobs: holds(), seconds, premises)


def methods_of(module: Module, contract: Contract, purposes: Purposes) -> list[Method]:
    """Those that can end, the cheapest first."""
    seconds, gates = _enumeration_cost(module, contract, contract.states), module.counts.gates
    found = [
        Method(
            seconds, "enumeration", lambda b, jobs: b().exhaust(contract.operands, jobs) or True, 0
        )
    ]
    if contract.accumulates:
        at_zero = contract.states // contract.operands[-1].count
        seconds = _enumeration_cost(module, contract, at_zero) + gates * _PER_ADDER_GATE
    else:
        seconds = gates * _PER_GATE_SOLVED if contract.formula else math.inf
    patience = min(_MOST_PATIENCE, max(_LEAST_PATIENCE, _PATIENCE * seconds))
    solve = partial(_solve, module, contract, patience)
    found.append(Method(_PER_SOLVER + seconds, "sat", solve, patience))
    found += map(_deduced, filter(None, (prover(module, purposes) for prover in _PROVERS)))
    return sorted((method for method in found if method.seconds < math.inf), key=lambda m: m[:2])
