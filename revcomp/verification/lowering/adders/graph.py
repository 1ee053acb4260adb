"""Boolean functions as XORs of nodes, where a node is a free bit or the AND of two functions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from revcomp.netlist.module import Kind, Table

ZERO, ONE = 0, 1
_X, _CX, _CCX, _AND, _CALL = map(int, (Kind.X, Kind.CX, Kind.CCX, Kind.AND, Kind.CALL))


class Step(NamedTuple):
    """The `inputs` add up to `sum` plus twice `carry`. None is a carry that was never made."""

    order: int
    inputs: tuple[int, ...]
    sum: int
    carry: int | None


class Graph:
    """A bit is twice the number of a set of nodes, plus 1 for the complement of their XOR.

    Each set and each AND is made once, so gates that are undone give back the same bits. A node
    is named by the bit that holds it alone, and comes after all that it depends on.

    `steps` gives each even bit that gates have made, or its complement, as the sum or the carry of
    earlier bits. An AND can be read as a carry in many ways, and each is a true identity. The gates
    after it only suggest which one is of use.
    """

    def __init__(self) -> None:
        self.factors: dict[int, tuple[int, int]] = {}
        self.steps: dict[int, Step] = {}
        self._free = {ZERO}
        self._sets: list[tuple[int, ...]] = [()]
        self._bits: dict[tuple[int, ...], int] = {(): ZERO}
        self._xors: dict[tuple[int, int], int] = {}
        self._ands: dict[tuple[int, int], int] = {}

    def nodes(self, bit: int) -> tuple[int, ...]:
        """In rising order."""
        return self._sets[bit >> 1]

    def free(self) -> int:
        self._free.add(bit := self._node())
        return bit

    def _node(self) -> int:
        return self._bit((2 * len(self._sets),))

    def _bit(self, nodes: tuple[int, ...]) -> int:
        bit = self._bits.setdefault(nodes, 2 * len(self._sets))
        if bit == 2 * len(self._sets):
            self._sets.append(nodes)
        return bit

    def _is_made(self, bit: int) -> bool:
        return bit & -2 in self.steps or bit & -2 in self._free

    def _sum(self, a: int, b: int) -> int:
        low, high = (a & -2, b & -2) if a < b else (b & -2, a & -2)
        if not low or low == high:
            return a ^ b
        if (bit := self._xors.get((low, high))) is None:
            nodes = set(self._sets[low >> 1]).symmetric_difference(self._sets[high >> 1])
            bit = self._xors[low, high] = self._bit(tuple(sorted(nodes)))
        return bit | (a ^ b) & 1

    def xor(self, a: int, b: int) -> int:
        if not self._is_made(bit := self._sum(a, b)):
            self.steps[bit & -2] = Step(len(self.steps), (a, b), bit, None)
        return bit

    def _and(self, a: int, b: int, following: list[int]) -> int:
        """The gates that come next XOR the `following` bits onto it."""
        low, high = (a, b) if a < b else (b, a)
        if low in (ONE, high):
            return high
        if low in (ZERO, high ^ 1):
            return ZERO
        if (node := self._ands.get((low, high))) is None:
            node = self._ands[low, high] = self._node()
            self.factors[node] = low, high
            if following[:1] == [a] and following[1:]:  # a carry in of one
                self._read_as_carry(a, b ^ 1, self._sum(node, a), following[1])
            elif following:
                self._read_as_carry(a, b, node, following[0])
            if not self._is_made(node) and not self._read_as_carry(a, b, node, ZERO):
                self.steps[node] = Step(len(self.steps), (a, b), self._sum(a, b), node)
        return node

    def _read_as_carry(self, a: int, b: int, both: int, third: int) -> bool:
        """With `both` = a AND b, the majority of a ^ third, b ^ third and third is both ^ third."""
        inputs = self._sum(a, third), self._sum(b, third), third
        total, carry = self._sum(inputs[0], b), self._sum(both, third)
        if not all(map(self._is_made, inputs)) or self._is_made(carry):
            return False
        order = len(self.steps)
        if self._is_made(total):  # as the XOR of the same bits, if a half adder began with that
            old = self.steps.get(total & -2)
            same = {ZERO, *(bit & -2 for bit in inputs)}
            if not old or old.carry is not None or {ZERO, *(x & -2 for x in old.inputs)} != same:
                return False
            order = old.order
        self.steps[total & -2] = self.steps[carry & -2] = Step(order, inputs, total, carry)
        return True

    def run(self, rows: Table, wires: list[int]) -> list[int]:
        """Apply gates in place. Gives the bits that their marks claim to be zero."""
        claimed, gates = [], rows.tolist()
        for at, (kind, first, second, target) in enumerate(gates, 1):
            if kind == _CX:
                wires[target] = self.xor(wires[target], wires[first])
            elif kind == _X:
                wires[target] ^= 1
            elif kind < _CALL:
                following = [
                    ONE if later == _X else wires[control]
                    for later, control, _, onto in gates[at : at + 2]
                    if onto == target and later in (_X, _CX) and gates[at][3] == target
                ]
                before = wires[target]
                wires[target] = self.xor(before, self._and(wires[first], wires[second], following))
                if kind != _CCX:
                    claimed.append(before if kind == _AND else wires[target])
            else:
                raise ValueError("a call is no plain gate")
        return [bit for bit in claimed if bit != ZERO]

    def cone(self, bits: Iterable[int]) -> list[int]:
        """The nodes that `bits` depend on, in rising order."""
        found: set[int] = set()
        waiting = list(bits)
        while waiting:
            for node in self.nodes(waiting.pop()):
                if node not in found:
                    found.add(node)
                    waiting += self.factors.get(node, ())
        return sorted(found)

    def evaluate(self, bits: Sequence[int], free: Mapping[int, int], states: int) -> list[int]:
        """Each bit in many states at once, one to a binary digit, from those of the free bits."""
        values, ones = dict(free), (1 << states) - 1

        def value(bit: int) -> int:
            plane = ones if bit & 1 else 0
            for node in self.nodes(bit):
                plane ^= values[node]
            return plane

        for node in self.cone(bits):
            if node in self.factors:
                a, b = self.factors[node]
                values[node] = value(a) & value(b)
        return [value(bit) for bit in bits]
