"""Quantum constructions and the sparse simulator, against Qiskit's dense linear algebra."""

import math
import subprocess
import sys

import numpy as np
import pytest
from qiskit.circuit.library import CCXGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, Statevector

import revcomp
from revcomp import Instance
from revcomp.quantum import Gate, QuantumNetlist, Sketch, clifford_t
from revcomp.quantum.decomposition import block_of
from revcomp.quantum.sparse import SparseSimulator
from revcomp.quantum.state import State
from revcomp.sampler import fourier, local, preparation


def whole(block, **options):
    return QuantumNetlist(block, {"q": block.width}, **options)


def circuit_of(block, **options):
    return revcomp.to_qiskit(whole(block, **options))


def up_to_phase(found, wanted):
    """The operator-norm distance, at the best global phase."""
    overlap = np.vdot(wanted, found)
    return np.linalg.norm(found - wanted * overlap / abs(overlap), 2)


def dft(p):
    return np.exp(-2j * np.pi * np.outer(range(p), range(p)) / p) / math.sqrt(p)


@pytest.mark.parametrize("seed", range(8))
def test_the_sparse_simulator_agrees_with_statevector(seed):
    inner = block_of(random_circuit(4, 5, 3, seed=seed), "inner")
    outer, rng = Sketch("outer", 11), np.random.default_rng(seed)
    outer.call(block_of(random_circuit(11, 3, 3, seed=seed), "wide"), range(11))
    for inverse in (False, True, False):
        outer.call(inner, rng.permutation(11)[:4], inverse=inverse)
    for _ in range(30):
        outer.gate(Gate.CCX, *rng.permutation(11)[:3].tolist())
    state, block = State(), outer.finish()
    SparseSimulator().apply(state, whole(block).whole())
    found = np.zeros(2**11, complex)
    found[state.read(range(11))] = state.amplitudes
    assert np.allclose(found, Statevector(circuit_of(block)).data, atol=1e-11)


def test_a_qiskit_circuit_keeps_its_unitary():
    source = random_circuit(4, 8, 4, seed=5)
    assert Operator(circuit_of(block_of(source, "copy"))).equiv(Operator(source))


@pytest.mark.parametrize("count", [*range(2, 20), 67, 521])
def test_uniform(count):
    found = Statevector(circuit_of(preparation.uniform(count))).data
    assert np.allclose(found, (np.arange(len(found)) < count) / math.sqrt(count), atol=1e-13)


@pytest.mark.parametrize("k", range(4))
def test_dicke_states(k):
    sampler = revcomp.build_sampler(revcomp.random_instance(7, 6, 5, 1), ell=3)
    stage, first = sampler.stages["dicke"], sampler.wires("anc").start
    # The stage touches only the ancillas, which begin with the weight and the support.
    sketch = Sketch("dicke", stage.width - first)
    for part in stage.parts:
        sketch.call(part.callee, part.wires - first)
    block = sketch.finish()
    found = Statevector.from_int(k, 2**block.width).evolve(circuit_of(block)).data
    wanted = [i % 4 == 0 and i < 256 and i.bit_count() == k for i in range(len(found))]
    assert np.allclose(found, np.array(wanted) / math.sqrt(math.comb(6, k)), atol=1e-13)


@pytest.mark.parametrize("p", [2, 3, 5, 7, 11, 13, 17, 31, 37, 61])
def test_the_exact_qft(p):
    found = Operator(circuit_of(fourier.exact_qft(p))).data
    wanted = np.eye(len(found), dtype=complex)
    wanted[:p, :p] = dft(p)
    assert up_to_phase(found, wanted) < 1e-12


def columns(block, inputs, wires):
    """What a block makes of some basis states, on the strings within `wires` and any others."""
    state = State.batch(len(inputs))
    state.write(range(wires), inputs)
    SparseSimulator().apply(state, whole(block).whole())
    others = sorted(wire for wire in state.slots if wire >= wires)
    strings = np.concatenate(
        [np.arange(2**wires), state.read([*range(wires), *others]).astype(int)]
    )
    _, rows = np.unique(strings, return_inverse=True)
    found = np.zeros((rows.max() + 1, len(inputs)), complex)
    found[rows[2**wires :], state.tags] = state.amplitudes
    return found


@pytest.mark.parametrize(("p", "error"), [(2, 0.3), (3, 0.12), (5, 0.3)])
def test_the_approximate_qft_is_within_its_error(p, error):
    found = columns(fourier.approximate_qft(p, error), range(p), (p - 1).bit_length())
    wanted = np.zeros_like(found)
    wanted[:p] = dft(p)
    assert up_to_phase(found, wanted) <= error


def test_the_approximate_qft_grows_polynomially_in_the_logarithms():
    small, large = fourier.approximate_qft(251, 1e-2), fourier.approximate_qft(65521, 1e-4)
    assert large.counts.total() < 4.5 * small.counts.total()


@pytest.mark.parametrize("size", [1, 3, 5, 6, 10])
def test_both_routes_give_the_controlled_fourier_state(size):
    members = tuple(sorted(3 * i % 11 for i in range(size)))
    instance = Instance(11, 1, (1, 2), ((0,), members))
    density = size / 11
    values = (np.isin(range(11), members) - density) / math.sqrt(density * (1 - density))
    wanted = np.zeros((32, 2), complex)
    wanted[0, 0], wanted[1:22:2, 1] = 1, np.fft.fft(values) / 11
    oracle = revcomp.compile_oracle(instance).top
    for blocks in (
        local.direct_states(instance),
        local.oracle_states(instance, oracle, fourier.exact_qft(11)),
    ):
        assert up_to_phase(columns(blocks[1], [0, 1], 5), wanted) < 1e-11


def test_statevector_agrees_on_the_oracle_route():
    instance = Instance(3, 1, (1, 2), ((0,), (0, 1)))
    oracle = revcomp.compile_oracle(instance).top
    block = local.oracle_states(instance, oracle, fourier.exact_qft(3))[1]
    wanted = np.zeros(2**block.width, complex)
    wanted[0], wanted[1:6:2] = 1, np.fft.fft([1, 1, -2]) / math.sqrt(18)
    start = Statevector.from_label("0" * (block.width - 1) + "+")
    assert start.evolve(circuit_of(block)).equiv(wanted / math.sqrt(2))


@pytest.mark.parametrize("error", [1e-2, 1e-7])
def test_clifford_t_synthesis_is_within_its_error(error):
    block = fourier.exact_qft(3)
    (discrete,) = clifford_t.synthesised([block], error)
    assert clifford_t.rotations(discrete) == 0
    assert 0 < up_to_phase(*(Operator(circuit_of(b)).data for b in (discrete, block))) <= error


def test_rotations_of_many_sizes_are_synthesised():
    rng = np.random.default_rng(0)
    for error in (1e-2, 1e-2, 1e-4, 1e-12):
        sketch = Sketch("turns", 1)
        for angle in rng.uniform(-7, 7, 8) * rng.choice([1, 0.01], 8):
            sketch.gate(rng.choice([Gate.RY, Gate.RZ]), 0, angle=angle)
        blocks = [sketch.finish(), *clifford_t.synthesised([sketch.finish()], 8 * error)]
        assert up_to_phase(*(Operator(circuit_of(block)).data for block in blocks)) <= 8 * error


def test_a_synthesis_that_misses_its_tolerance_is_refused(monkeypatch):
    from qiskit.synthesis import gridsynth_rz

    monkeypatch.setattr("qiskit.synthesis.gridsynth_rz", lambda a, e: gridsynth_rz(a + 1e-9, e))
    sketch = Sketch("turn", 1)
    sketch.gate(Gate.RZ, 0, angle=0.4321)
    with pytest.raises(revcomp.InputError, match=r"misses the angle 0\.4321 by .*e-10"):
        clifford_t.synthesised([sketch.finish()], 1e-10)


def test_the_seven_t_toffoli():
    sketch = Sketch("toffoli", 3)
    sketch.gate(Gate.CCX, 0, 1, 2)
    assert Operator(circuit_of(sketch.finish(), clifford_t=True)) == Operator(CCXGate())


@pytest.mark.slow
def test_a_sequence_does_not_depend_on_those_made_before_it():
    script = """
import sys
from revcomp.quantum.clifford_t import _z_rotation
cases = [(0.1 + k / 37, 10 ** (-3 - k % 7)) for k in range(40)][:: int(sys.argv[1])]
print(sorted((case, _z_rotation(*case)) for case in cases))
"""
    forward, backward = (
        subprocess.check_output([sys.executable, "-c", script, step]) for step in ("1", "-1")
    )
    assert forward == backward
