"""Ask MQT QCEC, an optional extra, about circuits of general rotations."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from revcomp.equivalence import unitary
from revcomp.equivalence.deadline import until
from revcomp.equivalence.layout import laid_out
from revcomp.equivalence.problem import Problem
from revcomp.equivalence.result import Finding
from revcomp.errors import TooLargeError
from revcomp.quantum import Gate, QuantumNetlist

MAX_GATES = 2 * 10**6
# QCEC numbers its qubits with 16 bits.
MAX_WIRES = 2**16 - 1
# QCEC merges numbers that lie within 2e-13 of each other, at every gate.
MIN_TOLERANCE = 1e-10

_PROOFS = ("equivalent", "equivalent_up_to_global_phase")


def _computation(circuit: QuantumNetlist, shared: int) -> Any:
    from mqt.core.ir import QuantumComputation

    made = QuantumComputation(circuit.qubits)
    for gates in circuit.flat_gates():
        for row, angle in zip(gates.rows.tolist(), gates.angles.tolist(), strict=True):
            gate, first, second, target = row
            if gate >= Gate.RY:
                getattr(made, Gate(gate).spelling)(angle, target)
            elif second >= 0:
                made.mcx({first, second}, target)
            elif first >= 0:
                made.cx(first, target)
            else:
                getattr(made, Gate(gate).spelling)(target)
    for wire in range(shared, circuit.qubits):
        made.set_circuit_qubit_ancillary(wire)
    return made


def _answer(problem: Problem) -> Iterator[str]:
    """Each side's ancillas get wires that the other leaves idle, so equality makes them clean."""
    from mqt import qcec

    shared, (ours, theirs) = len(problem.a.ports.outputs), _ancillas(problem)
    width = shared + ours + theirs
    circuits = laid_out(problem.a, width, shared), laid_out(problem.b, width, shared + ours)
    results = qcec.verify(
        *(_computation(circuit, shared) for circuit in circuits),
        # This bounds squared amplitudes, once for each wire. The default lets 1e-5 pass.
        trace_threshold=(problem.tolerance / width) ** 2,
        # That checker rounds angles, and assumes that ancillas end at zero.
        run_zx_checker=False,
        # The simulations must not hold up the proof, even on one core.
        parallel=True,
        nthreads=2,
        seed=1,
    )
    yield results.equivalence.name


def _ancillas(problem: Problem) -> tuple[int, int]:
    return len(problem.a.ports.clean), len(problem.b.ports.clean)


def _obstacle(problem: Problem) -> str | None:
    if problem.has_garbage or problem.inputs > len(problem.a.ports.outputs):
        return "MQT QCEC is not used where there is garbage, or fewer outputs than inputs"
    if problem.tolerance < MIN_TOLERANCE:
        return f"MQT QCEC is not used below a tolerance of {MIN_TOLERANCE:g}"
    wires = len(problem.a.ports.outputs) + sum(_ancillas(problem))
    if problem.gates > MAX_GATES or not 0 < wires <= MAX_WIRES:
        return f"MQT QCEC is given at most {MAX_GATES:,} gates, on 1 to {MAX_WIRES:,} wires"
    return None


def ask_qcec(problem: Problem, deadline: float) -> Finding:
    """Only a proof counts as equivalence, and only a replayed input as a difference."""
    if obstacle := _obstacle(problem):
        return Finding("undecided", "qcec", obstacle)
    try:
        from mqt.qcec import __version__
    except ImportError:
        hint = "MQT QCEC may decide this, and pip install 'revcomp[qcec]' adds it"
        return Finding("undecided", "qcec", hint)
    name, seconds = f"MQT QCEC {__version__}", deadline - time.monotonic()
    try:
        [word] = until(deadline, partial(_answer, problem))
    except TimeoutError:
        return Finding("undecided", "qcec", f"{name} did not finish in {max(seconds, 0):.2g} s")
    except (ChildProcessError, RuntimeError, ValueError) as error:
        return Finding("undecided", "qcec", f"{name} failed: {' '.join(str(error).split()):.200}")
    if word in _PROOFS:
        checked = f"{name} proved with decision diagrams that the circuits have the same matrix."
        return Finding("equivalent", "qcec", checked)
    said = f'{name} says "{word.replace("_", " ")}"'
    if word != "not_equivalent":
        return Finding("undecided", "qcec", said)
    # Its answer may rest on rounding errors, or on phases that a measurement hides.
    witness = np.random.default_rng(0).integers(0, 2, problem.inputs).tolist()
    claim = Finding("different", "qcec", f"{said}, and a replay of the gates confirms it.", witness)
    try:
        replayed = unitary.replay(problem, claim)
    except TooLargeError:
        return Finding("undecided", "qcec", f"{said}, but the circuits are too large to replay")
    return replayed or Finding("undecided", "qcec", f"{said}, which a replay did not confirm")
