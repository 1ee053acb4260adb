"""Each plot returns its figure, with or without a path."""

import pytest
from matplotlib.figure import Figure

import revcomp

PLOTS = {
    "stages": (revcomp.plot_costs, lambda: revcomp.cost(indexer())),
    "sweep": (revcomp.plot_costs, lambda: revcomp.sweep_costs(5, 4, 3, ell=[1, 2], jobs=1)),
    "tree": (revcomp.plot_tree, lambda: indexer()),
    "estimates": (revcomp.plot_estimates, lambda: revcomp.estimate(3, 3, 2, ell=1)),
    "bounds": (revcomp.plot_bounds, lambda: revcomp.asymptotics(0.7)),
}


def indexer():
    return revcomp.compile_circuit(revcomp.Params(3, 3, 2))


@pytest.mark.parametrize("name", PLOTS)
def test_a_plot_needs_no_path_and_has_words_on_its_axes(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plot, subject = PLOTS[name]
    figure = plot(subject())
    assert isinstance(figure, Figure) and not list(tmp_path.iterdir())
    labels = [text for axes in figure.axes for text in (axes.get_xlabel(), axes.get_ylabel())]
    assert all(len(text) > 4 and "_" not in text for text in labels), labels


def test_the_path_may_come_first_or_last(tmp_path):
    cost = revcomp.cost(indexer())
    figure = revcomp.plot_costs(tmp_path / "a.svg", cost)
    revcomp.plot_costs(cost, tmp_path / "b.svg")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.svg", "b.svg"]
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("arguments", [(), ("a.svg",), (0.7,)])
def test_a_plot_of_nothing_says_what_it_takes(arguments):
    with pytest.raises(revcomp.InputError, match="one Asymptotics"):
        revcomp.plot_bounds(*arguments)
