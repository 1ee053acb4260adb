"""A definition is a controlled NOT by its body, and never by its name."""

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, synthesis
from samples import gate_list

from revcomp import Netlist, load

CONTROLS = 17


@pytest.fixture
def applied(tmp_path):
    def read(body, name="mcx", dumps=qasm2.dumps):
        body = body.copy(name)
        circuit = QuantumCircuit(body.num_qubits)
        circuit.append(body.to_gate(), circuit.qubits)
        (tmp_path / "a.qasm").write_text(dumps(circuit))
        return load(tmp_path / "a.qasm")

    return read


def qiskits_body(controls):
    circuit = QuantumCircuit(controls + 1)
    circuit.mcx(list(range(controls)), controls)
    return circuit.decompose()


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
@pytest.mark.parametrize("make", [qiskits_body, synthesis.synth_mcx_noaux_v24])
def test_qiskits_wide_bodies_are_toffolis(applied, tmp_path, dumps, make):
    operands = ",".join(f"q[{wire}]" for wire in range(CONTROLS + 1))
    text = f"qubit[{CONTROLS + 1}] q; ctrl({CONTROLS}) @ x {operands};"
    (tmp_path / "b.qasm").write_text(text)
    found = applied(make(CONTROLS), dumps=dumps)
    assert gate_list(found.top) == gate_list(load(tmp_path / "b.qasm").top)


@pytest.mark.parametrize("controls", [6, CONTROLS])
@pytest.mark.parametrize("fault", ["first", "last", "more", "angle", "wires", "all"])
@pytest.mark.slow
def test_a_wrong_body_is_read_as_under_any_other_name(applied, controls, fault):
    body = qiskits_body(controls)
    if fault in ("first", "last"):
        del body.data[0 if fault == "first" else -1]
    elif fault == "more":
        body.t(0)
    elif fault == "angle":
        at = next(at for at, item in enumerate(body.data) if item.params)
        gate = body[at].operation.base_class(body[at].params[0] + 1e-7)
        body.data[at] = body[at].replace(operation=gate)
    elif fault == "wires":
        body = body.reverse_bits()
    else:
        body.clear()
        body.h(controls)
    named, other = applied(body), applied(body, "other")
    assert not isinstance(named, Netlist)
    assert [g.rows.tolist() for g in named.flat_gates()] == [
        g.rows.tolist() for g in other.flat_gates()
    ]
