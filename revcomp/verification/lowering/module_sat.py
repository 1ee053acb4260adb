"""Ask a SAT solver for operands on which a module breaks its contract."""

from __future__ import annotations

import time

from revcomp.netlist import Module
from revcomp.proving import Formulas, satisfy
from revcomp.verification.lowering import schoolbook
from revcomp.verification.lowering.contracts.contract import Contract


def breach(module: Module, contract: Contract, seconds: float) -> tuple[bool, list[int] | None]:
    """Whether the solver decided in time, and the operands if it found any.

    Of a module that accumulates, this asks only whether it adds to every total what it adds to 0.
    """
    f, ports = Formulas(), contract.operands
    operands = [
        [f.variable() for _ in port.wires]
        if port.count > 1
        else schoolbook.sized(schoolbook.constant(port.least), len(port.wires))
        for port in ports
    ]
    allowed = f.all(
        schoolbook.less(f, word, schoolbook.constant(port.least + port.count))
        for word, port in zip(operands, ports, strict=True)
    )
    before = schoolbook.sized([bit for word in operands for bit in word], module.width)
    broken: set[int] = set()
    after = f.run(module, before, broken, scratch=True)
    if contract.accumulates:
        total = ports[-1].wires
        alone = f.run(module, schoolbook.sized(before[: total.start], module.width))
        results = [schoolbook.add(f, operands[-1], alone[total.start : total.stop])]
    else:
        assert contract.formula is not None
        results = contract.formula(f, operands)

    wanted = [
        *zip(contract.results, results, strict=True),
        *((port.wires, word) for port, word in zip(ports, operands, strict=True) if port.kept),
    ]
    for wires, word in wanted:
        broken.update(
            map(f.xor, after[wires.start : wires.stop], schoolbook.sized(word, len(wires)))
        )
    outcome = satisfy(f, [f.and_(allowed, goal) for goal in broken], time.monotonic() + seconds)
    if not outcome.satisfiable:
        return outcome.satisfiable is not None, None
    model = dict(zip(f.variables, outcome.model, strict=True))
    return True, [sum(model.get(bit, bit) << i for i, bit in enumerate(word)) for word in operands]
