"""Run a module on symbolic bits: leaves by their contracts, and all else gate by gate."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain

import numpy as np

from revcomp.netlist.module import Kind, Module, inverted
from revcomp.netlist.source import Purpose
from revcomp.verification.lowering.adders import Gates
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.deduction import Purposes, attempt, require
from revcomp.verification.lowering.words import euclid, meanings
from revcomp.verification.lowering.words.leaves import RULES
from revcomp.verification.lowering.words.polynomials import variable
from revcomp.verification.lowering.words.values import Values, Word


def _cut(wires: Sequence[int], span: range) -> Word:
    return tuple(wires[span.start : span.stop])


class _Walk:
    """`steps` has the results of some leaves that have no rule, by operation and operands."""

    def __init__(
        self, values: Values, leaves: Purposes, steps: Mapping[tuple[str, Word], Word]
    ) -> None:
        self._values, self._leaves, self._steps = values, leaves, steps
        self._operands = {leaf: contract_of(purpose).operands for leaf, purpose in leaves.items()}
        # The bits before each forward call so far, by the leaf and the bits after it.
        self._before: dict[tuple[Module, Word], Word] = {}

    def run(self, module: Module, wires: list[int], inverse: bool = False) -> None:
        """Its sums are zero where a forward run starts, and its scratch at both ends."""
        scratch = range(module.width - module.scratch, module.width)
        ops, runs = inverted(module.ops) if inverse else module.ops, module.runs.tolist()
        self._require_zero(wires, scratch, range(0) if inverse else module.sums)
        done = 0
        for row in np.flatnonzero(ops[:, 0] >= Kind.CALL).tolist():
            require(done == row or self._values.gates.run(ops[done:row], wires))
            kind, callee, first, end = ops[row].tolist()
            self._call(module.callees[callee], wires, runs[first:end], kind == Kind.UNCALL)
            done = row + 1
        require(self._values.gates.run(ops[done:], wires))
        self._require_zero(wires, scratch, module.sums if inverse else range(0))

    def _require_zero(self, wires: Sequence[int], *spans: range) -> None:
        require(all(self._values.is_zero(_cut(wires, span)) for span in spans))

    def _call(self, callee: Module, wires: list[int], runs: list[list[int]], inverse: bool) -> None:
        passed = list(chain.from_iterable(wires[start : start + size] for start, size in runs))
        if callee in self._leaves:
            ports = callee.width - callee.scratch
            self._require_zero(passed, range(ports, callee.width))
            apply = self._backward if inverse else self._forward
            passed[:ports] = apply(callee, tuple(passed[:ports]))
        else:
            self.run(callee, passed, inverse)
        at = 0
        for start, size in runs:
            wires[start : start + size] = passed[at : (at := at + size)]

    def _forward(self, leaf: Module, before: Word) -> Word:
        """Wires that are no operand must be zero, and those that are no result end as garbage."""
        operation, end = self._leaves[leaf].operation, self._operands[leaf][-1].wires.stop
        self._require_zero(before, range(end, len(before)))
        after = self._steps.get((operation, before[:end])) or self._by_rule(leaf, before, False)
        require(len(after) <= len(before))
        after += self._values.garbage(len(before) - len(after))
        self._before[leaf, after] = before
        return after

    def _backward(self, leaf: Module, after: Word) -> Word:
        before = self._before.get((leaf, after)) or self._by_rule(leaf, after, True)
        require(len(before) == len(after))  # a rule cannot take garbage back
        return before

    def _by_rule(self, leaf: Module, bits: Word, inverse: bool) -> Word:
        operation, arguments = self._leaves[leaf]
        require(operation in RULES)
        words = [_cut(bits, port.wires) for port in self._operands[leaf]]
        return tuple(chain(*RULES[operation](self._values, words, inverse, *arguments[1:])))


def _prove(module: Module, purpose: Purpose, p: int, leaves: Purposes) -> None:
    contract, values = contract_of(purpose), Values(p)
    words = [values.operand() if port.count > 1 else values.word({}) for port in contract.operands]
    steps = {}
    if purpose.operation == "inverse":
        require(len(words) == 1)
        wanted: meanings.Polynomials = [variable(1)]  # which no operand is
        steps = dict(euclid.steps(values, words[0], wanted[0]))
    else:
        wanted = meanings.results(p, purpose, [values.residue(word) for word in words])
    if purpose.operation == "add_products" and 0 < len(values.operands) <= 2:
        # Horner's rule starts from the top bit of one factor, times the other.
        values.learn_masked(values.operands[0][-1], values.operands[-1])

    wires = list(chain.from_iterable(words))
    wires += [Gates.ZERO] * (module.width - len(wires))
    _Walk(values, leaves, steps).run(module, wires)
    for port, word in zip(contract.operands, words, strict=True):
        require(not port.kept or values.equal(_cut(wires, port.wires), word))
    for span, value in zip(contract.results, wanted, strict=True):
        require(values.congruent(values.residue(_cut(wires, span)), value))


def holds(module: Module, purpose: Purpose, p: int, leaves: Purposes) -> bool:
    """Whether the module is proved to meet its contract, if the `leaves` mod p meet theirs."""
    return attempt(partial(_prove, module, purpose, p, leaves))
