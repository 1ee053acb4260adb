from dataclasses import replace

import pytest

import revcomp
from revcomp.estimates.physical import on_hardware

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def row():
    [small] = revcomp.estimate(5, 4, 3, ell=1).rows
    return replace(small, qubits=2000, toffoli_per_sample=1e8, t_per_sample=2e6)


def test_the_figures_follow_from_the_stated_distances(row):
    found = on_hardware(row, revcomp.Hardware(cycle_us=2))
    code = found.surface_code
    first, second = code["factory_distance_1"], code["factory_distance_2"]
    factory = 64 * (6 * first**2 + second**2)
    assert found.physical_qubits == 3000 * 2 * code["distance"] ** 2 + factory
    cycles = (5.5 * (1e8 + 1e6) + 1e6) * max(2 * first + 1, second)
    assert found.seconds == pytest.approx(2e-6 * cycles)
    assert 0 < code["failure_probability"] <= 0.01


def test_better_hardware_or_a_looser_budget_takes_fewer_qubits(row):
    usual = on_hardware(row, revcomp.Hardware()).physical_qubits
    assert on_hardware(row, revcomp.Hardware(physical_error=1e-4)).physical_qubits < usual
    assert on_hardware(row, revcomp.Hardware(error_budget=0.5)).physical_qubits < usual


def test_hardware_that_cannot_meet_the_budget_is_refused(row):
    with pytest.raises(revcomp.InputError, match="no factory"):
        on_hardware(row, revcomp.Hardware(physical_error=0.009))


def test_the_command_prints_its_assumptions(cli):
    line = "estimate --p 5 --m 4 --n 3 --physical --cycle-us 7"
    result = cli(line)
    assert "seconds" in result.out
    assert "a cycle of 7 us" in result.err
    [found] = cli(f"{line} --json").json["rows"]
    assert found["physical_qubits"] > found["qubits"]
    assert found["surface_code"]["cycle_us"] == 7
