"""Formulas of XOR and AND, hashed so that equal ones are one node.

A literal is twice a node's number, plus 1 if it is negated. Node 0 is false.

Reversible circuits undo XORs in any order, so sums are matched as sets of terms. Each variable
and each AND has a random 256-bit label, and a sum is known by the XOR of its terms' labels. Two
different sums among N share a label with probability below N^2 / 2^257.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from revcomp.netlist import Kind, Module
from revcomp.netlist.flatten import flatten, stretches
from revcomp.netlist.module import Table

FALSE, TRUE = 0, 1
VARIABLE, XOR, AND = range(3)


@dataclass(frozen=True)
class Patterns:
    """`count` assignments. Bit i of a variable's column is its value in the i-th."""

    count: int
    columns: dict[int, int]

    def of(self, literal: int) -> int:
        """The column of a constant, a variable or its negation."""
        return self.columns.get(literal & ~1, 0) ^ (literal & 1) * ((1 << self.count) - 1)


class Formulas:
    """`nodes[i]` is (operation, left literal, right literal); operands come before their node."""

    def __init__(self) -> None:
        self.nodes: list[tuple[int, int, int]] = [(VARIABLE, 0, 0)]
        self.variables: list[int] = []
        self._labels = [0]
        self._by_label = {0: FALSE}
        self._products: dict[tuple[int, int], int] = {}
        self._random = random.Random(0)

    def _node(self, operation: int, left: int, right: int, label: int) -> int:
        literal = self._by_label[label] = 2 * len(self.nodes)
        self.nodes.append((operation, left, right))
        self._labels.append(label)
        return literal

    def variable(self) -> int:
        self.variables.append(self._node(VARIABLE, 0, 0, self._random.getrandbits(256)))
        return self.variables[-1]

    def xor(self, left: int, right: int) -> int:
        label = self._labels[left >> 1] ^ self._labels[right >> 1]
        known = self._by_label.get(label)
        if known is None:
            known = self._node(XOR, left & ~1, right & ~1, label)
        return known ^ ((left ^ right) & 1)

    def and_(self, left: int, right: int) -> int:
        left, right = min(left, right), max(left, right)
        if left == FALSE or left == right ^ 1:
            return FALSE
        if left in (TRUE, right):
            return right
        label = self._products.get((left, right))
        if label is None:
            label = self._products[left, right] = self._random.getrandbits(256)
            self._node(AND, left, right, label)
        return self._by_label[label]

    def all(self, literals: Iterable[int]) -> int:
        result = TRUE
        for literal in literals:
            result = self.and_(result, literal)
        return result

    def any(self, literals: Iterable[int]) -> int:
        return self.all(literal ^ 1 for literal in literals) ^ 1

    def merge(self, literal: int, proven: int) -> None:
        """From now on give `proven` wherever the equal `literal` would be built."""
        self._by_label[self._labels[literal >> 1]] = proven ^ (literal & 1)

    def cone(self, literals: Iterable[int]) -> list[int]:
        """The nodes that some literals depend on, in order."""
        needed = bytearray(len(self.nodes))
        for literal in literals:
            needed[literal >> 1] = 1
        for node in reversed(range(len(needed))):
            if needed[node]:
                _, left, right = self.nodes[node]
                needed[left >> 1] = needed[right >> 1] = 1
        return [node for node in range(1, len(needed)) if needed[node]]

    def evaluate(self, patterns: Patterns) -> Callable[[int], int]:
        """A function that gives the column of any literal made so far."""
        flips, values = (0, (1 << patterns.count) - 1), [0] * len(self.nodes)
        for node, (operation, left, right) in enumerate(self.nodes):
            if operation == VARIABLE:
                values[node] = patterns.of(2 * node)
            else:
                a, b = values[left >> 1] ^ flips[left & 1], values[right >> 1] ^ flips[right & 1]
                values[node] = a & b if operation == AND else a ^ b
        return lambda literal: values[literal >> 1] ^ flips[literal & 1]

    def run(
        self,
        module: Module,
        wires: Sequence[int],
        broken: set[int] | None = None,
        *,
        inverse: bool = False,
        scratch: bool = False,
    ) -> list[int]:
        """The wires after a module.

        `broken` gains a literal for each way to break an AND mark or a claim of sums, and with
        `scratch` for each scratch wire that a call leaves.
        """
        if broken is None or not (scratch or module.has_sums):
            return self._gates(flatten(module, inverse=inverse), wires, broken)
        state = list(wires)
        for part in stretches(module, inverse):
            if not isinstance(part, tuple):
                state = self._gates([part], state, broken)
                continue
            callee, passed, backwards = part[0], part[1].tolist(), part[2]
            before = [state[wire] for wire in passed]
            after = self.run(callee, before, broken, inverse=backwards, scratch=scratch)
            for wire, literal in zip(passed, after, strict=True):
                state[wire] = literal
        broken.update((state if inverse else wires)[wire] for wire in module.sums)
        if scratch:
            broken.update(state[module.width - module.scratch :])
        return state

    def _gates(
        self, chunks: Iterable[Table], wires: Sequence[int], broken: set[int] | None
    ) -> list[int]:
        # The last entry stands for the control that a gate lacks.
        state, xor, and_ = [*wires, TRUE], self.xor, self.and_
        for chunk in chunks:
            for kind, first, second, target in chunk.tolist():
                before = state[target]
                flip = state[first] if second < 0 else and_(state[first], state[second])
                state[target] = xor(before, flip)
                if broken is not None and kind >= Kind.AND:
                    broken.add(before if kind == Kind.AND else state[target])
        return state[:-1]
