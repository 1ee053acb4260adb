import csv
import io
import math
from pathlib import Path

import pytest

from revcomp.cli.reports.tables import PowerOfTen

SMALL = "estimate --p 5 --m 4 --n 3"
NUMBERS = (
    *("qubits", "success_probability", "toffoli_per_sample", "t_per_sample", "expected_score"),
    *("semicircle_score", "prange_score", "prange_trials", "prange_trials_semicircle"),
)


def test_csv_and_json_agree_on_a_sweep(cli):
    line = "estimate --field 5,2^2 --m 4 --n 3 --ell 1 --set-size 1..2"
    rows = cli(f"{line} --json").json["rows"]
    cells = list(csv.DictReader(io.StringIO(cli(f"{line} --format csv").out)))
    assert [row["set_size"] for row in rows] == [1, 2, 1, 2]
    assert [row["prange_score"] for row in rows] == pytest.approx([0.8, 0.85, 0.8125, 0.875])
    for row, cell in zip(rows, cells, strict=True):
        assert [float(cell[key]) for key in NUMBERS] == pytest.approx([row[k] for k in NUMBERS])
        assert (cell["layout"], cell["gates"]) == ("streamed", "gradient")
        assert (cell["weights"], cell["padding"]) == ("optimal", "tight")
        assert "seconds" not in row


def test_the_table_fits_a_terminal_and_the_notes_name_their_rows(cli):
    result = cli(f"{SMALL} --ell 1..2,7 --plot a.svg")
    assert max(map(len, result.out.splitlines())) <= 80
    assert "note on row 2: 2 ell + 1 > n" in result.err
    assert "note: skipped ell=7" in result.err
    assert result.err.count("not the best classical attack") == 1
    assert "Toffolis per sample" in Path("a.svg").read_text()


@pytest.mark.parametrize(("form", "start"), [("markdown", "| p | m |"), ("latex", r"\begin")])
def test_formats_for_a_paper(cli, form, start):
    assert cli(f"{SMALL} --ell 1 --format {form}").out.startswith(start)


def test_an_instance_file_gives_the_row_of_its_seed(cli):
    cli("instance --p 5 --m 4 --n 3 --seed 4 -o i.json")
    [stored] = cli("estimate --instance i.json --p 5 --json").json["rows"]
    [drawn] = cli(f"{SMALL} --seed 4 --json").json["rows"]
    assert [stored[key] for key in NUMBERS] == [drawn[key] for key in NUMBERS]
    for flag in ("--p 7", "--n 2,3", "--seed 1", "--set-size 2"):
        assert cli(f"estimate --instance i.json {flag}").status == 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--set-size 5", "--set-size must lie in 1..4"),
        ("--seed -1", "--seed"),
        ("--layout wide", "--layout"),
        ("--max-qubits 3", "qubits"),
        ("--cycle-us 2", "add --physical"),
        ("--physical --physical-error 0.02", "--physical-error"),
        ("--physical --cycle-us nan", "--cycle-us"),
        ("--physical", "revcomp[qualtran]"),
        ("--json --format csv", "give one"),
        ("--plot a.txt", "--plot"),
    ],
)
def test_bad_input_gets_one_line(cli, monkeypatch, flags, cause):
    monkeypatch.setattr("revcomp.errors.find_spec", lambda name: None)
    result = cli(f"{SMALL} {flags}")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


def test_large_numbers_are_spelled_from_their_logarithms():
    assert PowerOfTen(math.log10(9.999e35)).text("table") == "1.00e36"
    assert PowerOfTen(700.5).text("latex") == r"$3.16 \times 10^{700}$"
    assert PowerOfTen(0).text("csv") == "1"
