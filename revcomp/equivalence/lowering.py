"""Two netlists are equal if each is proved equal to its program, and those are one function."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import partial

from revcomp.equivalence.deadline import until
from revcomp.equivalence.normal_form import same_function
from revcomp.equivalence.problem import Problem, paired_by_name
from revcomp.equivalence.result import Finding
from revcomp.ir import IRError, Program
from revcomp.ir.core.checker import check
from revcomp.netlist import Netlist
from revcomp.verification.lowering.identity import same_program
from revcomp.verification.lowering.proof import prove_lowering


def _undecided(reason: str) -> Finding:
    return Finding("undecided", "lowering", reason)


def _programs(problem: Problem) -> list[Program]:
    """A source says nothing of gates that have replaced its own."""
    circuits = (side.circuit for side in problem.sides)
    return [c.source.program for c in circuits if c.source and c.top in c.source.purposes]


def carry_programs(problem: Problem) -> bool:
    return len(_programs(problem)) == 2


def _prove(programs: list[Program], netlists: list[Netlist]) -> Finding:
    """No register is promised to hold residues, since the verdict speaks of every input."""
    try:
        for program in programs:
            check(program.graph, program.registers)
    except IRError as error:
        return _undecided(f"a circuit carries a program that is not well formed ({error})")
    if same_program(*programs):
        alike = "are the same operations"
    elif same_function(*programs):
        alike = "have one normal form"
    else:
        return _undecided("the programs that the circuits carry were not shown to be one function")
    for name, netlist in zip("AB", netlists, strict=True):
        lowering = prove_lowering(netlist)
        if lowering.status != "proved":
            why = lowering.checked.split(". ")[0].removesuffix(".")
            return _undecided(f"the lowering of {name} is {lowering.status} ({why})")
    checked = (
        "The gates of each circuit are proved equal to the IR program that it carries, on every "
        f"input, with ancillas that end at zero. The two programs {alike}."
    )
    return Finding("equivalent", "lowering", checked)


def _proofs(programs: list[Program], netlists: list[Netlist]) -> Iterator[Finding]:
    yield _prove(programs, netlists)


def match_lowerings(problem: Problem, deadline: float) -> Finding:
    """A proof, or why there is none. It never shows a difference."""
    if not carry_programs(problem):
        return _undecided("the circuits do not both carry their programs")
    if not paired_by_name(problem):
        return _undecided("programs are compared only register by register, with `anc` clean")
    netlists = [side.circuit.classical() for side in problem.sides]
    seconds = max(0.0, deadline - time.monotonic())
    try:
        [finding] = until(deadline, partial(_proofs, _programs(problem), netlists))
    except TimeoutError:
        return _undecided(f"the lowerings were not proved in {seconds:.3g} s")
    except ChildProcessError as error:
        return _undecided(f"in proving the lowerings, {error}")
    return finding
