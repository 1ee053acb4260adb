"""Match two hierarchies module by module."""

from __future__ import annotations

import time
from functools import cache

import numpy as np

from revcomp.equivalence.problem import Problem
from revcomp.equivalence.result import Finding
from revcomp.netlist import Kind, Module
from revcomp.netlist.effects import changed_wires
from revcomp.netlist.module import Table
from revcomp.proving import Formulas, satisfy

_SMALL_MODULE = 50_000
_SECONDS_PER_MODULE = 1.0


def _unmarked(module: Module) -> Table:
    ops = module.ops.copy()
    ops[np.isin(ops[:, 0], (Kind.AND, Kind.UNAND)), 0] = Kind.CCX
    return ops


def _same_skeleton(a: Module, b: Module) -> bool:
    return (
        (a.width, len(a.callees)) == (b.width, len(b.callees))
        and np.array_equal(_unmarked(a), _unmarked(b))
        and np.array_equal(a.runs, b.runs)
    )


def _proved_equal(a: Module, b: Module) -> bool:
    if max(a.counts.gates, b.counts.gates) > _SMALL_MODULE:
        return False
    formulas = Formulas()
    wires = [formulas.variable() for _ in range(a.width)]
    goals = map(formulas.xor, formulas.run(a, wires), formulas.run(b, wires))
    return satisfy(formulas, goals, time.monotonic() + _SECONDS_PER_MODULE).satisfiable is False


def match_structure(problem: Problem) -> Finding | None:
    """A proof that needs no expansion: the same calls, of modules that are the same permutation."""
    a, b = problem.sides
    laid_alike = all(
        np.array_equal(getattr(a.ports, name), getattr(b.ports, name))
        for name in ("inputs", "ones", "outputs")
    )
    if not laid_alike or not _same_skeleton(a.module, b.module):
        return None
    proved: list[Module] = []

    @cache
    def congruent(first: Module, second: Module) -> bool:
        if _same_skeleton(first, second) and all(map(congruent, first.callees, second.callees)):
            return True
        proved.append(first)
        return _proved_equal(first, second)

    if not all(map(congruent, a.module.callees, b.module.callees)):
        return None
    if any(changed_wires(side.module)[side.ports.clean].any() for side in problem.sides):
        return None
    leaves = f" ({len(proved)} of them proved by SAT)" if proved else ""
    clean = " Their mirror shape restores the ancillas." if len(a.ports.clean) else ""
    checked = f"The circuits make the same calls and gates, with equal modules{leaves}.{clean}"
    return Finding("equivalent", "structural", checked)
