"""Random pairs of circuits, and whether they are equivalent according to Qiskit's dense states."""

import itertools
import math
import time
from dataclasses import dataclass, replace

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator

from revcomp.equivalence import quantum_methods
from revcomp.equivalence.problem import Problem, Side
from revcomp.netlist.ports import Ports, wire_array
from revcomp.quantum import Block, Gate, Gates, QuantumNetlist

CLIFFORD_T = ["h", "s", "sdg", "t", "tdg", "x", "z", "cx"]
_WIDTHS = {"cx": 2, "ccx": 3, "cz": 2, "ccz": 3, "rccx": 3, "cs": 2, "swap": 2}


@dataclass(frozen=True)
class Declared:
    """Wires that are no inputs start at 1 if they are among `ones`, else at 0."""

    gates: QuantumCircuit
    inputs: tuple
    outputs: tuple
    clean: tuple = ()
    ones: tuple = ()

    def side(self):
        rows, angles = [], []
        for step in self.gates.data:
            *controls, target = (self.gates.find_bit(qubit).index for qubit in step.qubits)
            rows.append([Gate[step.name.upper()], *[*controls, -1, -1][:2], target])
            angles.append(step.params[0] if step.params else 0)
        width = self.gates.num_qubits
        top = Block("test", width, (Gates.of(rows, angles),) if rows else ())
        wires = map(wire_array, (self.inputs, self.ones, self.outputs, self.clean, ()))
        return Side(QuantumNetlist(top, {"q": width}), Ports(*wires))

    def amplitudes(self):
        """By input, outputs and garbage, where the clean wires end at zero."""
        width, matrix = self.gates.num_qubits, Operator(self.gates).data
        garbage = sorted(set(range(width)) - {*self.outputs, *self.clean})
        starts = _numbers(self.inputs) + sum(1 << wire for wire in self.ones)
        ends = _numbers(self.outputs)[:, None] + _numbers(garbage)
        return matrix[ends[None], starts[:, None, None]]


def _numbers(wires):
    choices = itertools.product(*((0, 1 << wire) for wire in reversed(wires)))
    return np.array([sum(choice) for choice in choices])


def whole(gates):
    return Declared(gates, tuple(range(gates.num_qubits)), tuple(range(gates.num_qubits)))


def are_equivalent(a, b, measured=0):
    tensors = [side.amplitudes() for side in (a, b)]
    odds = [(abs(tensor) ** 2).sum(axis=2) for tensor in tensors]
    if not all(np.allclose(each.sum(axis=1), 1) for each in odds):
        return False
    garbage = any(tensor.shape[2] > 1 for tensor in tensors)
    if garbage and all(np.allclose(each.max(axis=1), 1) for each in odds):
        return np.allclose(*odds)
    outcomes = np.arange(odds[0].shape[1]) % 2**measured
    coherent = (outcomes[:, None] == outcomes)[None, :, None, :]
    first, second = (np.einsum("iog,jpg->iojp", t, t.conj()) * coherent for t in tensors)
    return np.allclose(first, second, rtol=0, atol=1e-10)


def finding(method, a, b, measured=0, tolerance=1e-9, seconds=30):
    flags = np.arange(len(a.outputs)) < measured
    problem = Problem(a.side(), b.side(), "order", flags, tolerance)
    [found] = quantum_methods.findings(problem, method, time.monotonic() + seconds)
    return found


def random_gates(rng, width, count, names):
    made = QuantumCircuit(width)
    for name in rng.choice(names, count):
        angles = [rng.uniform(-math.pi, math.pi)] if name in ("ry", "rz") else []
        getattr(made, name)(*angles, *rng.permutation(width)[: _WIDTHS.get(name, 1)].tolist())
    return made


def rewritten(gates, basis, level=0):
    made = transpile(gates, basis_gates=basis, optimization_level=level, seed_transpiler=0)
    return made if made.layout is None else rewritten(gates, basis)


def shuffled(rng, side):
    """The same circuit on other wires, with a spare ancilla, and with two wires exchanged last."""
    width = side.gates.num_qubits + 1
    start = rng.permutation(width).tolist()
    gates, end = QuantumCircuit(width).compose(side.gates, start[:-1]), list(start)
    i, j = rng.permutation(width)[:2]
    end[i], end[j] = end[j], end[i]
    for control, target in (i, j), (j, i), (i, j):
        gates.cx(start[control], start[target])
    inputs, ones = (tuple(start[w] for w in wires) for wires in (side.inputs, side.ones))
    outputs, clean = (tuple(end[w] for w in wires) for wires in (side.outputs, (*side.clean, -1)))
    return Declared(gates, inputs, outputs, clean, ones)


def mutated(rng, side, names):
    """With one gate less, or one more."""
    gates = side.gates.copy()
    place = int(rng.integers(len(gates.data) + 1))
    if place < len(gates.data) and rng.random() < 0.5:
        del gates.data[place]
    else:
        gates.data.insert(place, random_gates(rng, gates.num_qubits, 1, names).data[0])
    return replace(side, gates=gates)


def random_pair(seed, names, basis, faults, garbage=True):
    """A circuit, a rewritten and perhaps faulty form of it, and how many outputs are measured."""
    rng = np.random.default_rng(seed)
    data, ancillas = int(rng.integers(3, 5)), int(rng.integers(2))
    gates = QuantumCircuit(data + ancillas).compose(random_gates(rng, data, 8, names), range(data))
    if ancillas:
        gates.ccx(0, 1, data), gates.t(data), gates.cx(data, 2), gates.ccx(0, 1, data)
    inputs = data - (rng.random() < 0.3)
    outputs = data - (garbage and rng.random() < 0.3)
    a = Declared(
        rewritten(gates, [*basis, "ccx"]),
        tuple(range(inputs)),
        tuple(range(outputs)),
        (data,) * ancillas,
        tuple(range(inputs, data))[: rng.integers(2)],
    )
    if rng.random() < 0.1:
        a = mutated(rng, a, faults)
        gates = a.gates
    b = replace(a, gates=rewritten(gates, basis, int(rng.integers(3))))
    b = shuffled(rng, b) if rng.random() < 0.5 else b
    b = mutated(rng, b, faults) if rng.random() < 0.5 else b
    return a, b, int(rng.choice([0, 0, 1, outputs]))


def tally(method, pairs):
    """Check each verdict, and count them by (the truth, the verdict)."""
    counts = dict.fromkeys(itertools.product((True, False), ("right", "undecided")), 0)
    for index, (a, b, measured) in enumerate(pairs):
        truth, found = are_equivalent(a, b, measured), finding(method, a, b, measured)
        assert found.verdict != ("different" if truth else "equivalent"), (index, found)
        if found.verdict == "different":
            assert found.difference is not None and found.gap > 1e-9
        counts[truth, "undecided" if found.verdict == "undecided" else "right"] += 1
    return counts
