"""Tables fit the terminal, and --columns chooses what any format shows."""

import csv

import pytest

ONE, SWEEP = "cost --p 5 --m 4 --n 3", "cost --p 5,7 --m 4,6 --n 3 --jobs 1"
ESTIMATE = "estimate --p 5 --m 4 --n 3 --ell 1"


def table_lines(text):
    return [line for line in text.splitlines() if "  " in line]


@pytest.mark.parametrize(
    "command",
    [
        f"{ONE} --stages",
        f"{ONE} --columns all --stages",
        f"{ONE} --part sampler --columns all",
        f"{SWEEP} --decoder wu,cover --padding paper,tight --stages",
        f"{ESTIMATE} --columns all",
        "verify --p 5 --m 4 --n 3 --samples 1",
    ],
)
def test_tables_fit_80_columns(cli, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "80")
    assert 0 < max(map(len, table_lines(cli(command).out))) <= 80


def test_a_narrow_terminal_loses_no_cell(cli, monkeypatch):
    texts = []
    for width in "300", "60":
        monkeypatch.setenv("COLUMNS", width)
        texts.append(cli(f"{ONE} --columns all").out)
    assert [len(table_lines(text)) > 2 for text in texts] == [False, True]
    assert set(texts[0].split()) == set(texts[1].split())


@pytest.mark.parametrize(
    ("command", "keys"), [(SWEEP, "qubits,p,cnot"), (ESTIMATE, "qubits,ell,sigma")]
)
def test_every_format_shows_the_chosen_columns_in_order(cli, command, keys):
    names, rows = keys.split(","), cli(f"{command} --json").json["rows"]
    wanted = [[row[name] for name in names] for row in rows]
    chosen = cli(f"{command} --columns {keys.upper()} --json").json["rows"]
    assert chosen == [dict(zip(names, values, strict=True)) for values in wanted]
    for form, gap in {"table": None, "csv": ",", "markdown": "|", "latex": "&"}.items():
        lines = cli(f"{command} --columns {keys} --format {form}").out.splitlines()
        lines = [line.strip("|\\ ") for line in lines if not line.startswith(("\\", "| --"))]
        cells = [[cell.strip().replace(",", "") for cell in line.split(gap)] for line in lines]
        assert cells == [names, *([str(value) for value in values] for values in wanted)]


def test_csv_keeps_the_columns_that_a_table_leaves_out(cli):
    [row] = csv.DictReader(cli(f"{ONE} --format csv").out.splitlines())
    assert row.keys() >= {"x", "cnot", "t_count", "toffoli_depth", "roots", "padding"}
    assert "cnot" not in cli(ONE).out + cli(f"{ONE} --format markdown").out


@pytest.mark.parametrize("command", [ONE, ESTIMATE])
@pytest.mark.parametrize(
    "keys", ["toffolis", "qubits,,p", "all,p", pytest.param("q" * 10**5, id="long")]
)
def test_an_unknown_column_gets_one_short_line(cli, command, keys):
    result = cli(f"{command} --columns {keys}")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert "qubits" in result.err and len(result.err) < 500


def test_a_chosen_depth_still_says_if_it_is_a_bound(cli):
    [row] = cli(f"{ONE} --columns toffoli_depth --depth-gates 0 --json").json["rows"]
    assert row["toffoli_depth_exact"] is False
