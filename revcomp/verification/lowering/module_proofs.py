"""Prove each distinct module of a netlist against its operation, within a budget of work."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Literal

from revcomp.arithmetic.purposes import PURPOSES
from revcomp.errors import InputError
from revcomp.netlist import Kind, Module, Netlist
from revcomp.params import whole_number
from revcomp.simulation.simulator import thread_count
from revcomp.verification.lowering import degrees
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.contracts.contract import Contract
from revcomp.verification.lowering.module_runs import Bench
from revcomp.verification.lowering.module_sat import breach
from revcomp.verification.verdict import (
    Counterexample,
    ModuleFailure,
    Parts,
    Progress,
    Tally,
    Verification,
)

How = Literal["enumeration", "sat", "degree", "sampled"]

# Estimated seconds. They, not measured times, choose what is tried, so that reports repeat.
_PER_MODULE, _PER_GATE_RUN, _PER_STEP, _PER_WIDE_STEP = 1e-3, 5e-12, 4e-9, 2e-7
_PER_SOLVER, _PER_GATE_SOLVED, _PER_ADDER_GATE = 3e-3, 1e-4, 2e-5
# The default budget grows with the circuit, as the time of its compilation does.
_LEAST_BUDGET, _BUDGET_PER_GATE, _MOST_BUDGET = 0.5, 2e-8, 50.0
# A solver gets this many times its estimate, within these limits.
_PATIENCE, _LEAST_PATIENCE, _MOST_PATIENCE = 5, 2.0, 10.0


def _enumeration_cost(module: Module, contract: Contract, states: int) -> float:
    step = _PER_WIDE_STEP if contract.dtype is object and not contract.degree else _PER_STEP
    each = module.counts.gates * _PER_GATE_RUN + contract.steps * step
    return _PER_MODULE + states * each if states < 2**62 else math.inf


def _cheapest(module: Module, contract: Contract) -> tuple[float, How]:
    """The estimate of a proof, which is infinite if there is no way to one, and its method."""
    costs: list[tuple[float, How]] = [
        (_enumeration_cost(module, contract, contract.states), "enumeration")
    ]
    if contract.accumulates:
        at_zero = _enumeration_cost(
            module, contract, contract.states // contract.operands[-1].count
        )
        costs.append((at_zero + _PER_SOLVER + module.counts.gates * _PER_ADDER_GATE, "sat"))
    elif contract.formula is not None:
        costs.append((_PER_SOLVER + module.counts.gates * _PER_GATE_SOLVED, "sat"))
    elif contract.degree:
        costs.append(
            (_enumeration_cost(module, contract, degrees.deciding_states(contract)), "degree")
        )
    return min(costs)


def _check(
    module: Module, contract: Contract, how: How, patience: float, seed: int, jobs: int
) -> tuple[How, Counterexample | None]:
    """The method that settled a module, and its failure if it has one."""
    bench = Bench(module, contract)
    if how == "enumeration":
        return how, bench.exhaust(contract.operands, jobs)
    # Before a solver too, as this ties its formula to the operation's own definition.
    if (failure := bench.sample(seed)) or how == "sampled":
        return "sampled", failure
    if how == "degree":
        failure = next(filter(None, map(bench.run, degrees.deciding_operands(contract))), None)
        return how if failure or degrees.within(module, contract) else "sampled", failure
    if contract.accumulates:
        *others, total = contract.operands
        if failure := bench.exhaust([*others, replace(total, count=1)], jobs):
            return "enumeration", failure
    decided, operands = breach(module, contract, patience)
    failure = None if operands is None else bench.replay(operands)
    return "sat" if failure or (decided and operands is None) else "sampled", failure


def _runs(top: Module, closed: Collection[Module] = ()) -> Counter[Module]:
    """How often each module runs, in either direction, outside the `closed` modules."""
    runs = Counter({top: 1})
    for module in reversed(top.hierarchy()):
        if module not in closed:
            for callee, forward, inverse in module.call_counts():
                runs[callee] += runs[module] * (forward + inverse)
    return runs


def _tallies(top: Module, settled: Mapping[Module, How]) -> dict[str, Tally]:
    """A Toffoli counts for the outermost proved module around it, or else for its own."""
    proved = {module for module, how in settled.items() if how != "sampled"}
    runs, total = _runs(top, proved), max(1, top.counts.toffoli)
    methods: dict[str, Counter[How]] = defaultdict(Counter)
    toffolis: Counter[tuple[str, bool]] = Counter()
    for module, how in settled.items():
        name, kinds = PURPOSES[module].operation, module.ops[:, 0]
        own = int(((kinds >= Kind.CCX) & (kinds < Kind.CALL)).sum())
        whole = module in proved
        toffolis[name, whole] += runs[module] * (module.counts.toffoli if whole else own)
        methods[name][how] += 1
    return {
        name: Tally(
            methods[name]["enumeration"],
            methods[name]["sat"],
            methods[name]["sampled"],
            toffolis[name, True] / total,
            toffolis[name, False] / total,
            methods[name]["degree"],
        )
        for name in sorted(methods, key=lambda n: (-toffolis[n, True] - toffolis[n, False], n))
    }


def _with_purposes(netlist: Netlist) -> Netlist | None:
    """The netlist, or the same one compiled again, if its modules have their purposes."""
    from revcomp.circuits import compile_circuit
    from revcomp.formats.metadata import recorded_params
    from revcomp.formats.rnl import checksum

    if any(module in PURPOSES for module in netlist.top.hierarchy()):
        return netlist
    options = {name: netlist.metadata.get(name) for name in ("part", "decoder")}
    if not netlist.top.callees or not all(isinstance(value, str) for value in options.values()):
        return None
    try:
        if (params := recorded_params(netlist)) is None:
            return None
        named = {**options, "roots": netlist.metadata.get("roots") or "auto"}
        named |= {k: v for k, v in netlist.metadata.items() if k in ("optimize", "max_qubits")}
        again = compile_circuit(params, **named)  # type: ignore[arg-type]
        return again if checksum(again) == checksum(netlist) else None
    except InputError:
        return None


def check_modules(
    netlist: Netlist,
    *,
    budget: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Parts:
    """Check each distinct kernel and arithmetic leaf of a lowered netlist against its operation.

    Proofs get `budget` estimated seconds, by default from 0.5 to 50 as the circuit grows, and go
    first to the modules that run the most gates for their cost. The others run on operands drawn
    from `seed`. The check stops at the first wrong module.
    """
    jobs, seed = thread_count(jobs), whole_number("--seed", seed) % 2**64
    if budget is None:
        gates = min(netlist.counts.gates, 2**62)
        budget = min(_MOST_BUDGET, _LEAST_BUDGET + gates * _BUDGET_PER_GATE)
    elif not isinstance(budget, int | float) or not 0 <= budget < math.inf:
        raise InputError(f"budget must be a finite number of seconds, at least 0; got {budget!r}")
    if (known := _with_purposes(netlist)) is None:
        return Parts({})
    runs = _runs(known.top)
    contracts = {m: contract_of(PURPOSES[m]) for m in runs if m in PURPOSES}
    plans = {module: _cheapest(module, contract) for module, contract in contracts.items()}
    order = sorted(plans, key=lambda m: -min(runs[m] * m.counts.gates, 2**200) / plans[m][0])
    settled: dict[Module, How] = {}
    for module in order:
        if progress:
            progress(len(settled), len(order))
        cost, planned = plans[module] if plans[module][0] <= budget else (0.0, "sampled")
        patience = min(_MOST_PATIENCE, max(_LEAST_PATIENCE, _PATIENCE * cost))
        how, wrong = _check(module, contracts[module], planned, patience, seed, jobs)
        if wrong:
            failure = ModuleFailure(module.name, PURPOSES[module].operation, how, wrong)
            return Parts(_tallies(known.top, settled), failure)
        budget -= cost if how == planned else patience
        settled[module] = how
    return Parts(_tallies(known.top, settled))


def with_module_proofs(
    result: Verification, netlist: Netlist, seed: int, jobs: int | None, progress: Progress | None
) -> Verification:
    """A verdict from samples of the whole circuit, with what its modules show on their own."""
    parts = check_modules(netlist, seed=seed, jobs=jobs, progress=progress)
    if parts.failure and not result.counterexample:
        missed = f"None of the {result.states:,} sampled states of the whole circuit shows it."
        return replace(result, verdict="failed", checked=f"{parts} {missed}", parts=parts)
    return replace(result, checked=f"{result.checked} {parts}", parts=parts)
