"""Ask a SAT solver for an input on which two circuits differ."""

from __future__ import annotations

import numpy as np

from revcomp.equivalence.problem import Problem
from revcomp.equivalence.result import Finding
from revcomp.proving import FALSE, Formulas, satisfy

# Each gate becomes a node of some 300 bytes.
MAX_GATES = 10**7


def solve_miter(problem: Problem, deadline: float) -> Finding:
    if problem.gates > MAX_GATES:
        checked = f"{problem.gates:,} gates are past the limit of {MAX_GATES:,} for SAT"
        return Finding("undecided", "sat", checked)
    formulas = Formulas()
    inputs = [formulas.variable() for _ in range(problem.inputs)]
    outputs, goals = [], set()
    for side in problem.sides:
        wires = np.array(formulas.run(side.module, side.start(inputs).tolist()))
        outputs.append(wires[side.ports.outputs].tolist())
        goals |= set(wires[side.ports.clean].tolist())
    goals |= set(map(formulas.xor, *outputs))
    if goals <= {FALSE}:
        checked = "As formulas of XOR and AND the outputs are identical, and the ancillas zero."
        return Finding("equivalent", "sat", checked)
    outcome = satisfy(formulas, goals, deadline)
    if outcome.satisfiable is None:
        return Finding("undecided", "sat", "the SAT solver did not finish")
    if outcome.satisfiable:
        return Finding("different", "sat", "The SAT solver found the difference.", outcome.model)
    helped = ", after sweeping," if outcome.swept else ""
    checked = f"CaDiCaL proved{helped} that none of the 2^{problem.inputs} inputs tells them apart."
    return Finding("equivalent", "sat", checked)
