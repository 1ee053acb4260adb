"""Read the list off the match stage M, and prove that M matches against that list.

The list is a set of formulas in the wires that U hands to M. How they are found is guesswork, and
nothing rests on it: M is proved for these formulas under a premise, and the certificate evaluates
the same formulas and the same premise on every syndrome pattern.

The premise says which wires are M's scratch, as guessed from some runs of U. A wrong guess can give
`undecided`, but never `verified`.
"""

from __future__ import annotations

import hashlib
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from revcomp.netlist.flatten import flatten
from revcomp.params import Params, Part
from revcomp.proving import FALSE, TRUE, Formulas, satisfy
from revcomp.proving.formulas import XOR
from revcomp.simulation.planes import Planes
from revcomp.simulation.registers import join_symbols
from revcomp.verification.compositional.certificate import Lists, ReadLists
from revcomp.verification.compositional.formula_planes import Evaluator
from revcomp.verification.compositional.mirror import Cut
from revcomp.verification.compositional.symbolic import Registers, constant, specified


@dataclass(frozen=True, eq=False)
class FormulaReader:
    """A `Reader` that evaluates the premise, `valid` and the entries as formulas."""

    slots: int
    evaluator: Evaluator

    @property
    def digest(self) -> str:
        arrays = self.evaluator.steps, self.evaluator.outputs
        return hashlib.sha256(b"".join(a.astype("<i8").tobytes() for a in arrays)).hexdigest()

    @property
    def gates(self) -> int:
        return len(self.evaluator.steps)

    def start(self, states: int) -> ReadLists:
        return self._read

    def _read(self, planes: Planes) -> Lists:
        premise, valid, entries = np.split(self.evaluator(planes), [1, 1 + self.slots])
        return premise[0], valid, entries.reshape(self.slots, -1, planes.shape[1])


@dataclass(frozen=True)
class Attempt:
    """`proved` is None if time ran out. If it is False, M fails for `inputs` and `entries`."""

    proved: bool | None
    inputs: dict[str, int]
    entries: list[int]


def constant_wires(cut: Cut, observed: Planes) -> Iterator[dict[int, int]]:
    """Guesses at the wires that U always leaves at one value, from `observed` runs of it.

    The first holds just those that M writes before it reads them, as it does its scratch: the
    valid bit of a slot that is seldom filled can look constant too.
    """
    written_first: dict[int, bool] = {}
    unseen = np.arange(cut.netlist.width + 1) < cut.netlist.width  # -1 is an absent control
    for chunk in flatten(cut.match):
        used = chunk[:, 1:].ravel()
        places = np.flatnonzero(unseen[used])
        wires, first = np.unique(used[places], return_index=True)
        written_first.update(zip(wires.tolist(), (places[first] % 3 == 2).tolist(), strict=True))
        unseen[wires] = False
    zero, one = np.bitwise_or.reduce(observed, 1) == 0, ~np.bitwise_and.reduce(observed, 1) == 0
    seen = {w: TRUE if one[w] else FALSE for w in np.flatnonzero(zero | one).tolist()}
    scratch = {w: value for w, value in seen.items() if written_first.get(w, value == FALSE)}
    yield scratch
    if seen != scratch:
        yield seen


class _Stage:
    """M on formulas. Wires of `syn` and `anc` are variables, except for the `constants`."""

    def __init__(self, cut: Cut, params: Params, part: Part, constants: Mapping[int, int]) -> None:
        self.formulas = Formulas()
        self._module, self._params, self._part = cut.match, params, part
        names = [name for name in params.register_widths(part) if name != "syn"]
        self._spans = {name: cut.netlist.wires(name) for name in names}
        self._wires = [self.formulas.variable() for _ in range(self._module.width)]
        self._rows = {literal: wire for wire, literal in enumerate(self._wires)}
        self._inputs = self._registers(self._wires)
        data = {wire for span in self._spans.values() for wire in span}
        fixed = {wire: value for wire, value in constants.items() if wire not in data}
        self._premise = self.formulas.all(
            self._wires[wire] ^ (value == FALSE) for wire, value in fixed.items()
        )
        for wire, value in fixed.items():
            self._wires[wire] = value

    def _registers(self, wires: list[int]) -> Registers:
        return {name: wires[span.start : span.stop] for name, span in self._spans.items()}

    def _placed(self, registers: Registers) -> list[int]:
        wires = list(self._wires)
        for name, span in self._spans.items():
            wires[span.start : span.stop] = registers[name]
        return wires

    def _refute(self, entries: list[list[int]], valid: list[int], deadline: float) -> Attempt:
        """Look for a wrong wire, dirty scratch or a broken mark, under the premise."""
        f, faults = self.formulas, set[int]()
        actual = f.run(self._module, self._wires, faults, scratch=True)
        expected = self._placed(specified(f, self._part, self._inputs, entries, valid))
        faults.update(map(f.xor, actual, expected))
        outcome = satisfy(f, [f.and_(self._premise, fault) for fault in faults], deadline)
        if not outcome.satisfiable:
            return Attempt(None if outcome.satisfiable is None else True, {}, [])
        model = np.array(outcome.model, np.uint64)[:, None]

        def value(literals: list[int]) -> int:
            return join_symbols(
                (Evaluator.of(f, literals, self._rows)(model)[:, 0] & 1).tolist(), 1
            )

        inputs = {name: value(literals) for name, literals in self._inputs.items()}
        return Attempt(False, inputs, [value(entry) for entry in entries])


class KnownList(_Stage):
    """M after one syndrome, on which U left `wires`."""

    def __init__(self, cut: Cut, params: Params, part: Part, wires: Sequence[int]) -> None:
        super().__init__(cut, params, part, dict(enumerate(wires)))

    def failing_inputs(self, errors: list[list[int]], seconds: float) -> dict[str, int]:
        """Values of the other registers, if any, on which M fails for the true fiber `errors`."""
        bits, width = self._params.bits, self._params.m * self._params.bits
        entries = [constant(join_symbols(error, bits), width) for error in errors or [[]]]
        valid = [TRUE] * len(errors) or [FALSE]
        return self._refute(entries, valid, time.monotonic() + seconds).inputs


class AnyList(_Stage):
    """M on every list, with the list read from what M does to chosen inputs."""

    def __init__(
        self, cut: Cut, params: Params, part: Part, constants: Mapping[int, int], observed: Planes
    ) -> None:
        super().__init__(cut, params, part, constants)
        self._width = params.m * params.bits
        entries, valid = self._read_indexer(observed) if part == "indexer" else self._read_decoder()
        while len(valid) > 1 and {valid[-1], *entries[-1]} == {FALSE}:
            del entries[-1], valid[-1]
        self._entries, self._valid = entries, valid
        f = self.formulas
        for entry, filled in zip(entries, valid, strict=True):
            self._assume(f.and_(filled ^ 1, f.any(entry)) ^ 1)
        for (before, was_filled), (entry, filled) in pairwise(zip(entries, valid, strict=True)):
            self._assume(f.and_(filled, f.and_(was_filled, self._less(before, entry)) ^ 1) ^ 1)

    def prove(self, deadline: float) -> Attempt:
        return self._refute(self._entries, self._valid, deadline)

    def reader(self) -> FormulaReader:
        literals = [self._premise, *self._valid, *(bit for entry in self._entries for bit in entry)]
        return FormulaReader(len(self._valid), Evaluator.of(self.formulas, literals, self._rows))

    def _assume(self, literal: int) -> None:
        self._premise = self.formulas.and_(self._premise, literal)

    def _less(self, left: list[int], right: list[int]) -> int:
        """Lexicographic order. The last symbol's lowest bit counts least."""
        f, bits, less = self.formulas, self._params.bits, FALSE
        for start in reversed(range(0, self._width, bits)):
            for a, b in zip(left[start : start + bits], right[start : start + bits], strict=True):
                less = f.xor(less, f.and_(f.xor(a, b), f.xor(less, b)))
        return less

    def _constants(self, **values: int) -> Registers:
        return {name: constant(values.get(name, 0), len(w)) for name, w in self._spans.items()}

    def _probe(self, **values: int) -> Registers:
        wires = self._placed(self._constants(**values))
        return self._registers(self.formulas.run(self._module, wires))

    def _read_decoder(self) -> tuple[list[list[int]], list[int]]:
        after = self._probe()
        starts = range(0, len(after["slots"]), self._width)
        return [after["slots"][start : start + self._width] for start in starts], after["valid"]

    def _read_indexer(self, observed: Planes) -> tuple[list[list[int]], list[int]]:
        """An `err` of all ones has weight m and is in no list, so `hit` and `idx` fetch a slot."""
        f, ones = self.formulas, (1 << self._width) - 1
        # Taking each comparison with it as false leaves formulas as plain as M's own.
        terms = self._terms(self._probe(err=ones)["hit"][0])
        seen = np.bitwise_or.reduce(Evaluator.of(f, terms, self._rows)(observed), axis=1)
        never = [term for term, true in zip(terms, seen, strict=True) if not true]
        self._assume(f.any(never) ^ 1)
        for term in never:
            f.merge(term, FALSE)

        entries = []
        for slot in range(self._params.slots):
            after = self._probe(err=ones, idx=slot, hit=1)
            self._assume(f.and_(after["hit"][0], f.any(after["err"])))
            entries.append([literal ^ 1 for literal in after["err"]])
        # A zero error looks like an empty slot until it is searched for. It can only come first.
        valid, after = [f.any(entry) for entry in entries], self._probe()
        valid[0] = f.any([valid[0], after["hit"][0]])
        self._assume(f.any(after.get("idx", [])) ^ 1)
        self._assume(f.and_(after["hit"][0], f.any(entries[0])) ^ 1)
        return entries, valid

    def _terms(self, literal: int) -> list[int]:
        """The variables and ANDs whose sum is `literal`, up to a constant."""
        odd = {literal >> 1}
        for node in reversed(self.formulas.cone([literal])):
            operation, left, right = self.formulas.nodes[node]
            if node in odd and operation == XOR:
                odd ^= {node} ^ {left >> 1} ^ {right >> 1}
        return [2 * node for node in sorted(odd - {0})]
