"""The docs' examples run, and what the docs name exists."""

import doctest
import re
import shutil
from importlib.metadata import version

import pytest
from places import ROOT

import revcomp

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def having(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


@having("python")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python"):
        if block.startswith(">>>"):
            example = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names |= example.globs
        else:
            exec(compile(block, str(page), "exec"), names)


def without_t_gates(text):
    """Their number depends on the version of Qiskit that synthesises the rotations."""
    return re.sub(r"(T gates\n.*) [\d,]+\n", r"\1\n", text)


@having("console")
def test_commands_work_and_print_what_is_shown(page, cli):
    shutil.copytree(ROOT / "examples", "examples")
    for block in blocks(page, "console"):
        for entry in re.split(r"^\$ revcomp ", block, flags=re.M)[1:]:
            command, _, shown = entry.partition("\n")
            result = cli(command)
            assert result.status == 0, result.err
            assert not shown or without_t_gates(result.out) == without_t_gates(shown)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_files_exist(page):
    text = page.read_text()
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    for path in re.findall(
        r"(?<![\w/.])(?:revcomp|ir|decoders|benchmarks|examples)/[\w/]+\.py", text
    ):
        assert (ROOT / path).exists(), path


def test_the_readme_lists_every_page_and_the_examples_are_as_shown():
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in PAGES[1:])
    shown = blocks(ROOT / "docs" / "programs.md", "python")
    for name in ("horner", "two_errors"):
        assert (ROOT / "examples" / f"{name}.py").read_text().split('"""\n\n')[1] in shown


@pytest.mark.slow
def test_the_notebook_runs_and_shows_its_figures(tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "examples" / "from_code_to_estimate.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in cells:
        assert ("image/png" if "plot_" in cell.source else "text/html") in cell.outputs[-1].data
    assert sum("plot_" in cell.source for cell in cells) == 3


def test_the_update_in_place_adds_and_clears_its_spare_register():
    netlist = revcomp.lower(revcomp.load_program(f"{ROOT}/examples/in_place.py:add_triple"))
    xs, ys = zip(*((x, y) for x in range(32) for y in range(32)), strict=True)
    ends = revcomp.simulate(netlist, {"x": xs, "y": ys}).registers
    assert ends["y"] == [(y + 3 * x) % 32 for x, y in zip(xs, ys, strict=True)]
    assert (ends["x"], set(ends["spare"])) == (list(xs), {0})


def test_the_citation_has_this_version_and_the_paper():
    citation = (ROOT / "CITATION.cff").read_text()
    assert f"\nversion: {version('revcomp')}\n" in citation
    assert "arxiv.org/abs/2607.16541" in citation
