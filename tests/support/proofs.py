"""Compositional proofs in this process, and flat netlists to plant faults in."""

import pickle

import numpy as np

from revcomp.netlist import Module, Netlist
from revcomp.netlist.flatten import flatten
from revcomp.simulation import simulate
from revcomp.verification import expected_registers, verify
from revcomp.verification.compositional.method import verify_compositional
from revcomp.verification.sharding.jobs import Tally


def run_job(job):
    check, states, entries = pickle.loads(pickle.dumps(job)).start(), 0, 0
    for number in range(job.ranges):
        tally = check(number)
        if tally.failure:
            return tally
        states, entries = states + tally.states, entries + tally.entries
    return Tally(states, entries)


def prove(netlist, params, part="indexer"):
    result = verify_compositional(netlist, params, part, run_job)
    assert result.method == "compositional"
    assert (result.verdict == "failed") == (result.counterexample is not None)
    if example := result.counterexample:
        outcome = simulate(netlist, {name: [value] for name, value in example.input.items()})
        actual = {name: values[0] for name, values in outcome.registers.items()}
        assert example.actual == actual
        assert example.expected == expected_registers(params, part, example.input) | {"anc": 0}
        assert actual != example.expected or outcome.faults[0]
    return result


def exhaustive(netlist, params, part="indexer"):
    return verify(netlist, params, part=part, method="exhaustive", jobs=1).verdict


def gates_of(module):
    return np.concatenate(list(flatten(module)))


def with_gates(netlist, *pieces, extra=0):
    """A flat netlist on the same registers, with `extra` more ancillas."""
    ops = np.concatenate([np.array(piece, np.int32).reshape(-1, 4) for piece in pieces])
    top = Module("flat", netlist.qubits + extra, 0, ops)
    return Netlist(top, {**netlist.registers, "anc": netlist.ancillas + extra})
