"""A picture of Toffolis per sample against the classical trials for the same score."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

from revcomp.costs.sweep import SIZES, spelled
from revcomp.display.figures import figure, path_and_subject
from revcomp.errors import InputError
from revcomp.estimates.rows import Estimate
from revcomp.estimates.sweep import Estimates
from revcomp.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_LABELS = 40


def plot_estimates(
    path: PathLike | Estimates | None = None, estimates: Estimates | None = None
) -> Figure:
    """Draw a line along the radius, or else the code's size, for each other choice.

    A point is filled where the paper's worst-case condition holds. `plot_estimates(estimates)`
    returns the figure, and `plot_estimates(path, estimates)` saves it too.
    """
    from matplotlib.ticker import MaxNLocator, StrMethodFormatter

    path, estimates = path_and_subject(path, estimates, (Estimates,))
    if not estimates.rows:
        raise InputError("there is nothing to plot, as the sweep has no rows")
    along = ("ell",) if "ell" in estimates.swept else SIZES
    lines: defaultdict[str, list[tuple[float, float, str, Estimate]]] = defaultdict(list)
    for request, row in zip(estimates.requests, estimates.rows, strict=True):
        if row.toffoli_equivalent is None:
            raise InputError("--plot needs every rotation priced; use --gates gradient")
        swept = {name: request[name] for name in estimates.swept if name in request}
        label = spelled({name: value for name, value in swept.items() if name not in along})
        mark = spelled({name: value for name, value in swept.items() if name in along})
        mark = str(row.params.ell) if along == ("ell",) else mark
        lines[label].append((row.log10_prange_trials, row.toffoli_equivalent, mark, row))
    with figure(path) as (picture, axes):
        for label, points in lines.items():
            xs, ys, marks, rows = zip(*sorted(points, key=lambda point: point[:2]), strict=True)
            [line] = axes.plot(xs, ys, marker="o", fillstyle="none", label=label or None)
            for x, y, mark, row in zip(xs, ys, marks, rows, strict=True):
                if row.guaranteed:
                    axes.plot(x, y, "o", color=line.get_color())
                if len(estimates.rows) <= _MAX_LABELS:
                    axes.annotate(mark, (x, y), (4, -10), textcoords="offset points", size=7)
        axes.plot([], [], "ko", label="the paper's condition holds")
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        axes.xaxis.set_major_formatter(StrMethodFormatter("$10^{{{x:g}}}$"))
        axes.set(xlabel="trials of Prange's algorithm for the same score", yscale="log")
        axes.set(ylabel="Toffolis per sample, with four T gates as one")
        axes.set(title="Each point shows its radius" if along == ("ell",) else "")
        axes.margins(0.1)
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    return picture
