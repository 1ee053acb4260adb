import hashlib
import json
import random
import struct
import zlib
from dataclasses import replace

import numpy as np
import pytest
from places import DATA
from samples import contents, gate_list, marked_netlist, random_netlist, tower

from revcomp import InputError, TooLargeError, checksum, load, save
from revcomp.netlist import Module, Netlist

VERSION_1 = DATA / "version1.rnl"
NOT = [0, -1, -1, 0]


def packed(header, tables=b"", version=1, size=None):
    """A file with a true checksum, made from docs/formats.md without the writer."""
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 4)
    content = text + tables
    sizes = struct.pack("<IIQ", version, len(text), size or len(content))
    return b"\x89RNL\r\n\x1a\n" + sizes + hashlib.sha256(content).digest() + zlib.compress(content)


def crafted(ops=(NOT,), runs=(), callees=(0,), scratch=0, **changes):
    """A top module on four wires, over a leaf of one CNOT on two."""
    header = {
        "registers": [["q", 4]],
        "metadata": {},
        "modules": [["leaf", 2, 0, 1, 0, []], ["top", 4, scratch, len(ops), len(runs), callees]],
    }
    tables = [np.diff(rows, axis=0, prepend=0) for rows in ([[1, 0, -1, 1]], ops, runs) if rows]
    return packed(header | changes, b"".join(rows.astype("<i4").tobytes() for rows in tables))


@pytest.fixture
def opened(tmp_path):
    def load_bytes(data):
        (tmp_path / "a.rnl").write_bytes(data)
        return load(tmp_path / "a.rnl")

    return load_bytes


def test_a_round_trip_keeps_the_hierarchy(tmp_path):
    for netlist in [marked_netlist(), *map(random_netlist, range(20))]:
        save(netlist, tmp_path / "a.rnl")
        again = load(tmp_path / "a.rnl")
        assert contents(again) == contents(netlist)
        assert [(m.name, m.scratch) for m in again.top.hierarchy()] == [
            (m.name, m.scratch) for m in netlist.top.hierarchy()
        ]
        assert checksum(again) == checksum(netlist)
        assert checksum(netlist) == (tmp_path / "a.rnl").read_bytes()[24:56].hex()


def test_a_huge_circuit_stays_small(tmp_path):
    save(tower(80), tmp_path / "a.rnl", max_gates=1)
    assert (tmp_path / "a.rnl").stat().st_size < 2000
    assert load(tmp_path / "a.rnl").counts.x == 2**80


def test_version_1_always_opens():
    assert contents(load(VERSION_1)) == contents(marked_netlist())


def test_the_documented_layout_opens(opened):
    netlist = opened(crafted([[5, 0, 0, 2], NOT, [6, 0, 0, 2]], [[3, 1], [1, 1]]))
    assert gate_list(netlist.top) == [[1, 3, -1, 1], NOT, [1, 3, -1, 1]]


def test_the_checksum_covers_gates_registers_and_metadata():
    netlist = marked_netlist()
    others = [
        replace(netlist, top=replace(netlist.top, ops=netlist.top.ops[::-1])),
        replace(netlist, registers={"out": 1, "a": 3, "anc": 1}),
        replace(netlist, metadata={}),
    ]
    assert len({checksum(each) for each in [netlist, marked_netlist(), *others]}) == 4


def test_damage_never_passes_for_another_circuit(opened):
    data, rng = VERSION_1.read_bytes(), random.Random(0)
    for position in range(len(data)):
        with pytest.raises(InputError):
            opened(data[:position])
        changed = bytearray(data)
        changed[position] ^= 1 << rng.randrange(8)
        try:
            # Deflate has a few bits that mean nothing.
            assert contents(opened(changed)) == contents(marked_netlist())
        except InputError as error:
            assert position < 24 or "fails its checksum" in str(error)
    with pytest.raises(InputError, match="fails its checksum"):
        opened(data + b"\0")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"ops": [[7, 0, 1, 2]]}, "unknown kind"),
        ({"ops": [[-1, 0, 1, 2]]}, "unknown kind"),
        ({"ops": [[2, 0, 1, 4]]}, "a wire outside 0..3"),
        ({"ops": [[2, 0, -1, 3]]}, "wrong number of wires"),
        ({"ops": [[0, 1, -1, 3]]}, "wrong number of wires"),
        ({"ops": [[1, 2, -1, 2]]}, "a gate that uses a wire twice"),
        ({"ops": [[3, 1, 1, 2]]}, "a gate that uses a wire twice"),
        ({"ops": [[4, 1, 2, 2]]}, "a gate that uses a wire twice"),
        ({"ops": [[5, 1, 0, 1]], "runs": [[0, 2]]}, "unknown module"),
        ({"ops": [[5, 0, 0, 2]], "runs": [[0, 2]]}, "runs are missing"),
        ({"ops": [[5, 0, 0, 1]], "runs": [[3, 2]]}, "leaves the wires"),
        ({"ops": [[5, 0, 0, 1]], "runs": [[2**31 - 1, 2]]}, "leaves the wires"),
        ({"ops": [[5, 0, 0, 2]], "runs": [[0, 3], [3, -1]]}, "a run that is empty"),
        ({"ops": [[5, 0, 0, 1]], "runs": [[0, 3]]}, "not as many as its callee's"),
        ({"ops": [[6, 0, 0, 2]], "runs": [[1, 1], [1, 1]]}, "a call that uses a wire twice"),
        ({"ops": [[5, 0, 0, 2], [5, 0, 1, 3]], "runs": [[0, 1], [2, 1], [1, 1]]}, "share some"),
        ({"callees": [1]}, "does not come before it"),
        ({"callees": [-1]}, "does not come before it"),
        ({"callees": ["leaf"]}, "modules is malformed"),
        ({"scratch": 5}, "scratch must lie in 0..4"),
        ({"registers": [["q", 5]]}, "registers hold 5 wires"),
        ({"registers": [["q", 2], ["q", 2]]}, "declared twice"),
        ({"registers": [["q", 5], ["r", -1]]}, "negative width"),
        ({"registers": [["q", 10**12]]}, "qubits are past the limit"),
        ({"registers": {"q": 4}}, "registers is malformed"),
        ({"metadata": []}, "metadata is malformed"),
        ({"modules": []}, "no module"),
        ({"modules": [["top", 4, 0, 10**15, 0, []]]}, "not of the size"),
        ({"modules": [["m", 4, 0, 0, 0, [i - 1][:i]] for i in range(102)]}, "101 levels of calls"),
    ],
)
def test_a_malformed_netlist_is_refused(opened, fields, message):
    with pytest.raises(InputError, match=rf"a\.rnl: .*{message}"):
        opened(crafted(**fields))


def test_a_later_version_and_an_absurd_size_are_named(opened):
    with pytest.raises(InputError, match=r"reads \.rnl versions 1 to 4; got version 5"):
        opened(packed({}, version=5))
    with pytest.raises(TooLargeError, match="1,000,000,000,000 bytes of content"):
        opened(packed({}, size=10**12))


def test_what_could_not_be_read_is_not_written(tmp_path):
    twice = Netlist(Module("top", 2, 0, np.array([[1, 1, -1, 1]], np.int32)), {"q": 2})
    for netlist, message in [
        (twice, "uses a wire twice"),
        (tower(101), "levels of calls"),
        (replace(tower(0), metadata={"set": {1}}), "must be JSON data"),
    ]:
        with pytest.raises(InputError, match=message):
            save(netlist, tmp_path / "a.rnl")
    assert not list(tmp_path.iterdir())
