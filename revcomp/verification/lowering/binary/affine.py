"""Run gates on sums of symbols over F_2. A sum is a mask, whose bit 0 is the constant 1.

Equal masks are equal functions, and marks, claims of sums, scratch and kept operands must hold
in that plain sense. Only results are compared with the help of what the symbols stand for.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

from revcomp.ir.types import Scalar
from revcomp.netlist import Kind, Module
from revcomp.netlist.module import inverted
from revcomp.netlist.source import Purpose
from revcomp.verification.lowering.contracts import contract_of
from revcomp.verification.lowering.deduction import Unproved, require

# n symbols take n^2 / 16 bytes.
MOST_WIRES = 1 << 17

Word = list[int]
Rows = list[list[int]]

_CX, _AND, _UNAND = int(Kind.CX), int(Kind.AND), int(Kind.UNAND)
_CALL, _UNCALL = int(Kind.CALL), int(Kind.UNCALL)
_CALLED: WeakKeyDictionary[Module, Rows] = WeakKeyDictionary()


def seconds(module: Module, gates: int) -> float:
    """An estimate for a run of so many gates, and for the masks of the module's wires."""
    each = 1e-7 + module.width * 3e-11
    return 2e-4 + min(gates, 2**62) * each + len(module.ops) * 1e-6 + module.width**2 * 2e-10


def places(mask: int) -> Iterator[int]:
    while mask:
        yield (place := mask.bit_length() - 1)
        mask ^= 1 << place


def added(first: Word, second: Word) -> Word:
    return [a ^ b for a, b in zip(first, second, strict=True)]


def is_binary_field(scalar: Scalar) -> bool:
    width = scalar.width
    return 2 <= width <= 64 and scalar.modulus >> width == 1 and scalar.p == 1 << width


def columns(purpose: Purpose) -> list[int]:
    """For each operand of a kernel, its first wire, or ~c if it is the constant c."""
    types, _, pattern, _ = purpose.arguments
    found: list[int] = []
    end = 0
    for column, (scalar, entry) in enumerate(zip(types, pattern, strict=True)):
        if entry < 0:
            require(~entry < scalar.size)
            found.append(entry)
        elif entry // 2 == column:
            found.append(end)
            end += scalar.width
        else:
            require(entry // 2 < column and types[entry // 2].width == scalar.width)
            require(found[entry // 2] >= 0)
            found.append(found[entry // 2])
    return found


class Run:
    """One run of a module from any operands. Wire w starts as the symbol `first` + w."""

    def __init__(self, module: Module, purpose: Purpose, first: int = 1) -> None:
        self.module, self.contract = module, contract_of(purpose)
        self.before, self.symbols = [0] * module.width, first
        spans = [*(port.wires for port in self.contract.operands), *self.contract.results]
        require(all(0 <= s.start < s.stop <= module.width - module.scratch for s in spans))
        for port in self.contract.operands:
            self.symbols = first + port.wires.stop
            if port.least + port.count > 1:
                masks = [1 << first + wire for wire in port.wires]
                self.before[port.wires.start : port.wires.stop] = masks

    def results(self) -> list[Word]:
        """Run the module, and show all of its contract but what the results are."""
        after = self._run(self.module, self.module.ops.tolist(), self.before, inverse=False)
        kept = (slice(p.wires.start, p.wires.stop) for p in self.contract.operands if p.kept)
        require(all(after[wires] == self.before[wires] for wires in kept))
        return [after[wires.start : wires.stop] for wires in self.contract.results]

    def fresh(self, count: int) -> Word:
        """New symbols."""
        self.symbols += count
        return [1 << symbol for symbol in range(self.symbols - count, self.symbols)]

    def toffoli(self, first: int, second: int) -> int:
        """The product of two sums."""
        raise Unproved

    def call(self, callee: Module, wires: Word, inverse: bool) -> Word:
        """The wires after a call. Here they come from its gates, which needs no premise."""
        if inverse:
            return self._run(callee, inverted(callee.ops).tolist(), wires, inverse)
        if (rows := _CALLED.get(callee)) is None:
            rows = _CALLED[callee] = callee.ops.tolist()
        return self._run(callee, rows, wires, inverse)

    def _run(self, module: Module, rows: Rows, before: Word, inverse: bool) -> Word:
        # A missing control is -1, and so reads the constant at the end.
        state, runs = [*before, 1], module.runs.tolist() if module.callees else []
        for kind, first, second, target in rows:
            if kind <= _CX:
                state[target] ^= state[first]
            elif kind < _CALL:
                require(kind != _AND or not state[target])
                state[target] ^= self.toffoli(state[first], state[second])
                require(kind != _UNAND or not state[target])
            else:
                passed: Word = []
                for start, length in runs[second:target]:
                    passed += state[start : start + length]
                passed, at = self.call(module.callees[first], passed, kind == _UNCALL), 0
                for start, length in runs[second:target]:
                    state[start : start + length] = passed[at : (at := at + length)]
        state.pop()
        if module.scratch:
            require(not any(before[-module.scratch :]) and not any(state[-module.scratch :]))
        if module.sums:
            require(not any((state if inverse else before)[wire] for wire in module.sums))
        return state


def combined(elements: Sequence[int], bits: Word, width: int) -> Word:
    """The sum of the elements that the bits choose."""
    word = [0] * width
    for element, bit in zip(elements, bits, strict=True):
        require(0 <= element < 1 << width)
        for place in places(element):
            word[place] ^= bit
    return word


def independent(vectors: Sequence[int]) -> bool:
    pivots: dict[int, int] = {}
    for vector in vectors:
        while vector.bit_length() in pivots:
            vector ^= pivots[vector.bit_length()]
        if not vector:
            return False
        pivots[vector.bit_length()] = vector
    return True
