import subprocess
import sys

import pytest
from proofs import exhaustive, prove
from sums import with_idle_claim

import revcomp
from revcomp.netlist import Builder
from revcomp.params import Params
from revcomp.verification.compositional.mirror import cuts
from revcomp.verification.compositional.slicing import Slicer

PARAMS = Params(3, 3, 2)


@pytest.fixture(scope="module", params=["toffoli", "qubits"])
def indexer(request):
    return revcomp.compile_circuit(PARAMS, optimize=request.param)


@pytest.mark.parametrize("register", ["syn", "err", "hit", "idx"])
@pytest.mark.slow
def test_a_false_claim_fails_each_proof_though_the_outputs_are_right(indexer, register):
    row, err = next(cuts(indexer)).length, indexer.wires("err")
    planted = with_idle_claim(indexer, row, err[-2:], indexer.wires(register)[0])
    assert exhaustive(planted, PARAMS) == prove(planted, PARAMS).verdict == "failed"


@pytest.mark.parametrize("inverse", [False, True])
def test_a_slice_asks_for_zero_where_a_sum_begins(inverse):
    b = Builder("sum", 3)
    b.ccx(0, 1, 2)
    summed, b = b.finish(sums=[2]), Builder("top", 3)
    b.call(summed, range(3), inverse=inverse)
    slicer = Slicer(3, range(3), {}, ())
    (x, y, z), f = slicer.open, slicer.formulas
    slicer.run(b.finish(), range(3))
    assert slicer.faults == {f.xor(z, f.and_(x, y)) if inverse else z}


@pytest.mark.slow
def test_the_command_fails_a_false_claim_and_passes_a_true_one(tmp_path):
    indexer = revcomp.compile_circuit(PARAMS)
    for register, status in ("anc", 0), ("hit", 1):
        planted = with_idle_claim(indexer, 0, [0, 1], indexer.wires(register)[0])
        revcomp.save(planted, tmp_path / "a.rnl")
        command = [sys.executable, "-m", "revcomp", "verify", tmp_path / "a.rnl", "--jobs", "1"]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        assert (run.returncode, "broken mark" in run.stdout) == (status, bool(status))
