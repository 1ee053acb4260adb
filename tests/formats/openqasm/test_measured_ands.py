from dataclasses import replace
from pathlib import Path

import pytest
from feedback import loaded, worst_overlap
from samples import contents

import revcomp
from revcomp.netlist import Builder, Netlist
from revcomp.quantum import QuantumNetlist

SUFFIXES = (".qasm", ".qasm3", ".qpy")


@pytest.fixture(scope="module")
def netlist():
    """ANDs that are cleared in a forward and in an inverse call, and a register's name to avoid."""
    inner = Builder("ands", 3)
    inner.and_(inner.and_(0, 1), 2)
    ands = inner.finish()
    b = Builder("top", 4)
    with b.computed(lambda: b.call(ands, [0, 1, 2, *b.alloc(2)])):
        b.ccx(5, 0, 3)
    with b.computed(lambda: b.and_(2, 3)) as both:
        b.cx(both, 0)
    return Netlist(b.finish(), {"x": 3, "and_out": 1, "anc": 2})


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_qiskit_runs_the_file_as_the_unitary_and_we_read_its_marks(netlist, suffix, tmp_path):
    path = tmp_path / f"a{suffix}"
    revcomp.save(netlist, path, measure_ands=True)
    circuit = loaded(path)
    assert circuit.count_ops()["ccx"] == netlist.counts.toffoli_measured < netlist.counts.toffoli
    assert circuit.size() == QuantumNetlist.of(netlist, measure_ands=True).gate_count
    assert worst_overlap(circuit, netlist) == pytest.approx(1)
    back = revcomp.load(path)
    assert contents(back)[0] == contents(netlist)[0]
    assert back.registers == netlist.registers
    assert back.metadata == {"declared_by": ["measured ANDs"]}


def test_leaving_out_the_cz_is_noticed(netlist):
    circuit = revcomp.to_qiskit(netlist, measure_ands=True)
    assert worst_overlap(circuit, netlist) == pytest.approx(1)
    circuit.data = [step for step in circuit.data if step.name != "if_else"]
    assert worst_overlap(circuit, netlist) < 0.9


def test_clifford_t_expands_only_the_toffolis_that_remain(netlist):
    source = replace(QuantumNetlist.of(netlist), clifford_t=True)
    circuit = revcomp.to_qiskit(source, measure_ands=True)
    gates = circuit.count_ops()
    assert gates["t"] + gates["tdg"] == 7 * netlist.counts.toffoli_measured
    assert worst_overlap(circuit, netlist) == pytest.approx(1)


@pytest.mark.parametrize("suffix", [".rnl", ".real", ".tfc", ".qc"])
def test_other_formats_refuse(netlist, suffix, tmp_path):
    with pytest.raises(revcomp.InputError, match="--measure-ands needs a file that ends in"):
        revcomp.save(netlist, tmp_path / f"a{suffix}", measure_ands=True)
    assert not list(tmp_path.iterdir())


def test_each_verb_writes_as_many_toffolis_as_it_counts(cli):
    small = "--p 3 --m 3 --n 2"
    cli(f"compile {small} -o a.rnl")
    cli(f"instance {small} -o opi.json")
    for verb in (f"compile {small} -o", "convert a.rnl", "sampler --instance opi.json -o"):
        row = cli(f"{verb} b.qasm --measure-ands --json").json
        assert loaded(Path("b.qasm")).count_ops()["ccx"] == row["toffoli_measured"] < row["toffoli"]
