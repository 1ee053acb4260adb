"""`revcomp bounds`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from revcomp.cli.arguments.flags import Json
from revcomp.cli.reports.output import Status, note, say, say_json, say_table
from revcomp.display.figures import check_plot
from revcomp.opi.bounds import Asymptotics, asymptotics
from revcomp.opi.bounds_plot import plot_bounds

_LIMITS = {
    "unique": "no improvement at this rate",
    "exponent": "limited by the exponent",
    "johnson": "limited by the Johnson radius",
    "half": "the score is perfect",
}


def command(
    rate: Annotated[
        str, Option("--rate", metavar="R", help="The limit of n/m, such as 0.7 or 249/400.")
    ],
    delta: Annotated[
        str | None,
        Option("--delta", metavar="D", help="The radius less R/2. Default: the best feasible."),
    ] = None,
    lambda_: Annotated[
        str | None,
        Option("--lambda", metavar="X", help="The argument of G. Default: its minimiser."),
    ] = None,
    plot: Annotated[
        Path | None,
        Option("--plot", metavar="FILE", help="Draw the scores against rate; .png, .pdf or .svg."),
    ] = None,
    as_json: Json = False,
) -> Status:
    """Evaluate the asymptotic radii and scores at a rate.

    A radius, as a share of m, is feasible if E + G < 0 and it is inside the Johnson radius.

    \b
    Example:
      revcomp bounds --rate 3/4 --delta 1/8 --lambda 99/250
    """
    if plot is not None:
        check_plot(plot)
    result = asymptotics(rate, delta, lambda_)
    if plot is not None:
        plot_bounds(plot, result)
        note(f"wrote {plot}")
    if as_json:
        say_json(result.to_dict())
    else:
        _say_exponents(result)
        say()
        _say_radii(result, chosen=delta is not None)
    return Status.DONE


def _say_exponents(result: Asymptotics) -> None:
    point = f"rate {result.rate:.9g}, delta {result.delta:.9g}"
    if result.exponent is None:
        say(point)
        say(f"E = {result.E:.9f}; G is undefined, as its domain is empty below rate 1/2")
        return
    say(f"{point}, lambda {result.lambda_:.9g}")
    say(f"E = {result.E:.9f}, G = {result.G:.9f}, E + G = {result.exponent:.10e}")
    if result.exponent >= 0:
        say("not feasible: E + G is not negative")
    elif not result.feasible:
        say("not feasible: E + G is negative, but the radius is past the Johnson radius")


def _say_radii(result: Asymptotics, chosen: bool) -> None:
    rows = [
        ("unique (DQI)", result.unique_radius, result.unique_score, ""),
        ("Johnson", result.johnson_radius, result.johnson_score, ""),
    ]
    if result.limited_by != "unique":
        rows.append(("limit of E + G < 0", result.exponent_radius, result.exponent_score, ""))
    rows.append(
        ("best feasible", result.best_radius, result.best_score, _LIMITS[result.limited_by])
    )
    if chosen:
        rows.append(("at --delta", result.radius, result.score, ""))
    cells = [(name, f"{radius:.6f}", f"{score:.6f}", why) for name, radius, score, why in rows]
    say_table([("radius", "ell/m", "score", ""), *cells], "<>><")
    say()
    say(
        f"E + G < 0 allows an improvement from rate {result.improvement_rate:.5f}, "
        f"and radius 1/2 from rate {result.perfect_rate:.5f}."
    )
