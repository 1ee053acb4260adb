"""A count of bits, proved by undoing its adders."""

from __future__ import annotations

from functools import partial

from revcomp.netlist import Module
from revcomp.netlist.source import Purpose
from revcomp.verification.lowering.adders.graph import ZERO, Graph
from revcomp.verification.lowering.adders.sums import Form, Network, form_of
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.contracts.kernels import passed_columns
from revcomp.verification.lowering.deduction import Deduction, Purposes

_PER_MODULE, _PER_GATE = 1e-3, 3e-5


def _largest(form: Form) -> int:
    return sum(weight for bit, weight in form.items() if weight > 0 or not bit)


def _holds(module: Module, purpose: Purpose) -> bool:
    contract, graph, pattern = contract_of(purpose), Graph(), purpose.arguments[2]
    free = {column: graph.free() for column in passed_columns(pattern)}
    before = [*free.values(), *[ZERO] * (module.width - len(free))]
    wires = before.copy()
    if graph.run(module.ops, wires):
        return False
    kept = [port.wires.start for port in contract.operands if port.kept]
    if any(
        wires[w] != before[w] for w in [*kept, *range(module.width - module.scratch, len(wires))]
    ):
        return False
    (result,) = contract.results
    total = form_of((wires[wire], 1 << place) for place, wire in enumerate(result))
    # The count is below the modulus, and so is the result.
    modulus = 1 << len(result)
    found = Network(graph, {*free.values()}, _largest).congruent(total, modulus)
    wanted = form_of((free[entry // 2] if entry >= 0 else ~entry, 1) for entry in pattern)
    return found is not None and not any(
        (found.get(bit, 0) - wanted.get(bit, 0)) % modulus for bit in {*found, *wanted}
    )


def prover(module: Module, purposes: Purposes) -> Deduction | None:
    purpose = purposes[module]
    if purpose.operation != "count" or module.callees or module.sums:
        return None
    if any(scalar.width != 1 for scalar in purpose.arguments[0]):
        return None
    seconds = _PER_MODULE + len(module.ops) * _PER_GATE
    return Deduction(seconds, (), partial(_holds, module, purpose))
