import hashlib
import json
import re
import struct
import subprocess
import sys
import zlib
from dataclasses import replace

import pytest
from feedback import loaded, worst_overlap
from places import DATA
from samples import contents
from sums import summed_netlist, with_idle_claim

import revcomp
from revcomp.errors import InputError
from revcomp.formats.reading.declarations import with_origin
from revcomp.netlist import Builder, Netlist
from revcomp.quantum import QuantumNetlist

VERSION_2 = DATA / "version2.rnl"
NETLIST = summed_netlist()


def claims(netlist):
    return [module.sums for module in netlist.top.hierarchy()]


def test_version_2_always_opens_and_is_written_only_for_claims(tmp_path):
    read = revcomp.load(VERSION_2)
    assert (contents(read), claims(read)) == (contents(NETLIST), claims(NETLIST))
    assert read.counts == NETLIST.counts
    for name in "version1.rnl", "version2.rnl":
        revcomp.convert(DATA / name, tmp_path / name)
        assert (tmp_path / name).read_bytes()[:56] == (DATA / name).read_bytes()[:56]


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        (b",0,2]", "a sum controls a Toffoli"),
        (b",4,1]", "a sum controls a Toffoli"),
        (b",4,9]", "consecutive wires below 6"),
        (b",-42]", "malformed"),
    ],
)
def test_a_false_claim_in_a_file_is_refused(claim, cause, tmp_path):
    data = VERSION_2.read_bytes()
    content = zlib.decompress(data[56:]).replace(b"],4,2]", b"]" + claim, 1)
    digest = struct.pack("32s", hashlib.sha256(content).digest())
    (tmp_path / "a.rnl").write_bytes(data[:24] + digest + zlib.compress(content))
    with pytest.raises(InputError, match=cause):
        revcomp.load(tmp_path / "a.rnl")


@pytest.mark.parametrize("suffix", [".qasm", ".qasm3", ".qpy", ".real"])
def test_other_formats_drop_the_claims_and_count_more(suffix, tmp_path):
    revcomp.save(NETLIST, tmp_path / f"a{suffix}")
    counts = revcomp.load(tmp_path / f"a{suffix}").counts
    assert counts.toffoli == 21 >= counts.toffoli_measured >= 19


def exported(circuit, path):
    revcomp.save(circuit, path, measure_ands=True)
    return loaded(path)


@pytest.mark.parametrize("suffix", [".qasm", ".qasm3", ".qpy"])
def test_measurements_erase_the_sums_and_our_reader_says_why_it_stops(suffix, tmp_path):
    circuit = exported(NETLIST, tmp_path / f"a{suffix}")
    assert circuit.count_ops()["ccx"] == NETLIST.counts.toffoli_measured == 12
    assert len(circuit.data) == QuantumNetlist.of(NETLIST, measure_ands=True).gate_count
    assert worst_overlap(circuit, NETLIST) == pytest.approx(1)
    with pytest.raises(InputError, match="erased by measurement"):
        revcomp.load(tmp_path / f"a{suffix}")


def test_no_correction_can_be_dropped(tmp_path):
    circuit = exported(NETLIST, tmp_path / "a.qasm")
    places = [i for i, step in enumerate(circuit.data) if step.name in ("if_else", "cz")]
    assert len(places) == 21 - 12 + 1
    for place in places:
        broken = circuit.copy_empty_like()
        for step in circuit.data[:place] + circuit.data[place + 1 :]:
            broken.append(step.operation, step.qubits, step.clbits)
        assert worst_overlap(broken, NETLIST) < 0.99


@pytest.mark.parametrize("reduced", [False, True])
def test_clifford_t_files_spell_out_only_what_is_paid_for(reduced, tmp_path):
    source = QuantumNetlist.of(NETLIST, measure_ands=True)
    source = revcomp.reduce_t(source) if reduced else replace(source, clifford_t=True)
    circuit, cost = exported(source, tmp_path / "a.qasm"), revcomp.cost(source)
    found = circuit.count_ops()
    assert "ccx" not in found and found["if_else"] == cost.toffoli == 9
    assert len(circuit.data) == source.gate_count
    assert found["t"] + found["tdg"] == cost.t_measured == 7 * 12
    assert worst_overlap(circuit, NETLIST) == pytest.approx(1)


@pytest.mark.slow
def test_a_clifford_t_sampler_reports_the_t_gates_of_its_measured_file(tmp_path):
    def run(words):
        command = [sys.executable, "-m", "revcomp", *words.split()]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout

    run("instance --field 4 --m 4 --n 3 --seed 1 -o i.json")
    row = run("sampler --instance i.json --gates clifford+t --measure-ands -o s.qasm --json")
    text = (tmp_path / "s.qasm").read_text()
    assert json.loads(row)["t_measured"] == len(re.findall(r"^t(dg)? ", text, re.MULTILINE))


def test_reduce_t_spares_the_sums_that_will_be_measured():
    b = Builder("leaf", 4)
    b.ccx(0, 1, 2)
    b.ccx(0, 1, 3)
    leaf, b = b.finish(), Builder("sum", 4)
    b.call(leaf, range(4))
    summed, b = b.finish(sums=[2, 3]), Builder("top", 4)
    with b.computed(lambda: b.call(summed, [0, 1, *b.alloc(2)])):
        b.call(leaf, [4, 5, 2, 3])
    netlist = Netlist(b.finish(), {"x": 4, "anc": 2})
    unitary = revcomp.cost(revcomp.reduce_t(netlist))
    measured = revcomp.cost(revcomp.reduce_t(QuantumNetlist.of(netlist, measure_ands=True)))
    assert unitary.toffoli == 0 and unitary.t_count < 3 * 14
    assert (measured.toffoli, measured.t_measured) == (2, 14 + unitary.t_count // 3)


def test_equiv_checks_the_sums_of_a_circuit_that_was_measured():
    for wire, verdict in (6, "equivalent"), (4, "different"):
        claimed = with_idle_claim(NETLIST, 0, [0, 1], wire)
        measured = replace(claimed, metadata=with_origin({}, "measured ANDs"))
        assert revcomp.check_equivalence(measured, NETLIST).verdict == verdict
