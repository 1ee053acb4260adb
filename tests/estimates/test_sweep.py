import json
from dataclasses import replace

import pytest

import revcomp

DEFAULTS = {"weights": "optimal", "padding": "tight", "layout": "streamed", "gates": "gradient"}


@pytest.mark.parametrize(("order", "ell"), [(5, 1), (5, 2), (4, 2)])
@pytest.mark.slow
def test_a_row_has_the_counts_of_the_sampler_with_its_restarts(order, ell):
    [row] = revcomp.estimate(field=order, m=4, n=3, ell=ell, seed=3).rows
    instance = revcomp.random_instance(field=order, m=4, n=3, seed=3)
    cost = revcomp.sampler_cost(revcomp.build_sampler(instance, ell=ell, **DEFAULTS))
    assert cost.attempt["rotations"] == 0
    assert (row.qubits, row.success_probability) == (cost.qubits, cost.success_probability)
    assert row.toffoli_per_sample == cost.expected["toffoli_measured"]
    assert row.toffoli_equivalent == pytest.approx(cost.expected["t_measured"] / 4)
    assert (row.toffoli_per_sample > cost.attempt["toffoli_measured"]) == (ell == 2)
    assert row.score_exact == (ell == 1) != any("collide" in note for note in row.notes)
    assert "the sets are random, of seed 3" in row.notes


def test_the_score_of_an_instance_is_that_of_its_samples():
    instance = revcomp.Instance(5, 3, None, [[0], [1, 2], [0, 2, 4], [3]])
    [row] = revcomp.estimate(instance=instance, ell=1).rows
    drawn = revcomp.sample(revcomp.build_sampler(instance, ell=1, weights="optimal"), 0)
    assert row.expected_score == pytest.approx(drawn.expected_score, abs=1e-9)
    assert (row.seed, row.set_size, row.guaranteed) == (None, None, False)


def test_unpriced_rotations_are_not_shown_as_free(tmp_path):
    found = revcomp.estimate(5, 4, 3, gates="rotations")
    assert found.rows[0].t_per_sample is found.rows[0].toffoli_equivalent is None
    with pytest.raises(revcomp.InputError, match="every rotation priced"):
        revcomp.plot_estimates(tmp_path / "a.svg", found)


def test_trials_past_a_double_stay_valid_json():
    [row] = revcomp.estimate(5, 4, 3, ell=1).rows
    row = replace(row, log10_prange_trials=700.5, log10_prange_trials_semicircle=36.0)
    read = json.loads(json.dumps(row.to_dict(), allow_nan=False))
    assert (read["prange_trials"], read["log10_prange_trials"]) == (None, 700.5)
    assert read["prange_trials_semicircle"] == pytest.approx(1e36)


@pytest.mark.slow
def test_workers_give_the_rows_of_one_process(monkeypatch):
    monkeypatch.setattr("revcomp.estimates.sweep.worth_workers", lambda *_: True)
    found = [revcomp.estimate(5, 4, 3, ell=[1, 9], jobs=jobs).to_dict() for jobs in (1, 2)]
    assert found[0] == found[1]
    assert len(found[0]["rows"]) == len(found[0]["skipped"]) == 1
