"""`revcomp sample`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import revcomp
from revcomp.cli.arguments.flags import CompilerFlags, Json, ParamFlags, flag
from revcomp.cli.arguments.sampler_flags import Beta, SamplerFlags, request
from revcomp.cli.reports.output import Status, describe, progress_bar, say, say_json, say_table
from revcomp.display.figures import check_plot, figure

if TYPE_CHECKING:
    from revcomp.sampler import Samples

_LABELS = {"sampler": "these gates", "dqi": "DQI at the unique radius", "prange": "Prange"}


def command(
    params: ParamFlags,
    compiler: CompilerFlags,
    flags: SamplerFlags,
    shots: Annotated[int, flag("--shots", "N", "How many samples to draw.")] = 10,
    seed: Annotated[int | None, flag("--seed", "S", "Makes the draws repeatable.")] = None,
    beta: Beta = None,
    plot: Annotated[Path | None, flag("--plot", "FILE", "Draw the score distributions.")] = None,
    as_json: Json = False,
) -> Status:
    """Simulate the sampler's gates and draw polynomials.

    Each shot restarts until it succeeds; with --beta, only as often as the paper allows.

    \b
    Example:
      revcomp sample --instance opi.json --weights optimal --shots 5 --seed 1
    """
    from revcomp.sampler.sampling import check_draws
    from revcomp.sampler.simulation import check_simulable

    check_draws(shots, seed, beta)
    if plot is not None:
        check_plot(plot)
    wanted = request(params, compiler, flags)
    check_simulable(wanted.instance, wanted.params)
    sampler = wanted.sampler()
    with progress_bar("simulating") as progress:
        drawn = revcomp.sample(sampler, shots, seed=seed, beta=beta, progress=progress)
    title = f"{describe('sampler', sampler.params)}, {sampler.metadata['weights']} weights"
    if plot is not None:
        _plot(drawn, title, plot)
    if as_json:
        say_json({**sampler.params.to_dict(), **drawn.to_dict()})
    else:
        _report(drawn, title)
    return Status.DONE


def _polynomial(coefficients: list[int]) -> str:
    powers = ["", "X", *(f"X^{power}" for power in range(2, len(coefficients)))]
    terms = [
        f"{'' if c == 1 and x else c}{x}" for c, x in zip(coefficients, powers, strict=False) if c
    ]
    return " + ".join(terms) or "0"


def _report(drawn: "Samples", title: str) -> None:
    say(title)
    rows = [
        [f"{shot['score']:.3f}", str(shot["attempts"]), _polynomial(shot["coefficients"])]
        for shot in drawn.samples
    ]
    say_table([["score", "attempts", "polynomial"], *rows], ">><")
    if drawn.failures:
        say(f"{drawn.failures} shots gave no polynomial")
    say(
        f"success probability {drawn.success_probability:.9f}; "
        f"Z_I/(L Z_0) = {drawn.ideal_success_probability:.9f}"
    )
    say(f"distance from P_u {drawn.tv_distance:.1e}; work registers not zero {drawn.leak:.1e}")
    say(
        f"expected score {drawn.expected_score:.3f}; {_LABELS['dqi']} {drawn.dqi_score:.3f}; "
        f"{_LABELS['prange']} {drawn.prange_score:.3f}"
    )


def _plot(drawn: "Samples", title: str, path: Path) -> None:
    means = {"sampler": drawn.expected_score, "dqi": drawn.dqi_score, "prange": drawn.prange_score}
    with figure(path) as (_, axes):
        for place, (name, chances) in enumerate(drawn.histograms.items()):
            positions = [met + 0.27 * (place - 1) for met in range(len(chances))]
            axes.bar(positions, chances, 0.27, label=f"{_LABELS[name]}: mean {means[name]:.3f}")
        axes.set(title=title, xlabel="points met", ylabel="probability")
        axes.locator_params(axis="x", integer=True)
        axes.legend()
