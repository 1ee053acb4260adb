"""Users' own programs and decoders, from the command line and the library."""

import dataclasses
import shutil
from pathlib import Path

import numpy as np
import pytest
from places import ROOT
from qiskit import qasm2

import revcomp
from revcomp import InputError, ir
from revcomp.netlist import Kind, Module
from revcomp.netlist.flatten import flatten

EXAMPLES = ROOT / "examples"


def scaled(x: ir.F[2], y: ir.F, k: ir.UInt(2), factor=3):
    return {"s": x * y * factor, "big": k > 1}


def test_compile_cost_and_verify_agree(cli):
    shutil.copy(EXAMPLES / "horner.py", ".")
    assert cli("compile horner.py:horner --p 5 -o h.qasm").status == 0
    (row,) = cli("cost horner.py:horner --p 5 --json").json["rows"]
    assert qasm2.load("h.qasm").count_ops()["ccx"] == row["toffoli"]
    outcome = revcomp.simulate(revcomp.load("h.qasm"), {"coefficients": [0o321], "point": [2]})
    assert outcome.registers["out"] == [(1 + 2 * 2 + 3 * 4) % 5]
    whole = cli("verify horner.py:horner --p 5 --optimize qubits --json").json
    assert (whole["verdict"], whole["states"]) == ("verified", 2**12)
    wide = cli(
        f"verify horner.py:horner --p {2**89 - 1} --samples 70 --no-module-proofs --json"
    ).json
    assert (wide["verdict"], wide["states"]) == ("sampled", 70)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([(Kind.AND, 0, 14, -1), (Kind.CCX, -1, 9, 12), (Kind.UNAND, 0, 14, -1)], "wrong output"),
        ([(Kind.CCX, 0, 9, -1)], "dirty ancilla"),
        ([(Kind.AND, 0, 1, 2), (Kind.CCX, 0, 1, 2)], "broken mark"),
    ],
)
@pytest.mark.parametrize("samples", [None, 200])
def test_a_planted_fault_is_found(rows, reason, samples):
    program = revcomp.load_program(scaled, 5)
    good = revcomp.lower(program)
    extra = np.array(rows, np.int32) % good.qubits
    top = Module("bad", good.qubits, 0, np.concatenate([*flatten(good.top), extra]))
    result = revcomp.verify_program(program, dataclasses.replace(good, top=top), samples=samples)
    assert (result.verdict, result.counterexample.reason) == ("failed", reason)


def test_the_netlist_of_another_program_is_refused_or_fails():
    program = revcomp.load_program(scaled, 5)
    assert revcomp.verify_program(program, revcomp.lower(program)).verdict == "verified"
    assert (
        revcomp.verify_program(program, revcomp.lower(revcomp.load_program(scaled, 7))).verdict
        == "failed"
    )
    with pytest.raises(InputError, match="the program has the registers"):
        revcomp.verify_program(program, revcomp.lower(revcomp.load_program(scaled, 11)))


HEAD = "from __future__ import annotations\nfrom revcomp import ir\n"


@pytest.mark.parametrize(
    ("source", "flags", "message"),
    [
        (
            "def f(a: ir.F):\n    return a if a else 0",
            "u.py:f --p 7",
            "u.py:4: a value cannot decide",
        ),
        ("def f(a: ir.F[2]):\n    return a[5]", "u.py:f --p 7", "u.py:4: IndexError"),
        ("def f(:", "u.py:f --p 7", "u.py:3: invalid syntax"),
        ("raise SystemExit(0)", "u.py:f --p 7", "u.py:3: SystemExit"),
        ("def f(a): return a", "u.py:f --p 7", "argument a of f needs a type"),
        ("def f(a: ir.F): return a", "u.py:f", "--p is required"),
        ("def f(a: ir.F): return a", "u.py:f --p 8", "--p must be a prime"),
        ("def f(a: ir.F): return a", "u.py:g --p 7", "defines no 'g'; it has f"),
        ("def f(a: ir.F): return a", "u.py --p 7", "FILE.py:FUNCTION"),
        ("def f(a: ir.F): return a", "v.py:f --p 7", "cannot read v.py"),
        ("def f(a: ir.F): return a", "u.py:f --p 7 --m 3", "--m does not apply"),
        ("def f(anc: ir.F): return anc", "u.py:f --p 7", "cannot be called anc"),
        ("def f(code, s): return [s]", "--p 5 --m 4 --n 3 --decoder u.py:f", "list of Candidate"),
        (
            "def f(code, s): return 1 / 0",
            "--p 5 --m 4 --n 3 --decoder u.py:f",
            "u.py:3: ZeroDivision",
        ),
    ],
)
def test_mistakes_get_one_line(cli, source, flags, message):
    Path("u.py").write_text(HEAD + source)
    result = cli(f"compile {flags} -o out.rnl")
    assert result.status == 2 and message in result.err and result.err.count("\n") == 1


def test_a_programs_prints_stay_out_of_the_json(cli):
    Path("neighbour_of_u.py").write_text("WIDTH = 3")
    body = "from neighbour_of_u import WIDTH\ndef f(a: ir.UInt(WIDTH)): print('hello'); return ~a"
    Path("u.py").write_text(HEAD + body)
    result = cli("cost u.py:f --json")
    assert result.json["rows"][0]["qubits"] >= 6 and "hello" in result.err


def test_a_file_never_makes_its_recorded_decoder_run(cli):
    shutil.copy(EXAMPLES / "two_errors.py", ".")
    assert cli("compile --p 5 --m 4 --n 3 --decoder two_errors.py:decode -o own.rnl").status == 0
    Path("two_errors.py").write_text("open('ran', 'w').close()")
    assert cli("verify own.rnl --samples 4 --json").json["verdict"] == "sampled"
    assert not Path("ran").exists()
