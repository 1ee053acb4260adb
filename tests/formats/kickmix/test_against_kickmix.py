"""kickmix itself runs and counts our exports."""

import itertools
import random

import numpy as np
import pytest
from plain import run_plain
from sums import summed_netlist

import revcomp
from revcomp.costs.kickmix import kickmix_cost

kickmix = pytest.importorskip("kickmix")
from kickmix_runs import faults, planes, run  # noqa: E402

CODES = [(7, 6, 4, 2), (5, 4, 3, 2), (8, 7, 4, 2), (4, 4, 3, 2), (8, 6, 5, 3)]


def exported(tmp_path, order, m, n, ell, **options):
    params = revcomp.Params(field=order, m=m, n=n, ell=ell, sigma=ell, padding="tight")
    netlist = revcomp.compile_circuit(params, part="streamed", **options)
    revcomp.save(netlist, tmp_path / "streamed.kmx")
    shell = [y for y in itertools.product(range(order), repeat=m) if m - y.count(0) <= ell]
    return params, netlist, tmp_path / "streamed.kmx", shell


@pytest.mark.parametrize("code", CODES)
@pytest.mark.slow
def test_a_streamed_indexer_is_right_on_every_error_and_costs_what_we_say(tmp_path, code):
    params, netlist, path, shell = exported(tmp_path, *code)
    circuit = kickmix.Circuit.from_file(path)
    assert faults(circuit, params, shell * 2) == set()
    ours, counted = revcomp.cost(netlist), kickmix_cost(path)
    theirs = circuit.operation_statistics().num_toffoli_like, circuit.num_qubits
    assert theirs == (ours.toffoli_measured, ours.qubits) == (counted.toffoli, counted.qubits)
    assert circuit.num_bits <= netlist.registers["key"] + ours.ancillas
    read = revcomp.load(path)
    assert (read.registers, read.kinds) == (netlist.registers, netlist.kinds)
    assert read.counts.toffoli_measured == ours.toffoli_measured
    assert revcomp.verify(read, params, part="streamed").verdict == "verified"


@pytest.mark.parametrize("code", [(7, 6, 4, 2), (8, 7, 4, 2)])
@pytest.mark.slow
def test_without_one_correction_kickmix_and_verify_both_fail(tmp_path, code):
    params, _, path, shell = exported(tmp_path, *code)
    lines = path.read_text().splitlines()
    corrections = [at for at, line in enumerate(lines) if line.startswith("CZ") and " if " in line]
    caught = 0
    for at in random.Random(1).sample(corrections, 6):
        path.write_text("\n".join(lines[:at] + lines[at + 1 :]))
        wrong = faults(kickmix.Circuit.from_file(path), params, shell * 16)
        verdict = revcomp.verify(revcomp.load(path), params, part="streamed").verdict
        # An AND that is never 1 on the promise needs no correction.
        assert (wrong, verdict) in (({"sign"}, "failed"), (set(), "verified"))
        caught += bool(wrong)
    assert caught >= 4


def test_the_check_sees_labels_that_collide_and_a_dirty_qubit(tmp_path):
    params, netlist, path, shell = exported(tmp_path, 5, 4, 3, 2)
    circuit = kickmix.Circuit.from_file(path)
    cleared = "".join(f"R q{qubit.id}\n" for qubit in circuit.register_data["idx"])
    assert "idx" in faults(circuit + kickmix.Circuit(cleared), params, shell)
    assert faults(circuit + kickmix.Circuit(f"X q{netlist.qubits - 1}"), params, shell) == {"anc"}


def test_nested_sums_with_mixed_outcomes_leave_no_sign(tmp_path):
    netlist, states = summed_netlist(), list(range(64)) * 8
    revcomp.save(netlist, tmp_path / "sums.kmx")
    circuit = kickmix.Circuit.from_file(tmp_path / "sums.kmx")
    bits = planes(states, 6)
    after, signs = run(circuit, {"x": bits[:4], "y": bits[4:]}, len(states))
    expected = [run_plain(netlist, {"x": s % 16, "y": s >> 4})[0]["y"] for s in states]
    assert np.array_equal(after["y"], planes(expected, 2))
    assert not signs.any() and not after["anc"].any()
    assert circuit.operation_statistics().num_toffoli_like == netlist.counts.toffoli_measured


def random_line(rng):
    name, qubits = rng.choice(
        [("X", 1), ("CX", 2), ("CCX", 3), ("Z", 1), ("CZ", 2), ("CCZ", 3), ("SWAP", 2), ("NEG", 0)]
    )
    gate = " ".join([name, *(f"q{wire}" for wire in rng.sample(range(4), qubits))])
    gate += rng.choice(["", "", f" if b{rng.randrange(4)}"])
    erasure = "CCX q0 q1 q4\nCX q4 q2\nHMR q4 b5\nCZ q0 q1 if b5\nR q4"
    pushed = f"PUSH_CONDITION if b{rng.randrange(4)}\n{gate}\nPOP_CONDITION"
    constant = rng.choice(["BIT_INVERT", "BIT_STORE0", "BIT_STORE1"]) + " b3"
    return rng.choice([gate, gate, pushed, constant, erasure])


@pytest.mark.parametrize("seed", range(5))
def test_a_foreign_file_is_read_and_counted_as_kickmix_does(tmp_path, seed):
    rng = random.Random(seed)
    lines = [random_line(rng) for _ in range(60)] + ['REGISTER r0 "x"', 'REGISTER r1 "k"']
    lines += [f"APPEND_TO_REGISTER q{wire} r0" for wire in (2, 0, 3, 1)]
    lines += [f"APPEND_TO_REGISTER b{bit} r1" for bit in (1, 2, 0)]
    (path := tmp_path / "foreign.kmx").write_text("\n".join(lines))
    circuit, netlist = kickmix.Circuit.from_file(path), revcomp.load(path)
    bits = planes(range(128), 7)
    after, signs = run(circuit, {"x": bits[:4], "k": bits[4:]}, 128)
    ours = [run_plain(netlist, {"x": s % 16, "k": s >> 4}) for s in range(128)]
    assert np.array_equal(after["x"], planes([state["x"] for state, _ in ours], 4))
    assert signs.tolist() == [state["phase"] for state, _ in ours]
    assert not any(broken or state["anc"] for state, broken in ours)
    cost = kickmix_cost(path)
    assert cost.toffoli == circuit.operation_statistics().num_toffoli_like
    assert cost.qubits == circuit.num_qubits
