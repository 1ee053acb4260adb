"""Run one module's gates on columns of operands, and compare them with its contract."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from revcomp.ir.fields import Numbers
from revcomp.netlist import Module, Netlist
from revcomp.simulation import Simulator
from revcomp.simulation.planes import (
    WORD,
    Planes,
    from_planes,
    numbers_of,
    pack_bits,
    to_planes,
    unpack_bits,
    word_count,
)
from revcomp.verification.lowering.contracts.contract import Columns, Contract, Port
from revcomp.verification.verdict import Counterexample, Reason

_BATCH = 1 << 19
_SAMPLES = 512
_BITS = (1 << np.arange(8)).astype(np.uint8)[:, None]


def _planes(column: Numbers, width: int) -> Planes:
    """A column of one number gives one full word, which broadcasts to any number of states."""
    if len(column) == 1:
        column = np.repeat(column, WORD)
    if column.dtype == object:
        return to_planes(column.tolist(), width)
    octets = [(column >> at).astype(np.uint8) & _BITS[: width - at] for at in range(0, width, 8)]
    return np.concatenate([pack_bits(bits) for bits in octets])


class Bench:
    """Each method gives the first operands that break the contract, or None."""

    def __init__(self, module: Module, contract: Contract) -> None:
        self._contract, self._dtype = contract, contract.dtype
        self._simulator = Simulator(Netlist(module, {"wires": module.width}), jobs=1)
        self._rows = range(module.width - module.scratch)

    def run(self, columns: Columns, packed: Sequence[Planes] = ()) -> Counterexample | None:
        """`packed` has the planes of the last columns, if they are known."""
        contract, states = self._contract, max(map(len, columns), default=1)
        fresh = zip(columns[: len(columns) - len(packed)], contract.operands, strict=False)
        inputs = [*(_planes(column, len(port.wires)) for column, port in fresh), *packed]
        planes = np.zeros((len(self._rows), word_count(states)), np.uint64)
        for port, block in zip(contract.operands, inputs, strict=True):
            planes[port.wires.start : port.wires.stop] = block
        faults = self._simulator.run(planes, self._rows)

        seen = list(columns)
        if contract.accumulates:
            seen.append(numbers_of(planes[contract.results[0]], states).astype(self._dtype))
        wanted = {
            f"result {i}": (wires, _planes(column, len(wires)))
            for i, (wires, column) in enumerate(
                zip(contract.results, contract.meaning(seen), strict=True)
            )
        }
        for port, block in zip(contract.operands, inputs, strict=True):
            if port.kept:
                wanted[port.name] = port.wires, block
        wrong = np.zeros(planes.shape[1], np.uint64)
        for wires, block in wanted.values():
            wrong |= np.bitwise_or.reduce(planes[wires.start : wires.stop] ^ block)
        failing = unpack_bits(wrong | faults.scratch | faults.marks, states)
        if not failing.any():
            return None
        state = int(failing.argmax())

        def at(block: Planes) -> int:
            word = min(state // WORD, block.shape[1] - 1)
            return from_planes(block[:, word : word + 1], WORD)[state % WORD]

        reason: Reason = "dirty ancilla" if at(faults.scratch[None]) else "broken mark"
        return Counterexample(
            {port.name: at(block) for port, block in zip(contract.operands, inputs, strict=True)},
            {name: at(block) for name, (_, block) in wanted.items()},
            {name: at(planes[wires]) for name, (wires, _) in wanted.items()},
            "wrong output" if at(wrong[None]) else reason,
        )

    def replay(self, operands: Sequence[int]) -> Counterexample | None:
        return self.run([np.array([value], self._dtype) for value in operands])

    def sample(self, seed: int) -> Counterexample | None:
        """Every operand at the same edge, then at mixed edges, then at an edge or anywhere."""
        rng, wide = np.random.default_rng(seed), random.Random(seed)
        columns = []
        for port in self._contract.operands:
            count, top = port.count, 1 << len(port.wires) - 1
            near = [0, count - 1, 1, count - 2, count // 2, count // 2 + 1, top, top - 1]
            edges = np.array([value % count for value in near], self._dtype)
            if self._dtype is object:
                column = np.array([wide.randrange(count) for _ in range(_SAMPLES)], object)
            else:
                column = rng.integers(count, size=_SAMPLES)
            at_edge = rng.random(_SAMPLES) < np.linspace(1.2, -0.8, _SAMPLES)
            column[at_edge] = rng.choice(edges, int(at_edge.sum()))
            column[: len(edges)] = edges
            columns.append(column + port.least)
        return self.run(columns)

    def exhaust(self, ports: Sequence[Port], jobs: int) -> Counterexample | None:
        """Every combination of the values of `ports`, which are the operands or a part of them.

        A batch fixes the first operands, takes a slice of the next one's values, and holds all
        values of the rest, whose planes are packed only once.
        """
        if not ports:
            return self.run([])
        counts = [port.count for port in ports]
        cut = next(i for i in range(len(ports)) if math.prod(counts[i + 1 :]) <= _BATCH)
        step = min(counts[cut], _BATCH // math.prod(counts[cut + 1 :]))
        number = np.arange(step * math.prod(counts[cut + 1 :]))
        rest: list[Numbers] = []
        for port in reversed(ports[cut + 1 :]):
            number, digit = np.divmod(number, port.count)
            rest.insert(0, (digit + port.least).astype(self._dtype))
        packed = [_planes(c, len(p.wires)) for c, p in zip(rest, ports[cut + 1 :], strict=True)]

        def batch(firsts: Sequence[int]) -> Counterexample | None:
            moving = [np.array([first]) for first in firsts]
            if step > 1:
                moving[cut] = np.minimum(firsts[cut] + number, counts[cut] - 1)
            shifted = [c + port.least for c, port in zip(moving, ports, strict=False)]
            return self.run([*(c.astype(self._dtype) for c in shifted), *rest], packed)

        batches = list(itertools.product(*map(range, counts[:cut]), range(0, counts[cut], step)))
        if len(batches) == 1:
            return batch(batches[0])
        pool = ThreadPoolExecutor(jobs)
        try:
            return next(filter(None, pool.map(batch, batches)), None)
        finally:
            pool.shutdown(cancel_futures=True)
