"""Prove each distinct kernel and leaf of a netlist against its purpose, within a budget of work."""

from __future__ import annotations

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Literal

from revcomp.arithmetic.purposes import PURPOSES
from revcomp.errors import InputError
from revcomp.netlist import Kind, Module, Netlist
from revcomp.netlist.source import FUNCTION, UPDATE, Purpose
from revcomp.params import whole_number
from revcomp.simulation.simulator import thread_count
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.contracts.contract import Contract
from revcomp.verification.lowering.deduction import Purposes
from revcomp.verification.lowering.methods import How, Method, methods_of
from revcomp.verification.lowering.module_runs import Bench
from revcomp.verification.verdict import Counterexample, ModuleFailure, Parts, Progress, Tally

Settled = How | Literal["sampled"]

# Estimated seconds. The default budget grows with the circuit, as the time of its compilation does.
_LEAST_BUDGET, _BUDGET_PER_GATE, _MOST_BUDGET = 0.5, 2e-8, 50.0
# It grows further by what proving every kernel takes, if that is no more than this.
_MOST_FOR_ALL = 240.0
# A solver's formula and a deduction restate what an operation means. Samples tie them to the IR's
# own meaning: before every solver, and before so many deductions for each operation.
_CROSS_CHECKED = 32

# The content and purpose of modules that this process has proved, and by what. Kernels recur.
_proved: set[tuple[bytes, Purpose, How]] = set()
_MOST_REMEMBERED = 1 << 16


class ClaimError(Exception):
    """A source says something that has no meaning."""


@contextmanager
def reading_claims(of: str) -> Iterator[None]:
    """A file may claim anything, and what cannot even be read is no proof."""
    try:
        yield
    except (
        *(ArithmeticError, AssertionError, AttributeError, LookupError),
        *(RecursionError, TypeError, ValueError, InputError),
    ) as error:
        raise ClaimError(f"what is recorded of {of} makes no sense") from error


class _BrokenError(Exception):
    def __init__(self, failure: ModuleFailure) -> None:
        self.failure = failure


def _runs(top: Module, closed: Collection[Module] = ()) -> Counter[Module]:
    """How often each module runs, in either direction, outside the `closed` modules."""
    runs = Counter({top: 1})
    for module in reversed(top.hierarchy()):
        if module not in closed:
            for callee, forward, inverse in module.call_counts():
                runs[callee] += runs[module] * (forward + inverse)
    return runs


def _digests(modules: Iterable[Module]) -> dict[Module, bytes]:
    """Of modules that each come after those they call."""
    digests: dict[Module, bytes] = {}
    for m in modules:
        sizes = repr((m.width, m.scratch, m.sums, len(m.ops), len(m.runs))).encode()
        tables = (table.astype("<i4").tobytes() for table in (m.ops, m.runs))
        callees = (digests[callee] for callee in m.callees)
        digests[m] = hashlib.sha256(b"".join([sizes, *tables, *callees])).digest()
    return digests


class ModuleProofs:
    """The modules that have a contract. The `kernels` are those that no other one encloses."""

    def __init__(self, top: Module, purposes: Purposes, seed: int, jobs: int | None) -> None:
        self._top, self._jobs = top, thread_count(jobs)
        self._seed = whole_number("--seed", seed) % 2**64
        self._digests = _digests(top.hierarchy())
        self._purposes = {
            module: purposes[module]
            for module in self._digests
            if module in purposes and purposes[module].operation not in (FUNCTION, UPDATE)
        }
        self._contracts: dict[Module, Contract] = {}
        self._methods: dict[Module, list[Method]] = {}
        for module, purpose in self._purposes.items():
            with reading_claims(f"module {module.name}"):
                contract = self._contracts[module] = contract_of(purpose)
                contract.check_fit(module.width - module.scratch)
                self._methods[module] = methods_of(module, contract, self._purposes)
        outer = _runs(top, self._purposes)
        self.kernels = [module for module in self._purposes if module in outer]
        self.settled: dict[Module, Settled] = {}
        self._tried: Counter[tuple[str, How]] = Counter()
        self._budget = 0.0

    def run(self, budget: float | None, progress: Progress | None) -> Parts:
        """Proofs go first to the modules that run the most gates for their cost."""
        runs, needed = _runs(self._top), self._needed()
        everything = sum(self._seconds(module) for module in needed)
        if budget is None:
            gates = min(self._top.counts.gates, 2**62)
            budget = min(_MOST_BUDGET, _LEAST_BUDGET + gates * _BUDGET_PER_GATE)
            budget += everything if everything <= _MOST_FOR_ALL else 0
        self._budget = budget

        def rank(module: Module) -> tuple[bool, float]:
            worth = min(runs[module] * module.counts.gates, 2**200) / self._seconds(module)
            return everything <= budget and module not in needed, -worth

        try:
            for module in sorted(self._purposes, key=rank):
                if progress:
                    progress(len(self.settled), len(self._purposes))
                self._is_proved(module)
        except _BrokenError as broken:
            return Parts(self._tallies(), broken.failure)
        return Parts(self._tallies())

    def _seconds(self, module: Module) -> float:
        return max(1e-6, min((m.seconds for m in self._methods.get(module, ())), default=math.inf))

    def _needed(self) -> set[Module]:
        """The kernels, and all that their cheapest proofs rest on."""
        needed = set(self.kernels)
        for module in reversed(self._purposes):
            if module in needed and self._methods[module]:
                needed.update(self._methods[module][0].premises)
        return needed

    def _is_proved(self, module: Module) -> bool:
        if module in self._purposes and module not in self.settled:
            self.settled[module] = "sampled"  # so that no proof can rest on itself
            try:
                with reading_claims(f"module {module.name}"):
                    self.settled[module] = self._settle(module)
            except _BrokenError:
                del self.settled[module]
                raise
        return self.settled.get(module, "sampled") != "sampled"

    def _settle(self, module: Module) -> Settled:
        purpose = self._purposes[module]
        bench = cache(lambda: Bench(module, self._contracts[module]))
        sample = cache(lambda: bench().sample(self._seed))

        def refute(how: Settled, found: bool | Counterexample | None) -> None:
            if isinstance(found, Counterexample):
                raise _BrokenError(ModuleFailure(module.name, purpose.operation, how, found))

        for method in self._methods[module]:
            if method.seconds > self._budget or not all(map(self._is_proved, method.premises)):
                continue
            if (fact := (self._digests[module], purpose, method.how)) not in _proved:
                self._tried[purpose.operation, method.how] += 1
                early = self._tried[purpose.operation, method.how] <= _CROSS_CHECKED
                if method.how == "sat" or (method.how == "deduction" and early):
                    refute("sampled", sample())
                refute(method.how, found := method.run(bench, self._jobs))
                if not found:
                    self._budget -= method.patience
                    continue
                if len(_proved) >= _MOST_REMEMBERED:
                    _proved.clear()
                _proved.add(fact)
            self._budget -= method.seconds
            return method.how
        refute("sampled", sample())
        return "sampled"

    def _tallies(self) -> dict[str, Tally]:
        """A Toffoli counts for the outermost proved module around it, or else for its own."""
        proved = {module for module, how in self.settled.items() if how != "sampled"}
        runs, total = _runs(self._top, proved), max(1, self._top.counts.toffoli)
        methods: dict[str, Counter[Settled]] = defaultdict(Counter)
        toffolis: Counter[tuple[str, bool]] = Counter()
        for module, how in self.settled.items():
            name, kinds = self._purposes[module].operation, module.ops[:, 0]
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
                methods[name]["deduction"],
            )
            for name in sorted(methods, key=lambda n: (-toffolis[n, True] - toffolis[n, False], n))
        }


def purposes_of(netlist: Netlist) -> Purposes:
    """Those of its source, or else those of the modules that this process has built."""
    return netlist.source.purposes if netlist.source else PURPOSES


def check_modules(
    netlist: Netlist,
    *,
    budget: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Parts:
    """Check each distinct kernel and arithmetic leaf of a lowered netlist against its operation.

    Proofs get `budget` estimated seconds. By default that is 0.5 to 50 as the circuit grows, and up
    to 240 more if every kernel can then be proved. The other modules run on operands drawn from
    `seed`. The check stops at the first wrong module.
    """
    if budget is not None and not (isinstance(budget, int | float) and 0 <= budget < math.inf):
        raise InputError(f"budget must be a finite number of seconds, at least 0; got {budget!r}")
    try:
        return ModuleProofs(netlist.top, purposes_of(netlist), seed, jobs).run(budget, progress)
    except ClaimError as error:
        raise InputError(str(error)) from None
