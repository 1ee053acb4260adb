"""Boolean functions as XORs of nodes, where a node is a free bit or the AND of two functions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from revcomp.netlist.module import Kind, Table

ZERO, ONE = 0, 1


class Graph:
    """A bit is twice the number of a set of nodes, plus 1 for the complement of their XOR.

    Each set and each AND is made once, so gates that are undone give back the same bits. A node
    is named by the bit that holds it alone, and comes after all that it depends on.
    """

    def __init__(self) -> None:
        self.factors: dict[int, tuple[int, int]] = {}
        self._sets: list[tuple[int, ...]] = [()]
        self._bits: dict[tuple[int, ...], int] = {(): ZERO}
        self._xors: dict[tuple[int, int], int] = {}
        self._ands: dict[tuple[int, int], int] = {}

    def nodes(self, bit: int) -> tuple[int, ...]:
        """In rising order."""
        return self._sets[bit >> 1]

    def free(self) -> int:
        return self._bit((2 * len(self._sets),))

    def _bit(self, nodes: tuple[int, ...]) -> int:
        bit = self._bits.setdefault(nodes, 2 * len(self._sets))
        if bit == 2 * len(self._sets):
            self._sets.append(nodes)
        return bit

    def xor(self, a: int, b: int) -> int:
        low, high = (a & -2, b & -2) if a < b else (b & -2, a & -2)
        if not low or low == high:
            return a ^ b
        if (bit := self._xors.get((low, high))) is None:
            nodes = set(self._sets[low >> 1]).symmetric_difference(self._sets[high >> 1])
            bit = self._xors[low, high] = self._bit(tuple(sorted(nodes)))
        return bit | (a ^ b) & 1

    def and_(self, a: int, b: int) -> int:
        a, b = (a, b) if a < b else (b, a)
        if a in (ONE, b):
            return b
        if a in (ZERO, b ^ 1):
            return ZERO
        if (node := self._ands.get((a, b))) is None:
            node = self._ands[a, b] = self.free()
            self.factors[node] = a, b
        return node

    def run(self, rows: Table, wires: list[int]) -> list[int]:
        """Apply gates in place. Gives the bits that their marks claim to be zero."""
        claimed = []
        for kind, first, second, target in rows.tolist():
            if kind == Kind.CX:
                wires[target] = self.xor(wires[target], wires[first])
            elif kind == Kind.X:
                wires[target] ^= 1
            elif kind < Kind.CALL:
                before = wires[target]
                wires[target] = self.xor(before, self.and_(wires[first], wires[second]))
                if kind != Kind.CCX:
                    claimed.append(before if kind == Kind.AND else wires[target])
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
