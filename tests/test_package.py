import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from places import ROOT

import revcomp
from revcomp import ir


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


def test_the_api_page_lists_exactly_the_public_names():
    tables = (ROOT / "docs" / "api.md").read_text().partition("## Names")[2]
    listed = re.findall(r"`([\w.]+)`", tables)
    assert sorted(listed) == sorted([*revcomp.__all__, *(f"ir.{name}" for name in ir.__all__)])


def test_the_source_imports_exactly_the_declared_dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {re.match(r"[\w-]+", entry)[0] for entry in project["dependencies"]}
    importers = {}
    for path in (p for top in ("revcomp", "ir", "decoders") for p in (ROOT / top).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in (
                    [node.module] if hasattr(node, "module") else [a.name for a in node.names]
                ):
                    importers.setdefault(name.split(".")[0], set()).add(path.name)
    # Dask is the extra `cluster`.
    assert importers.pop("distributed") <= {"cluster.py", "dask_plugins.py"}
    # MQT QCEC is the extra `qcec`.
    assert importers.pop("mqt") == {"qcec.py"}
    # Qualtran is the extra `qualtran`.
    assert importers.pop("qualtran") == {"physical.py", "bloqs.py", "to_libraries.py"}
    foreign = importers.keys() - sys.stdlib_module_names - {"revcomp"}
    packages = {"pysat": "python-sat", "pysolvers": "python-sat"}
    assert {packages.get(name, name) for name in foreign} == declared
