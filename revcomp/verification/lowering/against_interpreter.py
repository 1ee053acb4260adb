"""Check the gates of an IR program against its interpreter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from revcomp.errors import InputError
from revcomp.formats.rnl import checksum
from revcomp.ir import Program
from revcomp.ir.core.interpreter import run_graph
from revcomp.netlist import ANCILLAS, Netlist
from revcomp.netlist.effects import read_wires
from revcomp.params import whole_number
from revcomp.simulation import Simulator, simulate
from revcomp.simulation.declarations import check_declarations
from revcomp.simulation.patterns import Patterns
from revcomp.simulation.planes import WORD, Planes, numbers_of, unpack_bits, word_count
from revcomp.verification.lowering.identity import same_program
from revcomp.verification.lowering.proof import NOT_TRIED, prove_lowering, with_lowering
from revcomp.verification.verdict import Counterexample, Progress, Reason, Verification

DEFAULT_SAMPLES, MAX_SAMPLES = 4096, 10**7

_MOST_BITS = 26
# Gates x states. The interpreter sets the pace, at some 10^10 of these a second.
_MOST_WORK = 2 * 10**11
_BATCH_NUMBERS = 1 << 22
_HOLDS = "The gates equal the interpreter, ancillas end at zero and erasure marks hold"


class _Comparison:
    """A row is a wire of the program's registers, in order."""

    def __init__(self, program: Program, netlist: Netlist, jobs: int | None) -> None:
        self.widths = {name: a.width for name, a in program.registers.items() if a.width}
        found = {name: w for name, w in netlist.registers.items() if w and name != ANCILLAS}
        if found != self.widths:
            raise InputError(
                f"the program has the registers {self.widths}; the netlist has {found}"
            )
        check_declarations(netlist, "program")
        self.graph, self.netlist = program.graph, netlist
        self.wires = [wire for name in self.widths for wire in netlist.wires(name)]
        self.elements = self.graph.widths[: self.graph.params]
        cells = max(len(graph.types) for graph in self.graph.hierarchy())
        self.words = max(1, min(1024, _BATCH_NUMBERS // cells // WORD))
        self._simulator = Simulator(netlist, jobs=jobs)

    def read_rows(self) -> list[int]:
        """The rows that matter. The others are only XORed into, in the program and in the gates."""
        read = np.zeros(len(self.graph.types) + 1, bool)
        for op in self.graph.ops:
            operands = op.inputs[:, : op.attr.params] if op.name == "update" else op.inputs
            read[np.maximum(operands, -1)] = True
        rows = np.repeat(read[: self.graph.params], self.elements)
        return [int(row) for row in np.flatnonzero(rows | read_wires(self.netlist.top)[self.wires])]

    def _numbers(self, planes: Planes) -> Any:
        """[element, state]"""
        states, blocks = planes.shape[1] * WORD, np.split(planes, np.cumsum(self.elements)[:-1])
        return np.array([numbers_of(block, states) for block in blocks])

    def _registers(self, numbers: Any) -> dict[str, int]:
        shifts = (np.cumsum(self.elements) - self.elements).tolist()
        packed = sum(int(number) << shift for number, shift in zip(numbers, shifts, strict=True))
        registers = {}
        for name, width in self.widths.items():
            packed, registers[name] = divmod(packed, 1 << width)
        return registers

    def first_failure(self, planes: Planes, states: int) -> Counterexample | None:
        inputs = self._numbers(planes)
        expected = run_graph(self.graph, inputs)[: self.graph.params]
        faults = self._simulator.run(planes, self.wires)
        found: dict[Reason, Any] = {
            "wrong output": (self._numbers(planes) != expected).any(axis=0)[:states],
            "dirty ancilla": unpack_bits(faults.scratch, states),
            "broken mark": unpack_bits(faults.marks, states),
        }
        for reason, failing in found.items():
            if failing.any():
                given, wanted = (
                    self._registers(n[:, failing.argmax()]) for n in (inputs, expected)
                )
                ends = simulate(self.netlist, {name: [v] for name, v in given.items()}).registers
                actual = {name: values[0] for name, values in ends.items()}
                return Counterexample(given, dict.fromkeys(actual, 0) | wanted, actual, reason)
        return None

    def enumerated(self, rows: list[int]) -> Iterator[Planes]:
        total = word_count(1 << len(rows))
        for word in range(0, total, self.words):
            planes = np.zeros((len(self.wires), min(self.words, total - word)), np.uint64)
            Patterns(rows).fill(planes, word)
            yield planes

    def random(self, states: int, seed: int) -> Iterator[Planes]:
        """Uniform bits, but in half of the states each element may be all zeros or all ones."""
        rng, total = np.random.default_rng(seed), word_count(states)
        for word in range(0, total, self.words):
            words = min(self.words, total - word)
            planes = rng.integers(0, 1 << WORD, (len(self.wires), words), np.uint64)
            masks = rng.integers(0, 1 << WORD, (2, len(self.elements), words), np.uint64)
            edge, ones = np.repeat(masks, self.elements, axis=1)
            edge &= np.uint64(0x5555_5555_5555_5555)
            yield planes & ~edge | ones & edge


def verify_program(
    program: Program,
    netlist: Netlist,
    *,
    samples: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
    prove_modules: bool = True,
) -> Verification:
    """Compare a netlist with `program.run`, on every basis state if that is quick.

    Otherwise, or if `samples` is given, on random states. Then the lowering is proved, unless
    `prove_modules` is false, and the verdict is `verified` if that succeeds and else `sampled`.
    """
    if samples is not None and not 1 <= whole_number("--samples", samples) <= MAX_SAMPLES:
        raise InputError(f"--samples must lie in 1..{MAX_SAMPLES}; got {samples}")
    if whole_number("--seed", seed) < 0:
        raise InputError(f"--seed must be at least 0; got {seed}")
    comparison = _Comparison(program, netlist, jobs)
    rows, everything = comparison.read_rows(), f"all 2^{len(comparison.wires)} basis states"
    if (
        samples is None
        and len(rows) <= _MOST_BITS
        and netlist.counts.gates << len(rows) <= _MOST_WORK
    ):
        scope = f"all 2^{len(rows)} patterns of the wires that are read, which cover {everything}"
        result = Verification("verified", "exhaustive", 1 << len(rows), f"{_HOLDS} on {scope}.")
        batches = comparison.enumerated(rows)
    else:
        count = samples or DEFAULT_SAMPLES
        checked = f"{_HOLDS} on {count:,} random states, of {everything}."
        result, batches = (
            Verification("sampled", "samples", count, checked),
            comparison.random(count, seed),
        )
    result, done = replace(result, checksum=checksum(netlist)), 0
    for planes in batches:
        states = min(planes.shape[1] * WORD, result.states - done)
        done += states
        if failure := comparison.first_failure(planes, states):
            checked = f"One of the first {done:,} states fails."
            return replace(
                result,
                verdict="failed",
                states=done,
                checked=checked,
                counterexample=failure,
                lowering="failed" if result.verdict == "sampled" else None,
            )
        if progress:
            progress(done, result.states)
    if result.verdict == "verified":
        return result
    lowering = NOT_TRIED
    if prove_modules:
        lowering = prove_lowering(netlist, seed=seed, jobs=jobs, progress=progress)
    if lowering.status == "proved" and netlist.source:
        if same_program(program, netlist.source.program):
            result = replace(result, verdict="verified", method="lowering")
        else:
            other = "The gates are proved equal to another program, which the netlist carries."
            lowering = replace(lowering, status="partial", checked=other)
    return with_lowering(result, lowering)
