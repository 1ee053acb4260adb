"""`--field` and `--modulus`, in each verb and in files."""

import json
import shlex
import shutil
from pathlib import Path

import pytest
from places import ROOT

import revcomp
from revcomp import InputError, Params, ir

CODE = "--field 2^3 --modulus 13 --m 4 --n 3"
NAMED = "field=8, modulus=13, m=4, n=3"


def test_the_spellings_of_a_field_agree():
    params = Params(field=256, m=9, n=4)
    assert (params.p, params.modulus, params.field) == (256, 285, ir.Field(256))
    assert params == Params(field="2^8", m=9, n=4) == Params(field=params.field, m=9, n=4)
    assert params == Params(**params.to_dict()) != Params(field=256, modulus=283, m=9, n=4)
    assert Params(field="7", m=5, n=3) == Params(7, 5, 3)
    assert Params(field="2^1", m=2, n=1).to_dict().keys() & {"p", "field", "modulus"} == {"p"}
    with pytest.raises(InputError, match="use --field 256"):
        Params(256, 9, 4)


@pytest.mark.parametrize("verb", ["compile -o a.rnl", "verify", "cost", "cost --ell 0,1"])
@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--field 16 --modulus 21", "must be irreducible; got 21, which has factors; use 19"),
        ("--field 16 --modulus 11", "must have degree 4, so lie in 16..31; got 11; use 19"),
        ("--field 16 --modulus -19", "must have degree 4"),
        ("--field 3^2", "a prime or a power of two, such as 16"),
        ("--p 256", "use --field 256"),
        ("--field 16 --roots algebraic", "use --roots scan"),
        ("--p 7 --field 8", "give only one"),
        ("--p 7 --modulus 11", "leave it out for the prime 7"),
        ("--field 7 --modulus 11", "leave it out for the prime 7"),
        ("--field 2^65", "up to 2^64"),
        ("--field 7^99999999999999", "up to 2^64"),
        ("--field 2^x", "like 4096 or 2^12"),
        ("--field 4", "at most the field's order"),
    ],
)
def test_a_bad_field_gets_one_line_that_says_what_to_use(cli, verb, flags, advice):
    result = cli(f"{verb} {flags} --m 5 --n 3")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert advice in result.err


@pytest.mark.parametrize("file", ["a.rnl", "a.qasm"])
def test_a_file_records_its_modulus(cli, file):
    assert NAMED in cli(f"compile {CODE} --part decoder -o {file}").out
    for flags in "", "--field 8":
        assert cli(f"verify {file} {flags}").out.startswith(f"verified: the decoder for {NAMED}")
    (row,) = cli(f"cost {file} --json").json["rows"]
    assert (row["field"], row["modulus"], "p" in row) == (8, 13, False)
    failed = cli(f"verify {file} --modulus 11 --json").json
    assert (failed["verdict"], failed["params"]["modulus"]) == ("failed", 11)
    words = shlex.split(failed["replay"])
    assert cli(shlex.join(words[words.index("run") :])).status == 1


def test_run_multiplies_by_the_modulus(cli):
    # With x^3 = x^2 + 1, the error 4 at the point 2 and 1 at the point 1 give 4+1, 5+1 and 7+1.
    assert [1, 4, 0, 0] in cli(f"run {CODE} --syndrome 5,4,6 --json").json["list"]


def test_a_sweep_mixes_both_kinds_of_field(cli):
    result = cli("cost --field 5,2^2..2^3 --m 4 --n 2 --format csv")
    cells = [line.split(",")[:2] for line in result.out.splitlines()]
    assert cells == [["field", "modulus"], ["5", ""], ["4", "7"], ["8", "11"]]
    found = cli("cost --field 8,16,16 --modulus 13,31,21 --m 4 --n 2 --json").json
    assert [(row["field"], row["modulus"]) for row in found["rows"]] == [(8, 13), (16, 31)]
    assert "irreducible" in found["skipped"][0]["reason"]


def test_a_users_program_takes_the_field(cli):
    shutil.copy(ROOT / "examples" / "horner.py", ".")
    program = "horner.py:horner --field 2^3 --modulus 13"
    assert "verified: horner.py:horner for field=8, modulus=13" in cli(f"verify {program}").out
    assert cli(f"verify {program} --json").json["modulus"] == 13
    assert "field=8, modulus=13" in cli(f"cost {program}").out
    checksums = {
        revcomp.checksum(revcomp.lower(revcomp.load_program("horner.py:horner", field=8, **more)))
        for more in ({}, {"modulus": 11}, {"modulus": 13})
    }
    assert len(checksums) == 2


def test_an_instance_file_holds_the_field(cli):
    assert NAMED in cli(f"instance {CODE} -o i.json").out
    content = json.loads(Path("i.json").read_text())
    assert (content["field"], content["modulus"], "p" in content) == (8, 13, False)
    assert revcomp.load_instance("i.json") == revcomp.random_instance(field=8, modulus=13, m=4, n=3)
    assert NAMED in cli("cost --instance i.json --field 8").out
    assert cli("cost --instance i.json --ell 0,1 --json").json["rows"][1]["modulus"] == 13
    assert "has modulus=13" in cli("cost --instance i.json --modulus 11").err
    assert "has field=8" in cli("cost --instance i.json --p 7").err


@pytest.mark.parametrize(
    ("keys", "outcome"),
    [
        ({"field": "2^3"}, 11),
        ({"Field": "8", "modulus": 13.0, "p": None}, 13),
        ({"p": 8}, 'use "field" 8'),
        ({"p": 7, "field": 8}, "only one"),
        ({"field": 8, "modulus": 15}, '"modulus" of GF.* must be irreducible'),
        ({"field": True}, '"field" must be a whole number'),
        ({"field": "2^9999999999"}, r"up to 2\^64"),
        ({"modulus": 11}, '"p" is missing, or "field"'),
    ],
)
def test_the_field_of_an_instance_file(tmp_path, keys, outcome):
    (path := tmp_path / "i.json").write_text(json.dumps(keys | {"n": 1, "sets": [[1], [2, 7]]}))
    if isinstance(outcome, int):
        assert revcomp.load_instance(path).field == ir.Field(8, outcome)
    else:
        with pytest.raises(InputError, match=outcome):
            revcomp.load_instance(path)


def test_a_score_is_taken_in_the_field():
    # 1 + 4X at the points 1, 2 and 3 is 5, 4 and 0 under x^3 = x^2 + 1, but 5, 2 and 6 under x + 1.
    shape = {"field": 8, "n": 2, "sets": [[5], [4], [0]]}
    assert [revcomp.Instance(modulus=f, **shape).score([1, 4]) for f in (13, 11)] == [1, 1 / 3]
