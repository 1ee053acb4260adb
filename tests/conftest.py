import json
import os
import shlex
from dataclasses import dataclass
from pathlib import Path

import pytest

from revcomp.cli import main


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line, without the word `revcomp`, in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")

    def run(line):
        status = main(shlex.split(line))
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def public_circuits():
    """The folder of public benchmark circuits, which are not part of this repository."""
    folder = os.environ.get("REVCOMP_CIRCUITS")
    if not folder:
        pytest.skip("set REVCOMP_CIRCUITS to a folder of public circuits")
    return Path(folder)
