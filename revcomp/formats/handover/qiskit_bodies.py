"""What a Qiskit gate does. Its body decides, once that is seen to match any matrix it has."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from revcomp.errors import InputError
from revcomp.netlist.limits import check_limit

_CHECKED_QUBITS = 10
_MAX_PAULIS = 10**4
# Rounding stays far below this; the shortcuts of Qiskit's synthesis reach 1e-5.
_EXACT = 1e-10


def exact_body(operation: Any) -> Any:
    """A `QuantumCircuit` that is the operation, global phase included."""
    from qiskit.circuit import BoxOp, ControlFlowOp, library
    from qiskit.quantum_info import Clifford
    from qiskit.synthesis import synth_permutation_basic

    kind = type(operation)
    if isinstance(operation, ControlFlowOp) and kind is not BoxOp:
        raise InputError(f"a circuit must be unitary, but {operation.name} is control flow")
    if operation.num_clbits:
        raise InputError(f"a circuit must be unitary, but {operation.name} uses classical bits")
    if kind is BoxOp:
        return operation.body
    if kind is library.PermutationGate:
        return synth_permutation_basic(operation.pattern)
    if kind is Clifford:
        return operation.to_circuit()
    if isinstance(operation, library.PauliEvolutionGate):
        return _evolution(operation)
    if kind is library.StatePreparation:
        return _preparation(operation)
    if isinstance(operation, library.UnitaryGate | library.HamiltonianGate):
        check_limit("qubits of a gate given as a matrix", operation.num_qubits, _CHECKED_QUBITS)
        return _closest(operation, _syntheses(operation), "Qiskit's synthesis of it is approximate")
    if (body := getattr(operation, "definition", None)) is None:
        raise InputError(
            f"a circuit must be unitary, but {operation.name} is not, "
            "or is a gate without a definition"
        )
    if 0 < operation.num_qubits <= _CHECKED_QUBITS and _matrix(operation) is not None:
        return _closest(operation, iter([body]), "it is unclear which of them is meant")
    return body


def controls_its_base(operation: Any) -> bool:
    """Whether it is a `ControlledGate` whose body is `base_gate` under the controls.

    The base is worth reading instead, since Qiskit writes even a controlled swap in rotations.
    """
    from qiskit.circuit import AnnotatedOperation, ControlledGate, ControlModifier

    if not isinstance(operation, ControlledGate) or (base := operation.base_gate) is None:
        return False
    count, state = operation.num_ctrl_qubits, operation.ctrl_state
    # Some have ancillas, several targets or a phase that the base lacks.
    if (
        operation.num_qubits != count + base.num_qubits
        or len(operation.params) != len(base.params)
        or (base.name in ("u", "cu") and len(base.params) > 3)
    ):
        return False
    if is_qiskits(operation) and operation._definition is None:
        return True  # Qiskit would derive the body from the base.
    # A class of the user's own may have a matrix that says yet another thing.
    has_own_matrix = not is_qiskits(operation) and hasattr(operation, "__array__")
    if has_own_matrix or (body := operation.definition) is None:
        return False
    if not _misnamed(base) and (
        base.control(count, ctrl_state=state, annotated=False).definition == body
    ):
        return True
    if operation.num_qubits > _CHECKED_QUBITS:
        return False
    claimed, start = AnnotatedOperation(base, ControlModifier(count, state)), _random(operation)
    return _gap(start.evolve(body), start.evolve(claimed)) <= _EXACT


def _misnamed(operation: Any) -> bool:
    """Whether it holds a custom gate with a standard name, which Qiskit's `control` believes."""
    from qiskit.circuit import CircuitInstruction, library

    standard, pending = library.get_standard_gate_name_mapping(), [operation]
    seen: dict[int, Any] = {}  # Each gate is held, so that no other takes its id.
    while pending:
        gate = pending.pop()
        if id(gate) in seen or (CircuitInstruction(gate).is_standard_gate() and is_qiskits(gate)):
            continue
        seen[id(gate)] = gate
        if gate.name in standard:
            return True
        if (body := getattr(gate, "definition", None)) is not None:
            pending += (item.operation for item in body.data)
    return False


def is_qiskits(gate: Any) -> bool:
    """Whether its class is Qiskit's own. A subclass may keep the name and change the body."""
    return bool(gate.base_class.__module__.startswith("qiskit."))


def _matrix(operation: Any) -> Any:
    from qiskit.exceptions import QiskitError

    try:
        return operation.to_matrix() if hasattr(operation, "to_matrix") else None
    except QiskitError:
        return None


def _random(operation: Any) -> Any:
    """Two unitaries that agree on a random state are equal, with probability 1."""
    from qiskit.quantum_info import random_statevector

    return random_statevector(2**operation.num_qubits, seed=0)


def _gap(first: Any, second: Any) -> float:
    return float(np.linalg.norm(first.data - second.data))


def _unitary(operation: Any) -> Any:
    """The unitary nearest to the gate's matrix, which may have been typed to a few digits."""
    left, _, right = np.linalg.svd(operation.to_matrix())
    return left @ right


def _closest(operation: Any, bodies: Iterator[Any], cause: str) -> Any:
    """The first of `bodies` that has the operation's matrix."""
    start, least = _random(operation), np.inf
    wanted = start.evolve(_unitary(operation))
    for body in bodies:
        if (gap := _gap(start.evolve(body), wanted)) <= _EXACT:
            return body
        least = min(least, gap)
    raise InputError(
        f"the definition of {operation.name} differs from its matrix by {least:.1e}: {cause}"
    )


def _syntheses(operation: Any) -> Iterator[Any]:
    """Qiskit's usual synthesis snaps to a nearby gate that is cheaper; the later ones do not."""
    from qiskit.circuit.library import Isometry, UnitaryGate
    from qiskit.synthesis import TwoQubitWeylDecomposition

    matrix = _unitary(operation)
    yield UnitaryGate(matrix).definition
    if operation.num_qubits == 2:
        yield TwoQubitWeylDecomposition(matrix, fidelity=None).circuit(simplify=False)
    yield Isometry(matrix, 0, 0, epsilon=1e-13).definition


def _evolution(gate: Any) -> Any:
    """One step of the product formula is exact if the terms commute."""
    from qiskit.synthesis import LieTrotter, MatrixExponential

    if _terms_commute(gate.operator if isinstance(gate.operator, list) else [gate.operator]):
        return LieTrotter().synthesize(gate)
    if type(gate.synthesis) is MatrixExponential:
        check_limit("qubits of a gate given as a matrix", gate.num_qubits, _CHECKED_QUBITS)
        return gate.synthesis.synthesize(gate)
    raise InputError(
        f"the definition of {gate.name} is only approximate, since its terms do not commute; "
        "decompose() it to read the product formula instead"
    )


def _terms_commute(operators: list[Any]) -> bool:
    from qiskit.quantum_info import SparseObservable, SparsePauliOp

    labels = [label for operator in operators for label, _, _ in operator.to_sparse_list()]
    if all(set(label) <= set("Z01") for label in labels) or len(labels) == 1:
        return True
    # A projector is a sum of two Paulis.
    size = sum(2 ** sum(letter not in "XYZ" for letter in label) for label in labels)
    check_limit("Pauli terms of an evolution", size, _MAX_PAULIS)
    paulis = SparsePauliOp.sum(
        [
            SparsePauliOp.from_sparse_observable(each)
            if isinstance(each, SparseObservable)
            else each
            for each in operators
        ]
    ).paulis
    return len(paulis.commutes_with_all(paulis)) == len(paulis)


def _preparation(gate: Any) -> Any:
    """Only one column is given, so the body says what happens to other states."""
    from qiskit.quantum_info import Statevector

    inverse = gate.name.endswith("_dg")
    if len(gate.params) == 2**gate.num_qubits and not isinstance(gate.params[0], str):
        amplitudes = np.array(gate.params, complex)
        ends = [Statevector.from_int(0, len(amplitudes))]
        ends.append(Statevector(amplitudes / np.linalg.norm(amplitudes)))
        start, wanted = ends[::-1] if inverse else ends
        if (gap := _gap(start.evolve(gate.definition), wanted)) > _EXACT:
            raise InputError(
                f"the definition of {gate.name} misses its state by {gap:.1e}; "
                "decompose() it to read that approximation instead"
            )
    return gate.definition
