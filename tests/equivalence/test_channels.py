"""Verdicts over garbage, ancillas and measurements, against dense density matrices."""

import random
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pytest

from revcomp import check_equivalence
from revcomp.equivalence import channels, unitary
from revcomp.equivalence.problem import BASIS_ONLY, pair_up
from revcomp.equivalence.result import Finding
from revcomp.netlist.ports import Ports, wire_array
from revcomp.quantum import Block, Gate, Gates, QuantumNetlist

NOT = np.array([[0, 1], [1, 0]])
MATRICES = {
    "X": NOT,
    "CX": NOT,
    "CCX": NOT,
    "H": np.array([[1, 1], [1, -1]]) / 2**0.5,
    "Z": np.diag([1, -1]),
    "T": np.diag([1, 1j**0.5]),
    "RY": np.array([[np.cos(0.35), -np.sin(0.35)], [np.sin(0.35), np.cos(0.35)]]),
}
WIDTHS = dict.fromkeys(MATRICES, 1) | {"CX": 2, "CCX": 3}


@dataclass(frozen=True)
class Sketch:
    """The first `measured` outputs are measured."""

    width: int
    gates: list
    inputs: list
    outputs: list
    ones: tuple = ()
    clean: tuple = ()
    measured: int = 0

    def circuit(self):
        rows = [(Gate[name], *[*wires[:-1], -1, -1][:2], wires[-1]) for name, *wires in self.gates]
        parts = (Gates.of(rows, [0.7 * (row[0] == Gate.RY) for row in rows]),) if rows else ()
        ports = Ports(*map(wire_array, (self.inputs, self.ones, self.outputs, self.clean, [])))
        return QuantumNetlist(
            Block("sketch", self.width, parts),
            {"q": self.width},
            {"ports": ports.to_json()},
            readout={"c": tuple(self.outputs[: self.measured])} if self.measured else {},
        )

    def images(self):
        """The amplitudes [input, basis state]."""
        states = np.zeros((2 ** len(self.inputs), 2**self.width), complex)
        for number, state in enumerate(states):
            ones = [*self.ones, *(w for k, w in enumerate(self.inputs) if number >> k & 1)]
            state[sum(1 << wire for wire in ones)] = 1
        for name, *controls, target in self.gates:
            for low in range(2**self.width):
                if not low >> target & 1 and all(low >> wire & 1 for wire in controls):
                    pair = [low, low | 1 << target]
                    states[:, pair] = states[:, pair] @ MATRICES[name].T
        return states

    def channel(self):
        """[i, j] is what becomes of |i><j|; or None if an ancilla ends dirty."""
        images, kept = self.images(), sum(1 << wire for wire in self.outputs)
        size, seen = 2 ** len(self.outputs), sum(1 << w for w in self.outputs[: self.measured])
        made = np.zeros((len(images), len(images), size, size), complex)
        used = np.flatnonzero(np.abs(images).max(axis=0) > 1e-9).tolist()
        if any(state >> wire & 1 for state in used for wire in self.clean):
            return None
        value = {s: sum((s >> w & 1) << k for k, w in enumerate(self.outputs)) for s in used}
        for left in used:
            for right in used:
                if not (left ^ right) & (~kept | seen):
                    term = np.outer(images[:, left], images[:, right].conj())
                    made[:, :, value[left], value[right]] += term
        return made

    def garbage(self):
        return set(range(self.width)) - {*self.outputs, *self.clean}

    def touched(self):
        return {wire for _, *wires in self.gates for wire in wires}


def reference(a, b):
    """The verdict, and the rule that gave it."""
    first, second = a.channel(), b.channel()
    if first is None or second is None:
        return "different", "dirty"
    if np.allclose(first, second):
        return "equivalent", "channel"
    ours, theirs = np.einsum("iiab->iab", first), np.einsum("iiab->iab", second)
    if not np.allclose(ours, theirs):
        return "different", "basis"
    dropped = [[w in s.garbage() - s.touched() for w in s.inputs] for s in (a, b)]
    garbage = dropped[0] != dropped[1] or any(s.garbage() & s.touched() for s in (a, b))
    if garbage and np.allclose(np.einsum("iaa->ia", ours).max(axis=1), 1):
        return "equivalent", "classical"
    return "different", "superposition"


def random_gates(rng, wires, count, names=MATRICES):
    fitting = [name for name in names if WIDTHS[name] <= len(wires)]
    chosen = rng.choices(fitting, k=count) if fitting else []
    return [(name, *rng.sample(wires, WIDTHS[name])) for name in chosen]


def random_pair(rng):
    width = rng.randint(2, 4)
    wires = list(range(width))
    inputs = rng.sample(wires, rng.randint(1, min(3, width)))
    outputs = rng.sample(wires, rng.choice([width, rng.randint(1, width)]))
    ones = [wire for wire in wires if wire not in inputs and rng.random() < 0.3]
    names = rng.choice([MATRICES, ["X", "CX", "CCX", "T"]])
    gates = random_gates(rng, wires, rng.randint(1, 7), names)
    measured = rng.choice([0, rng.randint(0, len(outputs))])
    a = Sketch(width, gates, inputs, outputs, ones, (), measured)
    source, change = rng.choice(wires), rng.randrange(6)
    borrowed = [("CX", source, width), (rng.choice(["T", "Z", "H"]), width), ("CX", source, width)]
    gates = [
        gates + random_gates(rng, sorted(a.garbage()), 3),
        gates + random_gates(rng, wires, 1),
        random_gates(rng, wires, 1, ["Z", "T"]) + gates,
        gates + borrowed,
        gates + borrowed[:1],
        gates + random_gates(rng, outputs, 1, ["Z", "T"]),
    ][change]
    clean = [width] * (rng.random() < (0.2 if change == 4 else 0.6))
    place = rng.sample(range(width + 1), width + 1)
    gates = [(name, *(place[wire] for wire in used)) for name, *used in gates]
    ports = ([place[wire] for wire in each] for each in (inputs, outputs, ones, clean))
    return rng.sample([a, Sketch(width + 1, gates, *ports, measured)], 2)


def problem(a, b, **options):
    return pair_up(a.circuit(), b.circuit(), **options)


@pytest.mark.slow
def test_each_verdict_is_that_of_the_density_matrices():
    rng, rules = random.Random(1), Counter()
    for _ in range(400):
        a, b = random_pair(rng)
        found, (verdict, rule) = unitary.compare_columns(problem(a, b)), reference(a, b)
        assert found.verdict == verdict, (a, b, rule)
        assert rule != "classical" or BASIS_ONLY in found.assumptions
        assert rule != "superposition" or found.difference.partner is not None
        assert verdict == "equivalent" or 1e-3 < found.gap < 2.001
        rules[rule] += 1
    assert len(rules) == 5 and min(rules.values()) >= 15


def test_the_methods_in_their_usual_order_agree_with_the_density_matrices():
    rng = random.Random(2)
    for a, b in (random_pair(rng) for _ in range(40)):
        assert check_equivalence(a.circuit(), b.circuit()).verdict == reference(a, b)[0], (a, b)


def test_the_gap_with_garbage_is_the_largest_entry(monkeypatch):
    a = Sketch(3, [("H", 0), ("CX", 0, 1), ("RY", 2), ("CX", 1, 2)], [0, 1], [2, 0])
    b = replace(a, gates=[("T", 0), *a.gates])
    gap = np.abs(a.channel() - b.channel()).max()
    assert unitary.compare_columns(problem(a, b)).gap == pytest.approx(gap)
    monkeypatch.setattr(channels, "_CHUNK_ENTRIES", 1)
    for scale, verdict in (0.99, "different"), (1.01, "equivalent"):
        assert unitary.compare_columns(problem(a, b, tolerance=gap * scale)).verdict == verdict


@pytest.mark.parametrize("gates", [[], [("H", 0)]])
@pytest.mark.parametrize("idle", [{}, {"ones": [1]}, {"inputs": [0, 1]}])
def test_an_idle_wire_hides_no_phase(gates, idle):
    a = replace(Sketch(2, gates, [0], [0]), **idle)
    result = check_equivalence(a.circuit(), replace(a, gates=[("Z", 0), *gates]).circuit())
    assert result.verdict == "different"
    assert result.counterexample.input["q"] >> 1 == len(a.ones)


@pytest.mark.parametrize("width", [2, 14])
def test_a_phase_beside_garbage_counts_unless_both_circuits_are_classical(width):
    wires = list(range(width))
    plain = Sketch(width + 1, [("CX", 1, width)], wires, wires)
    for last, shown in ([], False), ([("H", 1)], True):
        a = replace(plain, gates=plain.gates + last)
        posed = problem(a, replace(a, gates=[("Z", 0), *a.gates]))
        assert (unitary.compare_columns(posed).verdict == "different") == shown
        claim = Finding("different", "other", "", [1] + [0] * (width - 1))
        assert (unitary.replay(posed, claim) is not None) == shown
