"""Turn a proof that did not go through into a state on which the whole netlist fails."""

from __future__ import annotations

import random
from collections.abc import Iterable
from functools import cache
from itertools import islice

import numpy as np

from revcomp.netlist import ANCILLAS, Netlist
from revcomp.params import Params, Part
from revcomp.reference import fiber
from revcomp.simulation import Simulator, simulate
from revcomp.simulation.planes import unpack_bits
from revcomp.simulation.registers import join_symbols, split_symbols
from revcomp.verification.compositional.certificate import (
    Numbers,
    set_bits,
    syndrome_planes,
    syndromes_of,
)
from revcomp.verification.compositional.match_stage import Attempt, KnownList
from revcomp.verification.compositional.mirror import Cut
from revcomp.verification.sampled.syndromes import Sample, draw_samples, states_of
from revcomp.verification.specification import apply_to_state
from revcomp.verification.verdict import Counterexample, Reason

MAX_MATCH_GATES = 2 * 10**5  # to be run whole on formulas
_SAMPLES = 32
_SECONDS = 10  # for the solver, on each syndrome


class Refuter:
    """Each method gives a counterexample or None. `states` counts the states that they ran."""

    def __init__(self, netlist: Netlist, params: Params, part: Part) -> None:
        self._netlist, self._params, self._part = netlist, params, part
        self._rng = random.Random(0)
        self._samples = list(islice(draw_samples(params, self._rng), _SAMPLES))
        self.states = 0

    @property
    def syndromes(self) -> list[int]:
        """Values of `syn` of every kind, long lists included."""
        return [join_symbols(sample.syndrome, self._params.bits) for sample in self._samples]

    def probe(self, syndromes: Numbers) -> Counterexample | None:
        """Compare a few states with the reference, and watch for faults on many `syndromes`."""
        planes = syndrome_planes(Cut(self._netlist, 0), syndromes)
        wires = self._netlist.wires("syn")
        before = planes[wires]
        faults = Simulator(self._netlist, jobs=1).run(planes)
        self.states += len(syndromes)
        left = [planes[wires] ^ before, np.stack(faults)]
        if self._netlist.ancillas:
            left.append(planes[self._netlist.wires(ANCILLAS)])
        failing = np.bitwise_or.reduce(np.concatenate(left))
        suspects = syndromes[set_bits(failing, len(syndromes))[:1]].tolist()
        states = [{"syn": syn} for syn in suspects]
        for sample in self._samples:
            states += states_of(self._params, self._part, sample, self._rng)
        return self._replay(states)

    def at_syndromes(self, cut: Cut, syndromes: Iterable[int]) -> Counterexample | None:
        """Solve for the other registers, or else sample them, on a few values of `syn`."""
        params, values = self._params, list(dict.fromkeys(syndromes))
        planes = syndrome_planes(cut, np.array(values, np.int64))
        Simulator(cut.decoder(), jobs=1).run(planes)
        for syn, wires in zip(values, unpack_bits(planes, len(values)).T.tolist(), strict=True):
            syndrome = split_symbols(syn, params.bits, params.n)
            sample = Sample("suspect", syndrome, [], fiber(params, syndrome))
            if cut.match.counts.gates > MAX_MATCH_GATES:
                states = states_of(params, self._part, sample, self._rng)
                states += [
                    {"syn": syn, "idx": k // 2, "hit": k % 2} for k in range(2 * params.slots)
                ]
            else:
                stage = KnownList(cut, params, self._part, wires)
                states = [{**stage.failing_inputs(sample.fiber, _SECONDS), "syn": syn}]
            if found := self._replay(states):
                return found
        return None

    def beside_lists(self, differences: list[int]) -> Counterexample | None:
        """Try an `err` that differs in given bits from the entry of each slot."""
        bits = self._params.bits
        states = [
            {"syn": syn, "err": join_symbols(error, bits) ^ difference}
            for syn, sample in zip(self.syndromes, self._samples, strict=True)
            for error, difference in zip(sample.fiber, differences, strict=False)
        ]
        return self._replay(states) if states else None

    def from_model(self, cut: Cut, model: Attempt) -> Counterexample | None:
        """No syndrome need reach the solver's list, so try those of its errors, and others."""
        params = self._params
        values = [model.inputs.get("err", 0), *model.entries]
        errors = np.array([split_symbols(value, params.bits, params.m) for value in values])
        return self.at_syndromes(cut, [*syndromes_of(params, errors).tolist(), *self.syndromes])

    def _replay(self, states: list[dict[str, int]]) -> Counterexample | None:
        names = self._params.register_widths(self._part)
        inputs = {name: [state.get(name, 0) for state in states] for name in names}
        outcome = simulate(self._netlist, inputs, jobs=1)
        self.states += len(states)
        params = self._params
        fibers = cache(lambda syn: fiber(params, split_symbols(syn, params.bits, params.n)))
        for i in range(len(states)):
            given = {name: inputs[name][i] for name in names}
            actual = {name: outcome.registers[name][i] for name in names}
            expected = apply_to_state(params, self._part, given, fibers(given["syn"]))
            wrong = actual != expected
            if self._netlist.ancillas:
                expected[ANCILLAS], actual[ANCILLAS] = 0, outcome.registers[ANCILLAS][i]
            reason: Reason
            if wrong:
                reason = "wrong output"
            elif actual != expected or outcome.dirty_scratch[i]:
                reason = "dirty ancilla"
            elif outcome.broken_marks[i]:
                reason = "broken mark"
            else:
                continue
            return Counterexample(given, expected, actual, reason)
        return None
