"""Prove that a netlist equals the program in its source: its wiring, and then each kernel."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from revcomp.ir import Program
from revcomp.ir.core.checker import check
from revcomp.netlist import Module, Netlist
from revcomp.netlist.source import Purpose, Source
from revcomp.netlist.validation import check_module
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.module_proofs import (
    ClaimError,
    ModuleProofs,
    purposes_of,
    reading_claims,
)
from revcomp.verification.lowering.terms import Meaning
from revcomp.verification.lowering.wiring import WiringError, check_wiring
from revcomp.verification.verdict import Parts, Progress, Verification

_NAMED = 5


@dataclass(frozen=True)
class Lowering:
    """`proved` says that the gates equal the program on every basis state with `anc` at zero that
    meets the `assumptions`, and keep their marks and scratch. `failed` says that a claim is false
    or the wiring is not the program's, and `partial` that something was left unproved.
    """

    status: Literal["proved", "partial", "failed"]
    checked: str
    parts: Parts | None = None
    assumptions: tuple[str, ...] = ()
    wired: bool = False  # whether the netlist has a program, and its wiring


def _listed(names: Collection[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return ", ".join(sorted(names)[:_NAMED]) + more


def _gateless(purpose: Purpose) -> Module:
    contract = contract_of(purpose)
    width = max(span.stop for span in [*contract.results, *(p.wires for p in contract.operands)])
    return Module(f"{purpose.operation} with no gate", width, 0, np.empty((0, 4), np.int32))


def _promised_registers(program: Program, meaning: Meaning) -> dict[str, str]:
    """What the program promises of each register, in words."""
    ends = np.cumsum([array.width for array in program.registers.values()])
    names, found = list(program.registers), {}
    for start, width, p in sorted(meaning.promises):
        name = names[int(np.searchsorted(ends, start, side="right"))]
        array = program.registers[name]
        offset = start - int(ends[names.index(name)]) + array.width
        whole = (array.scalar.p, array.scalar.width, offset % width) == (p, width, 0)
        found[name if whole else f"bits of {name}"] = f"each symbol of {name} is below {p}"
    return found


def _wiring(netlist: Netlist, source: Source) -> Meaning:
    with reading_claims("the program and its modules"):
        check(source.program.graph)
        graph = source.program.graph
        if any(scalar.p for scalar in graph.types[: graph.params]):
            raise WiringError("its program does not take every bit pattern")
        for m in netlist.top.hierarchy():
            check_module(m.name, m.width, m.scratch, m.ops, m.runs, [c.width for c in m.callees])
        return check_wiring(netlist, source)


def _unproved(
    netlist: Netlist, source: Source, proofs: ModuleProofs, seed: int
) -> tuple[set[str], Parts | None]:
    """The names of the kernels without a proof, and the report on a gateless one that is wrong."""
    names = {module.name for module in proofs.kernels if proofs.settled[module] == "sampled"}
    for purpose in source.idle:
        with reading_claims("a kernel with no gate"):
            module = _gateless(purpose)
        alone = ModuleProofs(module, {module: purpose}, seed, 1)
        if (parts := alone.run(None, None)).failure:
            return names, parts
        if alone.settled[module] == "sampled":
            names.add(module.name)
    return names, None


def _prove(
    netlist: Netlist,
    promised: Collection[str],
    seed: int,
    jobs: int | None,
    progress: Progress | None,
) -> Lowering:
    source = netlist.source
    if source is not None and netlist.top not in source.purposes:
        source = None  # the gates were replaced, and the source says nothing of the new ones
    meaning = _wiring(netlist, source) if source else None
    proofs = ModuleProofs(netlist.top, purposes_of(netlist), seed, jobs)
    parts = proofs.run(None, progress)
    if parts.failure:
        return Lowering("failed", str(parts), parts)
    if source is None or meaning is None:
        unknown = "The netlist does not carry its program, so its wiring is not proved."
        return Lowering("partial", f"{unknown} {parts}", parts)
    unproved, wrong = _unproved(netlist, source, proofs, seed)
    if wrong:
        return Lowering("failed", str(wrong), replace(parts, failure=wrong.failure))
    registers = _promised_registers(source.program, meaning)
    promises = meaning.unproved | (registers.keys() - promised)
    gaps = [f"the kernels {_listed(unproved)}, which are only sampled"] * bool(unproved)
    gaps += [f"the promise of ir.element in {_listed(promises)}"] * bool(promises)
    if gaps:
        rests = f"The wiring is proved to be the program's, but rests on {' and on '.join(gaps)}."
        return Lowering("partial", f"{rests} {parts}", parts, wired=True)
    assumptions = tuple(registers.values())
    where = f" in which {' and '.join(assumptions)}" if assumptions else ""
    checked = (
        f"The gates are proved equal to their IR program on every basis state{where}, with "
        f"ancillas and erasure marks: the wiring, and all {len(proofs.kernels):,} distinct kernels."
    )
    return Lowering("proved", checked, parts, assumptions, wired=True)


def prove_lowering(
    netlist: Netlist,
    promised: Collection[str] = (),
    *,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Lowering:
    """The proof may assume that the `promised` registers hold residues, if the program does."""
    try:
        return _prove(netlist, promised, seed, jobs, progress)
    except (WiringError, ClaimError) as error:
        return Lowering("failed", f"The netlist is not the lowering of its program: {error}.")


def with_lowering(result: Verification, lowering: Lowering) -> Verification:
    """A verdict from samples of the whole circuit, with what is proved of its lowering."""
    found = replace(result, lowering=lowering.status, parts=lowering.parts)
    if lowering.status == "failed" and result.verdict != "failed":
        missed = f"None of the {result.states:,} sampled states of the whole circuit shows it."
        return replace(found, verdict="failed", checked=f"{lowering.checked} {missed}")
    if lowering.status == "proved" and result.verdict == "failed":
        other = "The gates equal the program that they carry, so that is not the right program."
        return replace(found, lowering="failed", checked=f"{result.checked} {other}")
    return replace(found, checked=f"{result.checked} {lowering.checked}")


NOT_TRIED = Lowering("partial", "No proof of the lowering was tried.")
