"""Sweeps on several processes."""

import os
import time

import pytest

import revcomp
from revcomp import workers
from revcomp.costs import sweep
from revcomp.costs.parallel import in_order


def test_results_come_in_order_from_several_processes(tmp_path):
    def meet(item):
        """The first item ends only after the last, which another worker must therefore take."""
        (tmp_path / str(item)).touch()
        while not (item or (tmp_path / "3").exists()):
            time.sleep(0.01)
        return item, os.getpid()

    items, processes = zip(*in_order(meet, range(4), 2), strict=True)
    assert items == (0, 1, 2, 3)
    assert len(set(processes) - {os.getpid()}) == 2


def test_an_error_in_a_worker_is_raised():
    with pytest.raises(ZeroDivisionError):
        list(in_order(lambda item: 1 / item, [1, 0, 2], 2))


@pytest.mark.slow
def test_a_sweep_on_workers_equals_the_serial_one(monkeypatch):
    arguments = {"p": 5, "m": 4, "n": 2, "ell": [1, 9], "optimize": ["toffoli", "qubits"]}
    started, stream = [], workers.stream
    monkeypatch.setattr(workers, "stream", lambda work: started.append(1) or stream(work))
    serial = revcomp.sweep_costs(**arguments, jobs=2)
    assert not started and serial.rows and serial.skipped
    monkeypatch.setattr(sweep, "_START_WORK", 0)
    assert revcomp.sweep_costs(**arguments, jobs=2) == serial
    assert len(started) == 2
