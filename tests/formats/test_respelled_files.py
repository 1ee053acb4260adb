"""Every text reader gives the same result in another encoding, letter case or line ending."""

import json
from pathlib import Path

import pytest
from places import ROOT

import revcomp

SPELLINGS = {
    "capitals": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "UTF-16 with CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "a mark and CR": lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
}
QUIPPER = """Inputs: 0:Qbit, 1:Qbit
Comment["a note"]()
QInit0(2)
QGate["not"](2) with controls=[+0,-1] with nocontrol
Subroutine(x2)["Turn", shape "Q"] (0) -> (0) with controls=[+2]
QRot["exp(-i%Z)",2.5e-1](1)
QGate["iX"]*(1)
QMeas(2)
Outputs: 0:Qbit, 1:Qbit, 2:Cbit
Subroutine: "Turn"
Shape: "Q"
Controllable: yes
Inputs: 0:Qbit
QGate["T"](0)
Outputs: 0:Qbit
"""
FOREIGN = {
    "a.quipper": QUIPPER,
    "a.qasm": "OPENQASM 2.0;\nqreg a[1];\nqreg anc[1];\nCX a[0],anc[0];",
    "a.kmx": 'REGISTER r0 "anc"\nAPPEND_TO_REGISTER q2 r0\nCX q0 q2\nHMR q2 b0\nZ q0 if b0\n',
}
CODE = "--p 3 --m 2 --n 1"


def assert_same(cli, command, path, spellings=SPELLINGS, shown=lambda result: result.out):
    text, usual = Path(path).read_text(), cli(command)
    assert usual.status == 0, usual.err
    for name, spelled in spellings.items():
        Path(path).write_bytes(spelled(text))
        result = cli(command)
        assert (result.status, shown(result).lower()) == (0, shown(usual).lower()), (name, result)


@pytest.mark.parametrize("suffix", ["qasm", "qasm3", "real", "tfc", "qc", "kmx"])
@pytest.mark.slow
def test_our_own_files(cli, suffix):
    revcomp.save(revcomp.compile_circuit(revcomp.Params(3, 2, 1)), path := f"a.{suffix}")

    def verdict(result):
        return json.dumps([result.json[key] for key in ("verdict", "states", "params")])

    assert_same(cli, f"verify {path} --json", path, shown=verdict)


@pytest.mark.parametrize("path", FOREIGN)
def test_the_files_of_other_tools(cli, path):
    Path(path).write_text(FOREIGN[path])
    assert_same(cli, f"cost {path} --format csv", path)


def test_a_checkpoint(cli):
    cli(command := f"verify {CODE} --checkpoint run.json --resume")
    assert_same(cli, command, "run.json")


def test_a_python_file(cli):
    Path("h.py").write_text((ROOT / "examples" / "horner.py").read_text())
    encodings = dict(list(SPELLINGS.items())[2:])
    assert_same(cli, "cost h.py:horner --p 7 --format csv", "h.py", encodings)


def test_a_python_file_past_its_limit_is_not_read(cli):
    with open("h.py", "wb") as file:
        file.truncate(2**32)
    result = cli("cost h.py:horner --p 7")
    assert result.status == 2 and "at most" in result.err
