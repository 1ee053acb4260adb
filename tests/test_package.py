import ast
import subprocess
import sys
from pathlib import Path

import pytest

import revcomp


def test_every_public_name_resolves_and_is_shown_to_type_checkers():
    tree = ast.parse(Path(revcomp.__file__).read_text())
    typed = [node.asname for node in ast.walk(tree) if isinstance(node, ast.alias) and node.asname]
    assert sorted(typed) == revcomp.__all__
    assert [getattr(revcomp, name).__name__ for name in revcomp.__all__] == revcomp.__all__
    assert set(revcomp.__all__) <= set(dir(revcomp))
    with pytest.raises(AttributeError, match="no_such_name"):
        _ = revcomp.no_such_name


def test_help_loads_no_heavy_library(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "revcomp", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path)
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"galois", "networkx", "numba", "numpy", "pyzx", "qiskit"}
