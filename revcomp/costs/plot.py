"""Pictures of costs: curves for a sweep, and bars for the stages of one circuit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from revcomp.costs.rows import Cost
from revcomp.costs.sweep import SIZES, Sweep, spelled
from revcomp.display.figures import figure, panels, path_and_subject
from revcomp.errors import InputError
from revcomp.files import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_BARS = 20
_MAX_LABEL = 40
_MARKERS = "osD^vPX"
_COUNTS = {
    "toffoli": "all Toffolis",
    "toffoli_measured": "Toffolis with measured ANDs",
    "qubits": "qubits",
}
# The first of these that is swept goes on the horizontal axis.
_AXES = {
    "max_qubits": "budget of qubits",
    "ell": "decoding radius, ell",
    "m": "number of points, m",
    "n": "syndrome symbols, n",
    "p": "order of the field, p",
    "field": "order of the field",
    "modulus": "modulus of the field",
    "sigma": "depth of the shell, sigma",
    "padding": "bound on the list's length",
    "part": "kind of circuit",
    "optimize": "what the compiler weighs more",
    "roots": "root finder",
    "decoder": "decoding algorithm",
}


def plot_costs(
    path: PathLike | Cost | Sweep | None = None, costs: Cost | Sweep | None = None
) -> Figure:
    """Draw Toffolis and qubits against a swept parameter, or the stages of a single row.

    `plot_costs(costs)` returns the figure, and `plot_costs(path, costs)` saves it too.
    """
    kinds: tuple[type[Cost | Sweep], ...] = Cost, Sweep
    path, costs = path_and_subject(path, costs, kinds)
    if isinstance(costs, Cost):
        return plot_stages(path, costs.stages)
    if not costs.rows:
        raise InputError("there is nothing to plot, as the sweep has no rows")
    if len(costs.rows) == 1:
        return plot_stages(path, costs.rows[0].stages)
    return _plot_sweep(path, costs)


def plot_stages(path: PathLike | None, stages: Mapping[str, Mapping[str, int]]) -> Figure:
    """Draw both Toffoli counts of each stage, or of the largest stages if there are many."""
    largest = set(sorted(stages, key=lambda name: -stages[name]["toffoli"])[:_MAX_BARS])
    names = [name for name in stages if name in largest]
    total = max(1, sum(counts["toffoli"] for counts in stages.values()))
    with figure(path) as (picture, axes):
        bars = [
            axes.barh(
                range(len(names)),
                [float(stages[name][key]) for name in names],
                color=color,
                label=_COUNTS[key],
            )
            for key, color in (("toffoli", "lightsteelblue"), ("toffoli_measured", "C0"))
        ]
        shares = [f"{stages[name]['toffoli'] / total:.1%}" for name in names]
        axes.bar_label(bars[0], shares, padding=3, fontsize="small")
        labels = [ascii(name)[1:-1][:_MAX_LABEL] for name in names]
        axes.set_yticks(range(len(names)), labels, parse_math=False)
        axes.invert_yaxis()
        axes.margins(x=0.12)
        shown = "" if len(names) == len(stages) else f": the largest {len(names)} of {len(stages)}"
        axes.set(xlabel="Toffoli gates", ylabel="stage", title=f"Toffolis by stage{shown}")
        if names:
            axes.legend(fontsize="small")
    return picture


def _plot_sweep(path: PathLike | None, sweep: Sweep) -> Figure:
    varying = [name for name in sweep.swept if len({each[name] for each in sweep.requests}) > 1]
    axis = next(name for name in _AXES if name in varying)
    along = SIZES if axis in SIZES else (axis,)
    lines: defaultdict[str, list[tuple[Any, Cost]]] = defaultdict(list)
    for request, row in zip(sweep.requests, sweep.rows, strict=True):
        # The row has the number that `johnson` stands for, and the default modulus.
        position = row.to_dict().get(axis, 0) if axis in ("ell", "modulus") else request[axis]
        label = spelled({name: request[name] for name in varying if name not in along})
        lines[label].append((position, row))
    fixed = {name: value for name, value in sweep.requests[0].items() if name not in varying}
    with panels(path, 2) as (picture, both):
        for axes, key in zip(both, ("toffoli_measured", "qubits"), strict=True):
            for index, (label, points) in enumerate(lines.items()):
                _curve(axes, key, label, points, _MARKERS[index % len(_MARKERS)])
            _scale(axes, [position for points in lines.values() for position, _ in points])
            positive = all(getattr(row, key) for row in sweep.rows)
            axes.set(
                xlabel=_AXES[axis], ylabel=_COUNTS[key], yscale="log" if positive else "linear"
            )
            axes.grid(alpha=0.3)
        picture.suptitle(spelled(fixed))
        handles, labels = both[0].get_legend_handles_labels()
        picture.legend(handles, labels, loc="outside lower center", ncols=3, fontsize="small")
    return picture


def _curve(axes: Axes, key: str, label: str, points: list[tuple[Any, Cost]], marker: str) -> None:
    """One line, which names each point's decoder if `auto` picked several."""
    numeric = not isinstance(points[0][0], str)
    if numeric:
        points = sorted(((float(x), row) for x, row in points), key=lambda point: point[0])
    picked = {row.decoder for _, row in points}
    if len(picked) == 1 and "decoder=" not in label:
        label = ", ".join(filter(None, [label, f"decoder={points[0][1].decoder}"]))
    xs, ys = [x for x, _ in points], [float(getattr(row, key)) for _, row in points]
    style = "-" if numeric else ""
    axes.plot(xs, ys, marker=marker, linestyle=style, fillstyle="none", label=label or "as marked")
    if len(picked) > 1:
        for (x, row), y in zip(points, ys, strict=True):
            axes.annotate(
                str(row.decoder), (x, y), (4, -9), textcoords="offset points", fontsize="x-small"
            )


def _scale(axes: Axes, positions: list[Any]) -> None:
    from matplotlib.ticker import MaxNLocator

    if isinstance(positions[0], str):
        axes.margins(x=0.3)
    elif 0 < 50 * min(positions) <= max(positions):
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
