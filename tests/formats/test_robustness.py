"""Every reader on damaged and oversized files, and every writer on a failing disk."""

import errno
import os
import random
import re
import subprocess
import sys
import warnings
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from unittest.mock import Mock

import pytest
from samples import contents, marked_netlist

import revcomp
from revcomp import InputError, files
from revcomp.errors import InputWarning, TooLargeError
from revcomp.formats.table import FORMATS
from revcomp.netlist import Builder, Netlist
from revcomp.opi.instances import load_instance, random_instance, save_instance
from revcomp.verification.sharding.checkpoint import check_checkpoint

TEXT_FORMATS = [".qasm", ".qasm3", ".real", ".tfc", ".qc"]
WORDS = [b"", b"0", b"-1", b"9" * 19, b"9" * 5000, b"1e999", b"NaN", b"null", b"[]", b"{}"]
WORDS += [b"true", b'"\\ud800"', b"\xff", b"\0", b"\x1b[2J", "²".encode(), b"\n", b"anc"]
SMALL = "--p 3 --m 3 --n 1"


def damaged(data, count):
    """Copies of `data`, each cut short or with a bit, a word or a line changed."""
    rng = random.Random(0)
    for _ in range(count):
        kind, at = rng.randrange(6), rng.randrange(len(data))
        if kind == 0:
            yield data[:at]
        elif kind == 1:
            yield data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :]
        elif kind == 2:
            lines = data.split(b"\n")
            lines[rng.randrange(len(lines))] = rng.choice(lines)
            yield b"\n".join(lines)
        else:
            word = rng.choice(list(re.finditer(rb'"\w+"|\w+', data)))
            yield data[: word.start()] + rng.choice(WORDS) + data[word.end() :]


def count_refusals(path, read, count):
    refused = 0
    for data in damaged(path.read_bytes(), count):
        path.write_bytes(data)
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                read(path)
        except InputError as error:
            assert path.name in str(error) and "\n" not in str(error) and len(str(error)) < 500
            refused += 1
    return refused


@pytest.mark.parametrize("suffix", [".rnl", *TEXT_FORMATS])
def test_a_damaged_circuit_is_refused_or_usable(tmp_path, suffix):
    def use(path):
        circuit = revcomp.load(path)
        with suppress(InputError):
            revcomp.cost(circuit)
        with suppress(InputError):
            revcomp.save(circuit, tmp_path / "copy.qasm3")

    revcomp.save(marked_netlist(), tmp_path / f"a{suffix}")
    assert count_refusals(tmp_path / f"a{suffix}", use, 120) > 48


def test_a_damaged_quipper_file_is_refused_or_read(tmp_path):
    (tmp_path / "a.quipper").write_text(
        'Inputs: 0:Qbit, 1:Qbit\nQInit1(2)\nSubroutine(x2)["f", shape "Q"]* (2) -> (2) '
        "with controls=[-0]\nQTerm0(2)\nQMeas(1)\nOutputs: 1:Cbit, 0:Qbit\n"
        'Subroutine: "f"\nShape: "Q"\nControllable: yes\nInputs: 0:Qbit\n'
        'QRot["R(2pi/%)",4](0)\nOutputs: 0:Qbit\n'
    )
    assert count_refusals(tmp_path / "a.quipper", revcomp.load, 300) > 200


def test_a_damaged_qpy_file_is_refused_or_read(tmp_path):
    revcomp.save(marked_netlist(), tmp_path / "a.qpy")
    assert count_refusals(tmp_path / "a.qpy", revcomp.load, 1) == 1


def test_a_damaged_instance_is_refused_or_read(tmp_path):
    save_instance(random_instance(7, 6, 3, seed=0), tmp_path / "a.json")
    assert count_refusals(tmp_path / "a.json", load_instance, 300) > 200


def test_a_damaged_checkpoint_is_refused(cli):
    assert cli(f"verify {SMALL} --checkpoint a.json").status == 0
    assert count_refusals(Path("a.json"), lambda path: check_checkpoint(path, True), 100) > 90


def test_odd_metadata_gets_no_traceback_from_any_verb(cli):
    good = revcomp.compile_circuit(revcomp.Params(2, 2, 1))
    odd = [None, True, -1, 10**30, 1.5, "\ud800", [], [[1]], {"a": {}}]
    params, rng = good.metadata["params"], random.Random(0)
    changes = [{key: value} for key in [*good.metadata, "ports", "stages"] for value in odd]
    changes += [{"params": params | {key: value}} for key in params for value in odd]
    verbs = ["cost a.rnl --stages", "verify a.rnl", "convert a.rnl a.real", "equiv a.rnl a.rnl"]
    statuses = set()
    for change, verb in rng.sample(list(product(changes, verbs)), 16):
        revcomp.save(replace(good, metadata={**good.metadata, **change}), "a.rnl")
        result = cli(verb)
        assert result.status != 2 or (result.out, result.err.count("\n")) == ("", 1)
        statuses.add(result.status)
    assert {0, 2} <= statuses


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_JSON_VALUES", "4 values"), ("MAX_JSON_CONTAINERS", "4 lists")]
)
def test_json_is_counted_before_it_is_parsed_or_written(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(files, limit, 4)
    (tmp_path / "a.json").write_text('{"sets": [[], [], [], [], [], and then no JSON')
    with pytest.raises(TooLargeError, match=cause):
        load_instance(tmp_path / "a.json")
    with pytest.raises(TooLargeError, match=cause):
        save_instance(random_instance(7, 6, 3, seed=0), tmp_path / "b.json")
    with pytest.raises(TooLargeError, match=cause):
        revcomp.save(replace(marked_netlist(), metadata={"a": [[]] * 5}), tmp_path / "b.qasm")


def test_a_few_bytes_cannot_ask_for_gigabytes(cli, monkeypatch):
    Path("wide.qasm").write_text("OPENQASM 2.0; qreg q[1000001];")
    assert "qubits for Qiskit or PyZX are past the limit" in cli("convert wide.qasm a.qpy").err
    params = {"p": 2**61 - 1, "m": 10**7, "n": 5}
    revcomp.save(replace(marked_netlist(), metadata={"params": params}), "a.rnl")
    assert "10,000,000 points in so narrow a circuit" in cli("verify a.rnl").err
    monkeypatch.setattr("revcomp.formats.lines.reader.MAX_WIRES", 2)
    Path("a.tfc").write_text(".v a,b,c\nBEGIN\nEND\n")
    assert "a.tfc:1: 3 wires are past the limit of 2" in cli("cost a.tfc").err


CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
from revcomp.cli import main
for line in sys.argv[1:]:
    print(int(main(line.split())))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs sparse files and a cap on memory")
@pytest.mark.slow
def test_every_reader_refuses_a_huge_file_under_a_memory_cap(tmp_path):
    # One suffix for each reader: the other text formats share these.
    suffixes = [".rnl", ".qpy", ".qasm", ".real", ".quipper"]
    lines = [f"cost huge{suffix}" for suffix in suffixes]
    lines += ["cost --instance huge.json", f"verify {SMALL} --checkpoint huge.json --resume"]
    for suffix in [*suffixes, ".json"]:
        with open(tmp_path / f"huge{suffix}", "wb") as stream:
            stream.write(b"QISKIT")
            stream.truncate(2**32)
    command = [sys.executable, "-c", CAPPED, *lines]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.stdout.split() == ["2"] * len(lines)
    for message in result.stderr.splitlines():
        assert re.match(r"error: huge\.\w+:.* (may have|first bytes are wrong)", message)


@pytest.mark.parametrize("suffix", TEXT_FORMATS)
def test_names_cannot_add_gates_to_a_file(tmp_path, suffix):
    name = "a\nx anc[0];\nt1 0 */ } //\r\u2028#"
    netlist = marked_netlist()
    top = Builder(name, netlist.qubits)
    top.call(netlist.top, range(netlist.qubits))
    named = Netlist(top.finish(), {name: 3, "out": 1, "anc": 1}, {name: name})
    revcomp.save(named, tmp_path / f"a{suffix}")
    assert contents(revcomp.load(tmp_path / f"a{suffix}")) == contents(named)


def test_a_name_that_qiskit_cannot_hold_is_refused(tmp_path):
    netlist = replace(marked_netlist(), registers={"\ud800": 4, "anc": 1})
    with pytest.raises(InputError, match="valid Unicode"):
        revcomp.save(netlist, tmp_path / "a.qpy")


WRITERS = [
    *((f"convert source.rnl out{suffix}", f"out{suffix}") for suffix in FORMATS),
    (f"instance {SMALL} -o out.json", "out.json"),
    ("cost source.rnl --plot out.svg", "out.svg"),
]


@pytest.mark.parametrize(("line", "output"), WRITERS, ids=[output for _, output in WRITERS])
def test_every_writer_keeps_the_earlier_file(cli, monkeypatch, line, output):
    revcomp.save(marked_netlist(), "source.rnl")
    Path(output).write_text("earlier")
    for owner, step, failure, status in [
        (os, "fsync", KeyboardInterrupt(), 130),
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), 2),
        (Path, "replace", OSError(errno.EACCES, "Permission denied"), 2),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(owner, step, Mock(side_effect=failure))
            result = cli(line)
        assert (result.status, result.out, result.err.count("\n")) == (status, "", 1)
        assert Path(output).read_text() == "earlier"
        assert sorted(os.listdir()) == [output, "source.rnl"]


def test_an_unwritable_folder_keeps_the_earlier_file(cli, tmp_path):
    Path("out.qasm").write_text("earlier")
    tmp_path.chmod(0o500)
    try:
        if os.access(tmp_path, os.W_OK):
            pytest.skip("this user can write to any folder")
        result = cli(f"compile {SMALL} -o out.qasm")
    finally:
        tmp_path.chmod(0o700)
    assert (result.status, result.err) == (2, "error: cannot write out.qasm: Permission denied\n")
    assert Path("out.qasm").read_text() == "earlier"


def test_a_closed_pipe_for_notes_leaves_the_status():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([sys.executable, "-m", "revcomp", "no-such-verb"], stderr=writer)
    os.close(writer)
    assert result.returncode == 2
