import json
import shlex
from dataclasses import dataclass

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

    def run(line):
        status = main(shlex.split(line))
        return Result(status, *capsys.readouterr())

    return run
