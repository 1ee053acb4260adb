import math

import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import entropy

from revcomp import InputError, asymptotics
from revcomp.display.figures import figure
from revcomp.opi.bounds import semicircle, threshold_rates


def h(t):
    return entropy([t, 1 - t])


def papers_e(mu, delta):
    t = mu + delta
    return t * h(mu / t) + (1 - t) * h(mu / (1 - t)) - h(2 * mu)


def papers_g(mu, x):
    a, c = 4 * mu - 1, 2 - 4 * mu
    entropies = h(2 * mu) - a * h(x / a) - c * h((2 * mu - x) / c)
    return (1 - 2 * mu) * math.log(2) + entropies + x * math.log(2 / math.pi)


@pytest.mark.parametrize(
    ("point", "upper_bound"),
    [
        ("--rate 249/400 --delta 1e-6 --lambda 3429/20000", -1.41885473e-4),
        ("--rate 0.75 --delta 1/8 --lambda 99/250", -8.18554771e-4),
    ],
)
def test_the_papers_exponents_to_their_last_digit(cli, point, upper_bound):
    result = cli(f"bounds {point} --json").json
    assert upper_bound - 1e-12 < result["exponent"] <= upper_bound
    assert result["exponent"] == result["E"] + result["G"]
    assert result["feasible"]
    assert f"{upper_bound * 1e4:.8f}" in cli(f"bounds {point}").out


def test_the_thresholds_are_where_the_radius_starts_to_move_and_reaches_half():
    improvement, perfect = threshold_rates()
    assert (round(improvement, 5), round(perfect, 5)) == (0.62236, 0.74948)
    assert asymptotics(improvement - 1e-9).limited_by == "unique"
    assert asymptotics(improvement + 1e-9).limited_by == "exponent"
    assert asymptotics(perfect - 1e-9).exponent_radius < 0.5
    assert asymptotics(perfect + 1e-9).exponent_radius == 0.5


@pytest.mark.parametrize("rate", [0.51, 0.63, 0.7, 0.8, 0.99])
def test_the_defaults_agree_with_a_search_over_the_papers_formulas(rate):
    result, mu = asymptotics(rate), rate / 2
    domain = max(0, 6 * mu - 2), 4 * mu - 1
    least = minimize_scalar(lambda x: papers_g(mu, x), bounds=domain, options={"xatol": 1e-10})
    assert result.lambda_ == pytest.approx(least.x, abs=1e-6)
    assert pytest.approx((papers_e(mu, result.delta), least.fun), abs=1e-9) == (result.E, result.G)


@pytest.mark.parametrize(
    ("rate", "limit"), [(0.63, "exponent"), (0.7, "exponent"), (0.7497, "johnson")]
)
def test_the_best_radius_is_feasible_and_a_larger_one_is_not(rate, limit):
    best = asymptotics(rate)
    assert (best.limited_by, best.feasible) == (limit, True)
    assert best.unique_score < best.best_score < 1
    assert not asymptotics(rate, best.delta + 1e-8).feasible


def test_the_edges_of_the_domain(cli):
    low = cli("bounds --rate 0.3 --json").json
    assert low["G"] is low["exponent"] is low["lambda"] is None
    assert (low["best_radius"], low["feasible"]) == (0.15, False)
    assert "domain is empty" in cli("bounds --rate 0.3").out
    assert pytest.approx(math.log(2) / 2) == asymptotics("1/2").G
    assert asymptotics(0.9, 0.05, 0.8).radius == 0.5
    assert asymptotics(0.9, 0, 0.7).lambda_ == pytest.approx(0.7)
    assert asymptotics(1 - 1e-12).best_score == 1


def test_the_semicircle():
    assert [semicircle(t) for t in (0, 0.1, 0.5, 0.8)] == pytest.approx([0.5, 0.8, 1, 1])
    with pytest.raises(InputError, match="got nan"):
        semicircle(math.nan)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--rate nan", "--rate must be a finite number"),
        ("--rate 1e999999999", "--rate must be a finite number"),
        ("--rate 3/0", "--rate must be a finite number"),
        ("--rate 0,7", "got '0,7'"),
        ("--rate 0", "strictly between 0 and 1"),
        ("--rate 1", "strictly between 0 and 1"),
        ("--rate 0.7 --delta 0.2", "0..0.15; got 0.2"),
        ("--rate 0.7 --delta -0.01", "got -0.01"),
        ("--rate 0.7 --lambda 0.05", "0.1..0.4; got 0.05"),
        ("--rate 0.4 --lambda 0", "domain of G is empty"),
        ("--rate 0.7 --plot curves.bmp", ".png, .pdf, .svg"),
        ("--rate 0.7 --plot absent/curves.png", "cannot write"),
    ],
)
def test_bad_input_gets_one_line(cli, flags, message):
    result = cli(f"bounds {flags}")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err


def test_the_plot_marks_the_rate_and_the_thresholds(cli, tmp_path):
    result = cli("bounds --rate 0.7 --plot curves.SVG --json").json
    picture = (tmp_path / "curves.SVG").read_text()
    assert f"score {result['best_score']:.4f}" in picture
    assert f"improvement from {result['improvement_rate']:.5f}" in picture


def test_a_failed_drawing_keeps_the_earlier_file(tmp_path):
    path = tmp_path / "picture.png"
    path.write_text("earlier")
    with pytest.raises(RuntimeError), figure(path):
        raise RuntimeError
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
