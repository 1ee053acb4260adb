"""Prove that two IR programs are one function, by giving equal numbers to equal values.

The forms of a decoder visit the points in different groups, so they differ in their calls and in
how sums and conjunctions are bracketed. Here calls are inlined, and both of those are flattened.

A value stands for a natural number that depends on the registers. It is ~c for the constant c, and
else the index of a definition. Equal values are equal functions; unequal ones may be so too.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from revcomp.ir import Bit, Program, Scalar
from revcomp.ir.core.cells import ONE, ZERO, portable
from revcomp.ir.core.graph import Graph, Op

# Cells that are visited and terms that are summed. This bounds the memory.
MAX_WORK = 10**7

Terms = Iterable[tuple[int, int]]  # (value, weight)


class _TooLongError(Exception):
    pass


class _Values:
    def __init__(self) -> None:
        self._index: dict[Hashable, int] = {}
        self._bounds: list[int] = []
        # A sum's ring is None if it is a sum of natural numbers, with nothing reduced.
        self._sums: dict[int, tuple[Scalar | None, Terms]] = {}
        self._conjunctions: dict[int, frozenset[int]] = {}
        self._work = 0

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise _TooLongError

    def _value(self, definition: Hashable, bound: int) -> int:
        value = self._index.setdefault(definition, len(self._bounds))
        if value == len(self._bounds):
            self._bounds.append(bound)
        return value

    def _bound(self, value: int) -> int:
        """A number that the value never exceeds."""
        return ~value if value < 0 else self._bounds[value]

    def _terms(self, value: int, ring: Scalar) -> Terms:
        if value < 0:
            return [(ONE, ~value)]
        own, terms = self._sums.get(value, (ring, [(value, 1)]))
        return terms if own == ring or (own is None and not ring.p) else [(value, 1)]

    def _sum(self, ring: Scalar, summands: Terms) -> int:
        """The values and the weights must be elements of the ring."""
        total: dict[int, int] = {}
        size = ring.size
        for summand, factor in summands:
            if not factor:
                continue
            terms = dict(self._terms(summand, ring))
            self._spend(len(terms))
            if ring.modulus:
                weights = ring.arithmetic.mul(list(terms.values()), factor).tolist()
                total |= {v: total.get(v, 0) ^ w for v, w in zip(terms, weights, strict=True)}
            else:
                total |= {v: (total.get(v, 0) + w * factor) % size for v, w in terms.items()}
        found = tuple(sorted(term for term in total.items() if term[1]))
        if all(value == ONE for value, _ in found):
            return ~total.get(ONE, 0)
        if len(found) == 1 and found[0][1] == 1:
            return found[0][0]
        bound = size if ring.p else sum(self._bound(value) * weight for value, weight in found)
        definition = ring if bound >= size else None, found
        value = self._value(definition, min(bound, size - 1))
        self._sums[value] = definition
        return value

    def _product(self, field: Scalar, first: int, second: int) -> int:
        first, second = sorted((first, second))
        if first < 0:
            return self._sum(field, [(second, ~first)])
        return self._value(("mul", field, first, second), field.size - 1)

    def _not(self, bit: int) -> int:
        return self._sum(Bit, [(bit, 1), (ONE, 1)])

    def _all(self, bits: Iterable[int]) -> int:
        parts = frozenset(p for bit in bits for p in self._conjunctions.get(bit, [bit])) - {ONE}
        self._spend(len(parts))
        if ZERO in parts or len(parts) < 2:
            return ZERO if ZERO in parts else min(parts, default=ONE)
        value = self._value(parts, 1)
        self._conjunctions[value] = parts
        return value

    def _equal(self, first: int, second: int) -> int:
        first, second = sorted((first, second))
        if first == second or second < 0:
            return ONE if first == second else ZERO
        if max(self._bound(first), self._bound(second)) == 1:
            return self._sum(Bit, [(first, 1), (second, 1), (ONE, 1)])
        ring, terms = self._sums.get(second, (Bit, ()))
        if first == ZERO and ring is None:
            return self._all(self._equal(ZERO, value) for value, _ in terms)
        return self._value(("equal", first, second), 1)

    def _xor(self, first: int, second: int) -> int:
        width = max(self._bound(first), self._bound(second)).bit_length()
        if width <= 1:
            return self._sum(Bit, [(first, 1), (second, 1)])
        return self._value(("xor", *sorted((first, second))), (1 << width) - 1)

    def _rewritten(self, op: Op, ring: Scalar, x: Sequence[int]) -> list[int] | None:
        """The results, of type `ring`, if there is a rule. Each operand lies within its type."""
        sign = ring.size - 1 if op.name in ("sub", "mul_sub") and not ring.modulus else 1
        match op.name:
            case "integer" | "load":
                return [x[0]]
            case "add" | "sub":
                return [self._sum(ring, [(x[0], 1), (x[1], sign)])]
            case "mul" | "rescale":
                return [self._product(ring, x[0], x[1])]
            case "mul_add" | "mul_sub":
                return [self._sum(ring, [(x[0], 1), (self._product(ring, x[1], x[2]), sign)])]
            case "linear":
                rows = op.attr.numbers.tolist()
                return [self._sum(ring, zip(x, row, strict=True)) for row in rows]
            case "count":
                return [self._sum(ring, ((bit, 1) for bit in x))]
            case "join":
                return [self._sum(ring, ((bit, 1 << place) for place, bit in enumerate(x)))]
            case "xor":
                return [self._xor(x[0], x[1])]
            case "and" if ring == Bit:
                return [self._all(x)]
            case "equal":
                return [self._all(map(self._equal, x[: len(x) // 2], x[len(x) // 2 :]))]
            case "any":
                return [self._not(self._all(self._equal(ZERO, value) for value in x))]
        return None

    def _results(self, op: Op, types: Sequence[Scalar], x: Sequence[int]) -> list[int]:
        # `ir.element` passes off any integer as a residue, and then no rule need hold.
        typed = all(self._bound(value) < t.size for value, t in zip(x, op.types, strict=True))
        if typed and (results := self._rewritten(op, types[0], x)) is not None:
            return results
        lane = self._value((op.name, op.types, op.attr, *x), 0)
        return [self._value(("result", lane, i), t.size - 1) for i, t in enumerate(types)]

    def _run(self, graph: Graph, arguments: Sequence[int]) -> list[int]:
        """The value of each cell, as `run_graph` gives its number."""
        self._spend(len(graph.types))
        store = [*arguments, *[ZERO] * (len(graph.types) - graph.params)]
        for op in graph.ops:
            self._spend(op.inputs.size + 1)
            types = graph.types[op.outputs[0]].tolist()
            lanes = portable(op.inputs).tolist(), op.outputs.tolist()
            for cells, written in zip(*lanes, strict=True):
                x = _read(store, cells)
                if not isinstance(op.attr, Graph):
                    results = self._results(op, types, x)
                else:
                    params, outputs = op.attr.params, portable(op.attr.outputs).tolist()
                    results = _read(self._run(op.attr, x[:params]), outputs)
                    if op.name == "update":
                        written, results = cells[params:], [*map(self._xor, x[params:], results)]
                for cell, value in zip(written, results, strict=True):
                    store[cell] = value
        return store

    def registers(self, graph: Graph) -> list[int]:
        """The final value of each element of a program's registers."""
        widths = enumerate(graph.widths[: graph.params].tolist())
        given = [self._value(("given", i, width), (1 << width) - 1) for i, width in widths]
        return self._run(graph, given)[: graph.params]


def _read(store: Sequence[int], cells: Sequence[int]) -> list[int]:
    return [cell if cell < 0 else store[cell] for cell in cells]


def same_function(first: Program, second: Program) -> bool:
    """True is a proof, for every content of the registers. Both must have passed the checker."""
    if list(first.registers.items()) != list(second.registers.items()):
        return False
    values = _Values()
    try:
        return values.registers(first.graph) == values.registers(second.graph)
    except (_TooLongError, RecursionError):
        return False
