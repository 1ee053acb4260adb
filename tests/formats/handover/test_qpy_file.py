import pytest
from qiskit import QuantumCircuit, qpy
from qiskit.circuit.library import HalfAdderGate
from qiskit_files import decoded, dumped, undumped
from samples import contents, marked_netlist

import revcomp
from revcomp import InputError
from revcomp.formats.handover.from_qiskit import from_qiskit


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.qpy"


def test_the_oldest_version_is_written_without_later_features(path):
    revcomp.save(marked_netlist(), path)
    assert path.read_bytes()[6] == qpy.QPY_COMPATIBILITY_VERSION
    assert not undumped(path).ancillas


def test_only_a_broken_file_is_called_damaged(path):
    source = QuantumCircuit(3)
    data = dumped(source, path).read_bytes()
    source.append(HalfAdderGate(1), range(3))
    for content, cause in [
        (dumped(source, path).read_bytes(), "Qiskit cannot rebuild .*HalfAdderGate"),
        (data[:6] + bytes([qpy.QPY_VERSION + 1]) + data[7:], "the file is QPY .* upgrade Qiskit"),
        (data[:6], "the file is damaged"),
        (data[:8], "the file is damaged"),
        (data[:60], "the file is damaged or cut short: [ -~]*$"),
    ]:
        path.write_bytes(content)
        with pytest.raises(InputError, match=rf"a\.qpy: {cause}"):
            decoded(path)


def test_measured_ands_are_read_back(path):
    revcomp.save(marked_netlist(), path, measure_ands=True)
    gates, registers, metadata = contents(marked_netlist())
    back = decoded(path)
    assert back.is_classical
    assert contents(back) == (gates, registers, metadata | {"declared_by": ["measured ANDs"]})


def cleared(*, turned=2, tested=0, value=1, gate="cz", controls=(0, 1), reset=2, held=False):
    circuit = QuantumCircuit(4, 2)
    if held:
        circuit.measure(3, 0)
    circuit.h(turned)
    circuit.measure(2, 0)
    with circuit.if_test((circuit.clbits[tested], value)):
        getattr(circuit, gate)(*controls)
    circuit.reset(reset)
    return circuit


@pytest.mark.parametrize(
    "change",
    [
        {"turned": 3},
        {"tested": 1},
        {"value": 0},
        {"gate": "cx"},
        {"controls": (0, 2)},
        {"reset": 3},
        {"held": True},
    ],
)
def test_only_the_whole_pattern_is_a_measured_and(change):
    assert from_qiskit(cleared(), "a").top.counts.unands == 1
    with pytest.raises(InputError, match=r"classical control|measured qubit|already holds"):
        from_qiskit(cleared(**change), "a")
