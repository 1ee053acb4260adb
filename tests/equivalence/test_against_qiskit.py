"""Verdicts on transpiled circuits, against the matrices of `Operator.from_circuit`."""

import random
from itertools import product

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap
from qiskit_files import decoded, dumped

import revcomp

QUBITS = 4
WIDTHS = {"h": 1, "t": 1, "sx": 1, "ry": 1, "rz": 1, "cx": 2, "cp": 2, "swap": 2, "ccx": 3}
BASES = (["u", "cx"], ["rz", "sx", "x", "ecr"], ["rz", "sx", "x", "cz"])
# Of these a last T counts only without measurements, and crossed bits only with them.
FAULTS = (None, "gate", "swap", "last t", "bits")


def random_gates(rng):
    gates = [("ry", [rng.uniform(1, 2)], [qubit]) for qubit in range(QUBITS)]
    for name in [*rng.choices(list(WIDTHS), k=8), "swap", "ccx"]:
        angles = [rng.uniform(0.5, 2.5)] * (name in ("ry", "rz", "cp"))
        gates.append((name, angles, rng.sample(range(QUBITS), WIDTHS[name])))
    return gates


def built(gates, bits):
    circuit = QuantumCircuit(QUBITS, len(bits))
    for name, angles, qubits in gates:
        getattr(circuit, name)(*angles, *qubits)
    for qubit, bit in enumerate(bits):
        circuit.measure(qubit, bit)
    return circuit


def pair(rng, fault, *, level, measured, spare, placed):
    """A circuit, and the transpiled form of a copy that has the fault."""
    gates, bits = random_gates(rng), rng.sample(range(QUBITS), QUBITS * measured)
    source = built(gates, bits)
    if fault == "gate":
        gates.insert(rng.randrange(len(gates)), ("sx", [], [rng.randrange(QUBITS)]))
    elif fault == "swap":
        gates.append(("swap", [], rng.sample(range(QUBITS), 2)))
    elif fault == "last t":
        gates.append(("t", [], [rng.randrange(QUBITS)]))
    elif fault == "bits":
        bits = bits[1:] + bits[:1]
    width = QUBITS + spare
    device = transpile(
        built(gates, bits),
        coupling_map=CouplingMap.from_line(width),
        basis_gates=rng.choice(BASES),
        initial_layout=rng.sample(range(width), QUBITS) if placed else list(range(QUBITS)),
        optimization_level=level,
        seed_transpiler=rng.randrange(1000),
        qubits_initially_zero=False,
    )
    return source, device


def matrix(circuit):
    """The map on the source's qubits, with its rows in the order of the classical bits."""
    unitary, order = circuit.copy_empty_like(), list(range(QUBITS))
    ends = circuit.layout.final_index_layout() if circuit.layout else list(order)
    for item in circuit.data:
        if item.name == "measure":
            wire, bit = (circuit.find_bit(each).index for each in (*item.qubits, *item.clbits))
            order[bit] = ends.index(wire)
        else:
            unitary.append(item)
    size = 2**QUBITS
    rows = [sum((row >> bit & 1) << q for bit, q in enumerate(order)) for row in range(size)]
    return Operator.from_circuit(unitary).data[rows, :size]


def expected(source, device):
    """Equal circuits differ by one phase, or by a phase for each outcome if they measure."""
    quotient = matrix(device) @ matrix(source).conj().T
    phases = np.diag(quotient) if source.num_clbits else np.full(len(quotient), quotient[0, 0])
    gap = np.abs(quotient - np.diag(np.exp(1j * np.angle(phases)))).max()
    assert not 1e-11 < gap < 1e-5
    return "equivalent" if gap <= 1e-11 else "different"


def through(route, circuit, path):
    """Qiskit's OpenQASM has no layout, so MQT's comments or the measurements give the order."""
    if route == "qpy":
        return decoded(dumped(circuit, path.with_suffix(".qpy")))
    text = (qasm3 if "3" in route else qasm2).dumps(circuit)
    if "comments" in route and (layout := circuit.layout):
        starts, ends = layout.initial_index_layout(True), layout.final_index_layout()
        text = f"// i {' '.join(map(str, starts))}\n// o {' '.join(map(str, ends))}\n{text}"
    path.with_suffix(".qasm").write_text(text)
    return revcomp.load(path.with_suffix(".qasm"))


ROUTES = [
    *product(["qpy"], [False, True], [0, 2]),
    *product(["qasm2", "qasm3"], [True], [0, 1]),
    *product(["qasm2 with comments", "qasm3 with comments"], [False, True], [0, 2]),
]


def verdicts(route, measured, spare, level, seed, folder):
    """Ours and Qiskit's, for each fault."""
    rng = random.Random(f"{route} {measured} {spare} {level} {seed}")
    placed = route == "qpy" or "comments" in route
    for fault in FAULTS:
        both = pair(rng, fault, level=level, measured=measured, spare=spare, placed=placed)
        a, b = (through(route, each, folder / name) for each, name in zip(both, "ab", strict=True))
        # Without a layout, only the user can say that a spare qubit starts at zero.
        wider = b.qubits > QUBITS and not placed
        options = {"partial": True, "ancillas_b": f"q[{QUBITS}]"} if wider else {}
        yield revcomp.check_equivalence(a, b, **options).verdict, expected(*both)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2, 3))]
)
@pytest.mark.parametrize("number", range(len(ROUTES)), ids=[str(route) for route in ROUTES])
@pytest.mark.slow
def test_each_verdict_is_qiskits(number, seed, tmp_path):
    """The four seeds take each route through the four levels of optimisation."""
    level = (number + seed) % 4
    ours, theirs = zip(*verdicts(*ROUTES[number], level, seed, tmp_path), strict=True)
    assert ours == theirs
    assert set(theirs) == {"equivalent", "different"}
