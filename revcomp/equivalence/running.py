"""Run both circuits' gates on the same basis states: random ones, all of them, or one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from revcomp.equivalence.problem import Problem
from revcomp.equivalence.result import Difference, Finding
from revcomp.netlist.effects import read_wires
from revcomp.simulation import Simulator
from revcomp.simulation.patterns import ONES, Patterns
from revcomp.simulation.planes import WORD, Planes, unpack_bits, word_count

# Gates x states per second, for choosing between methods only.
RATE = 2e11

_RANDOM_WORK = 2e10
_RANDOM_WORDS = 256
_CHUNK_WORDS = 1 << 22


class Runner:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._expect(0)

    def _expect(self, states: int) -> None:
        netlists = (side.circuit.classical() for side in self.problem.sides)
        self._simulators = [Simulator(netlist, states=states) for netlist in netlists]

    def _final(self, index: int, inputs: Planes) -> Planes:
        side = self.problem.sides[index]
        planes = np.zeros((side.circuit.qubits, inputs.shape[1]), np.uint64)
        planes[side.ports.ones], planes[side.ports.inputs] = ONES, inputs
        self._simulators[index].run(planes)
        return planes

    def _witness(self, batches: Iterable[Planes]) -> list[int] | None:
        """The inputs of the first state on which the outputs differ or an ancilla ends dirty."""
        a, b = (side.ports for side in self.problem.sides)
        for inputs in batches:
            first, second = self._final(0, inputs), self._final(1, inputs)
            wrong = np.bitwise_or.reduce(first[a.outputs] ^ second[b.outputs])
            wrong |= np.bitwise_or.reduce(first[a.clean]) | np.bitwise_or.reduce(second[b.clean])
            if wrong.any():
                word = int(np.flatnonzero(wrong)[0])
                place = int(unpack_bits(wrong[word : word + 1], WORD).argmax())
                return [int(bits) >> place & 1 for bits in inputs[:, word]]
        return None

    def _chunk(self) -> int:
        return max(1, _CHUNK_WORDS // max(side.circuit.qubits for side in self.problem.sides))

    def random(self) -> Finding:
        """Uniform bits, and bits that are mostly 0 or mostly 1, which reach long carry chains."""
        words = int(
            min(_RANDOM_WORDS, self._chunk(), _RANDOM_WORK / WORD / max(1, self.problem.gates))
        )
        shape = (3, self.problem.inputs, max(1, words))
        inputs, *more = np.random.default_rng(0).integers(0, 1 << WORD, shape, np.uint64)
        for extra in more:
            inputs[:, 1::4] &= extra[:, 1::4]
            inputs[:, 2::4] |= extra[:, 2::4]
        witness = self._witness([inputs])
        if witness is None:
            return Finding("undecided", "random", f"{shape[2] * WORD:,} random inputs agree")
        return Finding("different", "random", "A random input shows the difference.", witness)

    def varied_inputs(self) -> list[int]:
        """The inputs to enumerate. One that both circuits only XOR into one output is left out."""
        passive = np.ones(self.problem.inputs, bool)
        places = []
        for side in self.problem.sides:
            passive &= ~read_wires(side.module)[side.ports.inputs]
            place = np.full(side.circuit.qubits, -1)
            place[side.ports.outputs] = np.arange(len(side.ports.outputs))
            places.append(place[side.ports.inputs])
        return [int(index) for index in np.flatnonzero(~passive | (places[0] != places[1]))]

    def exhaustive(self, varied: list[int]) -> Finding:
        space, total = Patterns(varied), word_count(1 << len(varied))
        self._expect(space.states)

        def batches() -> Iterator[Planes]:
            for word in range(0, total, self._chunk()):
                inputs = np.zeros(
                    (self.problem.inputs, min(self._chunk(), total - word)), np.uint64
                )
                space.fill(inputs, word)
                yield inputs

        witness = self._witness(batches())
        if witness is not None:
            return Finding("different", "exhaustive", "Enumeration found the difference.", witness)
        checked = f"Both circuits' gates agree on all 2^{len(varied)} inputs."
        if passive := self.problem.inputs - len(varied):
            checked += f" The other {passive} input bits are only ever XORed into."
        return Finding("equivalent", "exhaustive", checked)

    def replay(self, witness: Iterable[int]) -> Difference | None:
        """Run one input through both circuits, and say how they differ on it."""
        bits = list(witness)
        column = np.array(bits, np.uint64).reshape(-1, 1)
        a, b = self.problem.sides
        first, second = (self._final(index, column)[:, 0] & 1 for index in range(2))
        dirty: dict[str, list[str]] = {}
        for name, side, ends in (("A", a, first), ("B", b, second)):
            if len(wires := side.ports.clean[ends[side.ports.clean] > 0]):
                dirty.setdefault(side.dirt(wires), []).append(name)
        outputs = np.flatnonzero(first[a.ports.outputs] != second[b.ports.outputs])
        if len(outputs):
            reason = f"output {outputs[0]} differs"
        elif dirty:
            reason = ", ".join(f"{what} in {' and '.join(names)}" for what, names in dirty.items())
        else:
            return None
        starts = (side.registers(side.start(bits)) for side in (a, b))
        return Difference(
            reason, next(starts), next(starts), a.registers(first), b.registers(second)
        )
