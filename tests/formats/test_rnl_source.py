import hashlib
import json
import pickle
import random
import struct
import subprocess
import sys
import zlib
from dataclasses import replace

import numpy as np
import pytest
from places import DATA

import revcomp
from revcomp import InputError, TooLargeError, checksum, ir, load, save
from revcomp.errors import InputWarning
from revcomp.netlist import limits
from revcomp.quantum import QuantumNetlist
from revcomp.verification.lowering.identity import same_program
from revcomp.verification.lowering.proof import prove_lowering

VERSION_4 = DATA / "version4.rnl"
PARAMS = revcomp.Params(5, 4, 3)


def mixed(a, k):
    return ir.select(k < 3, ir.dot(a, a), ir.lookup([1, 4, 2], k, ir.Field(7)))


def wide(x):
    return (x ^ 2**69 + 5) + 2**40


@pytest.fixture(scope="module")
def small():
    return revcomp.lower(ir.trace(mixed, a=ir.Field(7)[2], k=ir.UInt(2)))


def parts_of(data):
    """The file before and after the source's entry, and the source, by docs/formats.md."""
    unpacker = zlib.decompressobj()
    unpacker.decompress(data[104:])
    content, size = zlib.decompress(unpacker.unused_data), struct.unpack("<I", data[60:64])[0]
    numbers = np.cumsum(np.frombuffer(content[size:], "<i4"))
    gates = data[104 : -len(unpacker.unused_data)]
    return data[:60], gates, json.loads(content[:size]), numbers


@pytest.fixture
def edited(small, tmp_path):
    """Loads the file after `edit(header, numbers)`, with a true digest."""
    save(small, path := tmp_path / "a.rnl")
    data = path.read_bytes()

    def load_edited(edit):
        start, gates, header, numbers = parts_of(data)
        edit(header, numbers)
        text = json.dumps(header).encode()
        content = text + np.diff(numbers, prepend=0).astype("<i4").tobytes()
        entry = struct.pack("<IQ", len(text), len(content)) + hashlib.sha256(content).digest()
        path.write_bytes(start + entry + gates + zlib.compress(content))
        return load(path)

    return load_edited


def test_version_4_always_opens_and_is_proved():
    netlist = load(VERSION_4)
    assert checksum(netlist) == VERSION_4.read_bytes()[24:56].hex()
    result = revcomp.verify(netlist, PARAMS, samples=2)
    assert (result.verdict, result.lowering) == ("sampled", "proved")


@pytest.mark.parametrize(
    "build",
    [
        lambda: revcomp.compile_circuit(PARAMS, part="streamed"),
        lambda: revcomp.compile_circuit(revcomp.Params(field=8, m=7, n=4), part="decoder"),
        lambda: revcomp.lower(ir.trace(wide, x=ir.UInt(70))),
    ],
)
def test_a_round_trip_keeps_the_source_and_the_checksum(build, tmp_path):
    netlist = build()
    save(netlist, tmp_path / "a.rnl")
    again = revcomp.convert(tmp_path / "a.rnl", tmp_path / "b.rnl")
    assert (tmp_path / "a.rnl").read_bytes() == (tmp_path / "b.rnl").read_bytes()
    assert checksum(again) == checksum(replace(netlist, source=None))
    assert same_program(again.source.program, netlist.source.program)
    assert again.source.program.kinds == netlist.source.program.kinds
    assert prove_lowering(again, ["syn"]) == prove_lowering(netlist, ["syn"])


def test_large_constants_survive_pickling_into_another_process():
    netlist = revcomp.lower(ir.trace(wide, x=ir.UInt(70)))
    script = (
        "import pickle, sys; print(pickle.load(sys.stdin.buffer).source.program.run(x=1)['out'])"
    )
    ran = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(netlist), capture_output=True, check=True
    )
    assert int(ran.stdout) == wide(1)


def test_other_gates_or_registers_lose_the_source(small):
    top = replace(small.top, ops=small.top.ops[::-1])
    renamed = {name.upper(): width for name, width in small.registers.items()}
    assert replace(small, top=top).source is None
    assert replace(small, registers=renamed).source is None
    assert replace(QuantumNetlist.of(small), top=top).classical().source is None
    assert QuantumNetlist.of(replace(small, metadata={})).classical().source is small.source


def test_a_source_past_the_limits_is_left_out_with_a_note(small, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SOURCE_BITS", 10)
    with pytest.warns(InputWarning, match="saved without their program"):
        save(small, tmp_path / "a.rnl")
    again = load(tmp_path / "a.rnl")
    assert (again.source, checksum(again)) == (None, checksum(small))


def test_a_damaged_source_fails_its_digest(tmp_path):
    data = VERSION_4.read_bytes()
    for faulty in data[:80], data[:-1], data + b"\0", data[:80] + bytes(4) + data[84:]:
        (tmp_path / "a.rnl").write_bytes(faulty)
        with pytest.raises(InputError, match="fails its checksum"):
            load(tmp_path / "a.rnl")


def appended(make):
    return lambda header, _: header["values"].extend(make(len(header["values"])))


def field(width, p):
    numbers = [["int", f"{number:x}"] for number in (width, p, 0)]
    return appended(lambda n: [*numbers, ["scalar", n, n + 1, n + 2]])


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda header, _: header.pop("idle"), "malformed header"),
        (lambda header, _: header["purposes"].pop(), "list of purposes"),
        (lambda header, _: header["registers"].pop(), "not the registers"),
        (lambda header, _: header["registers"][0].__setitem__(0, "z"), "other registers"),
        (lambda header, _: header["purposes"].__setitem__(-1, None), "no purpose"),
        (appended(lambda n: [["tuple", n]]), "reference to a value"),
        (appended(lambda n: [["pickle", "os.system"]]), "malformed value"),
        (field(4, 9), "no field"),
        (appended(lambda n: [["graph", "g", False, 0, 10**9, 0, 0]]), "shorter than"),
    ],
)
def test_a_malformed_source_is_refused(edited, edit, message):
    with pytest.raises(InputError, match=message):
        edited(edit)


@pytest.mark.parametrize(
    "edit",
    [
        appended(lambda n: [["tuple", *[n + i - 1] * 100] for i in range(6)]),
        appended(lambda n: [["tuple", n + i - 1] for i in range(9)]),
        appended(lambda n: [["graph", "g", False, 0, 0, 10**8, 0]]),
        appended(lambda n: [["int", "f" * 5000]]),
        field(10**9, 0),
        field(9689, 2**9689 - 1),
    ],
)
def test_a_short_source_that_stands_for_a_huge_one_is_refused(edited, edit):
    with pytest.raises(TooLargeError, match="past the limit"):
        edited(edit)


def test_a_changed_source_is_refused_or_runs_and_is_proved_only_if_it_means_the_same(small, edited):
    rng, outcomes = random.Random(0), set()
    states = {"a": np.indices((8, 8)).reshape(2, -1).T[:, None], "k": np.arange(4)}
    wanted = small.source.program.run(**states)["out"]

    def edit(header, numbers):
        if rng.random() < 0.5:
            numbers[rng.randrange(len(numbers))] += rng.choice([-2, -1, 1, 2, 2**30, -(2**30)])
            return
        record = rng.choice([each for each in header["values"] if isinstance(each, list)])
        others = [None, "3", -1, 1.5, [], *rng.choices(range(len(header["values"])), k=8)]
        record[rng.randrange(len(record))] = rng.choice(others)

    for _ in range(200):
        try:
            netlist = edited(edit)
        except InputError as error:
            assert "\n" not in str(error)
            outcomes.add("refused")
            continue
        if (netlist.source.program.run(**states)["out"] != wanted).any():
            outcomes.add(prove_lowering(netlist, jobs=1).status)
    assert outcomes == {"refused", "failed"}
