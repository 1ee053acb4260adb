"""Proofs by algebraic degree.

A polynomial over F_2 of degree at most d is zero if it is so wherever at most d bits are set. So
if no wire of a module and no bit of its contract has a higher degree, those operands decide all.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import Any

import numpy as np

from revcomp.netlist import Module
from revcomp.netlist.flatten import stretches
from revcomp.verification.lowering.contracts.contract import Columns, Contract, Port

_BATCH_NUMBERS = 1 << 20

Degrees = tuple[int, ...]


def _after(module: Module, inverse: bool, before: Degrees, known: dict[Any, Degrees]) -> Degrees:
    """For each wire, a bound on every degree that it has on the way."""
    if (module, inverse, before) not in known:
        # A missing control is -1, and so reads the 0 at the end.
        degrees = [*before, 0]
        for stretch in stretches(module, inverse):
            if isinstance(stretch, tuple):
                callee, wires = stretch[0], stretch[1].tolist()
                passed = tuple(degrees[wire] for wire in wires)
                for wire, degree in zip(
                    wires, _after(callee, stretch[2], passed, known), strict=True
                ):
                    degrees[wire] = degree
            else:
                for _, first, second, target in stretch.tolist():
                    degrees[target] = max(degrees[target], degrees[first] + degrees[second])
        known[module, inverse, before] = tuple(degrees[:-1])
    return known[module, inverse, before]


def _free(ports: Sequence[Port]) -> list[tuple[int, int]]:
    """(operand, place) for each bit that may be set."""
    return [(i, bit) for i, port in enumerate(ports) for bit in range(port.count.bit_length() - 1)]


def within(module: Module, contract: Contract) -> bool:
    """Whether the gates show that no wire ever exceeds the contract's degree."""
    if not contract.degree or not module.counts.toffoli:
        return bool(contract.degree)
    before = [0] * module.width
    for operand, place in _free(contract.operands):
        before[contract.operands[operand].wires[place]] = 1
    return max(_after(module, False, tuple(before), {})) <= contract.degree


def deciding_states(contract: Contract) -> int:
    bits = sum(port.count.bit_length() - 1 for port in contract.operands)
    return sum(math.comb(bits, weight) for weight in range(contract.degree + 1))


def deciding_operands(contract: Contract) -> Iterator[Columns]:
    """All operands with no more set bits than the contract's degree, in batches."""
    ports, free = contract.operands, _free(contract.operands)
    # Choosing one of the blanks at the end sets no bit.
    blanks = contract.degree
    operands = np.array([operand for operand, _ in free] + [0] * blanks)
    values = np.array([1 << place for _, place in free] + [0] * blanks, contract.dtype)
    choices = combinations(range(len(values)), contract.degree)
    while batch := list(islice(choices, max(1, _BATCH_NUMBERS // len(ports)))):
        columns = np.zeros((len(ports), len(batch)), contract.dtype)
        for chosen in np.array(batch).T:
            columns[operands[chosen], np.arange(len(batch))] += values[chosen]
        yield list(columns)
