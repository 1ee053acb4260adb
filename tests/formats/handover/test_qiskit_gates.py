"""What each kind of Qiskit gate is read as, against Qiskit's own matrices."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlledGate, ControlModifier, library
from qiskit.quantum_info import (
    Operator,
    Pauli,
    SparsePauliOp,
    Statevector,
    random_clifford,
    random_statevector,
    random_unitary,
)
from qiskit.synthesis import MatrixExponential, QDrift
from qiskit_files import decoded, dumped
from scipy.linalg import expm

import revcomp
from revcomp import InputError
from revcomp.formats.handover.from_qiskit import from_qiskit

COMMUTING = SparsePauliOp(["XY", "ZZ", "II"], [0.3, 0.4, 0.2])
CLASHING = SparsePauliOp(["XY", "ZI"], [0.3, 0.4])
# Qiskit's synthesis leaves out the small term.
NEARLY_RXX = expm(-0.3j * Pauli("XX").to_matrix() - 1e-5j * Pauli("YY").to_matrix())


def holding(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def distance(circuit, reference):
    """Between the images of a random state, up to a global phase."""
    state = random_statevector(2**reference.num_qubits, seed=1)
    padded = Statevector(np.pad(state.data, (0, 2**circuit.qubits - len(state))))
    found = padded.evolve(revcomp.to_qiskit(circuit)).data[: len(state)]
    wanted = state.evolve(reference).data
    return np.linalg.norm(found * np.exp(1j * np.angle(np.vdot(found, wanted))) - wanted)


def hadamard_body(width, name="body"):
    body = QuantumCircuit(width, name=name)
    body.h(0)
    return body


GATES = {
    "near a cheaper gate": lambda: library.UnitaryGate(NEARLY_RXX),
    "unitary": lambda: library.UnitaryGate(random_unitary(8, seed=0)),
    "hamiltonian": lambda: library.HamiltonianGate(CLASHING.to_matrix(), 0.7),
    "evolution": lambda: library.PauliEvolutionGate(COMMUTING, 0.7),
    "controlled evolution": lambda: library.PauliEvolutionGate(COMMUTING, 0.7).control(1),
    "sampled evolution": lambda: library.PauliEvolutionGate(COMMUTING, synthesis=QDrift(seed=0)),
    "exponential": lambda: library.PauliEvolutionGate(CLASHING, synthesis=MatrixExponential()),
    "qft": lambda: library.QFTGate(3),
    "preparation": lambda: library.StatePreparation(random_statevector(4, seed=0)).inverse(),
    "clifford": lambda: random_clifford(2, seed=3),
    "global phase": lambda: library.GlobalPhaseGate(0.3),
    "ecr": library.ECRGate,
    "controlled cu": lambda: library.CUGate(0.1, 0.2, 0.3, 0.4).control(1, annotated=False),
    "two targets": lambda: library.MCMTGate(library.HGate(), 2, 2, ctrl_state=1),
}


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("name", GATES)
def test_a_gate_is_read_exactly_with_its_phase(name):
    gate = GATES[name]()
    for circuit in holding(gate), holding(AnnotatedOperation(gate, ControlModifier(1))):
        if circuit.num_qubits:
            assert distance(from_qiskit(circuit, name), Operator(circuit)) < 1e-10


def test_qiskits_own_definition_would_not_do():
    gate = library.UnitaryGate(NEARLY_RXX)
    assert distance(from_qiskit(gate.definition, "body"), Operator(gate)) > 1e-6


@pytest.mark.parametrize("idle", [0, 20])
def test_a_product_formula_is_not_taken_for_its_evolution(idle):
    terms = CLASHING ^ SparsePauliOp("I" * idle) if idle else CLASHING
    circuit = holding(library.PauliEvolutionGate(terms, 0.7))
    with pytest.raises(InputError, match=r"instruction 0: .*PauliEvolution.* do not commute"):
        from_qiskit(circuit, "a")
    assert from_qiskit(circuit.decompose(), "a").gate_count


@pytest.mark.parametrize("width", [3, 12])
def test_a_controlled_gate_is_its_body_and_not_its_base(width, tmp_path):
    body = hadamard_body(width)
    false = ControlledGate("flip", width, [], None, width - 1, body, base_gate=library.XGate())
    assert distance(decoded(dumped(holding(false), tmp_path / "a.qpy")), body) < 1e-12
    changed = library.MCXGate(5)
    changed.definition = hadamard_body(6)
    assert distance(from_qiskit(holding(changed), "a"), changed.definition) < 1e-12
    true = library.SwapGate().control(width - 1, ctrl_state=1, annotated=False)
    assert decoded(dumped(holding(true), tmp_path / "a.qpy")).is_classical


@pytest.mark.parametrize("name", ["x", "barrier", "delay", "measure", "reset", "initialize"])
def test_a_custom_gate_is_not_what_it_is_named(name):
    body = hadamard_body(1, name)
    assert distance(from_qiskit(holding(body.to_gate()), "a"), body) < 1e-12


@pytest.mark.parametrize("nested", [False, True])
def test_a_control_that_qiskit_built_from_a_name_is_its_body(nested):
    gate = hadamard_body(1, "y").to_gate()
    circuit = holding((holding(gate).to_gate() if nested else gate).control(1, annotated=False))
    assert distance(from_qiskit(circuit, "a"), Operator(circuit)) < 1e-12


def test_a_subclass_that_contradicts_its_matrix_is_refused():
    class Odd(library.CXGate):
        def _define(self):
            self.definition = hadamard_body(2)

    with pytest.raises(InputError, match="definition of cx differs from its matrix"):
        from_qiskit(holding(Odd()), "a")


def test_an_inversion_that_qpy_loses_is_refused(tmp_path):
    path = dumped(holding(GATES["preparation"]()), tmp_path / "a.qpy")
    with pytest.raises(InputError, match="loses the inversion"):
        decoded(path)


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::PendingDeprecationWarning")
def test_options_that_qpy_loses_are_named(tmp_path):
    path = dumped(holding(library.MCXVChain(4, dirty_ancillas=True)), tmp_path / "a.qpy")
    with pytest.warns(revcomp.InputWarning, match="options of an MCXVChain"):
        circuit = revcomp.load(path)
    assert circuit.metadata["declared_by"] == ["the default options of MCXVChain"]


def test_delays_and_boxes_change_nothing_and_loops_are_refused():
    circuit = QuantumCircuit(2)
    circuit.delay(100)
    with circuit.box():
        circuit.cx(1, 0)
    plain = QuantumCircuit(2)
    plain.cx(1, 0)
    assert distance(from_qiskit(circuit, "a"), plain) < 1e-12
    with circuit.for_loop(range(2)):
        circuit.x(0)
    with pytest.raises(InputError, match="for_loop is control flow"):
        from_qiskit(circuit, "a")
