"""Qualtran's own counts and simulators on our bloqs. The slow tests need the extra `qualtran`."""

import random
from collections import Counter

import numpy as np
import pytest

import revcomp
from revcomp import Params, compile_circuit, ir, to_bloq
from revcomp.netlist.erasure import Erasures

slow = pytest.mark.slow
SMALL = Params(3, 3, 2)


def counted(bloq):
    from qualtran.resource_counting import QECGatesCost, get_cost_value

    return get_cost_value(bloq, QECGatesCost())


def toffolis(bloq):
    counts = counted(bloq)
    return counts.toffoli + counts.and_bloq


def test_without_qualtran_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setattr("revcomp.errors.find_spec", lambda name: None)
    with pytest.raises(revcomp.InputError, match=r"revcomp\[qualtran\]"):
        to_bloq(compile_circuit(SMALL))


@slow
@pytest.mark.parametrize(
    ("params", "part"),
    [
        (Params(7, 7, 5), "indexer"),
        (Params(7, 7, 5), "streamed"),
        (Params(field=64, m=63, n=20), "decoder"),
        (Params(field=64, m=63, n=20), "streamed"),
        (Params(521, 520, 256, ell=128, sigma=128, padding="tight"), "streamed"),
        (Params(521, 520, 325, ell=164), "indexer"),
    ],
    ids=str,
)
def test_qualtran_counts_our_toffolis_and_qubits(params, part):
    from qualtran.resource_counting import QubitCount, get_cost_value

    netlist = compile_circuit(params, part=part)
    bloq = to_bloq(netlist)
    assert toffolis(bloq) == netlist.counts.toffoli_measured
    assert get_cost_value(bloq, QubitCount()) == netlist.qubits
    widths = {register.name: register.total_bits() for register in bloq.signature}
    assert widths == params.register_widths(part)
    if not netlist.kinds:
        assert toffolis(bloq.adjoint()) == netlist.counts.unmarked + netlist.counts.unands
        assert counted(bloq).measurement == Erasures().of(netlist.top, False)


@slow
@pytest.mark.parametrize("layout", ["paper", "streamed"])
@pytest.mark.parametrize("field", [7, 8])
def test_qualtran_counts_a_sampler(field, layout):
    instance = revcomp.random_instance(field=field, m=6, n=3, seed=1)
    sampler = revcomp.build_sampler(instance, layout=layout, gates="gradient")
    ours, bloq = revcomp.sampler_cost(sampler).to_dict(), to_bloq(sampler)
    assert (toffolis(bloq), counted(bloq).t) == (ours["toffoli_measured"], ours["t_bare"])


@slow
@pytest.mark.parametrize(("field", "part"), [(5, "indexer"), (4, "streamed"), (8, "decoder")])
def test_each_decomposition_is_valid_and_has_the_calls_that_were_counted(field, part):
    from qualtran.bloqs.basic_gates import ZeroEffect, ZeroState
    from qualtran.bloqs.bookkeeping import Join, Split
    from qualtran.testing import assert_valid_bloq_decomposition

    from revcomp.formats.handover.bloqs import ModuleBloq

    netlist = compile_circuit(Params(field=field, m=3, n=2), part=part)
    modules = [bloq for bloq in to_bloq(netlist).call_graph()[0] if isinstance(bloq, ModuleBloq)]
    assert {bloq.circuit for bloq in modules} == set(netlist.top.hierarchy())
    for bloq in modules:
        inside = [each.bloq for each in assert_valid_bloq_decomposition(bloq).bloq_instances]
        gates = [b for b in inside if not isinstance(b, ZeroEffect | ZeroState | Join | Split)]
        assert Counter(gates) == bloq.bloq_counts()


@slow
@pytest.mark.parametrize(
    ("params", "part"), [(SMALL, "indexer"), (Params(field=4, m=3, n=2), "streamed")]
)
def test_qualtran_simulates_what_the_specification_says(params, part):
    from revcomp.verification.promise import promised_state
    from revcomp.verification.specification import expected_registers

    bloq, rng = to_bloq(compile_circuit(params, part=part)), random.Random(1)
    for _ in range(3):
        error = revcomp.reference.random_error(params, params.ell, rng)
        state = promised_state(params, error, rng.getrandbits(params.m * params.bits), 0)
        if part == "indexer":
            state = dict.fromkeys(params.register_widths(part), 0) | {"syn": state["syn"], "hit": 1}
        ends = dict(zip(state, bloq.call_classically(**state), strict=True))
        assert ends.items() >= expected_registers(params, part, state).items()
        assert bloq.adjoint().call_classically(**ends) == tuple(state.values())


@slow
def test_registers_wider_than_a_machine_word():
    wide = ir.UInt(70)
    bloq = to_bloq(revcomp.lower(ir.trace(lambda a, bb: a + bb, a=wide, bb=wide)))
    assert bloq.call_classically(a=2**69, bb_=3**40, out=0)[-1] == 2**69 + 3**40


@slow
def test_rotations_and_phases_have_the_matrix_of_qiskit(tmp_path):
    from qiskit import qasm2
    from qiskit.quantum_info import Operator

    gates = (
        "h q[0]; ry(0.3) q[1]; t q[0]; ccx q[0],q[1],q[2]; sdg q[2]; rz(1.1) q[1]; cx q[2],q[0];"
    )
    (path := tmp_path / "a.qasm").write_text(f'OPENQASM 2.0;include "qelib1.inc";qreg q[3];{gates}')
    bloq, wanted = to_bloq(revcomp.load(path)), Operator(qasm2.load(path))
    assert wanted.equiv(bloq.tensor_contract())
    assert np.allclose(bloq.adjoint().tensor_contract(), bloq.tensor_contract().conj().T)


@slow
def test_too_large_a_decomposition_is_refused(monkeypatch):
    monkeypatch.setattr("revcomp.formats.handover.bloqs.MAX_BLOQ_CONNECTIONS", 5)
    with pytest.raises(revcomp.TooLargeError, match="connections"):
        to_bloq(compile_circuit(SMALL)).decompose_bloq()
