"""The limiting scores of `revcomp.opi.bounds` as curves against the rate."""

from __future__ import annotations

from typing import TYPE_CHECKING

from revcomp.display.figures import figure, path_and_subject
from revcomp.files import PathLike
from revcomp.opi.bounds import Asymptotics, asymptotics

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEPS = 400


def plot_bounds(
    path: PathLike | Asymptotics | None = None, marked: Asymptotics | None = None
) -> Figure:
    """Draw each score against the rate, with the best score at the rate of `marked` as a dot.

    `plot_bounds(marked)` returns the figure, and `plot_bounds(path, marked)` saves it too.
    """
    path, marked = path_and_subject(path, marked, (Asymptotics,))
    first = min(0.5, 0.9 * marked.rate)
    thresholds = {"improvement": marked.improvement_rate, "radius 1/2": marked.perfect_rate}
    grid = [first + (1 - first) * step / _STEPS for step in range(_STEPS)]
    rates = sorted({*grid, *thresholds.values(), marked.rate} - {0})
    rows = [asymptotics(rate) for rate in rates]
    dqi, best = [row.unique_score for row in rows], [row.best_score for row in rows]
    with figure(path) as (picture, axes):
        axes.fill_between(rates, dqi, best, color="C0", alpha=0.12, linewidth=0)
        axes.plot(rates, best, "C0", linewidth=3, label="best feasible radius")
        axes.plot(rates, [row.johnson_score for row in rows], "C1--", label="Johnson radius")
        axes.plot(rates, [row.exponent_score for row in rows], "k:", label="limit of E + G < 0")
        axes.plot(rates, dqi, "C2", label="unique radius (DQI)")
        label = f"rate {marked.rate:.6g}: score {marked.best_score:.4f}"
        axes.plot([marked.rate], [marked.best_score], "C3o", label=label)
        for name, rate in thresholds.items():
            axes.axvline(rate, color="0.6", linewidth=0.8, zorder=0)
            axes.annotate(
                f"{name} from {rate:.5f}",
                (rate, 0.02),
                xycoords=("data", "axes fraction"),
                xytext=(3, 0),
                textcoords="offset points",
                rotation=90,
                va="bottom",
                color="0.35",
                fontsize="small",
            )
        axes.set(
            xlim=(first, 1),
            xlabel="rate n/m",
            ylabel="expected score as m grows",
            title="Semicircle scores of balanced instances",
        )
        axes.legend(loc="lower right" if first == 0.5 else "best", fontsize="small")
    return picture
